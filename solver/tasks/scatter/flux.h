/* The flux in the channels of a system. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_FLUX_H
#define DTMM_SOLVER_TASKS_SCATTER_FLUX_H

#include "solver/result.h"
#include "solver/tasks/scatter/channels.h"

/* Finds each channel's p on the far side, and with it the branch of each k. */
bool channels_find_wavenumbers(workspace *work, const chain *c, channels *all);

/* Sets `layer_absorptance`, given the solution for each incoming channel that is open. */
bool channels_absorb_by_layer(workspace *work, const chain *c, const channels *all,
                              const trajectory *solutions, result *out);

/* The state at one end of the chain, or just outside it. */
bool channels_state_outside(workspace *work, const chain *c, const channels *all, const trajectory *t,
                            int side, amplitude *state);

#endif
