/* Equations whose roots are all small on the panel. */
#ifndef DTMM_SOLVER_CHAIN_MODES_SLOW_H
#define DTMM_SOLVER_CHAIN_MODES_SLOW_H

#include "solver/chain/draft.h"

/* Cauchy's bound on the roots, to a few per cent: the r at which the sum of size[m] r^(m-n) is 1. */
double root_radius(const nodal_equation *e);

/* Solution c < m has unit state at the centre; solution m, if the equation has a right-hand side, is the
 * particular one with zero state there. Matrices are m x (m + 1), by columns, with respect to t. */
typedef struct {
    nodal *top; /* the m-th derivatives: room for m + 1. A real equation packs two solutions in each */
    cplx ends[2][MAX_ORDER * (MAX_ORDER + 1)];
    double state_error[MAX_ORDER * (MAX_ORDER + 1)];
    double growth_error; /* the part of the error that adds up from panel to panel */
} slow_solutions;

/* By how much the panel could be wider with the roots still in the draft's reach. */
SIMD_DECLARE(double, slow_room, const draft *d, const nodal_equation *e);

/* TOO_LONG, before any work, if the roots are beyond the draft's reach. `shift` is the size of what was taken
 * out of them all, if the equation is a factor. */
SIMD_DECLARE(verdict, slow_solve, const draft *d, const nodal_equation *e, double shift, slow_solutions *out);

/* The derivative `row` < m of one solution at the nodes. */
SIMD_DECLARE(void, slow_row, const chebyshev *t, const nodal_equation *e, const slow_solutions *s,
             int solution, int row, nodal *out);

#endif
