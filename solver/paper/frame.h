/* The paper's coordinates at one place: state = basis diag(exp(x k)) F for the envelopes F. */
#ifndef DTMM_SOLVER_PAPER_FRAME_H
#define DTMM_SOLVER_PAPER_FRAME_H

#include "solver/paper/characteristic.h"
#include "solver/paper/eigensystem.h"

/* It may point into itself, and so must not be copied. */
typedef struct {
    cplx x;
    cplx k[MAX_STATES];         /* the wavenumbers in root order; under a substitution, those of h */
    double k_error[MAX_STATES]; /* absolute */
    cplx trace;                 /* their sum, from the coefficients */
    double trace_error;         /* of a system */
    bool degenerate;            /* roots coincide, and the rest is not set */

    /* The Vandermonde matrix D; under a substitution, the map from h's state to y's times D; for a system,
     * its eigenvectors. */
    cplx *basis, *inverse;
    double exponent;          /* 0 unless w is far from 1: the true basis is basis 2^exponent */
    scaled determinant;       /* of basis 2^exponent; for D, by the product formula */
    const eigensystem *eigen; /* of a system, whose matrices live in the workspace; else NULL */
    cplx room[2][MAX_ENTRIES];
} frame;

/* The error of entry (row, j) of the basis. That of D goes as k_j^row. */
static inline double frame_basis_error(const frame *f, int n, int row, int j)
{
    if (f->eigen)
        return f->eigen->vector_errors[row + n * j];
    const double from_root = row > 0 ? row * f->k_error[j] * norm1(f->basis[row - 1 + n * j]) : 0;
    return from_root + DBL_EPSILON * norm1(f->basis[row + n * j]);
}

/* The same without what the mixing of a system's vectors accounts for. */
static inline double frame_unmixed_error(const frame *f, int n, int row, int j)
{
    return f->eigen ? DBL_EPSILON * norm1(f->basis[row + n * j]) : frame_basis_error(f, n, row, j);
}

/* The normal form's w is exp(integral / n), where `integral` is that of -a_{n-1} from the start to here. */
bool frame_at(workspace *work, const equation *eq, const piece *p, double along, cplx integral, frame *out);

/* The weights of the frame's waves in a state, whose entries share one exponent. */
void frame_waves(const frame *f, int n, const amplitude *state, amplitude *waves);

/* The matrix of a system at one place and the errors of its entries, in the workspace. */
bool system_matrix_at(workspace *work, const equation *eq, const piece *p, double along, cplx **matrix,
                      double **errors);

/* The two factors of a frame's basis, each with its inverse, exponent and determinant: the Vandermonde matrix
 * of distinct roots in any order, and the map from h's state to y's. */
void frame_of_roots(int n, const cplx *k, frame *out);
void frame_of_substitution(const equation *eq, const characteristic *c, cplx integral, frame *out);

#endif
