/* Which way every switch stands just after a place, until where, and the program that this leaves.
 *
 * A switch is whatever makes a formula change its form along the path: a comparison, a floor, the row of a
 * table, the layer of a stack. Only what is needed is visited: the other arms of a piecewise, and a factor
 * beside a comparison that is 0, may be anything there. A switch is decided anew only when the march passes
 * the end of its stretch. */
#ifndef DTMM_SOLVER_EQUATION_PATH_RESOLVER_H
#define DTMM_SOLVER_EQUATION_PATH_RESOLVER_H

#include "solver/equation/path/emit.h"

bool resolver_start(workspace *work, const equation *eq, resolver *r);

/* Fills in the program and cells of the branch. */
bool resolve_roots(resolver *r, int_list roots, branch *out);

#endif
