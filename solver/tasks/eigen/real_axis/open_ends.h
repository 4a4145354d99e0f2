/* Eigenvalues by index where an end is open. The ends are closed for all eigenvalues up to a ceiling, which
 * is raised until the answer lies below it or it meets the continuum. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_OPEN_ENDS_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_OPEN_ENDS_H

#include "solver/equation/equation.h"
#include "solver/tasks/eigen/common/spectrum.h"

/* What the problem asks for. `range` is NULL unless that is a range. If the problem is not
 * definite, this sets *obstacle as self_adjoint_analyse does, and finds nothing. */
bool index_with_open_ends(workspace *work, const equation *eq, const double *range, const char **obstacle,
                          spectrum *out);

#endif
