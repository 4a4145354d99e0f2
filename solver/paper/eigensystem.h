/* The eigenvalues and eigenvectors of a system's matrix, with their errors. They are its wavenumbers, and
 * what takes the place of the Vandermonde matrix. Matrices are n x n, by columns, and live in the workspace.
 */
#ifndef DTMM_SOLVER_PAPER_EIGENSYSTEM_H
#define DTMM_SOLVER_PAPER_EIGENSYSTEM_H

#include "solver/base/matrix.h"

typedef struct {
    int order;
    cplx *values; /* in root order */
    double *value_errors;
    bool degenerate; /* values coincide, and the rest is not set */

    cplx *vectors; /* of length 1, with the leading entry real and positive */
    cplx *inverse;
    double *vector_errors;
    double *mixing; /* entry (i, j) is how much of vector i the error of vector j may hold */
    scaled determinant;
    double determinant_error; /* relative */
} eigensystem;

/* `errors` are those of the entries of `a`, which are finite. */
eigensystem *eigensystem_find(workspace *work, int n, const cplx *a, const double *errors);

/* The first entry of a unit vector that is clearly not 0. */
int leading_entry(int n, const cplx *vector);

/* The sizes of the entries of a matrix. NULL if there is no room. */
double *sizes_of(workspace *work, int n, const cplx *a);

#endif
