#include "server/pool/scheduler.h"

#include "server/base/threads.h"

#include <malloc.h>
#include <stdlib.h>
#include <time.h>

enum { LONG_SLOTS_PER_WORKER = 4, EXTRA_LONG_SLOTS = 4 };
enum { IDLE_SECONDS = 3 }; /* before a thread gives back the memory of its long work */
static const double TURN_SECONDS = 0.01;

static bool start_worker(scheduler *s)
{
    if (s->started == s->most_threads)
        return false;
    worker *w = &s->threads[s->started];
    *w = (worker){.scheduler = s, .memory = s->memory, .is_new = true};
    sem_init(&w->wake, 0, 0);
    const bool started = thread_start(&w->thread, "worker", s->thread_main, w);
    s->started += started;
    return started;
}

static void wake_from(scheduler *s, list *sleepers, list_node *node)
{
    list_append(&s->to_wake, list_remove(sleepers, node));
}

void scheduler_lock(scheduler *s)
{
    pthread_mutex_lock(&s->lock);
}

/* Workers are woken only after the lock is released. If one were woken earlier and the kernel gave it our
 * CPU, it would block on the lock at once, which costs two more context switches. */
void scheduler_unlock(scheduler *s)
{
    list to_wake = s->to_wake;
    s->to_wake = (list){0};
    pthread_mutex_unlock(&s->lock);
    while (to_wake.first)
        sem_post(&CONTAINER(list_shift(&to_wake), worker, node)->wake);
}

/* A thread keeps its memory from task to task. Long work may leave much, so the thread frees it once it has
 * been idle for a while. */
static void wait_to_be_woken(worker *w)
{
    if (w->did_long_work && !w->task) {
        if (sem_timedwait(&w->wake, &(struct timespec){time(NULL) + IDLE_SECONDS, 0}) == 0)
            return;
        w->did_long_work = false;
        arena_free(&w->work->memory);
        malloc_trim(0);
    }
    while (sem_wait(&w->wake) != 0)
        continue;
}

static void sleep_in(list *sleepers, worker *w)
{
    list_append(sleepers, &w->node);
    scheduler_unlock(w->scheduler);
    wait_to_be_woken(w);
    scheduler_lock(w->scheduler);
}

static pool_task *sweep_to_help(const scheduler *s)
{
    for (list_node *node = s->free_turns ? s->shared.first : NULL; node; node = node->next) {
        pool_task *t = CONTAINER(node, pool_task, shared);
        if (t->next_slice < t->slices && !t->stop)
            return t;
    }
    return NULL;
}

/* Wakes one worker at a time, and that one wakes the next if work is left. A burst of tasks thus costs the
 * thread that submits them one system call. */
void scheduler_wake_worker(scheduler *s)
{
    if (s->waking || !((s->short_queue.count && s->free_short_slots) ||
                       (s->long_queue.count && s->free_long_slots) || sweep_to_help(s)))
        return;
    s->waking = s->idle.last || start_worker(s);
    if (s->idle.last)
        wake_from(s, &s->idle, s->idle.last);
}

static void take_turn(worker *w)
{
    scheduler *s = w->scheduler;
    const bool must_wait = s->free_turns == 0;
    s->free_turns -= !must_wait;
    scheduler_wake_worker(s);
    if (must_wait)
        sleep_in(&s->turn_queue, w);
    w->turn_ends = seconds_now() + TURN_SECONDS;
}

static void pass_turn(scheduler *s)
{
    if (s->turn_queue.first)
        wake_from(s, &s->turn_queue, s->turn_queue.first);
    else
        s->free_turns++;
}

void scheduler_enqueue(scheduler *s, pool_task *t, bool is_long)
{
    t->in_long_queue = is_long;
    list_append(is_long ? &s->long_queue : &s->short_queue, &t->queued);
}

/* A stopped task only needs its answer written, so it moves to the short queue. */
void scheduler_stop_task(scheduler *s, pool_task *t, stop_reason reason)
{
    t->stop = reason;
    if (t->in_long_queue) {
        list_remove(&s->long_queue, &t->queued);
        scheduler_enqueue(s, t, false);
        scheduler_wake_worker(s);
    }
}

static void stop_overdue_tasks(scheduler *s, double now)
{
    for (list_node *node = s->long_queue.first; node;) {
        pool_task *t = CONTAINER(node, pool_task, queued);
        node = node->next;
        if (t->background)
            continue;
        if (now < t->give_up_at)
            return;
        scheduler_stop_task(s, t, STOP_SLOT_TIMEOUT);
    }
}

static void take_long_slot(worker *w)
{
    w->scheduler->free_long_slots--;
    w->task->has_long_slot = true;
    w->role = ROLE_LONG;
    take_turn(w);
}

bool scheduler_demote(worker *w, bool only_with_turn)
{
    scheduler *s = w->scheduler;
    scheduler_lock(s);
    const bool possible = s->free_long_slots > s->long_queue.count && (s->free_turns || !only_with_turn);
    if (possible) {
        s->free_short_slots++;
        take_long_slot(w);
    }
    scheduler_unlock(s);
    return possible;
}

void scheduler_share(worker *w)
{
    scheduler *s = w->scheduler;
    scheduler_lock(s);
    w->task->is_shared = true;
    list_append(&s->shared, &w->task->shared);
    scheduler_wake_worker(s);
    scheduler_unlock(s);
}

void scheduler_yield(worker *w)
{
    scheduler *s = w->scheduler;
    scheduler_lock(s);
    stop_overdue_tasks(s, seconds_now());
    pass_turn(s);
    take_turn(w);
    scheduler_unlock(s);
}

bool scheduler_helper_stays(worker *w)
{
    scheduler_lock(w->scheduler);
    const bool stays = w->scheduler->turn_queue.count == 0;
    scheduler_unlock(w->scheduler);
    return stays;
}

bool scheduler_charge_job(worker *w, size_t bytes)
{
    scheduler_lock(w->scheduler);
    const bool fits = budget_resize(w->memory, &w->task->job_share, bytes);
    scheduler_unlock(w->scheduler);
    return fits;
}

static void begin_task(worker *w, list *queue)
{
    w->task = CONTAINER(list_shift(queue), pool_task, queued);
    w->task->in_long_queue = false;
    w->task->threads = 1;
    w->scheduler->running++;
}

static bool find_work(worker *w)
{
    scheduler *s = w->scheduler;
    if (s->long_queue.count && s->free_long_slots) {
        begin_task(w, &s->long_queue);
        take_long_slot(w);
    } else if (s->short_queue.count && s->free_short_slots) {
        begin_task(w, &s->short_queue);
        s->free_short_slots--;
        w->role = ROLE_SHORT;
        scheduler_wake_worker(s);
    } else {
        w->task = sweep_to_help(s);
        if (!w->task)
            return false;
        w->task->threads++;
        w->role = ROLE_HELPER;
        take_turn(w);
    }
    return true;
}

static void drop_role(worker *w)
{
    if (w->role == ROLE_SHORT)
        w->scheduler->free_short_slots++;
    else
        pass_turn(w->scheduler);
    w->did_long_work |= w->role != ROLE_SHORT && w->work;
    w->task = NULL;
}

bool scheduler_next_task(worker *w)
{
    scheduler *s = w->scheduler;
    scheduler_lock(s);
    if (w->is_new)
        w->is_new = s->waking = false;
    while (!find_work(w) && !s->closing) {
        sleep_in(&s->idle, w);
        s->waking = false;
    }
    scheduler_unlock(s);
    return w->task;
}

bool scheduler_leave_task(worker *w)
{
    scheduler *s = w->scheduler;
    pool_task *t = w->task;
    scheduler_lock(s);
    const bool is_last = --t->threads == 0;
    if (!is_last)
        drop_role(w);
    else if (t->is_shared)
        list_remove(&s->shared, &t->shared);
    scheduler_unlock(s);
    return is_last;
}

bool scheduler_release_task(worker *w)
{
    scheduler *s = w->scheduler;
    pool_task *t = w->task;
    scheduler_lock(s);
    s->free_long_slots += t->has_long_slot;
    s->running--;
    drop_role(w);
    const bool has_answer = t->answer.status != 0;
    if (has_answer) {
        s->room += !t->background;
    } else { /* it is to start again as a long task, unless it was cancelled meanwhile */
        if (t->stop == STOP_NO_SLOT)
            t->stop = STOP_NONE;
        scheduler_enqueue(s, t, !t->stop);
    }
    scheduler_unlock(s);
    return has_answer;
}

bool scheduler_open(scheduler *s, size_t workers, size_t queue, budget *memory, void *(*thread_main)(void *))
{
    /* A thread for each slot, and one for each turn: a helper starts only when it finds a turn free. */
    const size_t long_slots = LONG_SLOTS_PER_WORKER * workers + EXTRA_LONG_SLOTS;
    const size_t most_threads = 2 * workers + long_slots;
    *s = (scheduler){.lock = PTHREAD_MUTEX_INITIALIZER,
                     .memory = memory,
                     .room = workers + queue,
                     .free_short_slots = workers,
                     .free_long_slots = long_slots,
                     .free_turns = workers,
                     .thread_main = thread_main,
                     .most_threads = most_threads,
                     .threads = malloc(most_threads * sizeof(worker))};
    if (s->threads && start_worker(s))
        return true;
    free(s->threads);
    return false;
}

void scheduler_close(scheduler *s)
{
    scheduler_lock(s);
    s->closing = true;
    while (s->idle.first)
        wake_from(s, &s->idle, s->idle.first);
    scheduler_unlock(s);
    for (size_t i = 0; i < s->started; i++)
        pthread_join(s->threads[i].thread, NULL);
    free(s->threads);
}
