/* A program near an end of the domain, finite or not: every register as a series in the distance from that
 * end. Sums are cancelled on paper, so no digit is lost to the nearness of the end. */
#ifndef DTMM_SOLVER_FORMULA_ASYMPTOTIC_ASYMPTOTIC_H
#define DTMM_SOLVER_FORMULA_ASYMPTOTIC_ASYMPTOTIC_H

#include "solver/formula/asymptotic/log_series.h"
#include "solver/formula/evaluate/program.h"

/* How x depends on t, which falls from 1 to 0 at the end: x = centre + unit t, or, at infinity, unit / t. */
typedef struct {
    bool infinite;
    estimate centre; /* 0 at infinity */
    double unit;
} approach;

/* The series times exp(offset + rate t^-steepness). With a negative rate it is flat: smaller than any power.
 * A bounded oscillation is a series of order 0 without terms. */
typedef struct {
    bool known; /* false: it has no such form, as 1 / log t has none */
    bool vague; /* the exponent has further terms, so that only the size is known, and that roughly */
    double rate, steepness, offset;
    log_series series;
} asymptotic;

/* Fills in the registers whose flags include all of `only`, and leaves the others. Returns the largest t <= 1
 * up to which each operation stays in the regime that it has at the end. No pulse or step lies there that the
 * series do not show, but whether they have converged is for the caller to see. */
double asymptotic_run(const setting *s, const approach *to, unsigned only, asymptotic *out);

/* The series of a value that is not exponentially large: 0 if it is flat. NULL if there is none. */
const log_series *asymptotic_series(const asymptotic *a);

#endif
