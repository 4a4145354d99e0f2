/* The paper's coordinates at one place: state = basis diag(exp(x k)) F for the envelopes F. */
#ifndef DTMM_SOLVER_PAPER_FRAME_H
#define DTMM_SOLVER_PAPER_FRAME_H

#include "solver/base/matrix.h"
#include "solver/paper/characteristic.h"

typedef struct {
    cplx x;
    cplx k[MAX_ORDER];         /* the wavenumbers in root order; under a substitution, those of h */
    double k_error[MAX_ORDER]; /* absolute */
    cplx trace;                /* their sum, from the coefficient: -a_{n-1} */
    bool degenerate;           /* roots coincide, and the rest is not set */
    cplx basis[MAX_ENTRIES]; /* the Vandermonde matrix D; under a substitution, the map from h's state to y's
                                times D */
    cplx inverse[MAX_ENTRIES];
    double exponent;    /* 0 unless w is far from 1: the true basis is basis 2^exponent */
    scaled determinant; /* of basis 2^exponent, by the product formula */
} frame;

/* The normal form's w is exp(integral / n), where `integral` is that of -a_{n-1} from the start to here. */
bool frame_at(workspace *work, const equation *eq, const piece *p, double along, cplx integral, frame *out);

/* The two factors of a frame's basis, each with its inverse, exponent and determinant: the Vandermonde matrix
 * of distinct roots in any order, and the map from h's state to y's. */
void frame_of_roots(int n, const cplx *k, frame *out);
void frame_of_substitution(const equation *eq, const characteristic *c, cplx integral, frame *out);

#endif
