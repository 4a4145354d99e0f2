/* The field inside a scatterer, as a boundary value problem. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_FIELD_H
#define DTMM_SOLVER_TASKS_SCATTER_FIELD_H

#include "solver/chain/samples.h"
#include "solver/tasks/scatter/media.h"

#define SLOPE_OUTPUTS (OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES) | OUTPUT_BIT(OUT_SAMPLES_STATE) | OUTLINE_OUTPUTS)
#define FIELD_OUTPUTS (OUTPUT_BIT(OUT_SAMPLES_Y) | SLOPE_OUTPUTS | OUTPUT_BIT(OUT_LAYER_ABSORPTANCE))

/* For one equation, sets those of FIELD_OUTPUTS that are wanted. The chain has no products. */
bool field_outputs(workspace *work, const chain *c, const propagator *across, const media *m,
                   const sample_set *samples, result *out);

/* The steps of that, which a system shares. The first puts the fault of a boundary value problem into the
 * words of scattering, and returns false. */
bool field_refuse(workspace *work);

/* Sets the samples that are wanted. There is one solution for each unknown, in which the wave arrives; one
 * that has no amplitudes does not exist. */
bool field_sample(workspace *work, const chain *c, const trajectory *solutions, const sample_set *samples,
                  result *out);

/* The state at the start of panel k, or at the end of the chain for k = count. */
void field_state_at(const chain *c, const trajectory *t, size_t k, amplitude *state);

/* Im(conj(y) p y') of the state (y, y'), and its error into *error if that is larger. */
double field_flux(const amplitude *state, scaled p, double *error);

scaled field_incident_flux(const media *m);

#endif
