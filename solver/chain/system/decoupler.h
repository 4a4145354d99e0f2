/* The clusters of a system while they are uncoupled, and the errors of that.
 *
 * With V the basis at the centre, Y = V W X Z leaves Z' = L Z with L block diagonal. W follows each cluster's
 * invariant subspace over the nodes, and leaves the paper's kernel -inverse(W) W' as the only coupling. X is
 * the slowly varying correction that takes that out too. The diagonal blocks of both are the identity. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLER_H
#define DTMM_SOLVER_CHAIN_SYSTEM_DECOUPLER_H

#include "solver/chain/system/mode_matrix.h"

/* The outcome. It lives in the workspace. Plain matrices are size x size. Mirrored columns are not set. */
typedef struct {
    algebra algebra;
    nodal *modes;  /* V W X */
    nodal *blocks; /* L on the diagonal blocks, each less its mean */
    nodal *means;  /* for each cluster */
    double *mode_sizes, *mode_errors;
    double *block_errors;
} decoupled;

typedef struct {
    const draft *draft;
    algebra *algebra;
    decoupled *out;
    double least_gap;

    nodal *centred;     /* inverse(V) B V */
    nodal *w, *inverse; /* of W */
    nodal *e;           /* the system in the basis V W, less the means */
    nodal *x, *g;       /* X, and room for a product */

    /* For each pair of clusters. */
    nodal *per_gap; /* 1 / (m_j - m_i) */
    double *gaps;   /* the least modulus of that difference; infinite if nothing couples them */

    /* For each pair of modes. */
    double *basis_sizes, *w_sizes, *x_sizes;
    double *centred_errors;
    double *units;             /* what an error in W or X is measured against */
    double *noise;             /* of W or X */
    double *changes;           /* of X in the last pass */
    double *w_tails, *x_tails; /* what their series leave out */
    double *room[3];
} decoupler;

/* What the iteration leaves in entry (i, j) of W or X is an error of about that size, unless it oscillates in
 * resonance with the gap and so adds up all along the panel. The nodes can hold such a thing only if the gap
 * is small. */
static inline double resonance(const decoupler *k, int i, int j)
{
    const splitting *s = k->algebra->splitting;
    const double gap = k->gaps[s->group_of[i] + s->count * s->group_of[j]];
    return k->draft->piece->constant || s->group_of[i] == s->group_of[j] || gap > NODES ? 1 : gap;
}

/* Sets the units, and the errors and the noise as they are at the centre, which serve until W is known. */
void decoupler_start_errors(const decoupler *k);

/* The errors of E, and what they do to W or X. Needs the sizes of W and of its inverse. */
void decoupler_find_noise(const decoupler *k, const double *inverse_sizes);

/* Those of the outcome. Needs the sizes of X. */
void decoupler_finish_errors(const decoupler *k);

#endif
