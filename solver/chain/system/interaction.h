/* A slow system whose diagonal turns its states much faster than the rest couples them, as in a weakly driven
 * qubit. In the interaction picture, Z = exp(integral of the diagonal) Z~, only the couplings are left, and
 * their series needs about a third of the terms. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_INTERACTION_H
#define DTMM_SOLVER_CHAIN_SYSTEM_INTERACTION_H

#include "solver/chain/system/series.h"

/* As series_solve, in that picture where it pays. */
SIMD_DECLARE(verdict, slow_system_solve, const draft *d, const nodal_matrix *m, fundamental_matrix *out);

#endif
