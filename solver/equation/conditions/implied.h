/* All the conditions of a problem: those that it lists, and those that "periodic" and its ends imply. */
#ifndef DTMM_SOLVER_EQUATION_CONDITIONS_IMPLIED_H
#define DTMM_SOLVER_EQUATION_CONDITIONS_IMPLIED_H

#include "solver/equation/ends/medium.h"

typedef struct {
    condition *rows; /* those of the ends come first */
    int count;       /* with an open end it may differ from the order */
} condition_list;

/* Any open end must be closed. */
bool conditions_gather(workspace *work, const equation *eq, condition_list *out);

/* For an eigenvalue problem, which must have exactly `order` of them. `sheets` has one entry a side, or is
 * NULL for the proper ones. */
const condition *conditions_expand(workspace *work, const equation *eq, const sheet *sheets);

/* The same at order 2, with y = 0 in place of what an end implies. */
const condition *conditions_with_walls(workspace *work, const equation *eq);

#endif
