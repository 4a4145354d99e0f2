/* Complex numbers beyond the range of a double. */
#ifndef DTMM_SOLVER_BASE_SCALED_H
#define DTMM_SOLVER_BASE_SCALED_H

#include "solver/base/number.h"

/* mantissa * 2^exponent. The exponent is a whole number, held in a double so that it cannot wrap round.
 * Operations rescale only when the mantissa leaves [2^-200, 2^200], so ordinary numbers keep exponent 0. */
typedef struct {
    cplx mantissa;
    double exponent;
} scaled;

/* The same with an absolute error: (mantissa +- error) 2^exponent. */
typedef struct {
    cplx mantissa;
    double error;
    double exponent;
} amplitude;

cplx times_power_of_two(cplx z, double exponent); /* overflows to infinity, underflows to 0 */

scaled scaled_make(cplx mantissa, double exponent);
scaled scaled_exp(cplx z);
scaled scaled_add(scaled a, scaled b);
scaled scaled_multiply(scaled a, scaled b);
scaled scaled_divide(scaled a, scaled b);
cplx scaled_value(scaled a);  /* overflows to infinity, underflows to 0 */
cplx scaled_log(scaled a);    /* principal branch */
double scaled_log2(scaled a); /* of the modulus; -infinity for 0 */

static inline scaled scaled_from(cplx z)
{
    return scaled_make(z, 0);
}

static inline scaled scaled_times(scaled a, cplx z)
{
    return scaled_multiply(a, scaled_from(z));
}

#endif
