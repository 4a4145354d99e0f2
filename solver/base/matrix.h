/* Small dense matrices, n x n, stored by columns: entry (i, j) is a[i + n j]. */
#ifndef DTMM_SOLVER_BASE_MATRIX_H
#define DTMM_SOLVER_BASE_MATRIX_H

#include "solver/base/scaled.h"
#include "solver/base/workspace.h"

enum { MAX_ENTRIES = MAX_ORDER * MAX_ORDER };

void matrix_identity(int n, cplx *out);
void matrix_multiply(int n, const cplx *a, const cplx *b, cplx *out); /* out is neither a nor b */
void matrix_apply(int n, const cplx *a, const cplx *x, cplx *out);    /* out is not x */

/* Rows are equilibrated before pivoting, since row j of a matrix of states scales as a wavenumber to the
 * power j. Either output may be NULL. False, with a determinant of 0, if a is singular or not finite. */
bool matrix_invert_in(int n, const cplx *a, cplx *inverse, scaled *determinant, cplx *room);

/* The entries of room that it needs. Each of two matrices has a spare column: OpenBLAS reads past the last.
 */
static inline size_t matrix_room(int n)
{
    return 2 * (size_t)n * (size_t)(n + 1);
}

/* The same for n <= MAX_ORDER, with its room on the stack. */
bool matrix_invert(int n, const cplx *a, cplx *inverse, scaled *determinant);

/* Replaces a by exp(a) - 1, by Taylor's series and squaring. `room` is for two matrices. The error is about
 * *roundings times those of an entry. */
bool matrix_exponential_less_one(workspace *work, int n, cplx *a, cplx *room, double *roundings);

#endif
