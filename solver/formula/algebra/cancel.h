/* Dividing an equation by its leading coefficient. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_CANCEL_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_CANCEL_H

#include "solver/formula/algebra/linear.h"

/* Gives a_0 ... a_{n-1} and the forcing f of the monic form, n + 1 nodes. A steep factor that a term shares
 * with the leading coefficient is cancelled on paper: in (exp(-x^2) y')' the coefficient of y' becomes -2x,
 * where the quotient would be 0/0 beyond x = 27, and noisy well before. */
void form_divide_by_leading(graph *g, const linear_form *form, int *out);

#endif
