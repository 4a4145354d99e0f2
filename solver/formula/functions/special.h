/* The error function, the gamma function and Bessel functions in the complex plane, where libm has none. They
 * work in long double, whose spare bits absorb the rounding of their series and recurrences. */
#ifndef DTMM_SOLVER_FORMULA_FUNCTIONS_SPECIAL_H
#define DTMM_SOLVER_FORMULA_FUNCTIONS_SPECIAL_H

#include "solver/base/number.h"

typedef long double complex long_cplx;

static inline long double long_norm1(long_cplx z)
{
    return fabsl(creall(z)) + fabsl(cimagl(z));
}

static inline long_cplx long_power(long_cplx z, int exponent)
{
    long_cplx power = 1;
    for (; exponent > 0; exponent /= 2, z *= z)
        if (exponent % 2)
            power *= z;
    return power;
}

cplx complex_erf(cplx z);
cplx complex_erfc(cplx z);

/* A logarithm of erfc z, for Re z >= 1, where erfc itself may underflow. */
long_cplx log_erfc(cplx z);

/* A logarithm of gamma(z), on no particular branch. */
long_cplx log_gamma(cplx z);

/* Derivative number order + 1 of the logarithm of gamma. It is infinite at a pole. */
cplx polygamma(int order, cplx z);

/* A bound on its modulus, for an order from 1 up, at this distance or more from every pole. */
double polygamma_bound(int order, double distance);

/* The distance from the nearest of 0, -1, -2 and so on. */
static inline double distance_from_gamma_pole(cplx z)
{
    return modulus(z - smaller(rint(creal(z)), 0));
}

typedef enum { FIRST_KIND, SECOND_KIND } bessel_kind; /* J and Y */

/* A value costs a step for each order, and the factorial of this still fits a long double. */
enum { HIGHEST_BESSEL_ORDER = 1000 };

/* The order may be negative. Y has its cut on the negative real axis, and takes the upper side there. */
long_cplx bessel(bessel_kind kind, int order, cplx z);

/* The derivative, given the value. */
cplx bessel_slope(bessel_kind kind, int order, cplx z, cplx value);

/* The first coefficients of the power series S in (z / 2)^2, for an order n from 0 up, where
 *     J(z) = (z / 2)^n S,   or   Y(z) = (z / 2)^-n S + (2 / pi) log(z / 2) J(z). */
void bessel_series(bessel_kind kind, int order, int terms, long double *out);

#endif
