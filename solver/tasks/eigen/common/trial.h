/* An eigenvalue problem at one trial value of the eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMMON_TRIAL_H
#define DTMM_SOLVER_TASKS_EIGEN_COMMON_TRIAL_H

#include "solver/chain/chain.h"
#include "solver/equation/conditions/implied.h"

/* Ready for solver/boundary. */
typedef struct {
    const chain *chain;
    const condition *conditions;
    bool real; /* both are */
} trial;

/* With `everywhere` the chain can be sampled at any place. */
bool trial_build(workspace *work, const equation *eq, cplx at, const sheet *sheets, bool everywhere,
                 trial *out);

/* A search tries values that the user never named, at which a formula may be undefined. After a failure at
 * one, this clears the fault and is true, unless the job itself has been stopped. */
bool trial_forgiven(workspace *work);

#endif
