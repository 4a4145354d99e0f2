/* The Pruefer angle: a real solution of an equation of order 2, carried along a chain with a count of its
 * zeros. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SHOOTING_PRUEFER_ANGLE_H
#define DTMM_SOLVER_TASKS_EIGEN_SHOOTING_PRUEFER_ANGLE_H

#include "solver/chain/chain.h"

/* The state is (-1)^turns exp(log_size) (y, slope), with y >= 0 and the slope taken in the direction
 * of travel. Its Pruefer angle, that of the point (slope, scale y), passes each multiple of pi upward, at a
 * zero of y, whatever the positive scale. */
typedef struct {
    double y, slope;
    double turns; /* half turns of the angle, one for each zero */
    double log_size;
    double start_error; /* error(y) |slope| + error(slope) |y|, before it is carried anywhere */
    double angle_error;
    double log_size_error; /* only the part that comes from earlier errors of the angle */

    /* Coupled conditions need a second solution, the partner, which has the same sign and size taken out.
     * Carried by itself it would gather its own rounding, and a period through several barriers would lose
     * half its digits. So it is carried as a multiple of the first plus an orthogonal part, which the
     * Wronskian fixes. */
    bool paired;
    double partner_y, partner_slope;
    double multiple_error;
} pruefer_state;

static inline double pruefer_angle(const pruefer_state *r, double scale)
{
    return r->turns * M_PI + atan2(scale * fabs(r->y), r->slope);
}

/* From one end of a real chain to the other. Unless all its pieces are constant, the chain was
 * built with `everywhere`. */
bool pruefer_propagate(workspace *work, const chain *c, bool backward, double scale, pruefer_state *r);

#endif
