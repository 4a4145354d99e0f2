#include "server/jobs/store_io.h"

#include "server/base/threads.h"
#include "solver/base/workspace.h"

#include <stdlib.h>
#include <string.h>

enum { IO_THREADS = 4 };
enum { SMALL_ANSWER = 64 << 10 }; /* read without asking the memory budget first */

/* Seconds between two polls for one call. The interval doubles from the first to the longest. */
static const double FIRST_INTERVAL = 0.02, LONGEST_INTERVAL = 0.25;
static const double SECONDS_BETWEEN_LOGGED_ERRORS = 5;

struct store_io {
    store *store;
    budget *memory;
    logger *log;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    list ready, running, waiting;
    double next_poll; /* no later than that of any waiting call */
    double next_logged_error;
    bool closing;
    size_t started;
    pthread_t threads[IO_THREADS];
};

static void make_ready(store_io *io, store_call *call)
{
    if (call->waiting)
        list_remove(&io->waiting, &call->node);
    call->waiting = false;
    list_append(&io->ready, &call->node);
    pthread_cond_signal(&io->changed);
}

static void schedule_poll(store_io *io, store_call *call)
{
    call->waiting = true;
    call->next_poll = smaller(seconds_now() + call->interval, call->until);
    call->interval = smaller(2 * call->interval, LONGEST_INTERVAL);
    io->next_poll = smaller(io->next_poll, call->next_poll);
    list_append(&io->waiting, &call->node);
}

static void wake_due_calls(store_io *io)
{
    const double now = seconds_now();
    if (now < io->next_poll)
        return;
    io->next_poll = INFINITY;
    for (list_node *node = io->waiting.first; node;) {
        store_call *call = CONTAINER(node, store_call, node);
        node = node->next;
        /* Calls that are nearly due go too, so that the list is walked less often. */
        if (call->next_poll <= now + FIRST_INTERVAL / 2)
            make_ready(io, call);
        else
            io->next_poll = smaller(io->next_poll, call->next_poll);
    }
}

static store_outcome read_within_budget(store_io *io, store_call *call, job_record *found, error_text *why)
{
    store *s = io->store;
    const store_outcome outcome =
        s->methods->read(s, &call->job.id, call->job.owner, SMALL_ANSWER, found, why);
    if (outcome != STORE_NO_ROOM || !budget_resize(io->memory, call->share, found->answer_size))
        return outcome;
    return s->methods->read(s, &call->job.id, call->job.owner, found->answer_size, found, why);
}

/* False if what the call waits for has not happened yet. */
static bool call_store(store_io *io, store_call *call, error_text *why)
{
    store *s = io->store;
    job_record found;
    if (call->kind == CALL_SUBMIT)
        call->outcome = s->methods->submit(s, &call->job, &found, why);
    else if (call->kind == CALL_CANCEL)
        call->outcome = s->methods->cancel(s, &call->job.id, call->job.owner, &found, why);
    else
        call->outcome = read_within_budget(io, call, &found, why);
    if (call->outcome != STORE_OK) {
        buffer_free(&found.answer);
        return call->kind != CALL_AWAIT_CHANGE || call->outcome == STORE_MISSING;
    }
    call->changed = found.status != call->record.status || found.progress != call->record.progress;
    call->record = found;
    return call->kind == CALL_AWAIT_END ? job_has_finished(found.status)
                                        : call->kind != CALL_AWAIT_CHANGE || call->changed;
}

/* Called with the lock held. Releases it around the store call and the callback. */
static void run_call(store_io *io, store_call *call)
{
    call->notified = false;
    list_append(&io->running, &call->node);
    pthread_mutex_unlock(&io->lock);
    error_text why;
    const bool settled = call_store(io, call, &why);
    const double now = seconds_now();
    pthread_mutex_lock(&io->lock);
    list_remove(&io->running, &call->node);
    if (call->outcome == STORE_UNAVAILABLE && now > io->next_logged_error) {
        io->next_logged_error = now + SECONDS_BETWEEN_LOGGED_ERRORS;
        log_event(io->log, LEVEL_ERROR, "store_error", why.text);
    }
    if (settled || call->interrupted || now >= call->until) {
        pthread_mutex_unlock(&io->lock);
        call->done(call);
        pthread_mutex_lock(&io->lock);
    } else if (call->notified) {
        make_ready(io, call);
    } else {
        schedule_poll(io, call);
    }
}

static void *run_calls(void *context)
{
    store_io *io = context;
    pthread_mutex_lock(&io->lock);
    while (!io->closing) {
        wake_due_calls(io);
        if (io->ready.first)
            run_call(io, CONTAINER(list_shift(&io->ready), store_call, node));
        else
            condition_wait_until(&io->changed, &io->lock, io->next_poll);
    }
    pthread_mutex_unlock(&io->lock);
    return NULL;
}

store_io *store_io_new(store *s, budget *memory, logger *log)
{
    store_io *io = malloc(sizeof *io);
    if (!io)
        return NULL;
    *io = (store_io){
        .store = s, .memory = memory, .log = log, .lock = PTHREAD_MUTEX_INITIALIZER, .next_poll = INFINITY};
    condition_init(&io->changed);
    while (io->started < IO_THREADS && thread_start(&io->threads[io->started], "store", run_calls, io))
        io->started++;
    if (io->started)
        return io;
    free(io);
    return NULL;
}

void store_io_free(store_io *io)
{
    if (!io)
        return;
    pthread_mutex_lock(&io->lock);
    io->closing = true;
    pthread_cond_broadcast(&io->changed);
    pthread_mutex_unlock(&io->lock);
    for (size_t i = 0; i < io->started; i++)
        pthread_join(io->threads[i], NULL);
    free(io);
}

void store_io_submit(store_io *io, store_call *call)
{
    call->waiting = call->interrupted = false;
    call->interval = FIRST_INTERVAL;
    pthread_mutex_lock(&io->lock);
    make_ready(io, call);
    pthread_mutex_unlock(&io->lock);
}

void store_io_interrupt(store_io *io, store_call *call)
{
    pthread_mutex_lock(&io->lock);
    call->interrupted = true;
    if (call->waiting)
        make_ready(io, call);
    pthread_mutex_unlock(&io->lock);
}

static void notify_among(store_io *io, const list *calls, const job_id *id)
{
    for (list_node *node = calls->first; node;) {
        store_call *call = CONTAINER(node, store_call, node);
        node = node->next;
        if (memcmp(call->job.id.text, id->text, JOB_ID_DIGITS) != 0)
            continue;
        call->notified = true;
        if (call->waiting)
            make_ready(io, call);
    }
}

void store_io_notify(store_io *io, const job_id *id)
{
    pthread_mutex_lock(&io->lock);
    notify_among(io, &io->running, id);
    notify_among(io, &io->waiting, id);
    pthread_mutex_unlock(&io->lock);
}
