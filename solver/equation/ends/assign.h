/* The steps of binding that say what each end of the domain is, and what is asked of it. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_ASSIGN_H
#define DTMM_SOLVER_EQUATION_ENDS_ASSIGN_H

#include "solver/equation/equation.h"

/* Once the path is laid. Refuses a word at a place that is no end. */
bool ends_assign_words(workspace *work, equation *eq);

/* Whether the task needs the medium beyond this end, unless the end proves singular. */
bool faces_uniform_medium(const equation *eq, int side);

/* Once the singular ends are known: refuses conditions that do not suit the ends. */
bool ends_check_conditions(workspace *work, const equation *eq);

/* Once all inputs are known, at an unremarkable eigenvalue: what an eigenvalue search must know of each end
 * before it is closed, and which solution is outgoing. */
bool ends_prepare(workspace *work, equation *eq);

#endif
