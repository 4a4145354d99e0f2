/* The argument principle: how many zeros the determinant of the matching system has inside a box. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ARGUMENT_PRINCIPLE_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ARGUMENT_PRINCIPLE_H

#include "solver/tasks/eigen/complex_plane/box.h"
#include "solver/tasks/eigen/complex_plane/determinant.h"

typedef struct {
    bool counted;    /* false: the determinant is too small, or not smooth, somewhere on the edge */
    double count;    /* zeros less poles */
    cplx moments[2]; /* the sums over them of w and w^2, where w = (z - centre) / radius; rough */
    node corners[4];
} zero_count;

/* The moments locate the zeros, as in the method of Delves and Lyness. */
bool count_zeros(determinant *d, box b, zero_count *out);

#endif
