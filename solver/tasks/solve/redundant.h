/* Conditions that are more or fewer than the order, as they may be with an open end. */
#ifndef DTMM_SOLVER_TASKS_SOLVE_REDUNDANT_H
#define DTMM_SOLVER_TASKS_SOLVE_REDUNDANT_H

#include "solver/chain/chain.h"
#include "solver/equation/conditions/implied.h"

/* As boundary_solve. Those that are too many must follow from the others. */
bool solve_with_all(workspace *work, const chain *c, condition_list conditions, trajectory *out);

#endif
