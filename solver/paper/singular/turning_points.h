/* Finding the turning points, where wavenumbers meet. The paper calls them singularities. */
#ifndef DTMM_SOLVER_PAPER_SINGULAR_TURNING_POINTS_H
#define DTMM_SOLVER_PAPER_SINGULAR_TURNING_POINTS_H

#include "solver/paper/path/route.h"

/* Roots coincide, as far as rounding can tell, all through [from, to]. */
typedef struct {
    double from, to;
    double place, error; /* the best point to stand for it */
    bool stretch;        /* it is wider than rounding alone would make a point */
    bool jump; /* they do not in fact coincide: the real discriminant jumps from one sign to the other */
} turning_point;

typedef struct {
    turning_point *items; /* ascending and apart */
    size_t count, room;
} turning_point_list;

bool turning_points_find(const route *r, turning_point_list *out);

#endif
