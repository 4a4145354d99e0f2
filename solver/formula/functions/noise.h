/* The rounding errors of formulas, by running error analysis: every number carries its noise, and every
 * operation passes on that of its operands, to first order, and adds its own. That is what shows
 * cancellation: 1 - cos(1e-6) has the noise of 1 and the size of 5e-13. */
#ifndef DTMM_SOLVER_FORMULA_FUNCTIONS_NOISE_H
#define DTMM_SOLVER_FORMULA_FUNCTIONS_NOISE_H

#include "solver/formula/functions/elementary.h"

/* A number with its absolute error. */
typedef struct {
    cplx value;
    double error;
} estimate;

/* How far a number that the user wrote is likely to be from its double. Whole numbers and short binary
 * fractions, such as 0.375, are exact. */
double literal_noise(cplx z);

/* The noise of v = elementary(op, a, b), given that of the operands, with a bound on its own rounding. */
double elementary_noise(operation op, cplx a, cplx b, cplx v, double noise_a, double noise_b);

/* The same with the rounding that really took place, as far as it can be known, so that exact arithmetic such
 * as 3 / 4 + 1 / 4 has no noise. It costs more, and serves for constants. */
double constant_noise(operation op, cplx a, cplx b, cplx v, double noise_a, double noise_b);

/* The noise to assume where the analysis itself overflowed: the argument of exp was some hundreds. */
static inline double usable_noise(double noise, cplx v)
{
    return isfinite(noise) ? noise : 1e3 * ROUNDING * norm1(v);
}

#endif
