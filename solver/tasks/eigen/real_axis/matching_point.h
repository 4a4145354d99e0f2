/* Where the two solutions of a shot should meet. Each is stable while it grows, so the best place is where an
 * eigenfunction is large: in the deepest well. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_MATCHING_POINT_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_MATCHING_POINT_H

#include "solver/tasks/eigen/shooting/shooter.h"

/* The best place so far for the solutions to meet: the deepest, and of equals the most central. */
typedef struct {
    double depth, share;
} well;

/* Until a place is offered, the share is an irrational one, which no layer is likely to end at. */
static inline well well_start(void)
{
    return (well){-INFINITY, M_1_PI};
}

static inline void well_offer(well *best, const ends *e, double along, double depth)
{
    const double share = (along - e->from) / (e->to - e->from);
    if (depth > best->depth || (depth == best->depth && fabs(share - 0.5) < fabs(best->share - 0.5)))
        *best = (well){depth, share};
}

static inline void nodes_of(const workspace *work, const panel *p, double *along)
{
    for (int i = 0; i < NODES; i++)
        along[i] = (p->from + p->to) / 2 + (p->to - p->from) / 2 * work->tables->node[i];
}

/* a_0 - a_1^2 / 4, the square of the local wavenumber, at NODES places. Sets *damped if a_1 is not 0 at one
 * of them. False if a coefficient is not real. */
bool sample_wavenumbers(const equation *eq, const piece *p, const double *along, double *squares,
                        bool *damped);

/* A chain between the places of the conditions, whose panels resolve the coefficients. */
const chain *chain_between_ends(workspace *work, const equation *eq, const ends *e);

/* A shooter for any dependence on the eigenvalue, which matches in the deepest well that the equation has at
 * `at`. It has `no_angle` set if the problem has no Pruefer angle there. */
bool shooter_match_at(workspace *work, const equation *eq, double at, shooter *out);

#endif
