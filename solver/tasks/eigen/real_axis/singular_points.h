/* The real eigenvalues at which a problem is not analytic, and how near a scan may come to a pole. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SINGULAR_POINTS_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_SINGULAR_POINTS_H

#include "solver/equation/eigenvalue/variation.h"
#include "solver/tasks/eigen/shooting/shooter.h"

/* In resolutions: the narrowest stretch that is looked at. Seven shots in it are then at least 2 apart. */
static const double LEAST_WIDTH = 32;

/* A few least widths round a singular point, or a wide stretch on which the bounds show nothing. */
typedef struct {
    singular_kind kind;
    bool wide;
    double low, high;
} singular_stretch;

/* The first between `from` and the shooter's `highest`. With none, both its ends are `highest`. */
bool next_singular_stretch(const shooter *s, double from, singular_stretch *out);

/* Widens the stretch round a pole until shots at its ends are of use, but not below `from`. Sets *doubtful if
 * an eigenvalue may then lie within it. */
bool keep_clear_of_pole(shooter *s, double from, singular_stretch *pole, bool *doubtful);

#endif
