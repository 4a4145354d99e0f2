/* The solver's entry: compile a problem once with model_compile, then solve it any number of times. */
#ifndef DTMM_SOLVER_SOLVER_H
#define DTMM_SOLVER_SOLVER_H

#include "solver/equation/model.h"
#include "solver/result.h"

/* `swept` holds a value for each of the problem's swept parameters. Threads may share the model. */
bool solver_run(workspace *work, const model *m, const cplx *swept, result *out);

#endif
