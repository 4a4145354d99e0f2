/* Linear algebra on numbers with errors, in which what has cancelled to within its error is exactly 0.
 * Matrices are n x n, by columns. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_ESTIMATES_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_ESTIMATES_H

#include "solver/base/workspace.h"
#include "solver/formula/functions/noise.h"

static inline bool has_cancelled(estimate z)
{
    static const double SAFETY = 4; /* errors are of first order */
    return norm1(z.value) <= SAFETY * z.error;
}

static inline estimate unless_cancelled(estimate z)
{
    return has_cancelled(z) ? (estimate){0, 0} : z;
}

/* sum + a b. Errors add as if at random: plain sums would grow by the order with each product of matrices. */
static inline estimate plus_product(estimate sum, estimate a, estimate b)
{
    const double first = norm1(a.value), second = norm1(b.value);
    const double own = first * b.error, other = second * larger(a.error, ROUNDING * first);
    return (estimate){sum.value + a.value * b.value, sqrt(sum.error * sum.error + own * own + other * other)};
}

/* -a / b */
static inline estimate minus_quotient(estimate a, estimate b)
{
    const cplx over = -reciprocal(b.value);
    return plus_product((estimate){0, 0}, a, (estimate){over, norm1(over) * (b.error / modulus(b.value))});
}

/* `out` is neither operand. b and `out` have this many columns. */
void estimates_multiply(int n, const estimate *a, const estimate *b, int columns, estimate *out);

/* The inverse, or NULL without a fault if the matrix is singular. Unless it is to be `tidy`, entries that
 * have cancelled keep their values and errors. */
bool estimates_invert(workspace *work, int n, const estimate *a, bool tidy, estimate **inverse);

/* Finds the rows of an n x width matrix, at most twice as wide as high, that are combinations of those above
 * them, and sets their bits. Column i of `combinations`, n x n, has the multiples of the rows that then add
 * up to 0, with 1 for row i.
 */
bool estimates_null_rows(workspace *work, int n, int width, const estimate *a, estimate *combinations,
                         uint64_t *rows);

#endif
