/* Eigenvalues as zeros of a determinant in the complex plane: any order, any dependence. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_NEAR_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_NEAR_H

#include "solver/tasks/eigen/common/spectrum.h"

/* The `count` that are closest to the centre. */
bool near_point(workspace *work, const equation *eq, cplx centre, size_t count, spectrum *out);

/* Those that are real, to within their error, and lie in the range. */
bool near_axis(workspace *work, const equation *eq, double low, double high, spectrum *out);

#endif
