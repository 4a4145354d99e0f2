/* A program at NODES places at once. A register is real until an operation makes it complex. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_VECTOR_H
#define DTMM_SOLVER_FORMULA_EVALUATE_VECTOR_H

#include "solver/formula/evaluate/program.h"

/* The cells of several pieces that share a program: lane k reads of[k] in place of the setting's own, and
 * lanes from `count` on repeat the last. */
typedef struct {
    const double *of[NODES];
    int count;
} lane_cells;

/* `cells` may be NULL. */
SIMD_DECLARE(void, vector_run, const setting *s, const double *along, const lane_cells *cells,
             const registers *r);

typedef enum { DELIVERED_REAL, DELIVERED_COMPLEX, DELIVERED_NOT_FINITE } delivered;

/* Copies register results[m] to *out[m] for each m < count where out[m] is not NULL. If any is complex, all
 * get an imaginary part. */
SIMD_DECLARE(delivered, vector_deliver, const registers *r, const int *results, int count, nodal *const *out);

/* After vector_run with the same arguments: the noise of each register, as NODES doubles apiece in r->extra.
 * With `cells`, only the vectors that hold their lanes are set.
 */
SIMD_DECLARE(void, vector_noise, const setting *s, const double *along, const lane_cells *cells,
             const registers *r);

/* After vector_noise: the mean noise of one register, by weights that add up to 2. It is not 0 unless all is.
 */
SIMD_DECLARE(double, vector_mean_noise, const registers *r, int index, const double *weights);

/* After vector_noise: copies that of one register at the first `count` places, and clears the rest. False if
 * some is not finite. */
SIMD_DECLARE(bool, vector_deliver_noise, const registers *r, int index, int count, double *out);

/* What the nodes show of a register: its range, and the largest step between neighbours. */
typedef struct {
    box range;
    double step;
} sampled_range;

SIMD_DECLARE(sampled_range, vector_range, const registers *r, int index);

#endif
