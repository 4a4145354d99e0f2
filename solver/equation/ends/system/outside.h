/* The exponential solutions of a system at an end: in a uniform medium, or far out towards an open end. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_OUTSIDE_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_OUTSIDE_H

#include "solver/equation/ends/system/frozen.h"
#include "solver/equation/equation.h"

/* The frozen system at an end of the path or, at an open end that is not closed, at its horizon. Beyond an
 * ordinary end it has no hidden states. */
bool outside_system(workspace *work, const equation *eq, int side, frozen_system *out);

/* At an ordinary end, the matrix from the shown state just inside to that just outside. */
const estimate *outside_crossing(workspace *work, const equation *eq, int side);

/* There, the conditions that keep the half of the solutions which grow least in the direction `heading`. */
bool outside_conditions(workspace *work, const equation *eq, int side, cplx heading, condition *rows);

#endif
