/* A system at the centre of a panel: its roots, their clusters, and a basis of each cluster's invariant
 * subspace. Matrices are by columns, of the size of the draft's system, and live in the workspace. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_SPLITTING_H
#define DTMM_SOLVER_CHAIN_SYSTEM_SPLITTING_H

#include "solver/chain/draft.h"

/* B = diag(units) vectors triangle vectors^H / diag(units), where `vectors` is unitary. */
typedef struct {
    cplx *triangle, *vectors;
    cplx *roots;
    double *units;
} schur_form;

typedef struct {
    int first, count; /* its modes */
    cplx mean;
    double spread; /* of its roots round the mean if that is taken out, and otherwise round 0 */
    bool forced;   /* holds the constant state. It is the last cluster, and that is its last mode */
    bool shifted;  /* its mean is taken out before the rest is solved */
    bool real;     /* of a real system, and its own conjugate. Its basis is real too */
    bool mirror;   /* of a real system, and the conjugate of the cluster before it */
} mode_group;

typedef struct {
    int count;
    mode_group *groups;
    int *group_of; /* for each mode */
    int *twin;     /* for each mode: its conjugate in a real system, which may be itself */
    int *roots;    /* for each mode but a mirrored one: its place in the Schur form */
    cplx *basis, *inverse;
} splitting;

typedef enum { SPLIT_FOUND, SPLIT_SINGULAR, SPLIT_FAILED } split_outcome;

split_outcome schur_at_centre(const draft *d, schur_form *out);

/* Roots closer than `gap` share a cluster. Sets all but the basis and its inverse. */
bool splitting_group(const draft *d, const schur_form *schur, double gap, splitting *out);

split_outcome splitting_find_basis(const draft *d, const schur_form *schur, splitting *s);

#endif
