/* Finds every zero of the determinant in a box by subdividing it, the nearest to a centre first. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SUBDIVISION_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SUBDIVISION_H

#include "solver/tasks/eigen/complex_plane/zeros.h"

typedef struct {
    determinant determinant;
    zero_list known;
    cplx centre;
    size_t wanted; /* eigenvalues */
    size_t found;
    double reach;     /* the distance within which `wanted` have been found, ties included; else infinite */
    double unsettled; /* the distance to the nearest box that could not be settled; else infinite */
    box cleared;      /* searched already */
} subdivision;

subdivision subdivision_start(workspace *work, const equation *eq, cplx centre, size_t wanted);

/* Leaves out the parts of the box that are beyond reach. */
bool subdivision_search(subdivision *h, box b);

#endif
