/* A delta on an end of the domain has a meaning in a solve only where the conditions join the two ends. */
#ifndef DTMM_SOLVER_EQUATION_CONDITIONS_PERIODIC_H
#define DTMM_SOLVER_EQUATION_CONDITIONS_PERIODIC_H

#include "solver/equation/equation.h"

/* For an equation with `delta_at_ends`. If the problem's conditions are periodic, gives conditions that pass
 * over the delta once on the way from the end to the start. Otherwise refuses the problem. */
condition *conditions_across_delta(workspace *work, const equation *eq);

#endif
