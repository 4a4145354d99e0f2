/* What kinds of solution a system has at an open end. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_KINDS_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_KINDS_H

#include "solver/equation/ends/open_end.h"

/* Counts those that go as powers and the exponential ones that decay, and finds what the forcing does. */
bool system_find_kinds(open_end *e);

/* Where one channel has a wall and another levels off, the small roots may drown in the rounding of the
 * large. Then this is the furthest place of the tail, from `start` on, at which the smallest but `slow` is
 * still known. Otherwise it is the horizon. */
double system_horizon(const tail *t, double start, int slow);

#endif
