/* Frobenius' series for a system. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SOLUTIONS_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SOLUTIONS_H

#include "solver/equation/ends/frobenius.h"
#include "solver/equation/ends/system/shear.h"

/* The solution for exponent `which` or, if that is the degree, a particular one: a series for each state.
 * `size` gets one whose factors are the norms of its terms, by which its convergence can be judged. */
bool system_solution(workspace *work, const system_operator *l, int which, formal_solution *states,
                     formal_solution *size);

#endif
