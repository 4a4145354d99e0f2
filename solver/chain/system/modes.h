/* The ways to find the modes of a system's panel. They are to it what those of modes/modes.h are to one
 * equation, but its states need no change back to x. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_MODES_H
#define DTMM_SOLVER_CHAIN_SYSTEM_MODES_H

#include "solver/chain/draft.h"

/* All roots are small. */
SIMD_DECLARE(verdict, system_slow_modes, draft *d, panel *p);

/* Any system: by uncoupling its clusters of roots. */
SIMD_DECLARE(verdict, system_modes_by_clusters, draft *d, panel *p);

#endif
