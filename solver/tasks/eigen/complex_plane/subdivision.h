/* Finds every zero of the determinant in a box by subdividing it, the nearest to a centre first. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SUBDIVISION_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SUBDIVISION_H

#include "solver/tasks/eigen/complex_plane/singular_boxes.h"
#include "solver/tasks/eigen/complex_plane/zeros.h"

typedef struct {
    determinant determinant;
    zero_list known;
    cplx centre;
    size_t wanted; /* eigenvalues */
    size_t found;
    double furthest;         /* the distance within which `wanted` have been found; else infinite */
    double reach;            /* a little more, to take in ties */
    double unsettled;        /* the distance to the nearest box that could not be settled; else infinite */
    box cleared;             /* searched already */
    singular_boxes singular; /* in the box that is being searched */
    bool avoids_curves;      /* as well as the points */
} subdivision;

subdivision subdivision_start(workspace *work, const equation *eq, cplx centre, size_t wanted);

/* Leaves out the parts of the box that are beyond reach. */
bool subdivision_search(subdivision *s, box b);

#endif
