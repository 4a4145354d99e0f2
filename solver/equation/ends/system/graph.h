/* A space of states as a graph: some entries of a state are free, and each of the others is a linear form in
 * those. That does not depend on the basis of the space, so it is real whenever the space is. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_GRAPH_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_GRAPH_H

#include "solver/base/workspace.h"
#include "solver/formula/functions/noise.h"

/* Completes the first `kept` of n columns by unit states, and gives the inverse of that matrix. Its first
 * rows give the multiple of each column that a state of the space holds, and the others vanish on the space.
 */
bool graph_inverse(workspace *work, int n, int kept, const estimate *columns, estimate *inverse);

#endif
