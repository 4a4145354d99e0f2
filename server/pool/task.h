/* A task: one job on its way through the pool, from its text to its answer. */
#ifndef DTMM_SERVER_POOL_TASK_H
#define DTMM_SERVER_POOL_TASK_H

#include "api/job.h"
#include "server/base/list.h"

#include <stdatomic.h>

typedef enum {
    STOP_NONE,
    STOP_CANCELLED,
    STOP_NO_SLOT,      /* it is long and no long slot is free; it will start again when one is */
    STOP_SLOT_TIMEOUT, /* no long slot came free within its time limit */
    STOP_MEMORY_BUSY,  /* other requests hold the memory that it needs */
    STOP_MEMORY_LIMIT  /* it needs more than the whole budget */
} stop_reason;

typedef struct pool_task pool_task;

/* The caller sets the first group of fields and zeroes the rest. It keeps the task and all that it points to
 * alive until `done` has been called. */
struct pool_task {
    const char *text;
    size_t size;
    const job_limits *limits;
    answer_format format;
    bool check_only; /* only read the job: if it is accepted the answer is 200, without a body */
    bool background; /* is not counted against the queue, and waits for a long slot however long it takes */
    void (*done)(pool_task *t); /* called once, on a worker; must not block */

    answer answer; /* set before `done`; the body is the caller's */

    /* Private to the pool. */
    list_node queued, shared;
    bool in_long_queue, has_long_slot, is_shared;
    size_t threads; /* that are working on it */
    double give_up_at;
    job *job;
    size_t slices;
    atomic_size_t next_slice;
    size_t job_share; /* of the budget */
    _Atomic stop_reason stop;
    _Atomic double progress;
};

#endif
