/* Rectangles in the complex plane, with their sides along the axes. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BOX_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BOX_H

#include "solver/base/number.h"

typedef struct {
    cplx low, high; /* opposite corners */
} box;

static inline cplx box_centre(box b)
{
    return (b.low + b.high) / 2;
}

static inline double box_radius(box b)
{
    return cabs(b.high - b.low) / 2;
}

/* Anticlockwise, k modulo 4. */
static inline cplx box_corner(box b, int k)
{
    return CMPLX(creal((k + 1) & 2 ? b.high : b.low), cimag(k & 2 ? b.high : b.low));
}

/* Point i of `count` round the perimeter, anticlockwise. `count` is a multiple of 4. */
static inline cplx perimeter_point(box b, int i, int count)
{
    const int edge = 4 * i / count;
    const cplx from = box_corner(b, edge);
    return from + (box_corner(b, edge + 1) - from) * (4.0 * i / count - edge);
}

#endif
