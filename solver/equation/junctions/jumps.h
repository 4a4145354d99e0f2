/* The jumps of the state where two pieces meet, from the equation as it was written.
 *
 * Read as distributions, the derivative of a G that jumps holds [G] delta, and the parts of the equation
 * around it turn that into  [G] sum_k s_k delta^(k).  The weights s_k come from passing the operator
 * u -> sum_k (s_k u)^(k)  down the skeleton. The terms in each delta^(k) must cancel. That of delta^(n-1)
 * gives the jump of y, the next that of y', and so on. For (p y')' it says that y and p y' are continuous.
 *
 * A coefficient that multiplies a delta may jump itself. So all is done twice, with the weights of either
 * side, and the equation has a meaning only if both agree. */
#ifndef DTMM_SOLVER_EQUATION_JUNCTIONS_JUMPS_H
#define DTMM_SOLVER_EQUATION_JUNCTIONS_JUMPS_H

#include "solver/equation/junctions/meeting.h"

/* The three steps, for one side. The last needs the others done for both, and takes its table itself. */
bool jumps_find_series(meeting *at, int side);
bool jumps_find_weights(meeting *at, int side);
bool jumps_find(const meeting *at, int side, jump_table *out);

#endif
