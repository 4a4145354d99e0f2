/* The potential of an equation of order 2, or of each channel of a system, at the samples. */
#ifndef DTMM_SOLVER_TASKS_POTENTIAL_H
#define DTMM_SOLVER_TASKS_POTENTIAL_H

#include "solver/chain/samples.h"

/* Sets OUT_SAMPLES_POTENTIAL, unless it exists at no sample. */
bool potential_sample(workspace *work, const equation *eq, const sample_set *samples, result *out);

#endif
