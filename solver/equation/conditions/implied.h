/* The conditions that the words "periodic" and "decaying" imply, and the uniform medium beyond each end,
 * into which a solution decays. */
#ifndef DTMM_SOLVER_EQUATION_CONDITIONS_IMPLIED_H
#define DTMM_SOLVER_EQUATION_CONDITIONS_IMPLIED_H

#include "solver/base/matrix.h"
#include "solver/equation/equation.h"

/* At order 2, and damping aside, the solution outside goes as exp(-kappa distance). The equation gives only
 * kappa^2, so kappa lies on a Riemann surface. The proper sheet has the root that decays, and a branch cut
 * where kappa^2 is negative: that is the continuum. The other two sheets continue it analytically across the
 * cut, from above and from below. */
typedef enum { SHEET_PROPER, SHEET_ABOVE, SHEET_BELOW } sheet;

/* kappa, from its square. */
cplx sheet_root(sheet which, cplx square);

/* The uniform medium beyond one end. */
typedef struct {
    double outward;               /* the sign of x's change on leaving the domain */
    cplx roots[MAX_ORDER];        /* the first half are the wavenumbers of the solutions that decay fastest */
    cplx to_outside[MAX_ENTRIES]; /* from the state just inside to the state just outside */
    double to_outside_error[MAX_ENTRIES];
    double noise[MAX_ORDER]; /* of the coefficients, beyond one rounding */
    bool real;               /* the coefficients are */
    cplx square;             /* order 2: of kappa */
    double confinement;      /* real order 2: positive where a solution decays, and affine in a_0 */
} outer_medium;

/* `side` is 0 for the start of the domain and 1 for its end. */
bool outer_medium_read(workspace *work, const equation *eq, int side, sheet which, outer_medium *out);

/* The problem's `order` conditions, whether listed or implied. `sheets` has one entry a side, or is NULL for
 * the proper ones. */
const condition *conditions_expand(workspace *work, const equation *eq, const sheet *sheets);

#endif
