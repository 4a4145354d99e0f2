/* Right factors of the differential operator, one for each cluster of roots.
 *
 * With u = exp(integral of shift) v, a cluster of m roots is the monic equation of order m
 *     v^(m) + q_{m-1} v^(m-1) + ... + q_0 v = 0
 * whose solutions solve the whole equation. For m = 1 there is no shift, and -q_0 is the corrected
 * wavenumber. */
#ifndef DTMM_SOLVER_CHAIN_MODES_FACTOR_H
#define DTMM_SOLVER_CHAIN_MODES_FACTOR_H

#include "solver/chain/draft.h"

typedef struct {
    nodal_equation own; /* its b are the q */
    nodal *shift;       /* NULL for 0 */
    double scale;       /* of the cluster's roots */
    double gap;         /* to the nearest other root */
    nodal *gain;        /* 1 over the product of the other roots, measured from the shift and negated */

    /* u^(j) = exp(integral of shift) times the sum over l of rows[j m + l] v^(l), for j <= n. */
    nodal *rows;
    double row_error[(MAX_ORDER + 1) * MAX_ORDER];
} right_factor;

/* One step of Newton's method, which it leaves in step[]. That holds the remainder if `given`; otherwise the
 * polynomial's is used. */
SIMD_DECLARE(void, factor_step, const draft *d, right_factor *f, bool given, nodal *step);

/* Moves the mean of the factor's roots into the shift. */
SIMD_DECLARE(void, factor_recentre, right_factor *f);

/* Starts from the factor's values at the centre, in all nodes. Finds the factor of the polynomial at each
 * node, and judges whether that is resolved. */
SIMD_DECLARE(verdict, factor_track, const draft *d, right_factor *f);

/* Corrects the polynomial's factor until it divides the operator, and sets the rows and all errors. */
SIMD_DECLARE(verdict, factor_correct, const draft *d, right_factor *f);

/* Whether the series of a single root or of a shift has decayed as far as the errors of its factor allow.
 * If `growth_error` is not NULL it gets the error of the integral. */
SIMD_DECLARE(verdict, rate_judge, const draft *d, const nodal *rate, const nodal_equation *errors,
             double *growth_error);

/* The slowly varying g for which a solution of (the unshifted factor) v = g solves the forced equation, with
 * u^(j) = (the rows applied to v) + extra[j]. Sets it as the factor's right-hand side. `extra` has n + 1
 * entries, of which those below m stay unset. */
SIMD_DECLARE(verdict, factor_source, const draft *d, right_factor *f, nodal *extra, double *extra_error);

/* The panel's particular solution where no root is small: then it is g itself. */
SIMD_DECLARE(verdict, particular_without_slow_modes, const draft *d, panel *p);

#endif
