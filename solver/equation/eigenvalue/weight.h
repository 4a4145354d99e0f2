/* The weight v(x) of an equation that is affine in its eigenvalue: a_0 = u(x) + E v(x).
 *
 * That it is affine is read from the expression graph. Then, at E = i, u is the real part of a_0 and v the
 * imaginary part. The two are never added, so v keeps all its digits however small it is beside u. This is
 * the complex step, and an equation that is bound at i is called `stepped`. */
#ifndef DTMM_SOLVER_EQUATION_EIGENVALUE_WEIGHT_H
#define DTMM_SOLVER_EQUATION_EIGENVALUE_WEIGHT_H

#include "solver/equation/equation.h"

/* Whether the strengths of the deltas and the weights of the listed conditions are affine, and nothing else
 * about them depends on the eigenvalue. */
bool deltas_and_conditions_are_affine(workspace *work, const model *m, bool *affine);

/* How v depends on x within a piece. As for `may_hide`, only some formulas can have a narrow feature. */
typedef enum { WEIGHT_CONSTANT, WEIGHT_VARIES, WEIGHT_MAY_HIDE } weight_shape;
weight_shape weight_shape_of(const equation *eq, const piece *p);

typedef struct {
    bool positive, negative; /* somewhere, by more than its noise */
    bool unproven;           /* the bounds left room for a sign that was not found */
} weight_signs;

/* Adds the signs that v takes on a stretch of a piece, from interval bounds. */
bool weight_find_signs(workspace *work, const equation *stepped, const piece *p, double from, double to,
                       weight_signs *signs);

#endif
