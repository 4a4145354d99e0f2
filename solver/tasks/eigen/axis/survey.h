/* A first look at a problem of order 2: whether its eigenvalues can be counted, and where to shoot. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_AXIS_SURVEY_H
#define DTMM_SOLVER_TASKS_EIGEN_AXIS_SURVEY_H

#include "solver/tasks/eigen/shots/shooter.h"

/* A definite problem is a real, self-adjoint one whose angles rise with `at`, the eigenvalue or its negative.
 * Then a shot counts the eigenvalues below it. All but `obstacle` is set only for a definite problem. */
typedef struct {
    const char *obstacle; /* why the problem is not definite, as a clause; NULL if it is */
    shooter shooter;      /* its `highest` is just below the continuum, if there is one */
    double floor;         /* the bottom of the deepest well */
    bool from_level_zero; /* the lowest eigenvalue is known to have level 0 */
    bool finite;          /* the eigenvalue has no weight in the equation, only in deltas or conditions */
} survey;

/* Without `sectors` every shot builds chains. */
bool survey_take(workspace *work, const equation *eq, bool sectors, survey *out);

/* A shooter for any dependence on the eigenvalue, aimed at the deepest well that the equation has at `at`.
 * It is `unfit` if the problem has no Pruefer angle there. */
bool survey_aim(workspace *work, const equation *eq, double at, shooter *out);

#endif
