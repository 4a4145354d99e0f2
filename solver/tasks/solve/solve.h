/* The parts of the task `solve`. */
#ifndef DTMM_SOLVER_TASKS_SOLVE_SOLVE_H
#define DTMM_SOLVER_TASKS_SOLVE_SOLVE_H

#include "solver/chain/samples.h"

/* These outputs of an equation whose path a chain can cover. */
bool solve_for(workspace *work, const equation *eq, const sample_set *samples, output_set wanted,
               result *out);

#endif
