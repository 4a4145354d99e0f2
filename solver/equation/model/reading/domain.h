/* The domain of a problem that gives none: from the first point of its conditions to the last. */
#ifndef DTMM_SOLVER_EQUATION_MODEL_READING_DOMAIN_H
#define DTMM_SOLVER_EQUATION_MODEL_READING_DOMAIN_H

#include "solver/equation/compiled.h"

/* Once the conditions are lowered. Leaves the domain out if they do not tell it. */
bool infer_domain(workspace *work, model *m);

#endif
