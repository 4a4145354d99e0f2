#include "solver/formula/functions/noise.h"

#include <stdint.h>
#include <string.h>

/* One decimal in a million ends in this many zero bits by chance. */
enum { ZERO_BITS = 20 };

/* A rounding is at most ROUNDING, and on average a little under half of that. */
static double part_noise(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const bool exact = bits % (1U << ZERO_BITS) == 0 || (fabs(x) < 0x1p53 && x == (double)(int64_t)x);
    return exact ? 0 : ROUNDING / 2 * fabs(x) + DBL_TRUE_MIN;
}

double literal_noise(cplx z)
{
    return part_noise(creal(z)) + part_noise(cimag(z));
}

/* |f'(a)|, or a little more, from a and v = f(a). */
static double steepness(operation op, cplx a, cplx v)
{
    switch (op) {
    case OP_SQRT:
        return M_SQRT1_2 / norm1(v);
    case OP_EXP:
        return norm1(v);
    case OP_LOG:
        return M_SQRT2 / norm1(a);
    case OP_SIN:
    case OP_COS:
        return cimag(a) == 0 ? 1 : 1 + norm1(v);
    case OP_SINH:
    case OP_COSH:
        return 1 + norm1(v);
    case OP_TAN:
        return norm1(1 + v * v);
    case OP_TANH:
        return norm1(1 - v * v);
    case OP_SECH:
        return norm1(v) * (cimag(a) == 0 ? 1 : 1 + norm1(v));
    case OP_ASIN:
    case OP_ACOS:
    case OP_ACOSH:
        return 1 / sqrt(norm1(1 - a * a));
    case OP_ASINH:
        return 1 / sqrt(norm1(1 + a * a));
    case OP_ATAN:
        return 1 / norm1(1 + a * a);
    case OP_ATANH:
        return 1 / norm1(1 - a * a);
    case OP_ERF:
    case OP_ERFC:
        return M_2_SQRTPI * exp(-creal(a * a));
    case OP_SINC:
        return (1 + norm1(v * a)) / (2 + norm1(a));
    case OP_EXPM1:
        return exp(creal(a));
    case OP_LOG1P:
        return M_SQRT2 / norm1(1 + a);
    case OP_GAMMA:
        return norm1(v) * (1 / distance_from_gamma_pole(a) + log1p(norm1(a)) + (creal(a) < 0 ? M_PI : 0));
    case OP_GAMMA_POLES:
        return M_PI;
    case OP_ARGUMENT:
        return M_SQRT2 / norm1(a);
    case OP_CUBE_ROOT:
        return 1 / (3 * creal(v * v));
    case OP_ORDER:
        return 0;
    default:
        return 1;
    }
}

static double power_noise(cplx a, cplx b, cplx v, double noise_a, double noise_b)
{
    if (a == 0)
        return noise_a > 0 ? pow(noise_a, creal(b)) : 0;
    const double own = cimag(v) == 0 ? noise_b : noise_b + ROUNDING * norm1(b); /* of b log(a) */
    return norm1(v) * (norm1(b) * noise_a / norm1(a) + (own > 0 ? own * norm1(clog(a)) : 0));
}

/* Where a Bessel function oscillates, its own rounding is relative to its envelope and not to its value: as
 * if the argument had moved by a rounding of 1. */
static double bessel_noise(operation op, cplx a, cplx order, cplx v, double noise_a)
{
    if (!is_finite(v))
        return INFINITY;
    const double own = 2 * ROUNDING * smaller(norm1(a) / (1 + norm1(order)), 1);
    return (noise_a + own) * norm1(bessel_slope(bessel_kind_of(op), (int)creal(order), a, v));
}

/* A number that has no more noise than a literal has it in each part by itself. So the imaginary part of
 * 1.45 + 1e-9 i keeps all its digits. */
static double noise_of_part(cplx a, cplx part, double noise_a)
{
    return noise_a < 1.5 * literal_noise(a) ? noise_a * (norm1(part) / norm1(a)) : noise_a;
}

/* What the operands' noise does to the result. */
static inline double carried_noise(operation op, cplx a, cplx b, cplx v, double noise_a, double noise_b)
{
    switch (op) {
    case OP_NEGATE:
        return noise_a;
    case OP_ADD:
    case OP_SUBTRACT:
        return noise_a + noise_b;
    case OP_MULTIPLY:
        return noise_a * (norm1(b) + noise_b) + noise_b * norm1(a);
    case OP_DIVIDE:
        return (noise_a + noise_b * norm1(v)) / norm1(b);
    case OP_POWER:
        return power_noise(a, b, v, noise_a, noise_b);
    case OP_POLYGAMMA:
        return is_finite(v) ? noise_a * polygamma_bound((int)creal(b) + 1, distance_from_gamma_pole(a))
                            : INFINITY;
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        return bessel_noise(op, a, b, v, noise_a);
    case OP_REAL_PART:
    case OP_IMAGINARY_PART:
        return noise_of_part(a, v, noise_a);
    default:
        break;
    }
    if (noise_a == 0)
        return 0;
    const double carried = noise_a * steepness(op, a, v);
    const bool root = op == OP_SQRT || op == OP_ASIN || op == OP_ACOS || op == OP_ACOSH || op == OP_ASINH;
    if (op == OP_CUBE_ROOT)
        return smaller(carried, cbrt(noise_a));
    return root ? smaller(carried, sqrt(2 * noise_a)) : carried;
}

/* A result that has underflowed is not exact, though its relative rounding comes out as 0. */
static double with_underflow(double noise, operation op, cplx a, cplx b, double noise_a, double noise_b)
{
    if (noise != 0)
        return noise;
    const bool first = a != 0 || noise_a > 0, second = b != 0 || noise_b > 0;
    const bool scales =
        op == OP_DIVIDE || op == OP_POWER || op == OP_BESSEL_J || (op == OP_MULTIPLY && second);
    return op == OP_EXP || op == OP_SECH || op == OP_ERFC || op == OP_GAMMA || (scales && first)
               ? DBL_TRUE_MIN
               : 0;
}

double elementary_noise(operation op, cplx a, cplx b, cplx v, double noise_a, double noise_b)
{
    const double roundings = op == OP_NEGATE ? 0 : op <= OP_DIVIDE ? 1 : 2;
    const double noise = roundings * ROUNDING * norm1(v) + carried_noise(op, a, b, v, noise_a, noise_b);
    return with_underflow(noise, op, a, b, noise_a, noise_b);
}

/* Sums and real products lose a double that can be recovered (Knuth's two-sum; a fused multiply-add). Another
 * algebraic result is judged by its look, as a literal is. Other functions are exact at 0 alone. */
static double own_rounding(operation op, cplx a, cplx b, cplx v)
{
    const bool real = cimag(a) == 0 && cimag(b) == 0;
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT: {
        const cplx added = v - a;
        return norm1((a - (v - added)) + ((op == OP_ADD ? b : -b) - added));
    }
    case OP_MULTIPLY:
        return real ? fabs(fma(creal(a), creal(b), -creal(v))) : literal_noise(v);
    case OP_DIVIDE:
        return real ? fabs(fma(creal(v), creal(b), -creal(a)) / creal(b)) : literal_noise(v);
    case OP_SQRT:
        return cimag(v) == 0 && v != 0 ? fabs(fma(creal(v), creal(v), -creal(a)) / (2 * creal(v)))
                                       : literal_noise(v);
    case OP_POWER:
        return b == rint(creal(b)) ? literal_noise(v) : ROUNDING * norm1(v);
    case OP_NEGATE:
    case OP_MODULUS:
        return op == OP_NEGATE || cimag(a) == 0 ? 0 : ROUNDING * norm1(v);
    case OP_REAL_PART:
    case OP_IMAGINARY_PART:
    case OP_ORDER:
        return 0;
    case OP_CUBE_ROOT:
        return literal_noise(v);
    case OP_GAMMA:
        return a == rint(creal(a)) ? literal_noise(v) : ROUNDING * norm1(v);
    default:
        return a == 0 && v == 1 ? 0 : ROUNDING * norm1(v);
    }
}

double constant_noise(operation op, cplx a, cplx b, cplx v, double noise_a, double noise_b)
{
    const double noise = own_rounding(op, a, b, v) + carried_noise(op, a, b, v, noise_a, noise_b);
    return usable_noise(norm1(v) < DBL_MIN ? with_underflow(noise, op, a, b, noise_a, noise_b) : noise, v);
}
