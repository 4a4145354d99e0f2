/* Continues solutions into the uniform medium beyond an end. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OUTSIDE_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OUTSIDE_H

#include "solver/tasks/eigen/functions/waves.h"

/* Refuses a medium in which they are no sums of exponentials. */
const outer_waves *outer_waves_find(workspace *work, const solution_set *set, int side);

#endif
