/* Square banded linear systems whose entries and solutions may lie beyond the range of a double. */
#ifndef DTMM_SOLVER_BOUNDARY_BAND_H
#define DTMM_SOLVER_BOUNDARY_BAND_H

#include "solver/base/sums.h"
#include "solver/base/workspace.h"

#include <lapacke.h>

/* The sum over j < count of entries[j] x[first + j] equals `right_side`. */
typedef struct {
    size_t first;
    int count;
    amplitude *entries;
    amplitude right_side;
    double weight; /* whole: pivots are chosen as if the row were multiplied by 2^weight */
} band_row;

typedef struct {
    band_row *rows;
    size_t size;
    int below, above; /* diagonals that hold entries */

    /* The LU factors of the weighted rows, in the layout of LAPACK's zgbtrf. */
    cplx *factors;
    double *exponents; /* one a factor; NULL if all are 0 */
    lapack_int *pivots;
    scaled *reciprocals; /* of the diagonal of U */
    bool singular;       /* a pivot was 0, and a rounding error stands in for it */
} band;

/* Given rows and size: measures the band, and weights each row so that its largest entry is about 1. */
bool band_prepare(workspace *work, band *b);

/* May be called again after the weights have changed. */
bool band_factor(workspace *work, band *b);

/* Overwrites a right side with the solution. */
bool band_solve(workspace *work, const band *b, scaled *x);

scaled band_determinant(const band *b);

/* For each row, the right side (or 0, if `homogeneous`) less the row applied to x. Its error, the row's
 * margin, is how much of that the errors of the entries could explain. */
bool band_residual(workspace *work, const band *b, const scaled *x, bool homogeneous, amplitude *out);

#endif
