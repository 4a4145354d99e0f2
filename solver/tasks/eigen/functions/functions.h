/* The eigenfunctions at the samples, and the matrix elements between them. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_FUNCTIONS_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_FUNCTIONS_H

#include "solver/chain/samples.h"
#include "solver/tasks/eigen/common/spectrum.h"

/* Sets OUT_SAMPLES_EIGENFUNCTIONS, their outline and OUT_ELEMENTS, as far as they are wanted, for the
 * eigenvalues shown, and notes their error. `core` is the equation without its uniform ends. */
bool eigenfunctions_fill(workspace *work, const equation *eq, const equation *core, const spectrum *s,
                         const sample_set *samples, result *out);

#endif
