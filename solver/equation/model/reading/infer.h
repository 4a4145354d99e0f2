/* The names of a problem that it does not declare: its unknowns, its variable and its eigenvalue. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_INFER_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_INFER_H

#include "solver/equation/compiled.h"

/* The first step of model_compile. Builds m->names, and fills in what the problem left out. */
bool infer_names(workspace *work, model *m);

/* After a refusal of one undefined name: lists all of them in the fault. */
void list_undefined_names(workspace *work, model *m);

#endif
