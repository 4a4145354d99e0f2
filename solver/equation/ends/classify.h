/* The first step in closing an end: what kinds of solution it has, and which of them are kept. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_CLASSIFY_H
#define DTMM_SOLVER_EQUATION_ENDS_CLASSIFY_H

#include "solver/equation/ends/open_end.h"

/* Fills in both ends, and all of their closures but the places. */
bool ends_classify(workspace *work, const equation *eq, const closing *request, open_end ends[2]);

#endif
