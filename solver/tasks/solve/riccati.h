/* Riccati's equation, as the quotient u / v of its linear pair. A zero of v is a pole, and the pair goes
 * through it. */
#ifndef DTMM_SOLVER_TASKS_SOLVE_RICCATI_H
#define DTMM_SOLVER_TASKS_SOLVE_RICCATI_H

#include "solver/chain/samples.h"

bool solve_riccati(workspace *work, const equation *eq, const sample_set *samples, result *out);

#endif
