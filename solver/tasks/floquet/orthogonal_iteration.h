/* The eigenvalues of a product of matrices, without forming it. */
#ifndef DTMM_SOLVER_TASKS_FLOQUET_ORTHOGONAL_ITERATION_H
#define DTMM_SOLVER_TASKS_FLOQUET_ORTHOGONAL_ITERATION_H

#include "solver/base/matrix.h"
#include "solver/base/workspace.h"

/* The product of diag(scales[k]) matrices[k], with k rising from right to left. The matrices should be well
 * conditioned; the scales may differ by any factor. */
typedef struct {
    int order;
    size_t count;
    cplx *matrices; /* n x n each */
    scaled *scales; /* n each */
    cplx *basis;    /* unitary: the iteration starts from it, and leaves the Schur vectors */
} matrix_product;

void matrix_product_choose_basis(matrix_product *c); /* to start from, once the rest is filled in */

/* *neglected gets the relative error from ending the iteration. */
bool matrix_product_eigenvalues(workspace *work, matrix_product *c, scaled *eigenvalues, double *neglected);

#endif
