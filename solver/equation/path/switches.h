/* Deciding one switch: the cell that its argument is in just after a place, and where it leaves that cell. */
#ifndef DTMM_SOLVER_EQUATION_PATH_SWITCHES_H
#define DTMM_SOLVER_EQUATION_PATH_SWITCHES_H

#include "solver/equation/path/resolver_state.h"

/* Sets the decision of a switch whose argument is resolved. */
bool decide_switch(resolver *r, int id);

#endif
