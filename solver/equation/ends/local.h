/* The solutions near an open end, and the family of them that its conditions keep. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_LOCAL_H
#define DTMM_SOLVER_EQUATION_ENDS_LOCAL_H

#include "solver/equation/ends/medium.h"
#include "solver/equation/ends/series.h"

/* There are n basic solutions: first those that go as powers, then the exponential ones. Index n stands for
 * the particular solution. Matrices are stored by columns. */
typedef struct {
    int order, slow;
    const closure *closure;
    formal_solution *series; /* `slow` of them, then the particular solution; NULL if nothing has a series */
    bool has_logs;           /* the coefficients do */
    double scale;            /* of the indicial polynomial */

    estimate states[MAX_ORDER * (MAX_ORDER + 1)]; /* of the basic solutions, at the end of the path */

    /* Combinations of the basic solutions. The family is the particular solution, plus column n, plus any
     * multiples of the first `kept`. The other columns complete those to a basis. */
    cplx mix[MAX_ORDER * (MAX_ORDER + 1)];
    int kept;
} local_family;

/* `eq` is closed, unless only `series`, `mix` and `kept` are wanted: then `at_closure` is false. `listed` is
 * as equation_conditions gives it. Refuses limits that no solution has. */
bool local_family_read(workspace *work, const equation *eq, int side, const closure *c, sheet which,
                       const condition *listed, bool at_closure, local_family *out);

/* The state of column j of the mix; with n, that of the particular member of the family. */
void local_state(const local_family *f, int j, estimate *state);

/* Row j gives the multiple of column j that a state holds. The errors are those of the kept columns. */
bool local_inverse(workspace *work, const local_family *f, estimate *inverse);

/* The factor that one term has in each basic solution, and in the particular one. */
typedef estimate term_factors[MAX_ORDER + 1];

/* Calls `visit` for each term that leaves derivative r without a limit, as long as it returns true. */
bool local_each_divergent(const local_family *f, int r, bool (*visit)(void *, const estimate *),
                          void *context);

/* The limit of derivative r of each solution, where the divergent terms cancel. */
void local_limits(const local_family *f, int r, term_factors limits);

/* Whether a term of a condition is a limit at this open end. */
bool is_at_end(const equation *eq, int side, const condition_term *term);

/* All such terms of a condition, as a linear form on the basic solutions. */
void local_form(const local_family *f, const equation *eq, int side, const condition *c, term_factors form);

/* A form at column j of the mix. Its error counts `share` of each term, for what has cancelled. */
estimate local_apply(const local_family *f, const estimate *form, int j, double share);

#endif
