/* Recognises a self-adjoint system, or equation of higher order, whose eigenvalues can be counted, and sets
 * up the shooting for it. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SELF_ADJOINT_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SELF_ADJOINT_H

#include "solver/tasks/eigen/real_axis/sturm_liouville.h"

/* Sets *obstacle to what rules out an index before any chain is built, or to NULL. */
bool self_adjoint_screen(workspace *work, const equation *eq, channel_layout *layout, const char **obstacle);

/* For any problem. One equation of order 2 goes to sturm_liouville_analyse, with `sectors`. */
bool self_adjoint_analyse(workspace *work, const equation *eq, bool sectors, sturm_liouville *out);

#endif
