/* Compiling the list of conditions: formulas such as y(0) = 1, and words such as "bounded at 0". */
#ifndef DTMM_SOLVER_EQUATION_MODEL_CONDITIONS_H
#define DTMM_SOLVER_EQUATION_MODEL_CONDITIONS_H

#include "solver/equation/compiled.h"

bool is_worded(const char *text);

/* A step of model_compile. Whether there are as many as the order needs is known only with the ends. */
bool lower_conditions(workspace *work, model *m);

/* `count` leaves out the conditions of hidden states. */
bool refuse_condition_count(workspace *work, const model *m, size_t count);

#endif
