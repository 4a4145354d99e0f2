/* The basic solutions near an open end, and a family of their combinations. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_FAMILY_H
#define DTMM_SOLVER_EQUATION_ENDS_FAMILY_H

#include "solver/equation/ends/closure.h"
#include "solver/equation/ends/frobenius.h"

/* There are n basic solutions: first those that go as powers, then the exponential ones. Index n stands for
 * the particular solution. Matrices are stored by columns. */
typedef struct {
    workspace *work;
    const equation *eq;
    int order, slow;
    const closure *closure;

    /* For the `slow` solutions and then the particular one: the series of y or, in a system, of each state.
     * NULL if nothing has a series. A system's `sizes` have the norms of the terms. */
    formal_solution *series, *sizes;
    bool has_logs; /* the coefficients do */
    double scale;  /* of the indicial polynomial */

    /* Of a system: the units in which its states compare, and the bits of the states on which each depends.
     */
    const double *units;
    const uint64_t *depends;

    estimate *states; /* of the basic solutions, at the end of the path */

    /* Combinations of the basic solutions. The family is the particular solution, plus column n, plus any
     * multiples of the first `kept`. The other columns complete those to a basis. */
    cplx *mix;
    int kept;
} local_family;

/* The factor that one term has in each basic solution, and in the particular one. */
typedef estimate term_factors[MAX_STATES + 1];

/* Entry `row` of a state is this derivative of its series. */
static inline int derivative_of_row(const local_family *f, int row)
{
    return f->eq->system ? 0 : row;
}

/* The series that gives entry `row` of a basic solution; NULL if it has none. */
const formal_solution *family_series(const local_family *f, int column, int row);

/* The factors of t^power log(t)^logs in those series. */
void family_factors(const local_family *f, int row, cplx power, int logs, estimate *out);

/* A form at column j of the mix. Its error counts `share` of each term, for what has cancelled. */
estimate local_apply(const local_family *f, const estimate *form, int j, double share);

/* Moves column j behind those that are kept. */
void family_remove(local_family *f, int j);

#endif
