/* Where the continuum of a "decaying" problem of order 2 lies on the real axis, for any dependence on the
 * eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_CONTINUUM_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_CONTINUUM_H

#include "solver/equation/equation.h"

/* Goes through a range from one gap in the continuum to the next. In a gap a solution decays on both sides.
 * Where an outer medium is undefined, none does. */
typedef struct {
    workspace *work;
    const equation *eq;
    double low, high;
    double at, step;
    bool met_continuum; /* so far */
    bool unproven;      /* the bounds were too poor somewhere, and a gap may have been missed */
} gap_finder;

gap_finder gap_finder_start(workspace *work, const equation *eq, double low, double high);

/* Sets *found if there is another gap. Its ends keep a little clear of the continuum. */
bool next_gap(gap_finder *f, double *start, double *end, bool *found);

/* Sets *inside if this value, which may lie beyond the range, is in the continuum. One at which the outer
 * media are undefined is not. */
bool is_in_continuum(const gap_finder *f, double at, bool *inside);

#endif
