/* Cuts the pieces of an equation back to its closures, and adds their rays. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_TRIM_H
#define DTMM_SOLVER_EQUATION_ENDS_TRIM_H

#include "solver/equation/ends/closure.h"

/* For an equation whose pieces cover its whole domain. Does nothing if it has no closure. */
bool ends_cut_again(workspace *work, equation *eq);

/* The piece on which the formulas of `real` go on from `place`, where its path leaves the axis. */
void ray_lay(const equation *eq, int side, const piece *real, double place, cplx heading, double length,
             piece *ray, branch *its_branch);

#endif
