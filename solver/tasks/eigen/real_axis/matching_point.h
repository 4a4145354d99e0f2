/* Where the two solutions of a shot should meet. Each is stable while it grows, so the best place is where an
 * eigenfunction is large: in the deepest well. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_MATCHING_POINT_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_MATCHING_POINT_H

#include "solver/tasks/eigen/shooting/shooter.h"

/* The best place so far for the solutions to meet: the deepest, and of equals the most central. */
typedef struct {
    double depth, place;
} well;

/* Until a place is offered it is at an irrational share of the way, which no layer is likely to end at. */
static inline well well_start(const ends *e)
{
    return (well){-INFINITY, e->from + M_1_PI * (e->to - e->from)};
}

/* True if the place is taken. */
static inline bool well_offer(well *best, const ends *e, double along, double depth)
{
    const double middle = e->from / 2 + e->to / 2;
    const bool better =
        depth > best->depth || (depth == best->depth && fabs(along - middle) < fabs(best->place - middle));
    if (better)
        *best = (well){depth, along};
    return better;
}

/* The potential is bottomless at an integrable singularity, and yet no state lives in so thin a panel. */
static inline bool is_beside_singularity(const panel *p)
{
    static const double THIN = 1e-3; /* of the piece; empirical */
    return (p->piece->unbounded[0] || p->piece->unbounded[1]) && p->to - p->from < THIN * p->piece->length;
}

static inline void nodes_of(const workspace *work, const panel *p, double *along)
{
    for (int i = 0; i < NODES; i++)
        along[i] = (p->from + p->to) / 2 + (p->to - p->from) / 2 * work->tables->node[i];
}

/* A chain between the places of the conditions, whose panels resolve the coefficients. */
const chain *chain_between_ends(workspace *work, const equation *eq, const ends *e);

/* A shooter for any dependence on the eigenvalue, which matches in the deepest well that the equation has at
 * `at`. It has `no_angle` set if the problem has no Pruefer angle there. */
bool shooter_match_at(workspace *work, const equation *eq, double at, shooter *out);

#endif
