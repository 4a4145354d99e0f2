/* How often the solutions of a system turn on the way to an infinite end. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_WAVES_FAR_OUT_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_WAVES_FAR_OUT_H

#include "solver/equation/equation.h"

/* A rough semiclassical count of the half waves in the last piece, over all channels. `eq` is not closed. */
bool system_half_waves(workspace *work, const equation *eq, int side, double *count);

#endif
