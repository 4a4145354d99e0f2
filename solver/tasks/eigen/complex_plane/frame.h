/* Where the solutions of a system go on past an end, the conditions there are the rows R of any basis of a
 * space. That space is analytic in the eigenvalue, but the basis need not be. A change of basis multiplies
 * both the determinant of the matching system and det(R F) by the same number, for any fixed matrix F, the
 * frame. So their quotient is analytic, as long as the space does not turn by a right angle from the frame.
 */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_FRAME_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_FRAME_H

#include "solver/tasks/eigen/common/trial.h"

/* Starts as all zeros. */
typedef struct {
    bool taken;       /* if not, the next trial gives it */
    int counts[2];    /* of the rows of each end */
    cplx *columns[2]; /* of F, each as long as the state */
} frame;

static inline bool needs_frame(const equation *eq)
{
    return eq->system && (goes_on(eq, 0) || goes_on(eq, 1));
}

/* Takes its memory, which must outlive the trials. */
bool frame_reserve(workspace *work, const equation *eq, frame *f);

/* The logarithm of the product of det(R F) over the ends. */
bool frame_log(workspace *work, const trial *t, const sheet *sheets, frame *f, cplx *log);

#endif
