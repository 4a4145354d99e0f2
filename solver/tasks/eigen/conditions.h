/* The conditions of an eigenvalue problem at one value of the eigenvalue, however the user gave them. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_CONDITIONS_H
#define DTMM_SOLVER_TASKS_EIGEN_CONDITIONS_H

#include "solver/base/matrix.h"
#include "solver/chain/chain.h"

/* At order 2 the solution outside goes as exp(-kappa distance), drift aside, and the equation gives only the
 * square of kappa. The proper root decays, and jumps where the square is negative: that is the continuum.
 * The other two continue it analytically across that cut, from above and from below. */
typedef enum { SHEET_PROPER, SHEET_ABOVE, SHEET_BELOW } sheet;

cplx sheet_root(sheet which, cplx square);

/* The uniform medium beyond one end. */
typedef struct {
    double outward;            /* the sign of x's change on leaving the domain */
    cplx roots[MAX_ORDER];     /* the first half are the wavenumbers of the solutions that decay fastest */
    cplx passage[MAX_ENTRIES]; /* from the state just inside to the state just outside */
    bool real;                 /* the coefficients are */
    cplx square;               /* order 2: of kappa */
    double margin;             /* real order 2: positive where a solution decays, and affine in a_0 */
} tail;

bool tail_read(workspace *work, const equation *eq, int side, sheet which, tail *out);

/* `order` homogeneous conditions. `sheets` has one entry a side, or is NULL for the proper ones. */
const condition *eigen_conditions(workspace *work, const equation *eq, const sheet *sheets);

/* The equation at one value of the eigenvalue, ready for solver/boundary. */
typedef struct {
    const chain *chain;
    const condition *conditions;
    bool real; /* both are */
} trial;

/* With `everywhere` the chain can be sampled at any place. */
bool trial_build(workspace *work, const equation *eq, cplx at, const sheet *sheets, bool everywhere,
                 trial *out);

#endif
