/* The vector routines behind chain_march, chain_sample and chain_modes_at. */
#ifndef DTMM_SOLVER_CHAIN_READ_READ_H
#define DTMM_SOLVER_CHAIN_READ_READ_H

#include "solver/chain/chain.h"

SIMD_DECLARE(bool, march_in_lanes, workspace *work, const chain *c, const march *solutions, int count);

/* One part of a sampled sum: weight values(t) exp(integral of rate), with the integral taken from the nearer
 * end of the panel, where the weight belongs. In a thin layer that keeps the digits of a sample's place. */
typedef struct {
    const nodal *values; /* NULL for 1 */
    const nodal *rate;   /* NULL for 0 */
    amplitude weight;    /* its error is that of the product with `values` */
    double growth_error; /* the relative error after the whole panel */
} term;

enum { MOST_SUMMED = MAX_ORDER + 1 };

/* The sum of at most that many, at places strictly inside the half of the panel next to `end`. */
SIMD_DECLARE(void, sum_terms, const chebyshev *t, const panel *p, int end, const term *terms, int term_count,
             const double *along, size_t count, sample_row out);

/* A function's value at one place inside the panel; and its integrals over t from each of the ends. */
SIMD_DECLARE(cplx, value_inside, const chebyshev *t, const panel *p, const nodal *f, double along);
SIMD_DECLARE(void, integrals_inside, const chebyshev *t, const panel *p, const nodal *f, double along,
             cplx *from_ends);

#endif
