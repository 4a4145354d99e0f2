/* The integrals of solutions times the conjugates of each other, at a cost that does not follow the
 * frequency. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OVERLAP_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OVERLAP_H

#include "solver/chain/chain.h"

/* The state of a solution at one end of a panel, over 2^(the returned number), so that a decayed one never
 * underflows. */
double state_at_end(const chain *c, const trajectory *t, size_t index, bool at_to, cplx *state);

/* Entry a + count b of the result is the integral of y_a conj(y_b) along a chain built with `everywhere`,
 * and over the outer media of a "decaying" problem. The solutions' largest values are not far from 1. */
cplx *overlap_integrals(workspace *work, const chain *c, const trajectory *solutions, int count);

#endif
