/* An end while it is being closed. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_OPEN_END_H
#define DTMM_SOLVER_EQUATION_ENDS_OPEN_END_H

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/tail.h"

/* Places are those of a tail. */
typedef struct {
    tail tails[MOST_PROBES]; /* one for each eigenvalue of the request */
    int count;
    bool is_read; /* a sample asks for the limits */
    bool forcing_has_series, forcing_is_flat;
    closure *closure; /* NULL at an ordinary end */
    const condition *listed;
    uint64_t limits; /* bit r: a condition names the limit of entry r of the state */
    double anchor;   /* the closure lies beyond this; -INFINITY if the piece leads on to the other open end */
    double centre;   /* stands in for it then */
    double reading;  /* the furthest place at which a solution is read */
    double series_from; /* where its series begin to serve */
    uint64_t fading;    /* the hidden states whose integrands fade exponentially */
    const char *doubt;  /* of a system: why its solutions cannot be followed to the end, if so */
} open_end;

/* Whether the solutions must be known all the way to the end. */
static inline bool end_matters(const open_end *e)
{
    return e->closure->rule != KEEP_ALL || e->limits || e->is_read;
}

static inline bool refuse_untreatable(const tail *t, const char *why)
{
    return END_FAULT(t->work, t->eq, t->side, FAULT_SINGULAR_COEFFICIENT,
                     "The end at %.15g cannot be treated: %s.", end_x(t->eq, t->side), why);
}

#endif
