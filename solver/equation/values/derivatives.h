/* The higher derivatives of an equation's matrix and forcing at one place. */
#ifndef DTMM_SOLVER_EQUATION_VALUES_DERIVATIVES_H
#define DTMM_SOLVER_EQUATION_VALUES_DERIVATIVES_H

#include "solver/equation/equation.h"

/* The n x (n + 1) matrix (A f) of equation_matrix_at, followed by its derivatives in x: `count` matrices in
 * all. `room` is for `count` numbers an entry. A derivative that does not exist is given as 0. False, without
 * a fault, if the matrix itself is not finite. */
bool equation_matrix_derivatives(const equation *eq, const piece *p, double along, int count, cplx *room,
                                 cplx *matrices);

#endif
