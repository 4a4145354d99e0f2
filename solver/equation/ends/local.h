/* The solutions near an open end, and the family of them that its conditions keep. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_LOCAL_H
#define DTMM_SOLVER_EQUATION_ENDS_LOCAL_H

#include "solver/equation/ends/family.h"
#include "solver/equation/ends/medium.h"
#include "solver/equation/ends/series.h"

/* `eq` is closed, unless only `series`, `mix` and `kept` are wanted: then `at_closure` is false. `listed` is
 * as equation_conditions gives it. Refuses limits that no solution has. */
bool local_family_read(workspace *work, const equation *eq, int side, const closure *c, sheet which,
                       const condition *listed, bool at_closure, local_family *out);

/* The state of column j of the mix; with n, that of the particular member of the family. */
void local_state(const local_family *f, int j, estimate *state);

/* Row j gives the multiple of column j that a state holds. The errors are those of the kept columns. */
estimate *local_inverse(workspace *work, const local_family *f);

/* Calls `visit` for each term that leaves entry r of the state without a limit, as long as it returns true.
 */
bool local_each_divergent(const local_family *f, int r, bool (*visit)(void *, const estimate *),
                          void *context);

/* The limit of entry r of each solution, where the divergent terms cancel. */
void local_limits(const local_family *f, int r, term_factors limits);

/* Whether a term of a condition is a limit at this open end. */
bool is_at_end(const equation *eq, int side, const condition_term *term);

/* All such terms of a condition, as a linear form on the basic solutions. */
void local_form(const local_family *f, const equation *eq, int side, const condition *c, term_factors form);

#endif
