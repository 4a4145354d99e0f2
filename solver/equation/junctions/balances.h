/* The jumps of a system's state. As for one equation (see jumps.h), the terms in each delta^(k) of each
 * equation must cancel. That is one "balance", and it is linear in the jumps J: S J + D (Y, 1) + K (Y, 1) =
 * 0, with D from the coefficients that jump under a derivative, and K from the deltas. There may be more
 * balances than states, and then the rest must follow from the others.
 *
 * A delta is the limit of narrow pulses, during which the state moves by dY = -S^-1 K (Y, 1) ds for s from 0
 * to
 * 1. So a kick that changes what it multiplies, as in a kicked qubit, is the exponential of that matrix. */
#ifndef DTMM_SOLVER_EQUATION_JUNCTIONS_BALANCES_H
#define DTMM_SOLVER_EQUATION_JUNCTIONS_BALANCES_H

#include "solver/equation/junctions/meeting.h"

/* With the weights of one side, on which the deltas then lie. The table must be all zeros. */
bool balances_solve(const meeting *at, int side, jump_table *out);

#endif
