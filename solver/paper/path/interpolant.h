/* The Chebyshev interpolant of a complex function on [-1, 1], held as its values at the nodes. */
#ifndef DTMM_SOLVER_PAPER_PATH_INTERPOLANT_H
#define DTMM_SOLVER_PAPER_PATH_INTERPOLANT_H

#include "solver/base/chebyshev.h"

typedef struct {
    cplx at[NODES];
} interpolant;

double interpolant_size(const interpolant *f); /* the largest value */

/* The coefficients of T_first and up, each at its own degree in `series`. */
void interpolant_series(const chebyshev *tables, const interpolant *f, int first, cplx *series);

/* The largest of the last few coefficients: about the error of interpolation. NaN counts as infinite. */
double interpolant_tail(const chebyshev *tables, const interpolant *f);

void interpolant_integrate(const chebyshev *tables, const interpolant *f,
                           interpolant *out); /* from -1; out may be f */
void interpolant_differentiate(const chebyshev *tables, const interpolant *f, interpolant *out);

/* The value of any interpolant at t is the sum of its values times these NODES weights. */
void interpolant_weights(const chebyshev *tables, double t, double *weights);
cplx interpolant_value(const interpolant *f, const double *weights);

#endif
