/* Matrices by columns whose entries each have a scale of their own. The paper's matrices need that: entry
 * (i, j) carries exp(x (k_j - k_i)), so one matrix may hold 1e-900 beside 1e900. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_SCALED_MATRIX_H
#define DTMM_SOLVER_PAPER_KERNEL_SCALED_MATRIX_H

#include "solver/base/matrix.h"

void scaled_matrix_identity(int n, scaled *out);
void scaled_matrix_from(int n, const cplx *a, double exponent, scaled *out); /* a 2^exponent */

void scaled_matrix_apply(int n, const scaled *a, const scaled *x, scaled *out); /* out is not x */
void scaled_matrix_add_product(int n, const scaled *a, const scaled *b,
                               scaled *sum);                       /* sum is neither a nor b */
void scaled_matrix_premultiply(int n, const scaled *a, scaled *b); /* b becomes a b */

/* a becomes exp(x K) a exp(-x_before K_before), for diagonal K. */
void scaled_matrix_rephase(int n, cplx x, const cplx *k, cplx x_before, const cplx *k_before, scaled *a);

scaled scaled_matrix_determinant(int n, const scaled *a);

/* The exponential and its determinant. False if a's eigenvalues may be so large that no digit is left. */
bool scaled_matrix_exp(int n, const scaled *a, scaled *out, scaled *determinant);

#endif
