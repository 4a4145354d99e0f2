/* Eigenvalues as zeros of a determinant in the complex plane: any order, any dependence. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_NEAR_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_NEAR_H

#include "solver/tasks/eigen/common/spectrum.h"

/* The `count` that are closest to the centre. */
bool near_point(workspace *work, const equation *eq, cplx centre, size_t count, spectrum *out);

/* Those that are real, to within their error, and lie in the range. The strip that is searched is
 * `tight` if its margin must follow the length of the range alone, however short that is. */
bool near_axis(workspace *work, const equation *eq, double low, double high, bool tight, spectrum *out);

#endif
