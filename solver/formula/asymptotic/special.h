/* The functions from OP_EXPM1 on, where their argument goes to infinity, to a pole or to a branch point. */
#ifndef DTMM_SOLVER_FORMULA_ASYMPTOTIC_SPECIAL_H
#define DTMM_SOLVER_FORMULA_ASYMPTOTIC_SPECIAL_H

#include "solver/formula/asymptotic/arithmetic.h"

/* False if the argument has a limit at which the function's Taylor series serves. The argument has a limit,
 * or a leading term. */
bool asymptotic_special(operation op, int order, const asymptotic *a, double *reach, asymptotic *v);

#endif
