/* A search tries eigenvalues that the user never named, at which a formula may be undefined. */
#ifndef DTMM_SOLVER_EQUATION_EIGENVALUE_UNDEFINED_H
#define DTMM_SOLVER_EQUATION_EIGENVALUE_UNDEFINED_H

#include "solver/base/workspace.h"

/* After a failure at such a value, this clears the fault and is true, unless the job itself has been stopped.
 */
static inline bool eigenvalue_forgiven(workspace *work)
{
    if (work->fault.code == FAULT_TIME_LIMIT || work->fault.code == FAULT_CANCELLED)
        return false;
    work->fault.code = FAULT_NONE;
    return true;
}

#endif
