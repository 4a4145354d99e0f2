/* The real eigenvalues in a range, of a system that has no index. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_STRIPS_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_STRIPS_H

#include "solver/tasks/eigen/common/spectrum.h"

/* Refuses a range that reaches an edge at which levels accumulate. */
bool strips_search(workspace *work, const equation *eq, double low, double high, spectrum *out);

#endif
