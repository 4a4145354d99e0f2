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

/* Across the longer side, at a share of it. */
static inline void box_cut(box b, double share, box *halves)
{
    const cplx size = b.high - b.low, middle = share == 0.5 ? box_centre(b) : b.low + share * size;
    const bool wide = creal(size) >= cimag(size);
    halves[0] =
        (box){b.low, wide ? CMPLX(creal(middle), cimag(b.high)) : CMPLX(creal(b.high), cimag(middle))};
    halves[1] = (box){wide ? CMPLX(creal(middle), cimag(b.low)) : CMPLX(creal(b.low), cimag(middle)), b.high};
}

/* 0 if they touch. */
static inline double box_distance(box a, box b)
{
    const cplx below = b.low - a.high, above = a.low - b.high;
    return hypot(larger(larger(creal(below), creal(above)), 0),
                 larger(larger(cimag(below), cimag(above)), 0));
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
