/* The first step in closing an end: what kinds of solution it has, and which of them are kept. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_CLASSIFY_H
#define DTMM_SOLVER_EQUATION_ENDS_CLASSIFY_H

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/tail.h"

/* An end while it is being closed. Places are those of a tail. */
typedef struct {
    tail tails[MOST_PROBES]; /* one for each eigenvalue of the request */
    int count;
    closure *closure; /* NULL at an ordinary end */
    const condition *listed;
    unsigned limits; /* bit r: a condition names the limit of derivative r */
    bool is_read;    /* a sample asks for the limits */
    double anchor;   /* the closure lies beyond this; -INFINITY if the piece leads on to the other open end */
    double centre;   /* stands in for it then */
    double reading;  /* the furthest place at which a solution is read */
    double series_from; /* where its series begin to serve */
    bool forcing_has_series, forcing_is_flat;
} open_end;

/* Fills in both ends, and all of their closures but the places. */
bool ends_classify(workspace *work, const equation *eq, const closing *request, open_end ends[2]);

#endif
