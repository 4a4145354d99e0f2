/* The series of an equation's coefficients at an open end, and the place from which they serve. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SERIES_H
#define DTMM_SOLVER_EQUATION_ENDS_SERIES_H

#include "solver/equation/ends/frobenius.h"
#include "solver/equation/ends/tail.h"

/* Those of a_0 ... a_{n-1} and f at the eigenvalue of `eq`; NULL for one that has none. They last until the
 * closure is next used. */
bool series_read(workspace *work, const equation *eq, int side, const closure *c, const log_series **a);

/* The same for all the entries of a system, in the workspace. */
const log_series **series_read_all(workspace *work, const equation *eq, int side, const closure *c);

/* Moves a closure outward from the place *q until every operation is in its regime at the end, and fills in
 * its series. Leaves it without a program if the coefficients have none. */
bool series_begin(const tail *t, double *q, closure *c);

/* The operator of the closure's series. Its degree is -1 if there is none. */
bool series_operator(workspace *work, const equation *eq, int side, const closure *c, theta_operator *out);

/* What is still wrong with the solutions that a closure gives. */
typedef struct {
    double rest;  /* given: how large the other terms of a solution may be beside its first */
    double reach; /* the t <= 1 up to which their series should serve */
    double scale; /* the leading coefficient of their indicial polynomial */
    double error; /* relative, of their states */
} series_verdict;

/* Adds what one solution says. Within its reach its series has converged, and is not much larger than its
 * sum. */
void series_judge(const formal_solution *y, series_verdict *v);

typedef bool series_check(workspace *work, const equation *eq, int side, const closure *c, series_verdict *v);

/* After series_begin, moves the closure on until `check` is content at each of `count` tails, which differ in
 * the eigenvalue alone, and the series equal the coefficients. Where that cannot be, its error says so. */
bool series_fit(const tail *tails, int count, series_check *check, double *q, closure *c);

#endif
