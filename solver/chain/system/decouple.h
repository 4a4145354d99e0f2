/* Uncoupling the clusters of a system on a panel, for *.simd.c files.
 *
 * With V the basis at the centre, Y = V W X Z leaves Z' = L Z with L block diagonal. W follows each cluster's
 * invariant subspace over the nodes, and leaves the paper's kernel -inverse(W) W' as the only coupling. X is
 * the slowly varying correction that takes that out too. The diagonal blocks of both are the identity. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLE_H
#define DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLE_H

#include "solver/chain/system/algebra.h"

/* It lives in the workspace. Plain matrices are size x size. Mirrored columns are not set. */
typedef struct {
    algebra algebra;
    nodal *modes;  /* V W X */
    nodal *blocks; /* L on the diagonal blocks, each less its mean */
    nodal *means;  /* for each cluster */
    double *mode_sizes, *mode_errors;
    double *block_errors;
} decoupled;

/* `least_gap` is the distance at which roots were clustered. */
SIMD_DECLARE(verdict, decouple, const draft *d, const splitting *s, double least_gap, decoupled *out);

#endif
