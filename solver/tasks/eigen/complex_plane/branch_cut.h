/* Where a box lies beside the branch cut that the continuum makes in a "decaying" problem of order 2. The cut
 * is where kappa^2 is negative, so we sample kappa^2 round the perimeter. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BRANCH_CUT_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BRANCH_CUT_H

#include "solver/tasks/eigen/complex_plane/box.h"
#include "solver/tasks/eigen/complex_plane/determinant.h"

enum { PERIMETER_POINTS = 32 }; /* eight an edge; kappa^2 is cheap, and usually a polynomial of low degree */

typedef struct {
    cplx squares[PERIMETER_POINTS][2]; /* of kappa, on each side; NaN where the outside is undefined */
} perimeter;

bool perimeter_read(determinant *d, box b, perimeter *out);

/* Whether the square crosses the real axis on the side of `sign`. If it does on both sides, the box may hold
 * the branch point. */
bool perimeter_crosses(const perimeter *r, int side, double sign);

/* Whether, on these sheets, the solution on one of the sides grows outward throughout the box. */
bool perimeter_is_leaky(const perimeter *r, const sheet *sheets);

#endif
