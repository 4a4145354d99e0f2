/* The semiclassical count of levels: the integral of the local wavenumber, over pi. It rests on a coarse
 * table of the potential, and serves only to guess how high to look. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SEMICLASSICAL_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SEMICLASSICAL_H

#include "solver/equation/eigenvalue/weight.h"

/* With a_0 = u + E v, a stretch of length d adds capacity (|E| - height)^(1 / order) to the count.
 * A system has cells for each unknown, as if the others were not there. */
typedef struct {
    double height;   /* the potential over |v| */
    double capacity; /* d |v|^(1 / order) / pi */
    int order;
} potential_cell;

typedef struct {
    potential_cell *cells;
    size_t count, room;
    weight_signs signs; /* of v */
    double weight;      /* a typical |v| */
} potential_table;

/* `stepped` is bound at i. Towards an open end without a closure the cells grow or shrink geometrically. */
bool potential_tabulate(workspace *work, const equation *stepped, potential_table *out);

/* At order 2: the height at one place, with Langer's correction beside a singular end. NaN if there is none.
 */
double potential_height(const equation *stepped, double along);

double semiclassical_count(const potential_table *t, double at);

/* About where the count reaches `levels`, but not above `top`. It may reorder the cells. */
double semiclassical_level(potential_table *t, double levels, double top);

#endif
