/* Where a box lies beside the continuum of a "decaying" problem of order 2, as read on its edge. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_PLANE_RIM_H
#define DTMM_SOLVER_TASKS_EIGEN_PLANE_RIM_H

#include "solver/tasks/eigen/plane/contour.h"

enum { RIM_POINTS = 32 };

typedef struct {
    cplx squares[RIM_POINTS][2]; /* of kappa, on each side; NaN where the outside is undefined */
} rim;

/* Point i of `count`, a multiple of 4, anticlockwise. */
cplx rim_point(box b, int i, int count);

bool rim_read(determinant *d, box b, rim *out);

/* Whether the square crosses the real axis on the side of `sign`. */
bool rim_crosses(const rim *r, int side, double sign);

/* Whether, on these sheets, the solution on one of the sides grows outward throughout the box. */
bool rim_is_leaky(const rim *r, const sheet *sheets);

#endif
