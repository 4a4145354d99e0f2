/* Which of its parameters and functions a problem uses, directly or through others. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_USAGE_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_USAGE_H

#include "solver/equation/compiled.h"

/* A flag for each definition. `others` are constants that count as a part of the problem. */
const bool *used_definitions(workspace *work, const model *m, const value *const *others, size_t count);

#endif
