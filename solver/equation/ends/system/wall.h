/* Whether a stretch of a system's tail is all wall.
 *
 * Interval bounds cannot follow the eigenvalues of a matrix over many decades. So they prove only that no
 * entry has a feature on the stretch. Entries without features can still make a well between them, as
 * x^2 - 100 x does, but then the roots do not follow one law from end to end, which is tested as well. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_WALL_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_WALL_H

#include "solver/equation/ends/tail.h"

bool system_parts_between(const tail *t, double inner, double outer);

#endif
