/* The worker pool: runs jobs so that short ones never wait for long ones, without knowing which is which.
 *
 * This header is the side of those who submit tasks. scheduler.h decides which thread runs which task, and
 * worker.h is what each thread does. */
#ifndef DTMM_SERVER_POOL_POOL_H
#define DTMM_SERVER_POOL_POOL_H

#include "server/base/budget.h"
#include "server/pool/task.h"

typedef struct pool pool;

/* At most `workers + queue` tasks, background ones aside, are in the pool at once. NULL when out of
 * memory. */
pool *pool_new(size_t workers, size_t queue, budget *memory);
void pool_free(pool *p); /* all tasks must be done; accepts NULL */

bool pool_submit(pool *p, pool_task *t); /* false if the queue is full */

/* The same in two steps, so that a burst of tasks wakes a worker once. A task may start before the second. */
bool pool_enqueue(pool *p, pool_task *t);
void pool_dispatch(pool *p);

/* Makes the task end soon, with status 499 unless it finishes first. Harmless on a task that is done. */
void pool_cancel(pool *p, pool_task *t);

double pool_progress(const pool_task *t); /* from 0 to 1 */

typedef struct {
    size_t waiting, running;
    bool full;
} pool_load;

pool_load pool_load_now(pool *p);

#endif
