/* The eigenvalues of a monodromy matrix, each to its own relative accuracy, in no particular order. */
#ifndef DTMM_SOLVER_TASKS_FLOQUET_MULTIPLIERS_H
#define DTMM_SOLVER_TASKS_FLOQUET_MULTIPLIERS_H

#include "solver/layers/propagator.h"

typedef struct {
    scaled value;
    double error; /* relative */
} multiplier;

/* Orders 1 and 2, from the matrix and its determinant. */
void multipliers_of_matrix(int n, const propagator *period, multiplier *out);

/* Any order, from a chain without products and its propagator. If that is real, they are real or exact
 * conjugate pairs. */
bool multipliers_of_chain(workspace *work, const chain *c, const propagator *period, multiplier *out);

#endif
