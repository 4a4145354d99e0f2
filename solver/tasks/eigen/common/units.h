/* Units in which the entries of a state can be compared with each other. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMMON_UNITS_H
#define DTMM_SOLVER_TASKS_EIGEN_COMMON_UNITS_H

#include "solver/chain/chain.h"

/* At one place. Derivative r of an unknown has the unit rate^r, where the rate is that at which solutions
 * change there. In a system, a state that others drive to a larger size than that has the larger unit. */
bool units_read(workspace *work, const equation *eq, const piece *p, double along, double *units);

/* Those at the start of each panel, and then those at the end of the chain. */
const double *state_units(workspace *work, const chain *c);

#endif
