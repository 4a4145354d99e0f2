/* Arithmetic on the sizes of a matrix's entries. The states of a system have units of their own, so nothing
 * here compares two entries unless a change of those units would leave the comparison alone. Matrices are n x
 * n, by columns. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_SIZES_H
#define DTMM_SOLVER_CHAIN_SYSTEM_SIZES_H

/* Calls an inline function with its first argument as a constant, where that is small enough to unroll. */
#define BY_SIZE(function, n, ...)          \
    ((n) == 2   ? function(2, __VA_ARGS__) \
     : (n) == 3 ? function(3, __VA_ARGS__) \
     : (n) == 4 ? function(4, __VA_ARGS__) \
                : function(n, __VA_ARGS__))

/* Gain (i, j) is how large state i naturally is in a solution that starts with state j at 1 and changes at
 * this rate, which is at least the radius. It is the largest product of size / rate along any path from j to
 * i, so it is 1 on the diagonal, and 0 where j does not reach i. */
void sizes_gains(int n, const double *sizes, double rate, double *gains);

/* The typical sizes in a product, whose terms add up at random: m equal terms count as sqrt(m). `out` is
 * neither factor. */
void sizes_multiply(int n, const double *a, const double *b, double *out);

#endif
