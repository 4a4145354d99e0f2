/* How a problem varies over a region of eigenvalues: its coefficients, junctions, listed conditions and outer
 * media. All comes from interval bounds, so nothing can fall between two samples. */
#ifndef DTMM_SOLVER_EQUATION_EIGENVALUE_VARIATION_H
#define DTMM_SOLVER_EQUATION_EIGENVALUE_VARIATION_H

#include "solver/equation/equation.h"

/* In rising order of harm. The first is certain. The others are only possible, and are told apart reliably in
 * a region of a few roundings alone. */
typedef enum {
    SINGULAR_NONE,
    SINGULAR_REMOVABLE, /* as in sin(E) / E */
    SINGULAR_BREAK,     /* bounded but not analytic: a branch point or cut, a corner, a jump */
    SINGULAR_POLE
} singular_kind;

typedef struct {
    singular_kind singularity;
    bool spread; /* it is in something that varies with x, and so lies along a curve, as in 1 / (E - x) */
    /* On the real axis: a change of the eigenvalue over which the problem is close to a polynomial in it.
     * Infinite if it is a polynomial, and 0 at a singularity. */
    double smooth_length;
    double degree;      /* of that polynomial, roughly */
    double to_next_row; /* of a table of the eigenvalue, from the low end: a hint, or infinite */
} variation;

/* For the rectangle with these opposite corners. If both are real, only real eigenvalues count: abs(E) and a
 * table of E are then smooth between their corners. */
bool equation_variation(workspace *work, const equation *eq, cplx low, cplx high, variation *out);

/* Whether a solution decays into both outer media of a "decaying" problem of order 2, or into a medium that
 * is not real, for every real eigenvalue from `low` to `high`. */
typedef enum { CONFINED_ALWAYS, CONFINED_NEVER, CONFINED_UNKNOWN } confinement;
bool equation_confinement(workspace *work, const equation *eq, double low, double high, confinement *out,
                          double *to_next_row);

/* After a step that the bounds could not clear, the next to try: to just before a table's next row, or half.
 */
static inline double shorter_step(double step, double to_next_row, double least)
{
    return to_next_row < step ? to_next_row - least / 2 : step / 2;
}

#endif
