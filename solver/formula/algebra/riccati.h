/* Riccati's equation, y' = a + b y + c y^2, in any arrangement of its terms. Its solution is y = u / v for
 * the linear pair u' = b u + a v, v' = -c u. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_RICCATI_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_RICCATI_H

#include "solver/formula/algebra/lower.h"

/* The equations of that pair, in the unknowns 0 and 1. False if the tree is no such equation, or if the graph
 * has failed. */
bool lower_riccati(const lowering *l, const syntax *equation, int pair[2]);

#endif
