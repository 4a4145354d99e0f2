/* A solution between a closure and its end, where no chain reaches. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_BEYOND_H
#define DTMM_SOLVER_EQUATION_ENDS_BEYOND_H

#include "solver/base/scaled.h"
#include "solver/equation/equation.h"
#include "solver/formula/functions/noise.h"

typedef struct end_solution end_solution;

/* The member of the end's family that has this state at the end of the path. */
const end_solution *end_solution_fit(workspace *work, const equation *closed, int side,
                                     const amplitude *state);

/* Entry `row` of the state at a place beyond the closure. At the end itself it is the limit, or NaN if there
 * is none. An exponential solution counts as 0 there, since the closure lies beyond any place where it is
 * more. */
amplitude end_solution_at(const end_solution *y, int row, double along);

/* The integral of a conj(b) times an integrand of the problem, between the closure and the end, for solutions
 * that go as powers. They may be for two eigenvalues of one closed equation. In a system it is
 * summed over the unknowns. It is infinite if it diverges. */
bool end_solutions_integrate(workspace *work, const end_solution *a, const end_solution *b, size_t integrand,
                             estimate *out);

/* The factor of the term that is largest at the end, and whether its phase has a limit. In a system, of
 * unknowns that are equally large the first counts. */
cplx end_solution_leading(const end_solution *y, bool *settles);

#endif
