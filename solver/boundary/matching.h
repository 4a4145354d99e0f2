/* The linear system of a boundary value problem.
 *
 * The unknowns are the amplitudes of every panel's modes, each taken at the end of the panel where the mode
 * is larger, so that no entry grows with the stiffness. The rows make the state continuous from panel to
 * panel, and each condition stands beside the panel that it reads. A condition that reads several panels
 * passes a running sum, one more unknown a panel, from its first to its last. So the band stays narrow,
 * periodic conditions included. */
#ifndef DTMM_SOLVER_BOUNDARY_MATCHING_H
#define DTMM_SOLVER_BOUNDARY_MATCHING_H

#include "solver/boundary/band.h"
#include "solver/chain/chain.h"

typedef struct {
    size_t column;   /* of the first mode; the running sums follow the modes */
    size_t row;      /* of the first condition; the matching with the next panel follows the conditions */
    scaled *at_ends; /* the modes' scales at `from`, then at `to`: one of each pair is 1 */
} block;

typedef struct {
    const chain *chain;
    band band;
    block *blocks;           /* one a panel, and one that marks the end */
    size_t *first, *last;    /* the panels that each condition spans */
    cplx *states;            /* room for chain_modes_at */
    amplitude *coefficients; /* and for one term of a condition */
    bool real, forced;
} matching;

/* Assembles and factors the system. */
bool matching_build(workspace *work, const chain *c, const condition *conditions, matching *m);

/* Gives a condition another value, in a system without forcing. */
void matching_set_value(matching *m, int i, cplx z);

/* As boundary_determinant. */
scaled matching_determinant(const matching *m);

/* The solution with the unknowns x, whose errors are `errors`. */
bool matching_trajectory(workspace *work, const matching *m, const scaled *x, const scaled *errors,
                         trajectory *out);

#endif
