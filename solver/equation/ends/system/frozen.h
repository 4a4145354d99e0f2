/* The solutions of a system whose coefficients are frozen at their values in one place. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_FROZEN_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_FROZEN_H

#include "solver/base/workspace.h"
#include "solver/formula/functions/noise.h"

typedef struct {
    int order;
    cplx *matrix;  /* (A f), by columns; finite */
    double *noise; /* of its entries; NULL for none */
} frozen_system;

/* Whether the root of this index is among the n - slow largest. */
bool is_fast_root(int n, const cplx *rates, int index, int slow);

/* The eigenvalues of A, from the one that grows least in the direction `heading`. Of waves that keep their
 * size, those that travel that way come first. */
bool frozen_roots(workspace *work, const frozen_system *s, cplx heading, cplx *roots);

/* The units in which A is balanced. */
bool frozen_units(workspace *work, const frozen_system *s, double *units);

/* Leaves out the `slow` smallest roots, and gives a state for each of the others. The first `kept` span the
 * solutions of the first `kept` of those roots, and the rest span those of the rest. They are Schur vectors,
 * which unlike eigenvectors stay independent where roots coincide. */
bool frozen_modes(workspace *work, const frozen_system *s, cplx heading, int slow, int kept,
                  estimate *states);

/* The constant that solves the forced system; NaN if A is singular. */
bool frozen_level(workspace *work, const frozen_system *s, estimate *level);

#endif
