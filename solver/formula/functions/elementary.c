#include "solver/formula/functions/elementary.h"

/* Whole powers up to this are multiplied out, which is exact for small Gaussian integers. */
enum { LONGEST_POWER = 64 };

/* An order may miss a whole number by this share of it, as 0.1 * 30 does. */
static const double ORDER_ROUNDING = 4 * DBL_EPSILON;

/* Beyond this argument exp(z) - 1 is exp(z); below this one 1 + z would lose digits. */
static const double LARGE_EXPONENT = 40, SMALL_INCREMENT = 0.5;

/* Beyond this, the rounding of its argument costs gamma half its digits. It then counts as not finite, so
 * that no quotient of two is read as a limit at infinity. */
static const double FURTHEST_GAMMA = 1e7;

/* Rounded once, from long double, so that factorials are exact. */
static double real_gamma(double a)
{
    return distance_from_gamma_pole(a) == 0 ? INFINITY : (double)tgammal(a);
}

/* sin(pi a), held at 1 from a = 1/2 on. */
static double real_gamma_poles(double a)
{
    const double whole = rint(a);
    return a >= 0.5 ? 1 : sin(M_PI * (a - whole)) * (fmod(whole, 2) == 0 ? 1 : -1);
}

static double whole_order(double a)
{
    const double whole = rint(a);
    const bool fits =
        fabs(whole) <= HIGHEST_BESSEL_ORDER && fabs(a - whole) <= ORDER_ROUNDING * (1 + fabs(whole));
    return fits ? whole : NAN;
}

double elementary_real(operation op, double a)
{
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_MODULUS:
        return fabs(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_EXP:
        return exp(a);
    case OP_LOG:
        return log(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_TAN:
        return tan(a);
    case OP_SINH:
        return sinh(a);
    case OP_COSH:
        return cosh(a);
    case OP_TANH:
        return tanh(a);
    case OP_SECH:
        return 1 / cosh(a);
    case OP_ASIN:
        return asin(a);
    case OP_ACOS:
        return acos(a);
    case OP_ATAN:
        return atan(a);
    case OP_ASINH:
        return asinh(a);
    case OP_ACOSH:
        return acosh(a);
    case OP_ATANH:
        return atanh(a);
    case OP_ERF:
        return erf(a);
    case OP_SINC:
        return a == 0 ? 1 : sin(a) / a;
    case OP_EXPM1:
        return expm1(a);
    case OP_LOG1P:
        return log1p(a);
    case OP_ERFC:
        return erfc(a);
    case OP_GAMMA:
        return real_gamma(a);
    case OP_GAMMA_POLES:
        return real_gamma_poles(a);
    case OP_CUBE_ROOT:
        return (double)cbrtl(a);
    case OP_ORDER:
        return whole_order(a);
    default:
        return NAN;
    }
}

/* From |Re z| = 20 on, exp(-2 |z|) is below rounding beside 1, and cosh would overflow long before sech
 * underflows. */
static cplx complex_sech(cplx z)
{
    const cplx small = cexp(creal(z) < 0 ? z : -z);
    return fabs(creal(z)) < 20 ? 1 / ccosh(z) : 2 * small;
}

/* With cos y - 1 = -2 sin(y / 2)^2, the 1 cancels on paper. */
static cplx complex_expm1(cplx z)
{
    const double x = creal(z), y = cimag(z), sine = sin(y / 2);
    return x > LARGE_EXPONENT ? cexp(z) : CMPLX(expm1(x) * cos(y) - 2 * sine * sine, exp(x) * sin(y));
}

static cplx complex_log1p(cplx z)
{
    const double x = creal(z), y = cimag(z);
    return norm1(z) < SMALL_INCREMENT ? CMPLX(log1p(x * (2 + x) + y * y) / 2, atan2(y, 1 + x)) : clog(1 + z);
}

static cplx complex_function(operation op, cplx a)
{
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_MODULUS:
        return cabs(a);
    case OP_SQRT:
        return csqrt(a);
    case OP_EXP:
        return cexp(a);
    case OP_LOG:
        return clog(a);
    case OP_SIN:
        return csin(a);
    case OP_COS:
        return ccos(a);
    case OP_TAN:
        return ctan(a);
    case OP_SINH:
        return csinh(a);
    case OP_COSH:
        return ccosh(a);
    case OP_TANH:
        return ctanh(a);
    case OP_SECH:
        return complex_sech(a);
    case OP_ASIN:
        return casin(a);
    case OP_ACOS:
        return cacos(a);
    case OP_ATAN:
        return catan(a);
    case OP_ASINH:
        return casinh(a);
    case OP_ACOSH:
        return cacosh(a);
    case OP_ATANH:
        return catanh(a);
    case OP_ERF:
        return complex_erf(a);
    case OP_SINC:
        return csin(a) / a;
    case OP_EXPM1:
        return complex_expm1(a);
    case OP_LOG1P:
        return complex_log1p(a);
    case OP_ERFC:
        return complex_erfc(a);
    case OP_GAMMA:
        return (cplx)cexpl(log_gamma(a));
    case OP_GAMMA_POLES:
        return CMPLX(real_gamma_poles(creal(a)), M_PI * cimag(a));
    case OP_REAL_PART:
        return creal(a);
    case OP_IMAGINARY_PART:
        return cimag(a);
    case OP_ARGUMENT:
        return carg(a);
    default:
        return NAN;
    }
}

static cplx complex_power(cplx a, cplx b)
{
    if (a == 0)
        return creal(b) > 0 ? 0 : NAN;
    if (b == 0.5)
        return csqrt(a);
    if (cimag(b) != 0 || creal(b) != rint(creal(b)) || fabs(creal(b)) > LONGEST_POWER)
        return cexp(b * clog(a));
    cplx result = 1;
    for (int n = (int)fabs(creal(b)); n > 0; n /= 2, a *= a)
        if (n % 2)
            result *= a;
    return creal(b) < 0 ? 1 / result : result;
}

/* The sign of a zero is an accident of the arithmetic, and must not pick the side of a cut. */
static cplx without_negative_zero(cplx z)
{
    return CMPLX(creal(z) + 0.0, cimag(z) + 0.0);
}

cplx elementary(operation op, cplx a, cplx b)
{
    const bool real = cimag(a) == 0 && (cimag(b) == 0 || !is_binary(op));
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return real ? creal(a) * creal(b) : a * b;
    case OP_DIVIDE:
        if (!is_finite(b) &&
            norm1(a) > HUGE_DIVIDEND) /* the divisor overflowed, and the quotient need not be 0 */
            return NAN;
        return real ? creal(a) / creal(b) : a / b;
    case OP_POWER:
        if (real && (creal(a) >= 0 || creal(b) == rint(creal(b))))
            return pow(creal(a), creal(b));
        return complex_power(without_negative_zero(a), b);
    case OP_POLYGAMMA:
        return is_finite(a) ? polygamma((int)creal(b), a) : NAN;
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        return is_finite(b) ? (cplx)bessel(bessel_kind_of(op), (int)creal(b), a) : NAN;
    default:
        break;
    }
    const double on_line = real ? elementary_real(op, creal(a)) : NAN;
    return isnan(on_line) ? complex_function(op, without_negative_zero(a)) : on_line;
}

static scaled scaled_of_logarithm(long_cplx logarithm, bool real)
{
    const long double exponent = rintl(creall(logarithm) * M_LOG2El);
    if (fabsl(exponent) > 1 / DBL_EPSILON) /* no digit is left, and only the size is known */
        return (scaled){1, copysign(1 / DBL_EPSILON, (double)exponent)};
    const cplx mantissa = (cplx)cexpl(logarithm - exponent * M_LN2l);
    return (scaled){real ? creal(mantissa) : mantissa, (double)exponent};
}

static scaled scaled_of_long(long_cplx value)
{
    const long double size = long_norm1(value);
    if (size == 0 || !isfinite(size))
        return (scaled){size == 0 ? 0 : NAN, 0};
    const int exponent = ilogbl(size);
    return (scaled){CMPLX(scalbnl(creall(value), -exponent), scalbnl(cimagl(value), -exponent)), exponent};
}

scaled elementary_wide(operation op, cplx a, cplx b)
{
    if (is_bessel(op))
        return scaled_of_long(bessel(bessel_kind_of(op), (int)creal(b), a));
    if (op == OP_ERFC && is_finite(a) && creal(a) >= 1)
        return scaled_of_logarithm(log_erfc(a), cimag(a) == 0);
    if (op == OP_GAMMA && norm1(a) < FURTHEST_GAMMA && distance_from_gamma_pole(a) > 0)
        return scaled_of_logarithm(log_gamma(a), cimag(a) == 0);
    return scaled_of_long(elementary(op, a, b));
}
