#include "api/write/range.h"

static double largest_part(cplx z)
{
    return larger(fabs(creal(z)), fabs(cimag(z)));
}

entry_range entry_plain(const quantity *q, size_t i, cplx *plain)
{
    const cplx mantissa = CMPLX(q->re[i], q->im[i]);
    *plain = CMPLX(NAN, NAN);
    if (!is_finite(mantissa) || !isfinite(q->exponent[i]))
        return RANGE_ABSENT;
    const cplx z = q->exponent[i] == 0 ? mantissa : times_power_of_two(mantissa, q->exponent[i]);
    if (!is_finite(z))
        return RANGE_ABOVE;
    const bool below = largest_part(z) < DBL_MIN && mantissa != 0;
    *plain = below ? 0 : z;
    return below ? RANGE_BELOW : RANGE_WITHIN;
}

/* For z of moderate size. Powers of ten up to 10^22 are exact, so 0.25 becomes 2.5 and no neighbour of it. */
static scientific normalised(cplx z, double power)
{
    const double shift = floor(log10(cabs(z))), factor = pow(10, fabs(shift));
    scientific s = {shift < 0 ? z * factor : z / factor, power + shift};
    if (cabs(s.mantissa) < 1)
        s = (scientific){s.mantissa * 10, s.exp10 - 1};
    if (cabs(s.mantissa) >= 10)
        s = (scientific){s.mantissa / 10, s.exp10 + 1};
    if (cabs(s.mantissa) < 1) /* a modulus within rounding of 10 can miss the interval at both ends */
        s.mantissa *= 1 + 2 * DBL_EPSILON;
    return s;
}

/* 2^e = 10^(e log10 2). The mantissa depends on the fraction of that product, of which a plain multiplication
 * loses as many digits as e has. So log10 2 comes in two parts, and fma recovers the rounding of the
 * first. */
scientific scientific_of(scaled z)
{
    static const double LOG10_2_HIGH = 0x1.34413509f79ffp-2, LOG10_2_LOW = -0x1.9dc1da994fd21p-59;
    if (z.mantissa == 0)
        return (scientific){0, 0};
    const int shift = ilogb(largest_part(z.mantissa));
    const cplx unit = times_power_of_two(z.mantissa, -shift);
    const double e = z.exponent + shift;
    if (fabs(e) < 70) /* 2^70 is about 10^21, so normalised scales by an exact power of ten */
        return normalised(times_power_of_two(unit, e), 0);
    const double product = e * LOG10_2_HIGH, whole = floor(product);
    const double rest = (product - whole) + (fma(e, LOG10_2_HIGH, -product) + e * LOG10_2_LOW);
    return normalised(unit * exp10(rest - floor(rest)), whole + floor(rest));
}
