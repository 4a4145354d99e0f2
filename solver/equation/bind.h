/* The part of binding that is for solver/equation alone. The rest is declared in equation.h. */
#ifndef DTMM_SOLVER_EQUATION_BIND_H
#define DTMM_SOLVER_EQUATION_BIND_H

#include "solver/equation/equation.h"

/* The equation on a part of its real domain, cut anew. Its vertices stay those of the whole domain. The path
 * must not depend on the eigenvalue. */
const equation *equation_shorten(workspace *work, const equation *eq, double from, double to);

#endif
