/* The field inside a scatterer, as a boundary value problem. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_FIELD_H
#define DTMM_SOLVER_TASKS_SCATTER_FIELD_H

#include "solver/chain/samples.h"
#include "solver/tasks/scatter/media.h"

#define FIELD_OUTPUTS \
    (OUTPUT_BIT(OUT_SAMPLES_Y) | OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES) | OUTPUT_BIT(OUT_LAYER_ABSORPTANCE))

/* Sets those of FIELD_OUTPUTS that are wanted. The chain has no products. */
bool field_outputs(workspace *work, const chain *c, const propagator *across, const media *m,
                   const sample_set *samples, result *out);

#endif
