/* Series in real powers of a small variable t and in whole powers of log t, as Frobenius' method needs them:
 * 1/t - 2 sqrt(t) log t + ... They are sparse, so the powers need not lie on any lattice.
 *
 * Callers scale t so that a series is used for 0 < t <= 1. That keeps its factors within the range of a
 * double in any units, and makes its value at the furthest place the plain sum of the factors without a
 * logarithm. */
#ifndef DTMM_SOLVER_FORMULA_ASYMPTOTIC_LOG_SERIES_H
#define DTMM_SOLVER_FORMULA_ASYMPTOTIC_LOG_SERIES_H

#include "solver/base/number.h"

/* At a third of the radius of convergence, this many terms reach rounding. */
enum { SERIES_TERMS = 36 };

/* A series with more terms than this ends for lack of room, and what is missing is about its last term. A
 * shorter one ends for a remainder that has no terms, such as that of sin(1 / t). */
enum { LONG_SERIES = 8 };

/* Powers that are closer than this are one: it is well above the rounding of a sum of tenths. */
static const double SAME_POWER = 1e-11;

/* (factor +- error) t^power log(t)^logs */
typedef struct {
    double power;
    int logs;
    cplx factor;
    double error;
} monomial;

/* The terms fall in size as t goes to 0. One that its error could explain is left out, which is how 1 - x^2
 * comes to vanish exactly at 1, and cos x at the double nearest pi/2. */
typedef struct {
    int count;
    double order; /* what is missing is about t^order; infinite if nothing is */
    monomial terms[SERIES_TERMS];
} log_series;

static inline monomial monomial_times(monomial a, monomial b)
{
    const double first = norm1(a.factor), second = norm1(b.factor);
    return (monomial){a.power + b.power, a.logs + b.logs, a.factor * b.factor,
                      first * b.error + second * (a.error + DBL_EPSILON / 2 * first)};
}

/* Negative if a is the larger as t goes to 0, and 0 if they are like terms. */
static inline int monomial_compare(const monomial *a, const monomial *b)
{
    return fabs(a->power - b->power) > SAME_POWER ? (a->power < b->power ? -1 : 1) : b->logs - a->logs;
}

static inline void log_series_clear(log_series *s, double order)
{
    s->count = 0;
    s->order = order;
}

static inline bool log_series_is_zero(const log_series *s)
{
    return s->count == 0 && s->order == INFINITY;
}

/* The power of the largest term, or of what is missing. */
static inline double log_series_lowest(const log_series *s)
{
    return s->count ? s->terms[0].power : s->order;
}

void log_series_set(log_series *s, monomial only);
void log_series_copy(log_series *to, const log_series *from);
void log_series_drop_first(log_series *s);

/* sum += by b. `b` is not `sum`. */
void log_series_add(log_series *sum, const log_series *b, monomial by);

/* `out` is neither operand. A divisor must begin with a term that has no logarithm. */
void log_series_multiply(const log_series *a, const log_series *b, log_series *out);
void log_series_divide(const log_series *a, const log_series *b, log_series *out);

/* The sum over k < count of taylor[k] small^k, where all powers in `small` are positive. The coefficients
 * have the given relative error. */
void log_series_compose(const cplx *taylor, int count, double error, const log_series *small,
                        log_series *out);

/* The integral of t^(exponent - 1) times the series, from 0 to 1. False if it diverges. */
bool log_series_integrate(const log_series *s, cplx exponent, cplx *value, double *error);

/* The largest t <= 1 up to which the terms from `first` on add up to less than `limit` t^power. Terms of no
 * higher power are passed over. */
double log_series_reach(const log_series *s, int first, double power, double limit);

#endif
