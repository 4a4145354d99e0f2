/* Refines a bracket, two shots on either side of a level, into one real eigenvalue with its error. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_BRACKET_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_BRACKET_H

#include "solver/tasks/eigen/common/spectrum.h"
#include "solver/tasks/eigen/shooting/shooter.h"

typedef struct {
    double level;
    const shot *under, *over; /* the angle is below the level at one and not at the other */
} bracket;

/* Adds the eigenvalues of up to MAX_SHOTS brackets to the spectrum, in order. Their shots go out together.
 */
bool brackets_refine(shooter *s, const bracket *brackets, int count, spectrum *out);

/* Adds an eigenvalue whose place is known, working out its error. If the angle only `touches` the level, the
 * root may be double. */
bool real_eigenvalue_add(shooter *s, double level, double at, bool touches, spectrum *out);

/* The shooter's `unit` at one value. Towards the edge of a continuum the angle changes as the square root of
 * the distance to it, so the unit shrinks likewise. */
static inline double unit_at(const shooter *s, double at)
{
    const double room = (s->has_edge ? s->highest : s->open_edge) - at;
    return room < s->unit ? sqrt(s->unit * fabs(room)) : s->unit;
}

/* The least difference of two trial values that rounding leaves meaningful. */
static inline double resolution_at(const shooter *s, double at)
{
    return DBL_EPSILON * (fabs(at) + unit_at(s, at)) + DBL_MIN;
}

#endif
