#include "server/pool/worker.h"

#include "server/pool/scheduler.h"

#include <stdlib.h>
#include <time.h>

/* How long a task may run in a short slot, from its first poll, before it is demoted, and before it is
 * stopped if no long slot is free. This is CPU time: by wall time, a short task that the kernel had preempted
 * would look long. */
static const double SHORT_SECONDS = 0.001, SHORT_SECONDS_WITHOUT_SLOT = 0.005;

/* Upper bounds on what jansson allocates, text aside, for one value, one key, and one list or
 * object. */
enum { ENTRY_BYTES = 96, NAME_BYTES = 96, CONTAINER_BYTES = 240 };

/* The first reason stands. Returns false, as a poll does to stop a solve. */
static bool task_stop(pool_task *t, stop_reason reason)
{
    stop_reason none = STOP_NONE;
    atomic_compare_exchange_strong(&t->stop, &none, reason);
    return false;
}

static double thread_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

static void report_progress(worker *w, double slice_progress)
{
    if (!(slice_progress > w->slice_progress))
        return;
    const double gain = (slice_progress - w->slice_progress) / (double)w->task->slices;
    w->slice_progress = slice_progress;
    double before = w->task->progress;
    while (!atomic_compare_exchange_weak(&w->task->progress, &before, before + gain))
        continue;
}

static bool lacks_memory(worker *w, size_t needed)
{
    const bool ever_fits = needed + w->task->size <= budget_largest_share(w->memory);
    return task_stop(w->task, ever_fits ? STOP_MEMORY_BUSY : STOP_MEMORY_LIMIT);
}

static bool charge_memory(worker *w)
{
    const size_t solving = w->work->memory.held, held = job_bytes_held(w->task->job);
    return (budget_resize(w->memory, &w->share, solving) && scheduler_charge_job(w, held)) ||
           lacks_memory(w, solving + held);
}

static void demote_if_due(worker *w)
{
    const double now = thread_seconds();
    if (w->first_poll == 0)
        w->first_poll = now;
    const double used = now - w->first_poll;
    if (used > SHORT_SECONDS && !scheduler_demote(w, false) && used > SHORT_SECONDS_WITHOUT_SLOT)
        task_stop(w->task, STOP_NO_SLOT);
}

static bool poll_task(void *context, double slice_progress)
{
    worker *w = context;
    pool_task *t = w->task;
    if (t->stop || (t->job && !charge_memory(w)))
        return false;
    if (t->job)
        report_progress(w, slice_progress);
    if (w->role == ROLE_SHORT)
        demote_if_due(w);
    else if (seconds_now() > w->turn_ends)
        scheduler_yield(w);
    if (w->role == ROLE_LONG && t->slices > 1 && !t->is_shared)
        scheduler_share(w);
    return !t->stop;
}

/* The memory for reading is set aside beforehand, since the JSON parser does not count what it takes. */
static size_t bytes_to_read(const pool_task *t)
{
    size_t bytes = 0;
    for (const char *c = t->text; c < t->text + t->size; c++)
        bytes +=
            ENTRY_BYTES * (*c == ',') + NAME_BYTES * (*c == ':') + CONTAINER_BYTES * (*c == '[' || *c == '{');
    const size_t most = (NAME_BYTES + CONTAINER_BYTES) * t->limits->json_values;
    return (bytes < most ? bytes : most) + 2 * t->size;
}

static bool read_job(worker *w)
{
    pool_task *t = w->task;
    const size_t needed = bytes_to_read(t);
    if (!budget_resize(w->memory, &w->share, needed))
        return lacks_memory(w, needed);
    t->job = job_read(w->work, t->text, t->size, t->limits, t->format, &t->answer);
    if (!t->job || t->check_only)
        return false;
    t->slices = job_slice_count(t->job);
    if (t->slices > 1 && w->role == ROLE_SHORT)
        scheduler_demote(w, true); /* if a CPU is idle, helpers can start on the sweep at once */
    return true;
}

static void run_slices(worker *w)
{
    pool_task *t = w->task;
    for (size_t slice; (slice = t->next_slice++) < t->slices;) {
        w->slice_progress = 0;
        if ((t->slices > 1 && !poll_task(w, 0)) || !job_run_slice(t->job, slice, w->work)) {
            t->next_slice = t->slices;
            return;
        }
        report_progress(w, 1);
        if (w->role == ROLE_HELPER && !scheduler_helper_stays(w))
            return;
    }
}

static void release_workspace(worker *w)
{
    if (w->work)
        workspace_reset(w->work);
    budget_resize(w->memory, &w->share, 0);
}

/* Reads the job, unless this thread is a helper, then runs slices. */
static void work_on_task(worker *w)
{
    if (!w->work)
        w->work = workspace_new();
    if (!w->work)
        task_stop(w->task, STOP_MEMORY_BUSY);
    if (!w->work || w->task->stop)
        return;
    w->work->poll = poll_task;
    w->work->poll_context = w;
    w->first_poll = 0;
    if (w->role == ROLE_HELPER || read_job(w))
        run_slices(w);
    release_workspace(w);
}

static answer answer_when_stopped(stop_reason reason)
{
    switch (reason) {
    case STOP_CANCELLED:
        return answer_problem(499, "cancelled", "The job was cancelled.");
    case STOP_SLOT_TIMEOUT:
        return answer_problem(503, "overloaded",
                              "The workers stayed busy with long jobs. Try again, or submit it to /v1/jobs.");
    case STOP_MEMORY_BUSY:
        return answer_problem(503, "overloaded",
                              "Other requests hold the memory that the job needs. Try again.");
    case STOP_MEMORY_LIMIT:
        return answer_problem(
            422, "limit_exceeded",
            "The job needs more memory than is allowed for all jobs together. Ask for less, "
            "or raise --memory.");
    default:
        return (answer){0};
    }
}

/* Sets the answer and frees the job, once no other thread is on it. */
static void conclude_task(worker *w)
{
    pool_task *t = w->task;
    const stop_reason reason = t->stop;
    if (reason) {
        free(t->answer.body);
        t->answer = answer_when_stopped(reason);
    } else if (t->job) {
        t->answer = t->check_only ? (answer){.status = 200} : job_answer(t->job);
    }
    job_free(t->job);
    budget_resize(w->memory, &t->job_share, 0);
    t->job = NULL;
    t->slices = 0;
    t->next_slice = 0;
    if (reason == STOP_NO_SLOT)
        t->progress = 0;
}

void *worker_run(void *context)
{
    worker *w = context;
    while (scheduler_next_task(w)) {
        pool_task *t = w->task;
        work_on_task(w);
        if (!scheduler_leave_task(w))
            continue;
        conclude_task(w);
        if (scheduler_release_task(w))
            t->done(t);
    }
    workspace_free(w->work);
    return NULL;
}
