/* The first-order form Y' = A Y + f of a system. Its state Y is each unknown followed by its derivatives
 * below the highest, and then one hidden state for each integral. One equation with an integral, and
 * Riccati's equation, take this form too. */
#ifndef DTMM_SOLVER_EQUATION_SYSTEM_H
#define DTMM_SOLVER_EQUATION_SYSTEM_H

#include <stdbool.h>

typedef struct {
    const char *name;
    int order; /* of its highest derivative. One of order 0 is eliminated, and has no state */
    int first; /* its place in the state */
} system_unknown;

typedef struct {
    int row, column; /* f is the column after the last */
} entry_place;

typedef struct {
    const system_unknown *unknowns;
    int unknown_count; /* the hidden ones follow, and are not counted */
    int shown_order;   /* the states that are not hidden */

    /* The entries of A that are not identically 0, by rows, and then those of f. */
    const entry_place *places;
    int matrix_entries;

    bool feeds_back; /* an equation holds an integral, so the shown states are no system by themselves */
    bool riccati;    /* the one unknown is the first state over the second */
} system_layout;

#endif
