/* The checks on junctions that binding makes. The junctions themselves are equation_junction. */
#ifndef DTMM_SOLVER_EQUATION_JUNCTIONS_JUNCTIONS_H
#define DTMM_SOLVER_EQUATION_JUNCTIONS_JUNCTIONS_H

#include "solver/equation/equation.h"

/* Refuses the derivative of a function that jumps. */
bool check_watched(workspace *work, const equation *eq);

bool has_delta_at_ends(const equation *eq);

#endif
