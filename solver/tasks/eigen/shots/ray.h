/* A real solution of an equation of order 2 on its way through the domain, with a count of its zeros. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SHOTS_RAY_H
#define DTMM_SOLVER_TASKS_EIGEN_SHOTS_RAY_H

#include "solver/chain/chain.h"

/* The state is (-1)^turns exp(log_size) (y, slope), with y >= 0 and the slope taken in the direction
 * of travel. Its Pruefer angle, that of the point (slope, scale y), passes each multiple of pi upward, at a
 * zero of y, whatever the positive scale. */
typedef struct {
    double y, slope;
    double turns;
    double log_size;
    double error; /* of the angle */
    double drift; /* of log_size, as far as it comes from earlier errors of the angle */

    /* A second solution, with the same sign and size taken out. Followed by itself, it would be rounded in
     * its own way, and a period through several barriers would lose half its digits. So it is kept as a
     * multiple of the ray plus a part across it, which the Wronskian fixes. */
    bool paired;
    double partner_y, partner_slope;
    double multiple_error;
} ray;

static inline double ray_angle(const ray *r, double scale)
{
    return r->turns * M_PI + atan2(scale * fabs(r->y), r->slope);
}

/* From one end of a real chain to the other. Unless all its pieces are constant, the chain was
 * built with `everywhere`. */
bool ray_follow(workspace *work, const chain *c, bool backward, double scale, ray *r);

#endif
