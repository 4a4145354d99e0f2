/* All that a solve changes: memory, the fault, the account of errors, the clock. One a thread, reused from
 * solve to solve.
 *
 * The convention throughout the solver: a function that takes a workspace and returns false or NULL has set
 * work->fault, and what it returns lives in work->memory. */
#ifndef DTMM_SOLVER_BASE_WORKSPACE_H
#define DTMM_SOLVER_BASE_WORKSPACE_H

#include "solver/base/account.h"
#include "solver/base/arena.h"
#include "solver/base/chebyshev.h"
#include "solver/base/fault.h"
#include "solver/base/simd.h"

/* Called on the solving thread about once a millisecond, with the share of the solve that is done, from 0 to
 * 1. It may block, or solve something else in another workspace. Returning false cancels the solve. */
typedef bool workspace_poll(void *context, double progress);

typedef struct {
    arena memory;
    fault fault;
    error_account account;
    simd_level simd;
    const chebyshev *tables;

    double deadline;      /* on the clock of seconds_now; INFINITY for none */
    workspace_poll *poll; /* may be NULL */
    void *poll_context;
    double progress; /* whichever loop is outermost keeps it up to date */
    double credit;   /* microseconds of work left before the clock is read */
} workspace;

workspace *workspace_new(void);        /* NULL when out of memory */
void workspace_free(workspace *work);  /* accepts NULL */
void workspace_reset(workspace *work); /* gives back the memory; clears fault and progress */

double seconds_now(void); /* monotonic */

/* Reads the clock and polls now. False when time is up or the solve is cancelled. */
bool workspace_check(workspace *work);

/* Every loop whose length the input controls calls this with a rough cost of one pass. The costs that
 * callers give are guesses of the order of magnitude: they decide only how often the clock is read. */
static inline bool workspace_spend(workspace *work, double microseconds)
{
    work->credit -= microseconds;
    return work->credit > 0 || workspace_check(work);
}

/* As arena_take, and sets the fault on failure. */
void *workspace_take(workspace *work, size_t count, size_t size);
void *workspace_take_zeros(workspace *work, size_t count, size_t size);

#endif
