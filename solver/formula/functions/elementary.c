#include "solver/formula/functions/elementary.h"

/* Whole powers up to this are multiplied out, which is exact for small Gaussian integers. */
enum { LONGEST_POWER = 64 };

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
    default:
        return NAN;
    }
}

/* Near the imaginary axis the Maclaurin series, which cancels by exp(2 Re(z)^2) and so is summed in long
 * double; elsewhere Laplace's continued fraction for erfc. At Re z = 1.75 that cancellation uses up most of
 * the 11 bits that long double has to spare. The counts of terms are enough for rounding in each region. */
static cplx complex_erf(cplx z)
{
    const double sign = creal(z) < 0 ? -1 : 1;
    z *= sign;
    if (creal(z) < 1.75 && fabs(cimag(z)) < 8) {
        const long double complex square = -(long double complex)z * z;
        long double complex term = z, sum = z;
        for (int k = 1; k < 300 && norm1((cplx)term) > 1e-20 * norm1((cplx)sum); k++) {
            term *= square / k;
            sum += term / (2 * k + 1);
        }
        return sign * M_2_SQRTPI * (cplx)sum;
    }
    cplx fraction = z;
    for (int k = norm1(z) < 8 ? 120 : 24; k > 0; k--)
        fraction = z + 0.5 * k / fraction;
    const cplx result = sign * (1 - M_2_SQRTPI / 2 * cexp(-z * z) / fraction);
    return creal(z) == 0 ? CMPLX(0, cimag(result)) : result;
}

/* From |Re z| = 20 on, exp(-2 |z|) is below rounding beside 1, and cosh would overflow long before sech
 * underflows. */
static cplx complex_sech(cplx z)
{
    const cplx small = cexp(creal(z) < 0 ? z : -z);
    return fabs(creal(z)) < 20 ? 1 / ccosh(z) : 2 * small;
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
    default:
        break;
    }
    const double on_line = real ? elementary_real(op, creal(a)) : NAN;
    return isnan(on_line) ? complex_function(op, without_negative_zero(a)) : on_line;
}
