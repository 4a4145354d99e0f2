/* Whether a problem of any order, or a system, is a linear pencil in its eigenvalue. */
#ifndef DTMM_SOLVER_EQUATION_EIGENVALUE_PENCIL_H
#define DTMM_SOLVER_EQUATION_EIGENVALUE_PENCIL_H

#include "solver/equation/equation.h"

/* Every coefficient, strength of a delta and weight of a listed condition is u + E v, and the eigenvalue
 * moves no place and multiplies no highest derivative. That is read from the expression graph. */
bool equation_is_pencil(const equation *eq);

#endif
