/* How the matrix of a system changes with x. */
#ifndef DTMM_SOLVER_EQUATION_VALUES_SLOPES_H
#define DTMM_SOLVER_EQUATION_VALUES_SLOPES_H

#include "solver/equation/equation.h"

/* Of a system. The n x n matrix dA/dx by columns, or only its last row, which is all that varies in a
 * companion matrix. False, without a fault, if an entry is not finite. */
bool equation_matrix_slope(const equation *eq, const piece *p, double along, cplx *slope);
bool equation_last_row_slope(const equation *eq, const piece *p, double along, cplx *slope);

bool equation_matrix_varies(const equation *eq, const piece *p); /* the forcing aside */

#endif
