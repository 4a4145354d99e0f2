/* Shooting for self-adjoint systems and equations of higher order. A plane of solutions is carried from each
 * end to where they meet. The Pruefer angles of the two, taken together, rise with the eigenvalue, and each
 * passes a multiple of pi where the planes share a solution: a multiple eigenvalue has as many angles there.
 */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_MATRIX_SHOT_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_MATRIX_SHOT_H

#include "solver/tasks/eigen/self_adjoint/plane.h"

typedef struct {
    factor_table table;
    int held[2]; /* how many positions the conditions hold at 0, at each end; or in the first, at both */
} matrix_setup;

/* Level k has the angle angles[j] + q pi, where turns - 1 - k = j + q count. That is 0 at eigenvalue k. */
typedef struct {
    double turns;
    int count;
    double angles[MAX_STATES]; /* ascending, in [-pi/2, pi/2] */
    double log_size;           /* the determinant of the problem is exp(log_size) times all their sines */
    size_t panels;
} matrix_angle;

/* At the eigenvalue at which `eq` is bound. The planes meet at `match`, which is inside a piece. */
bool matrix_shoot(workspace *work, const matrix_setup *setup, const equation *eq, double match,
                  double tolerance, matrix_angle *out);

/* The angle of one level. */
double matrix_angle_gap(const matrix_angle *a, double level);

/* One angle for all levels, which is k pi at eigenvalue k and jumps at a multiple one. */
double matrix_angle_total(const matrix_angle *a);

bool refuse_every_eigenvalue(workspace *work);

#endif
