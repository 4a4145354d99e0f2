/* Sums of products beyond the range of a double, for inner loops. A sum's mantissa is left to wander while
 * terms are added, and `tidy` brings it back before it is used as a factor. Where all exponents are 0, as in
 * most problems, this costs one comparison more than plain arithmetic. */
#ifndef DTMM_SOLVER_BASE_SUMS_H
#define DTMM_SOLVER_BASE_SUMS_H

#include "solver/base/scaled.h"
#include "solver/base/shadow.h"

#include <stdint.h>
#include <string.h>

/* 2^exponent for a whole exponent up to 1000; 0 far below 1, where a tidy term could not matter. */
static inline double power_of_two(double exponent)
{
    const uint64_t bits = exponent >= -1000 ? (uint64_t)((int64_t)exponent + 1023) << 52 : 0;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* log2(size 2^exponent) to within 0.09, read from the bits; -infinity for a size of 0. */
static inline double rough_log2(double size, double exponent)
{
    int64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return size == 0 ? -INFINITY : exponent + ((double)bits * 0x1p-52 - 1023);
}

static inline double magnitude(scaled a)
{
    return rough_log2(norm1(a.mantissa), a.exponent);
}

/* Without the check for infinities that C's own product makes. */
static inline cplx times(cplx a, cplx b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline scaled tidy(cplx mantissa, double exponent)
{
    const double size = norm1(mantissa);
    if (size >= 0x1p-199 && size <= 0x1p200)
        return (scaled){mantissa, exponent};
    return size == 0 ? (scaled){0} : scaled_make(mantissa, exponent);
}

static inline scaled product(scaled a, scaled b)
{
    return tidy(times(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

static inline scaled quotient(scaled a, scaled b)
{
    return tidy(times(a.mantissa, reciprocal(b.mantissa)), a.exponent - b.exponent);
}

static inline cplx plain(scaled a)
{
    return a.exponent == 0 ? a.mantissa : scaled_value(a);
}

static inline void add_term(scaled *sum, cplx mantissa, double exponent)
{
    if (exponent == sum->exponent)
        sum->mantissa += mantissa;
    else if (mantissa == 0)
        return;
    else if (sum->mantissa == 0)
        *sum = (scaled){mantissa, exponent};
    else if (exponent < sum->exponent)
        sum->mantissa += mantissa * power_of_two(exponent - sum->exponent);
    else
        *sum = (scaled){sum->mantissa * power_of_two(sum->exponent - exponent) + mantissa, exponent};
}

/* The same for numbers with errors, which add up. */
static inline void add_amplitude(amplitude *sum, amplitude other)
{
    if (other.exponent != sum->exponent) {
        if (other.mantissa == 0 && other.error == 0)
            return;
        if (other.exponent > sum->exponent || (sum->mantissa == 0 && sum->error == 0)) {
            const amplitude lesser = *sum;
            *sum = other;
            other = lesser;
        }
        const double shift = power_of_two(smaller(other.exponent - sum->exponent, 0));
        other.mantissa *= shift;
        other.error *= shift;
    }
    sum->mantissa += other.mantissa;
    sum->error += other.error;
}

static inline amplitude tidy_amplitude(amplitude a)
{
    const double size = norm1(a.mantissa) + a.error;
    if ((size >= 0x1p-199 && size <= 0x1p200) || size == 0 || !isfinite(size))
        return a;
    const int shift = ilogb(size);
    return (amplitude){times_power_of_two(a.mantissa, -shift), ldexp(a.error, -shift), a.exponent + shift};
}

/* a z, where z has the given relative error. Not tidied. */
static inline amplitude amplitude_times(amplitude a, scaled z, double relative_error)
{
    return (amplitude){times(a.mantissa, z.mantissa),
                       (a.error + relative_error * norm1(a.mantissa)) * norm1(z.mantissa),
                       a.exponent + z.exponent};
}

/* a b, where both have errors. Not tidied. */
static inline amplitude amplitude_product(amplitude a, amplitude b)
{
    return (amplitude){times(a.mantissa, b.mantissa),
                       a.error * norm1(b.mantissa) + b.error * norm1(a.mantissa), a.exponent + b.exponent};
}

static inline scaled amplitude_value(amplitude a)
{
    return tidy(a.mantissa, a.exponent);
}

/* As shadow_direction, but on the unit circle: where one row's error decides, its shadow must not be small by
 * chance. */
static inline cplx next_phase(uint64_t *state)
{
    const double t = creal(shadow_direction(state)), scale = 1 / (1 + t * t);
    const cplx half = CMPLX((1 - t * t) * scale, 2 * t * scale);
    return times(half, half);
}

#endif
