/* From the equations of a system as written to the roots of its first-order form. All of it is done on the
 * graph, so the entries of A and f are formulas like the coefficients of one equation: their switches, poles,
 * noise and series are found in the same way. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_SYSTEM_BUILD_H
#define DTMM_SOLVER_EQUATION_MODEL_SYSTEM_BUILD_H

#include "solver/equation/model/system/terms.h"

/* Sets the model's order, roots and system. */
bool build_system(workspace *work, model *m, written_system written);

bool refuse_equation_count(workspace *work, const model *m);

/* "(a, a', b)", cut short if the room is. Returns `text`. */
const char *system_state_text(const system_layout *layout, char *text, size_t size);

#endif
