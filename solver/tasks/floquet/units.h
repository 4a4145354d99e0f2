/* The states of a system have units of their own. Orthogonal iteration mixes them, so it must see each at its
 * natural size. */
#ifndef DTMM_SOLVER_TASKS_FLOQUET_UNITS_H
#define DTMM_SOLVER_TASKS_FLOQUET_UNITS_H

#include "solver/layers/propagator.h"

/* Sets n powers of two, in which the couplings over the period are balanced. */
bool units_find(workspace *work, const chain *c, const propagator *period, double *units);

/* The size of each mode of a panel in those units, as a power of two. */
void units_of_modes(int n, const panel *p, const double *units, double *sizes);

#endif
