/* Polynomials with known roots, for the tests of finding roots and of estimating their errors. */
#ifndef DTMM_TESTS_SOLVER_BASE_POLYNOMIALS_H
#define DTMM_TESTS_SOLVER_BASE_POLYNOMIALS_H

#include "solver/base/number.h"

/* The n lower coefficients of the monic polynomial with the roots k. It is multiplied out in extended
 * precision, so that each has about one rounding. */
void polynomial_with_roots(int n, const cplx *k, cplx *a);

/* The largest distance from a wanted root to the found root that it claims, over the error allowed. */
double root_mismatch(int n, const cplx *wanted, const cplx *found, const double *allowed);

#endif
