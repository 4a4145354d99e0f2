/* The indicial matrix of a system, p D + C: what its operator makes of t^p in the lowest power. The values of
 * p at which it is singular are the exponents. There are fewer than the order if D is singular.
 *
 * It is held in triangular form, so that each power of a series is a back substitution, and equal exponents,
 * resonances and logarithms need no Jordan vectors. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_INDICIAL_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_INDICIAL_H

#include "solver/equation/ends/system/estimates.h"
#include "solver/formula/asymptotic/log_series.h"

typedef struct {
    int order;
    int degree; /* the count of the exponents; -1 if the matrix is singular at every p */
    estimate exponents[MAX_STATES];
    int places[MAX_STATES]; /* of each on the diagonal, ascending */

    /* left (p D + C) right = p slope + constant, which is upper triangular. */
    estimate *left, *right, *slope, *constant;
} indicial_matrix;

/* From the n x 2n matrix (D C). */
bool indicial_build(workspace *work, int n, const estimate *both, indicial_matrix *out);

/* A vector that is a polynomial in log t. */
typedef struct {
    int logs;        /* its degree */
    estimate *terms; /* the vector of each power of the logarithm, with room for 2 SERIES_TERMS of them */
} log_vector;

/* Replaces r by the c for which the indicial matrix makes -t^power r of t^power c. Where the power is an
 * exponent, none of that exponent's solution is added, unless `start` is its index. False if the logarithms
 * outgrow a series. */
bool indicial_solve(const indicial_matrix *p, estimate power, int start, log_vector *r);

#endif
