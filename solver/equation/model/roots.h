/* The nodes, called roots, that every piece's program computes: what one equation and a system have in
 * common. Functions without a result fail as the graph does. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_ROOTS_H
#define DTMM_SOLVER_EQUATION_MODEL_ROOTS_H

#include "solver/equation/compiled.h"

/* The next root: inside the domain, and in the uniform medium beyond it. */
void add_root(model *m, int inside, int outside);

void add_delta_roots(model *m, int argument);
bool lower_integrands(workspace *work, model *m, int_list *out);

/* Forcing that is 0 but for its noise counts only where forcing is allowed. */
int forcing_root(const model *m, int forcing);

/* Whether a delta, or the derivative of a jump, is forcing. Needs the model's parts. */
bool forces_at_junctions(const model *m);

/* The last step: one look at all that the roots hold, for what must not jump and what moves the pieces. */
void scan_roots(model *m);

bool refuse_underived(workspace *work, const origin *where);

#endif
