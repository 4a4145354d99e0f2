/* The outputs of a solve that stand in the paper's coordinates at the two ends. */
#ifndef DTMM_SOLVER_TASKS_SOLVE_TRANSFER_H
#define DTMM_SOLVER_TASKS_SOLVE_TRANSFER_H

#include "solver/chain/chain.h"
#include "solver/result.h"

#define TRANSFER_OUTPUTS                                                      \
    (OUTPUT_BIT(OUT_TRANSFER_MATRIX) | OUTPUT_BIT(OUT_DETERMINANT_COMPUTED) | \
     OUTPUT_BIT(OUT_DETERMINANT_CLOSED_FORM))
#define WAVENUMBER_OUTPUTS (OUTPUT_BIT(OUT_WAVENUMBERS_START) | OUTPUT_BIT(OUT_WAVENUMBERS_END))

/* Those of the outputs above that are wanted. `c` may be NULL if they are wavenumbers alone. */
bool transfer_outputs(workspace *work, const equation *eq, const chain *c, result *out);

/* The state at the start that the problem's initial_envelope stands for. */
bool state_from_envelope(workspace *work, const equation *eq, amplitude *state);

#endif
