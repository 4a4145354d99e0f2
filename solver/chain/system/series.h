/* Systems whose roots are all small on the panel. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_SERIES_H
#define DTMM_SOLVER_CHAIN_SYSTEM_SERIES_H

#include "solver/chain/draft.h"

/* The solutions Z of Z' = B Z that are the identity at the centre. All are size x size, by columns, and live
 * in the workspace. */
typedef struct {
    nodal *values; /* valid only if the draft wants an interior */
    cplx *ends[2];
    double *sizes;  /* the largest modulus of each entry */
    double *errors; /* of the ends, and about that of the values */
    double growth_error;
} fundamental_matrix;

/* Needs all of the matrix but its gains, which it overwrites. TOO_LONG if the roots are beyond the draft's
 * reach. */
SIMD_DECLARE(verdict, series_solve, const draft *d, const nodal_matrix *m, fundamental_matrix *out);

#endif
