/* Rectangular matrices in the workspace, stored by columns. One whose `at` is NULL stands for a failure, with
 * the fault set, and every function here passes that on. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_DENSE_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_DENSE_H

#include "solver/base/workspace.h"

typedef struct {
    int rows, columns;
    cplx *at;
} dense;

static inline cplx *dense_entry(dense a, int row, int column)
{
    return a.at + row + (size_t)a.rows * column;
}

dense dense_zeros(workspace *work, int rows, int columns);
dense dense_block(workspace *work, dense a, int row, int column, int rows, int columns);
dense dense_adjoint(workspace *work, dense a);
dense dense_product(workspace *work, dense a, dense b);
bool dense_assign(dense to, dense from); /* of the same shape */

/* Adds the logarithm of the determinant's modulus to *log_size, unless that is NULL. */
dense dense_inverse(workspace *work, dense a, double *log_size);

bool dense_eigenvalues(workspace *work, dense a, cplx *values);

/* A Hermitian matrix becomes its eigenvectors, in ascending order of `values`. */
bool dense_diagonalise(workspace *work, dense a, double *values);

/* Whether sign (a + a^H) / 2 + shift is positive definite. */
bool dense_is_positive(workspace *work, dense a, double sign, double shift, bool *positive);

/* The sum of the arguments of the eigenvalues, for a matrix with a + a^H >= 0, which is spoiled. They all lie
 * in the right half plane, and so do the pivots of an elimination, whose arguments have the same sum. */
double dense_accretive_argument(dense a);

/* A basis of the null space, in echelon form, of a matrix with more columns than rows, which is spoiled. It
 * has no columns if the rows are dependent. */
dense dense_null_space(workspace *work, dense a);

/* The fault for a matrix that should be regular and is not. */
bool lose_count(workspace *work);

#endif
