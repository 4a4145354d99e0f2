/* Finding every zero of the determinant in a box, the nearest to a centre first. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_PLANE_HUNT_H
#define DTMM_SOLVER_TASKS_EIGEN_PLANE_HUNT_H

#include "solver/tasks/eigen/plane/zeros.h"

typedef struct {
    determinant determinant;
    zero_list known;
    cplx centre;
    size_t wanted; /* eigenvalues */
    size_t found;
    double reach; /* the distance within which `wanted` have been found, ties included; else infinite */
    double doubt; /* the distance to the nearest box that could not be settled; else infinite */
    box cleared;  /* hunted already */
} hunt;

hunt hunt_start(workspace *work, const equation *eq, cplx centre, size_t wanted);

/* Leaves out the parts of the box that are beyond reach. */
bool hunt_through(hunt *h, box b);

#endif
