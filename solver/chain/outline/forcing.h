/* Forcing near one place, as the solution of a small system with constant coefficients: a polynomial, or a
 * line and a few exponentials. Joined to the equation, that system makes a harmonic forcing one more wave,
 * and a resonance a multiple root like any other. */
#ifndef DTMM_SOLVER_CHAIN_OUTLINE_FORCING_H
#define DTMM_SOLVER_CHAIN_OUTLINE_FORCING_H

#include "solver/base/number.h"

enum {
    LINE_STATES = 2,
    MOST_EXPONENTIALS = 4,
    FORCING_STATES = LINE_STATES + MOST_EXPONENTIALS,
    SPARE_DERIVATIVES = 2, /* beyond those that a model is made from, to check it */
    FORCING_DERIVATIVES = FORCING_STATES + MOST_EXPONENTIALS + SPARE_DERIVATIVES /* with the value */
};

/* The states obey z[k]' = roots[k] z[k] + z[k - 1], and are (1, 0, 0, ...) at the place. Row i of the forcing
 * is the sum over k of factors[i][k] z[k]. */
typedef struct {
    cplx roots[FORCING_STATES];
    cplx factors[MAX_STATES][FORCING_STATES];
    bool harmonic;                     /* the exponentials fit */
    double sizes[FORCING_DERIVATIVES]; /* of each derivative, over all rows */
} forcing_model;

/* Derivative d of row i is derivatives[i + stride d]. */
void forcing_fit(int rows, const cplx *derivatives, size_t stride, forcing_model *out);

/* From 1 if the model gives the part of the particular solution that belongs to a mode with this root, to 0
 * if the forcing changes too fast for that. */
double forcing_trust(const forcing_model *f, cplx root);

#endif
