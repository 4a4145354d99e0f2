/* Decides which thread runs which task. It is a feedback queue with two levels, short and long.
 *
 * Every task starts in one of `workers` SHORT SLOTS, first come first served. One that has used a couple of
 * milliseconds there is demoted to a LONG SLOT and keeps its thread, and another thread takes over the short
 * slot. So a short task waits only for other short tasks, and for the kernel to give it a CPU.
 *
 * There are a few long slots for each worker. Their tasks are scheduled round robin: `workers` TURNS pass
 * among them, and a task computes only while it holds one. A long task that finds no slot is stopped, and
 * starts again when there is one. That loses a few milliseconds, and bounds the threads and memory that
 * unfinished work holds. While a turn is unused, a HELPER thread takes it to run slices of a sweep.
 *
 * One lock guards all of this and is never held while solving. Threads start when they are first needed. The
 * one that went idle last is woken first, since its memory is still in cache. */
#ifndef DTMM_SERVER_POOL_SCHEDULER_H
#define DTMM_SERVER_POOL_SCHEDULER_H

#include "server/base/budget.h"
#include "server/pool/task.h"

#include <pthread.h>
#include <semaphore.h>

typedef struct scheduler scheduler;

typedef enum { ROLE_SHORT, ROLE_LONG, ROLE_HELPER } worker_role;

typedef struct {
    scheduler *scheduler;
    budget *memory;
    pthread_t thread;
    sem_t wake;
    list_node node; /* among the idle, or among those that wait for a turn */

    /* Private to the thread. */
    workspace *work;
    pool_task *task;
    worker_role role;
    bool is_new; /* it has not yet looked for work */
    bool did_long_work;
    double turn_ends;
    double first_poll;     /* on the thread's CPU clock; 0 before it */
    double slice_progress; /* how much of this slice is counted in the task's */
    size_t share;          /* of the budget, for the workspace */
} worker;

struct scheduler {
    pthread_mutex_t lock;
    budget *memory;
    size_t room; /* for more tasks, background ones aside */
    size_t free_short_slots, free_long_slots, free_turns;
    size_t running;
    list short_queue, long_queue; /* tasks that wait for a slot */
    list shared;                  /* sweeps that helpers may join */
    list idle, turn_queue;        /* sleeping workers; none waits for a turn while one is free */
    list to_wake;                 /* workers that scheduler_unlock will wake */
    bool waking;                  /* a worker has been woken and has not yet looked for work */
    bool closing;
    void *(*thread_main)(void *worker);
    size_t started, most_threads;
    worker *threads;
};

/* Starts the first thread. Each thread runs `thread_main` on its `worker`. After a failure there is nothing
 * to close. */
bool scheduler_open(scheduler *s, size_t workers, size_t queue, budget *memory, void *(*thread_main)(void *));
void scheduler_close(scheduler *s); /* joins the threads; all tasks must be done */

void scheduler_lock(scheduler *s);
void scheduler_unlock(scheduler *s);

/* With the lock held. */
void scheduler_enqueue(scheduler *s, pool_task *t, bool is_long);
void scheduler_wake_worker(scheduler *s); /* if there is work that could start */
void scheduler_stop_task(scheduler *s, pool_task *t, stop_reason reason);

/* The rest are for a worker's own thread, and each takes the lock. */

/* Sleeps until there is work, then sets w->task and w->role. False when the scheduler closes. */
bool scheduler_next_task(worker *w);

/* True if this was the last thread on its task. It then keeps the task, to conclude and release it. */
bool scheduler_leave_task(worker *w);

/* Frees the task's slot. False if the task has no answer, in which case it is queued to start again. */
bool scheduler_release_task(worker *w);

/* Moves the task to a long slot and waits for a turn. False if no slot is free, or, with `only_with_turn`, no
 * turn. */
bool scheduler_demote(worker *w, bool only_with_turn);

void scheduler_share(worker *w);                    /* lets helpers run slices of its long task */
void scheduler_yield(worker *w);                    /* passes its turn on, and waits for the next */
bool scheduler_helper_stays(worker *w);             /* false if its turn is wanted for another task */
bool scheduler_charge_job(worker *w, size_t bytes); /* resizes the task's share of the budget */

#endif
