/* The exponential solutions at an end: those of the uniform medium beyond an ordinary end, or those of the
 * coefficients as they are far out towards an open one. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_MEDIUM_H
#define DTMM_SOLVER_EQUATION_ENDS_MEDIUM_H

#include "solver/base/matrix.h"
#include "solver/equation/equation.h"

/* At order 2, and damping aside, the solution outside goes as exp(-kappa distance). The equation gives only
 * kappa^2, so kappa lies on a Riemann surface. The proper sheet has the root that decays, and a branch cut
 * where kappa^2 is negative: that is the continuum. The other two sheets continue it analytically across the
 * cut, from above and from below. */
typedef enum { SHEET_PROPER, SHEET_ABOVE, SHEET_BELOW } sheet;

/* kappa, from its square. */
cplx sheet_root(sheet which, cplx square);

typedef struct {
    double outward;               /* the sign of x's change on leaving the domain */
    int kept;                     /* of the roots */
    cplx roots[MAX_STATES];       /* first the wavenumbers that are outgoing, or that decay fastest */
    cplx to_outside[MAX_ENTRIES]; /* from the state just inside to the state just outside */
    double to_outside_error[MAX_ENTRIES];
    double noise[MAX_ORDER]; /* of the coefficients, beyond one rounding */
    bool real;               /* the coefficients are */
    cplx level;              /* the constant that solves the forced equation */
    cplx square;             /* order 2: of kappa */
    double confinement;      /* real order 2: positive where a solution is kept, and affine in a_0 */

    /* A system has only `outward`, the roots, `real`, whether `level` is finite and, at an ordinary end, this
     * matrix in place of `to_outside`. There its hidden states are left out. */
    const cplx *crossing;
} outer_medium;

/* Of the solutions that are kept, the one that decays least. */
static inline cplx slowest_root(const outer_medium *outside, int order)
{
    return outside->roots[order > 1 && outside->kept > 0 ? outside->kept - 1 : 0];
}

/* In an eigenvalue problem: whether the solutions that are kept at this end are exponential. */
static inline bool has_outer_medium(const equation *eq, int side)
{
    return goes_on(eq, side) && !eq->ends[side].regular;
}

/* Whether they must also decay, so that a continuum may begin there. */
static inline bool decays_outside(const equation *eq, int side)
{
    return has_outer_medium(eq, side) && !eq->ends[side].outgoing;
}

/* `side` is 0 for the start of the domain and 1 for its end. An open end is read at its closure or, if it has
 * none, at its horizon. */
bool outer_medium_read(workspace *work, const equation *eq, int side, sheet which, outer_medium *out);

/* Where it is not of order 2, the direction in which the solutions that an equation keeps grow least. For a
 * system the other sheets turn it by half a right angle, which continues all open channels across the cut. */
cplx outer_heading(const equation *eq, int side, sheet which);

/* The order / 2 conditions of a uniform medium, which keep the first half of its roots. */
bool outer_medium_conditions(workspace *work, const equation *eq, int side, sheet which, condition *rows);

#endif
