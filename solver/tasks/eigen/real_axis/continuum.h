/* Where the continuum of a "decaying" problem of order 2 lies on the real axis, for any dependence on the
 * eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_CONTINUUM_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_CONTINUUM_H

#include "solver/equation/equation.h"

/* Sets *bound if a solution decays on both sides. Where an outer medium is undefined, none does. */
bool outside_continuum(workspace *work, const equation *eq, double at, bool *bound);

/* The edge of the continuum between two values, by bisection, a little to the side of the bound one. */
bool continuum_edge(workspace *work, const equation *eq, double bound, double unbound, double *edge);

#endif
