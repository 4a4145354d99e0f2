/* The eigenvalues of a product of matrices, without forming it. */
#ifndef DTMM_SOLVER_TASKS_FLOQUET_CYCLE_H
#define DTMM_SOLVER_TASKS_FLOQUET_CYCLE_H

#include "solver/base/matrix.h"
#include "solver/base/workspace.h"

/* The product of diag(scales[k]) matrices[k], with k rising from right to left. The matrices should be well
 * conditioned; the scales may differ by any factor. */
typedef struct {
    int order;
    size_t count;
    cplx *matrices;          /* n x n each */
    scaled *scales;          /* n each */
    cplx basis[MAX_ENTRIES]; /* unitary: the iteration starts from it, and leaves the Schur vectors */
} cycle;

void cycle_choose_basis(cycle *c); /* to start from, once the rest is filled in */

/* *neglected gets the relative error from ending the iteration. */
bool cycle_eigenvalues(workspace *work, cycle *c, scaled *eigenvalues, double *neglected);

#endif
