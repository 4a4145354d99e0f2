/* Where the angle of a shot passes a level: one real eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_AXIS_CROSSING_H
#define DTMM_SOLVER_TASKS_EIGEN_AXIS_CROSSING_H

#include "solver/tasks/eigen/shots/shooter.h"
#include "solver/tasks/eigen/spectrum.h"

typedef struct {
    double level;
    const shot *under, *over; /* the angle is below the level at one and not at the other */
} crossing;

/* Adds the eigenvalues of up to MAX_SHOTS crossings to the spectrum, in order. Their shots go out together.
 */
bool crossings_find(shooter *s, const crossing *crossings, int count, spectrum *out);

/* Adds an eigenvalue whose place is known, working out its error. If the angle only `touches` the level, the
 * root may be double. */
bool crossing_add(shooter *s, double level, double at, bool touches, spectrum *out);

/* Towards the edge of a continuum the angle changes as the root of the distance to it. */
static inline double unit_at(const shooter *s, double at)
{
    const double room = s->highest - at;
    return s->has_edge && room < s->unit ? sqrt(s->unit * fabs(room)) : s->unit;
}

/* The least difference of two shots that means anything. */
static inline double resolution_at(const shooter *s, double at)
{
    return DBL_EPSILON * (fabs(at) + unit_at(s, at)) + DBL_MIN;
}

#endif
