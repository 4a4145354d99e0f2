/* Conditions that join the two ends. Only they give a meaning to a delta on an end of the domain. */
#ifndef DTMM_SOLVER_EQUATION_CONDITIONS_PERIODIC_H
#define DTMM_SOLVER_EQUATION_CONDITIONS_PERIODIC_H

#include "solver/equation/equation.h"

/* One for each state that is shown: the state at the end, taken through the junction where the period wraps
 * round, is the state at the start. */
bool conditions_wrap_round(workspace *work, const equation *eq, condition *rows);

/* For an equation with `delta_at_ends`. If the problem's conditions are periodic, gives conditions that pass
 * over the delta once on the way from the end to the start. Otherwise refuses the problem. */
condition *conditions_across_delta(workspace *work, const equation *eq);

#endif
