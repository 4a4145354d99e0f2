/* Eigenvalues by index where the domain is vast, or its walls too high for a chain. With the walls cut short
 * for the eigenvalues up to some ceiling, all that are then found below it are right. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_WITHIN_WALLS_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_WITHIN_WALLS_H

#include "solver/tasks/eigen/real_axis/index.h"

/* What `count` asks for, with or without `near`, for a definite problem. Only at order 2 are walls cut. */
bool index_within_walls(sturm_liouville *s, spectrum *out);

/* The same for a problem that could not be analysed on its whole domain. Sets *done if it has the answer. */
bool index_without_analysis(workspace *work, const equation *eq, spectrum *out, bool *done);

#endif
