/* The real eigenvalues in a range, for any dependence on the eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SCAN_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SCAN_H

#include "solver/tasks/eigen/common/spectrum.h"

/* Sets *no_angle, and finds nothing, if the problem has no Pruefer angle somewhere in the range. */
bool scan_range(workspace *work, const equation *eq, double low, double high, bool *no_angle, spectrum *out);

#endif
