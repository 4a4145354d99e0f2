/* A program near an end of the domain, finite or not: every register as a series in the distance from that
 * end. Sums are cancelled on paper, so no digit is lost to the nearness of the end. */
#ifndef DTMM_SOLVER_FORMULA_ASYMPTOTIC_ASYMPTOTIC_H
#define DTMM_SOLVER_FORMULA_ASYMPTOTIC_ASYMPTOTIC_H

#include "solver/formula/asymptotic/arithmetic.h"
#include "solver/formula/evaluate/program.h"

/* How x depends on t, which falls from 1 to 0 at the end: x = centre + unit t, or, at infinity, unit / t. */
typedef struct {
    bool infinite;
    estimate centre; /* 0 at infinity */
    double unit;
} approach;

/* Fills in the registers whose flags include all of `only`, and leaves the others. Returns the largest t <= 1
 * up to which each operation stays in the regime that it has at the end. No pulse or step lies there that the
 * series do not show, but whether they have converged is for the caller to see. */
double asymptotic_run(const setting *s, const approach *to, unsigned only, asymptotic *out);

#endif
