/* Formulas that have a meaning, but likely not the one that their author had in mind. They get a warning. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_DOUBTS_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_DOUBTS_H

#include "solver/equation/compiled.h"
#include "solver/formula/syntax/tree.h"

/* Adds to m->doubts, once for each kind of doubt. */
bool note_doubts(workspace *work, model *m, const syntax *tree, const origin *where, reading mode);

/* The last step of model_compile, since it needs to know which parameters are used. */
bool note_doubt_of_unknown(workspace *work, model *m);

#endif
