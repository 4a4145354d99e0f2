/* A thread of the pool. It takes a task from the scheduler, reads the job, runs its slices and sets the
 * answer.
 *
 * Scheduling is cooperative. The solver calls poll_task about once a millisecond, and that is where a worker
 * reports progress, charges its memory to the budget, has its task demoted and gives up its turn. */
#ifndef DTMM_SERVER_POOL_WORKER_H
#define DTMM_SERVER_POOL_WORKER_H

void *worker_run(void *context); /* takes a `worker`, and returns when the scheduler closes */

#endif
