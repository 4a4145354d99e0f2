/* Dividing an equation by its leading coefficient. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_CANCEL_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_CANCEL_H

#include "solver/formula/algebra/graph.h"

/* above / below. A steep factor that they share is cancelled on paper: in (exp(-x^2) y')' the coefficient of
 * y' becomes -2x, where the quotient would be 0/0 beyond x = 27, and noisy well before. */
int graph_cancelled_quotient(graph *g, int above, int below);

#endif
