/* The outputs `samples.wavenumbers` and `samples.kernel`, which need only the coefficients at each sample. */
#ifndef DTMM_SOLVER_PAPER_OUTPUTS_POINTWISE_H
#define DTMM_SOLVER_PAPER_OUTPUTS_POINTWISE_H

#include "solver/chain/samples.h"

bool wavenumbers_output(workspace *work, const equation *eq, const sample_set *samples, result *out);

/* The kernel is NaN where it does not exist: at a singularity, and where a coefficient has no slope. */
bool kernel_output(workspace *work, const equation *eq, const sample_set *samples, result *out);

#endif
