#include "server/pool/pool.h"

#include "server/pool/scheduler.h"
#include "server/pool/worker.h"

#include <malloc.h>
#include <stdlib.h>

enum { LARGEST_SHORT_TEXT = 256 << 10 }; /* merely parsing a larger job is long work */

struct pool {
    scheduler scheduler;
};

pool *pool_new(size_t workers, size_t queue, budget *memory)
{
    /* Idle workers call this, and glibc sets its heap up on the first call, which two must not make at once.
     * That is long past, unless another allocator, such as a sanitizer's, has taken the place of malloc. */
    malloc_trim(0);
    pool *p = malloc(sizeof *p);
    if (p && scheduler_open(&p->scheduler, workers, queue, memory, worker_run))
        return p;
    free(p);
    return NULL;
}

void pool_free(pool *p)
{
    if (p)
        scheduler_close(&p->scheduler);
    free(p);
}

bool pool_enqueue(pool *p, pool_task *t)
{
    scheduler *s = &p->scheduler;
    t->give_up_at = seconds_now() + t->limits->seconds;
    scheduler_lock(s);
    const bool admitted = t->background || s->room;
    if (admitted) {
        s->room -= !t->background;
        scheduler_enqueue(s, t, t->size > LARGEST_SHORT_TEXT);
    }
    scheduler_unlock(s);
    return admitted;
}

void pool_dispatch(pool *p)
{
    scheduler_lock(&p->scheduler);
    scheduler_wake_worker(&p->scheduler);
    scheduler_unlock(&p->scheduler);
}

bool pool_submit(pool *p, pool_task *t)
{
    const bool admitted = pool_enqueue(p, t);
    pool_dispatch(p);
    return admitted;
}

void pool_cancel(pool *p, pool_task *t)
{
    scheduler_lock(&p->scheduler);
    scheduler_stop_task(&p->scheduler, t, STOP_CANCELLED);
    scheduler_unlock(&p->scheduler);
}

double pool_progress(const pool_task *t)
{
    return smaller(t->progress, 1);
}

pool_load pool_load_now(pool *p)
{
    scheduler *s = &p->scheduler;
    scheduler_lock(s);
    const pool_load load = {s->short_queue.count + s->long_queue.count, s->running, s->room == 0};
    scheduler_unlock(s);
    return load;
}
