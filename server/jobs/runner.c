#include "server/jobs/runner.h"

#include "server/base/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double SECONDS_BETWEEN_ROUNDS = 0.1;   /* unless it is woken sooner */
static const double SECONDS_BETWEEN_RENEWALS = 0.2; /* also how often progress and cancellation pass */
static const double SECONDS_BETWEEN_PURGES = 1;
static const double SECONDS_BEFORE_RETRY = 0.4;     /* of an answer that the store did not take */
static const double SECONDS_TO_WAIT_FOR_MEMORY = 1; /* before the next claim */
enum { LEAST_RENEWALS_PER_LEASE = 4 };

/* Holds one claimed job. */
typedef struct {
    runner *runner;
    bool taken;
    job_claim claim;
    pool_task task;
    atomic_bool done;
    size_t share; /* of the budget, for the text and then the answer */
    double started, next_renewal, next_try;
} slot;

struct runner {
    runner_parts parts;
    atomic_bool draining;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool woken;
    store_health health;

    /* The thread's own. */
    double next_claim, next_purge;
    bool outage_is_logged;
    size_t taken, slot_count;
    slot slots[];
};

void runner_wake(runner *r)
{
    pthread_mutex_lock(&r->lock);
    r->woken = true;
    pthread_cond_signal(&r->changed);
    pthread_mutex_unlock(&r->lock);
}

void runner_drain(runner *r)
{
    r->draining = true;
    runner_wake(r);
}

store_health runner_store_health(runner *r)
{
    pthread_mutex_lock(&r->lock);
    const store_health health = r->health;
    pthread_mutex_unlock(&r->lock);
    return health;
}

static void task_done(pool_task *t)
{
    slot *held = CONTAINER(t, slot, task);
    runner *r = held->runner;
    held->done = true;
    runner_wake(r);
}

static void free_slot(slot *held, const char *outcome)
{
    const runner_parts *parts = &held->runner->parts;
    metrics_count(parts->metrics, COUNT_STORED_JOBS, outcome);
    if (parts->settings->log == LOG_ALL ||
        (parts->settings->log == LOG_PROBLEMS && strcmp(outcome, "ok") != 0)) {
        char start[LOGGED_ID_DIGITS + 1] = "";
        log_begin(parts->log, LEVEL_INFO, "job");
        log_text(parts->log, "job", memcpy(start, held->claim.id.text, LOGGED_ID_DIGITS));
        log_text(parts->log, "outcome", outcome);
        log_count(parts->log, "attempt", (size_t)held->claim.attempt);
        log_seconds(parts->log, "seconds", seconds_now() - held->started);
        log_end(parts->log);
    }
    store_io_notify(parts->store_io, &held->claim.id);
    buffer_free(&held->claim.text);
    free(held->task.answer.body);
    budget_resize(parts->memory, &held->share, 0);
    held->taken = false;
    held->runner->taken--;
}

/* The job was cancelled here, or lacked memory that it may yet get: it is no fault of its own. */
static bool deserves_another_run(const answer *a)
{
    return a->status == 499 || a->status == 503 || !a->body;
}

static store_outcome store_answer(slot *held, error_text *why)
{
    store *jobs = held->runner->parts.store;
    answer *a = &held->task.answer;
    if (deserves_another_run(a))
        return jobs->methods->release(jobs, &held->claim, why);
    const store_outcome outcome = jobs->methods->finish(
        jobs, &held->claim, a->code ? JOB_FAILED : JOB_SUCCEEDED, a->body, a->size, why);
    if (outcome != STORE_FULL)
        return outcome;
    free(a->body);
    *a = answer_problem(422, "limit_exceeded",
                        "The result does not fit in the store. Ask for less, delete finished jobs, or raise "
                        "--max-stored.");
    return store_answer(held, why);
}

static void finish_job(slot *held)
{
    runner *r = held->runner;
    const answer *a = &held->task.answer;
    error_text why;
    /* The answer exists already, so it is stored even if the budget has no room for it. */
    budget_resize(r->parts.memory, &held->share, held->claim.text.size + a->size);
    const store_outcome outcome = store_answer(held, &why);
    if (outcome == STORE_UNAVAILABLE && held->next_try == 0)
        log_event(r->parts.log, LEVEL_ERROR, "store_error", why.text);
    if (outcome == STORE_UNAVAILABLE && !r->draining) {
        held->next_try = seconds_now() + SECONDS_BEFORE_RETRY;
        return;
    }
    if (a->status == 503 || !a->body)
        r->next_claim = seconds_now() + SECONDS_TO_WAIT_FOR_MEMORY;
    free_slot(held, outcome != STORE_OK       ? "abandoned"
                    : deserves_another_run(a) ? "requeued"
                    : a->code                 ? a->code
                                              : "ok");
}

static void renew(slot *held)
{
    const runner_parts *parts = &held->runner->parts;
    error_text why;
    held->next_renewal =
        seconds_now() + smaller(SECONDS_BETWEEN_RENEWALS, parts->settings->lease / LEAST_RENEWALS_PER_LEASE);
    /* Four decimals, and below 1 until the answer is stored. */
    const double progress = floor(1e4 * smaller(pool_progress(&held->task), 0.9999)) / 1e4;
    if (parts->store->methods->renew(parts->store, &held->claim, progress, &why) == STORE_MISSING)
        pool_cancel(parts->pool, &held->task);
}

static void check_slot(slot *held)
{
    const bool draining = held->runner->draining;
    if (draining)
        pool_cancel(held->runner->parts.pool, &held->task);
    if (held->done && (draining || seconds_now() >= held->next_try))
        finish_job(held);
    if (held->taken && seconds_now() >= held->next_renewal)
        renew(held);
}

static void start(runner *r, const job_claim *claim)
{
    const runner_parts *parts = &r->parts;
    slot *held = r->slots;
    while (held->taken)
        held++;
    const double now = seconds_now();
    *held = (slot){.runner = r, .taken = true, .claim = *claim, .started = now};
    held->next_renewal = now + SECONDS_BETWEEN_ROUNDS / 2;
    held->task = (pool_task){.text = claim->text.bytes,
                             .size = claim->text.size,
                             .limits = parts->limits,
                             .background = true,
                             .done = task_done};
    r->taken++;
    store_io_notify(parts->store_io, &claim->id);
    if (claim->strikes >= STORE_STRIKES) {
        char detail[200];
        (void)snprintf(
            detail, sizeof detail,
            "The worker died %d times while it ran this job, so it is not run again. It may need more "
            "memory than the worker has.",
            claim->strikes);
        held->task.answer = answer_problem(500, "worker_lost", detail);
        task_done(&held->task);
    } else if (!budget_resize(parts->memory, &held->share, claim->text.size)) {
        task_done(&held->task); /* without an answer, so it goes back */
    } else {
        pool_submit(parts->pool, &held->task);
    }
}

/* When a job kills the process, every job that was running there gets a strike, and they may all reach their
 * last chance together. So a process runs only one such job at a time, or the others would fail with it. */
static bool holds_a_last_chance(const runner *r)
{
    for (const slot *held = r->slots; held < r->slots + r->slot_count; held++)
        if (held->taken && held->claim.strikes == STORE_STRIKES - 1)
            return true;
    return false;
}

static void claim_jobs(runner *r)
{
    store *jobs = r->parts.store;
    while (r->taken < r->slot_count && !r->draining && seconds_now() >= r->next_claim) {
        job_claim claim;
        error_text why;
        if (jobs->methods->claim(jobs, !holds_a_last_chance(r), &claim, &why) != STORE_OK) {
            buffer_free(&claim.text);
            return;
        }
        start(r, &claim);
    }
}

static void purge(runner *r)
{
    const runner_parts *parts = &r->parts;
    error_text why;
    store_health health;
    health.available = parts->store->methods->purge(parts->store, &health.totals, &why) == STORE_OK;
    if (health.available == r->outage_is_logged)
        log_event(parts->log, health.available ? LEVEL_INFO : LEVEL_ERROR,
                  health.available ? "store_recovered" : "store_unavailable",
                  health.available ? NULL : why.text);
    r->outage_is_logged = !health.available;
    r->next_purge = seconds_now() + SECONDS_BETWEEN_PURGES;
    pthread_mutex_lock(&r->lock);
    r->health = health;
    pthread_mutex_unlock(&r->lock);
}

static void *run_rounds(void *context)
{
    runner *r = context;
    while (r->taken || !r->draining) {
        for (slot *held = r->slots; held < r->slots + r->slot_count; held++)
            if (held->taken)
                check_slot(held);
        if (seconds_now() >= r->next_purge && !r->draining)
            purge(r);
        claim_jobs(r);
        pthread_mutex_lock(&r->lock);
        if (!r->woken && (r->taken || !r->draining))
            condition_wait_until(&r->changed, &r->lock, seconds_now() + SECONDS_BETWEEN_ROUNDS);
        r->woken = false;
        pthread_mutex_unlock(&r->lock);
    }
    return NULL;
}

runner *runner_new(const runner_parts *parts)
{
    runner *r = calloc(1, sizeof *r + parts->settings->workers * sizeof(slot));
    if (!r)
        return NULL;
    *r = (runner){.parts = *parts, .lock = PTHREAD_MUTEX_INITIALIZER, .slot_count = parts->settings->workers};
    condition_init(&r->changed);
    purge(r);
    if (thread_start(&r->thread, "runner", run_rounds, r))
        return r;
    free(r);
    return NULL;
}

void runner_join(runner *r)
{
    if (r)
        pthread_join(r->thread, NULL);
}

void runner_free(runner *r)
{
    free(r);
}
