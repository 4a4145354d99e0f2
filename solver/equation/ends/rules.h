/* Which solutions each open end keeps, given what the other conditions leave room for. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_RULES_H
#define DTMM_SOLVER_EQUATION_ENDS_RULES_H

#include "solver/equation/ends/open_end.h"

/* Once the kinds of solution at both ends are known. */
bool ends_choose_rules(const equation *eq, open_end ends[2]);

#endif
