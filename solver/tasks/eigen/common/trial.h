/* An eigenvalue problem at one trial value of the eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMMON_TRIAL_H
#define DTMM_SOLVER_TASKS_EIGEN_COMMON_TRIAL_H

#include "solver/chain/chain.h"
#include "solver/equation/conditions/implied.h"
#include "solver/equation/eigenvalue/undefined.h"

/* Ready for solver/boundary. */
typedef struct {
    const chain *chain;
    const condition *conditions;
    bool real; /* both are */
} trial;

/* With `everywhere` the chain can be sampled at any place. */
bool trial_build(workspace *work, const equation *eq, cplx at, const sheet *sheets, bool everywhere,
                 trial *out);

#endif
