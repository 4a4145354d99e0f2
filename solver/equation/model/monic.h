/* One equation in its monic form. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_MONIC_H
#define DTMM_SOLVER_EQUATION_MODEL_MONIC_H

#include "solver/equation/compiled.h"

/* Sets the model's order and roots from one equation, given as the node that is to be 0. */
bool build_monic_form(workspace *work, model *m, int root);

#endif
