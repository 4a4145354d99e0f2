/* Frobenius' method: the solutions near an open end that go as powers of the distance from it.
 *
 * With t that distance (or one over x, at infinity) and theta = t d/dt, the equation is a sum of terms
 * t^p log(t)^k Q(theta). The Q of the lowest power is the indicial polynomial, and its roots are the
 * exponents. At a regular singular end it has the equation's order, and the series converge. At any other its
 * degree is lower, the series are asymptotic, and the remaining solutions are exponential. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_FROBENIUS_H
#define DTMM_SOLVER_EQUATION_ENDS_FROBENIUS_H

#include "solver/base/workspace.h"
#include "solver/formula/asymptotic/asymptotic.h"

typedef struct {
    double power; /* above that of the indicial polynomial */
    int logs;
    estimate polynomial[MAX_ORDER + 1];
    double rest; /* the sum of all moduli from this term on */
} operator_term;

typedef struct {
    int order;
    int degree; /* of the indicial polynomial, which is the first term; -1 if there is none */
    int count;
    operator_term *terms;
    double complete; /* terms of this power and above are missing */
    bool has_logs;
    double lowest;                 /* the power of t by which the whole equation has been divided */
    estimate exponents[MAX_ORDER]; /* by rising real part, with equal ones together */
} theta_operator;

/* From the series of a_0 ... a_{n-1}. */
bool theta_operator_build(workspace *work, int n, const log_series *const *a, const approach *to,
                          theta_operator *out);

/* t^exponent times a series. */
typedef struct {
    estimate exponent;
    log_series series;
    double tail; /* about the size, at t = 1, of the terms that are missing */
} formal_solution;

/* The solution for exponent `which`. Of equal exponents, the last has no logarithm in front. */
void frobenius_solution(const theta_operator *l, int which, formal_solution *out);

/* The particular solution to which no such solution is added. */
void frobenius_particular(const theta_operator *l, const log_series *forcing, const approach *to,
                          formal_solution *out);

/* The derivative by x, times (x - centre)^r, where r is how often `y` has been differentiated with this. */
void formal_differentiate(const formal_solution *y, const approach *to, int r, formal_solution *out);

/* y, y', ... at t = 1: n of them. */
void formal_state(const formal_solution *y, const approach *to, int n, estimate *state);

#endif
