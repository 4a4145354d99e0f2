/* The roots from which a system's junctions are found: see junctions/balances.h. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_SYSTEM_BALANCES_H
#define DTMM_SOLVER_EQUATION_MODEL_SYSTEM_BALANCES_H

#include "solver/equation/model/system/terms.h"

/* Sets the model's parts and the system's balances, unless the state is continuous whatever the pieces.
 * `unknowns` includes the hidden ones. */
bool add_balances(workspace *work, model *m, const equation_terms *equations, const system_unknown *unknowns,
                  compiled_system *system);

#endif
