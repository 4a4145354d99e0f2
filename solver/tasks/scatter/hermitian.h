/* An equation may be multiplied through by any constant, as by twice its channel's mass. That changes no
 * amplitude, but it changes the unit of the channel's flux. The fluxes add up only in the units in which the
 * couplings are Hermitian. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_HERMITIAN_H
#define DTMM_SOLVER_TASKS_SCATTER_HERMITIAN_H

#include "solver/tasks/scatter/channels.h"

/* Multiplies each channel's p by the positive factors that make the couplings so. Changes nothing if there
 * are none. Needs the wavenumbers. */
bool channels_make_hermitian(workspace *work, const chain *c, channels *all);

#endif
