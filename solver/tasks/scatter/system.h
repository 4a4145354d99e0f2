/* The task `scatter` for a system: the matrices of reflection and transmission between its channels. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_SYSTEM_H
#define DTMM_SOLVER_TASKS_SCATTER_SYSTEM_H

#include "solver/chain/samples.h"

/* Every unknown has order 2, and any open end is closed. */
bool scatter_system(workspace *work, const equation *eq, const sample_set *samples, result *out);

#endif
