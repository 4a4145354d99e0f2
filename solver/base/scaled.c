#include "solver/base/scaled.h"

/* ln 2 in two parts; fma takes the product with the first exactly. */
static const double LN2_HIGH = 0x1.62e42fefa39efp-1, LN2_LOW = 0x1.abc9e3b39803fp-56;

/* The range of a mantissa. A product of five such numbers still fits in a double. */
static const double SMALLEST_MANTISSA = 0x1p-200, LARGEST_MANTISSA = 0x1p200;

static const double LARGEST_PLAIN_EXPONENT = 128; /* e^128 = 2^185 lies within that range */

/* A shift by this takes any double to 0 or infinity, and still fits in an int. */
static const double LARGEST_SHIFT = 4000;

cplx times_power_of_two(cplx z, double exponent)
{
    if (exponent == 0)
        return z;
    const int shift = (int)smaller(larger(exponent, -LARGEST_SHIFT), LARGEST_SHIFT);
    return CMPLX(ldexp(creal(z), shift), ldexp(cimag(z), shift));
}

scaled scaled_make(cplx mantissa, double exponent)
{
    const double size = larger(fabs(creal(mantissa)), fabs(cimag(mantissa)));
    if (size >= SMALLEST_MANTISSA && size <= LARGEST_MANTISSA)
        return (scaled){mantissa, exponent};
    if (size == 0 || !isfinite(size))
        return (scaled){mantissa, 0};
    const int shift = ilogb(size);
    return (scaled){times_power_of_two(mantissa, -shift), exponent + shift};
}

scaled scaled_exp(cplx z)
{
    const double x = creal(z);
    if (fabs(x) < LARGEST_PLAIN_EXPONENT || !isfinite(x))
        return (scaled){cexp(z), 0};
    const double exponent = rint(x * M_LOG2E);
    /* Past 2^52 the argument has no digits left below 1, and the remainder means nothing. */
    const double rest = fabs(x) < 0x1p52 ? fma(-exponent, LN2_HIGH, x) - exponent * LN2_LOW : 0;
    return (scaled){cexp(CMPLX(rest, cimag(z))), exponent};
}

scaled scaled_add(scaled a, scaled b)
{
    if (a.mantissa == 0)
        return b;
    if (b.mantissa == 0)
        return a;
    const double exponent = larger(a.exponent, b.exponent);
    return scaled_make(times_power_of_two(a.mantissa, a.exponent - exponent) +
                           times_power_of_two(b.mantissa, b.exponent - exponent),
                       exponent);
}

scaled scaled_multiply(scaled a, scaled b)
{
    return scaled_make(a.mantissa * b.mantissa, a.exponent + b.exponent);
}

scaled scaled_divide(scaled a, scaled b)
{
    return scaled_make(a.mantissa / b.mantissa, a.exponent - b.exponent);
}

cplx scaled_value(scaled a)
{
    return times_power_of_two(a.mantissa, a.exponent);
}

cplx scaled_log(scaled a)
{
    return clog(a.mantissa) + a.exponent * M_LN2;
}

double scaled_log2(scaled a)
{
    return log2(cabs(a.mantissa)) + a.exponent;
}
