/* Recognises a Sturm-Liouville problem, whose eigenvalues can be counted, and sets up the shooting for it. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_STURM_LIOUVILLE_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_STURM_LIOUVILLE_H

#include "solver/tasks/eigen/real_axis/semiclassical.h"
#include "solver/tasks/eigen/shooting/shooter.h"

/* Why a problem is not definite. */
static const char NOT_AFFINE[] = "it does not have the eigenvalue as a plain factor, as in E w y";
static const char NOT_REAL[] = "its coefficients are not real";
static const char NOT_SELF_ADJOINT[] = "it is not self-adjoint under these conditions";
static const char INDEFINITE[] = "the weight of the eigenvalue changes sign";
static const char P_CHANGES_SIGN[] = "p changes sign";

/* A definite problem is a real, self-adjoint one whose angles rise with `at`, the eigenvalue or its negative.
 * Then a shot counts the eigenvalues below it. All but `obstacle` is set only for a definite problem. */
typedef struct {
    const char *obstacle;    /* why the problem is not definite, as a clause; NULL if it is */
    shooter shooter;         /* its `highest` is just below the continuum, if there is one */
    const equation *stepped; /* bound at i */
    double floor;            /* the bottom of the deepest well */
    bool from_level_zero;    /* the lowest eigenvalue is known to have level 0 */
    bool finite;             /* the eigenvalue has no weight in the equation, only in deltas or conditions */
    bool unproven;           /* the weight may change sign where no bound could rule it out */

    /* The caller may add a table of the potential, which then guides the shots in place of a flat well. */
    potential_table *guide;
    shot top; /* at `highest`, if that has been taken; its `at` is NaN until then */
} sturm_liouville;

/* Without `sectors` every shot builds chains. */
bool sturm_liouville_analyse(workspace *work, const equation *eq, bool sectors, sturm_liouville *out);

#endif
