/* Uncoupling the clusters of a system on a panel: see decoupler.h for the matrices. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLE_H
#define DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLE_H

#include "solver/chain/system/decoupler.h"

/* `least_gap` is the distance at which roots were clustered. */
SIMD_DECLARE(verdict, decouple, const draft *d, const splitting *s, double least_gap, decoupled *out);

#endif
