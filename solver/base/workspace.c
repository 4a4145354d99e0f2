#include "solver/base/workspace.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Trades the time spent reading the clock and polling against how soon a solve can be stopped. The costs that
 * callers give are rough, so this comes to about a millisecond. */
static const double MICROSECONDS_BETWEEN_CHECKS = 500;

/* Filling fresh memory is counted at a gigabyte a second. Less than LARGE_BYTES is not worth counting. */
static const double MICROSECONDS_PER_BYTE = 1e-3;
enum { LARGE_BYTES = 64 << 10 };

workspace *workspace_new(void)
{
    workspace *work = malloc(sizeof *work);
    chebyshev *tables = chebyshev_new();
    if (!work || !tables) {
        free(work);
        free(tables);
        return NULL;
    }
    *work = (workspace){.simd = simd_detect(), .tables = tables, .deadline = INFINITY};
    workspace_reset(work);
    return work;
}

void workspace_free(workspace *work)
{
    if (!work)
        return;
    arena_free(&work->memory);
    free((void *)work->tables);
    free(work);
}

void workspace_reset(workspace *work)
{
    arena_reset(&work->memory);
    work->fault.code = FAULT_NONE;
    work->progress = 0;
    work->credit = MICROSECONDS_BETWEEN_CHECKS;
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool workspace_check(workspace *work)
{
    work->credit = 0; /* after a failure, every later call checks again */
    if (work->poll && !work->poll(work->poll_context, work->progress))
        return fault_set(&work->fault, FAULT_CANCELLED, NULL, "The job was cancelled.");
    if (seconds_now() > work->deadline)
        return fault_set(&work->fault, FAULT_TIME_LIMIT, NULL,
                         "The job ran out of time. Raise `timeout`, submit it to /v1/jobs, or ask for less.");
    work->credit = MICROSECONDS_BETWEEN_CHECKS;
    return true;
}

void *workspace_take(workspace *work, size_t count, size_t size)
{
    void *room = arena_take(&work->memory, count, size);
    if (!room) {
        fault_set(&work->fault, FAULT_LIMIT, NULL,
                  "The job needs more memory than one solve may use. Shorten the domain or ask for fewer "
                  "samples.");
        return NULL;
    }
    /* Filling a large array takes time, even in a loop too plain to count its own. */
    const size_t bytes = count * size;
    return bytes < LARGE_BYTES || workspace_spend(work, MICROSECONDS_PER_BYTE * (double)bytes) ? room : NULL;
}

/* Fresh memory is slow to touch, so a large array is cleared in parts, with the clock read between them. */
void *workspace_take_zeros(workspace *work, size_t count, size_t size)
{
    enum { PART = 1 << 20 };
    char *room = workspace_take(work, count, size);
    size_t left = room ? count * size : 0;
    for (; left > PART; left -= PART) {
        memset(room + left - PART, 0, PART);
        if (!workspace_check(work))
            return NULL;
    }
    return room ? memset(room, 0, left) : NULL;
}
