/* The warnings of gain and loss in the media outside a scatterer. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_GAIN_H
#define DTMM_SOLVER_TASKS_SCATTER_GAIN_H

#include "solver/result.h"
#include "solver/tasks/scatter/media.h"

/* Gives `absorbing_incident_medium` and `amplifying_medium` where they apply. Needs the wavenumbers. */
void warn_of_gain_and_loss(const equation *eq, const media *m, result *out);

#endif
