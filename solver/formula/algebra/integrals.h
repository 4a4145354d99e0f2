/* An integral of the unknowns is a hidden unknown R, with the equation R' = g and the condition that R is 0
 * at a constant limit. Between two constant limits an equation needs a second one, C' = 0, that carries the
 * whole integral to every place. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_INTEGRALS_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_INTEGRALS_H

#include "solver/formula/algebra/graph.h"

typedef struct {
    int first;                      /* the index of the first hidden unknown, after the problem's own */
    int_list equations, conditions; /* one of each a hidden unknown, as nodes that are to be 0 */
} hidden_unknowns;

/* The integral of `integrand` between limits that are VARIABLE or constant nodes: as a function of x, or, for
 * a condition, as a sample. The same integral asked for again adds no unknown. Fails as the graph does. */
int hidden_integral(graph *g, hidden_unknowns *hidden, int integrand, int from, int to, bool as_sample);

#endif
