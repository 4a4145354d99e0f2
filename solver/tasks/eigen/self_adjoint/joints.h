/* The places at which conditions hold: the ends, and wherever two pieces meet. A junction is a condition too,
 * on the states at the end of one piece and the start of the next, so one test serves for all. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_JOINTS_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_JOINTS_H

#include "solver/equation/eigenvalue/weight.h"
#include "solver/tasks/eigen/self_adjoint/plane.h"

typedef enum { JOINT_LISTED, JOINT_IMPLIED, JOINT_JUNCTION } joint_kind;

typedef struct {
    joint_kind kind;
    condition_sides sides; /* both, for a junction */
    site near, far;        /* each looks away from the joint */
} joint;

static inline joint joint_of_ends(const equation *eq, joint_kind kind, condition_sides sides)
{
    return (joint){kind, sides, site_of_end(eq, sides == AT_END), site_of_end(eq, 1)};
}

/* That before panel k of a chain. False if there is none. */
bool joint_before_panel(const chain *c, size_t k, joint *out);

/* What a joint shows of the ratios of the integrating factors. */
bool joint_guess_offsets(workspace *work, const factor_table *table, const equation *eq, const joint *j,
                         offset_guesses *guesses);

typedef struct {
    const char *obstacle; /* it is not self-adjoint; never cleared */
    weight_signs signs;   /* positive if it softens as the eigenvalue rises, as a mass does; never cleared */
    bool real;            /* so are its conditions; never set */
    int held;             /* the positions that it holds at 0, at the first eigenvalue */
    double change;        /* the largest of an angle */
} joint_verdict;

/* Compares a joint at two eigenvalues, in the scales that suit the second. `rising` is their order. */
bool joint_compare(workspace *work, const factor_table *table, const equation *first, const equation *second,
                   bool rising, const joint *j, joint_verdict *out);

#endif
