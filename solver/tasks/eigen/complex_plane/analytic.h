/* The argument principle counts zeros less poles, so a pole can hide an eigenvalue beside it. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ANALYTIC_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ANALYTIC_H

#include "solver/equation/equation.h"

/* Whether the listed conditions, and the coefficients and jumps at a few places, are analytic in the
 * eigenvalue throughout a disc. */
bool is_analytic(workspace *work, const equation *eq, cplx centre, double radius, bool *analytic);

#endif
