/* A system near an open end, in the form that Frobenius' method needs.
 *
 * With t and theta as for one equation, the system is (theta - M(t)) Y = g(t). M may have a pole even at a
 * regular end: u'' = 2 u / r^2 has one. So each state is sheared, or given a power of t of its own, and each
 * equation is divided by its lowest power. The powers that leave a regular indicial matrix solve an
 * assignment problem. Where terms cancel between equations, as in a chain that conserves its sum, the
 * equations are combined first, or else the states. The exponents are then those of the solutions that go as
 * powers, at a regular end or not.
 */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SHEAR_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SHEAR_H

#include "solver/equation/ends/system/indicial.h"
#include "solver/equation/equation.h"
#include "solver/formula/asymptotic/asymptotic.h"

/* The series that multiply a state and theta of it; NULL for 0. */
typedef struct {
    log_series *parts[2];
} operator_entry;

/* A change of variables: the old `state` is the new one plus `by` times the new `source`. */
typedef struct state_change {
    int state, source;
    monomial by;
    const struct state_change *earlier;
} state_change;

typedef struct {
    int order;
    int degree;              /* how many solutions go as powers; -1 if that is not known */
    operator_entry *entries; /* n x (n + 1), by columns, without the terms of the indicial matrix */
    double shifts[MAX_STATES], lowest[MAX_STATES]; /* the powers of the states, and of the equations */
    double units[MAX_STATES];                      /* in which the states compare at t = 1 */
    indicial_matrix indicial;
    const state_change *changes; /* the last of those that led to the states of `entries` */
    bool entangled;              /* the entries have series, but no such steps made that matrix regular */

    /* Where there is no indicial matrix, a state on which nothing depends, such as an integral, is still a
     * constant solution. Then these are their bits, and all the solutions that are known. */
    uint64_t constants;
    bool has_particular; /* the forcing has series that say whether a solution has a limit */
} system_operator;

/* From the series of the entries, with NULL for one that has none. */
bool system_operator_build(workspace *work, const equation *eq, const log_series *const *a,
                           const approach *to, system_operator *out);

/* Its `units` alone. */
bool system_series_units(workspace *work, const equation *eq, const log_series *const *a, const approach *to,
                         double *units);

#endif
