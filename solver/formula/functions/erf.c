/* erf and erfc: near the imaginary axis by the Maclaurin series, elsewhere by Laplace's continued fraction.
 */
#include "solver/formula/functions/special.h"

/* The series cancels by exp(2 Re(z)^2). At these real parts that has used up most of the 11 bits that long
 * double has to spare: sooner for erfc, which is a small difference there. */
static const double ERF_SERIES_END = 1.75, ERFC_SERIES_END = 1;

/* From this |z| on, a short fraction reaches rounding at any angle. */
static const double FAR = 8;
enum { SHORT_FRACTION = 24, LONGEST_SERIES = 300 };

/* Nearer to 0, n terms of the fraction miss by about exp(-2 sqrt(2 n) Re z). So it takes this many over
 * Re(z)^2. */
static const double FRACTION_TERMS = 360;

static long_cplx erf_by_series(cplx z)
{
    const long_cplx square = -(long_cplx)z * z;
    long_cplx term = z, sum = z;
    for (int k = 1; k < LONGEST_SERIES && long_norm1(term) > 1e-20 * long_norm1(sum); k++) {
        term *= square / k;
        sum += term / (2 * k + 1);
    }
    return M_2_SQRTPIl * sum;
}

/* exp(z^2) erfc z */
static cplx scaled_erfc(cplx z)
{
    cplx fraction = z;
    for (int k = norm1(z) < FAR ? SHORT_FRACTION + (int)(FRACTION_TERMS / (creal(z) * creal(z)))
                                : SHORT_FRACTION;
         k > 0; k--)
        fraction = z + 0.5 * k / fraction;
    return M_2_SQRTPI / 2 / fraction;
}

/* For Re z >= 0. */
static long_cplx right_erfc(cplx z)
{
    if (creal(z) < ERFC_SERIES_END && fabs(cimag(z)) < FAR)
        return 1 - erf_by_series(z);
    const long_cplx value = cexpl(-(long_cplx)z * z) * scaled_erfc(z);
    return creal(z) == 0 ? CMPLX(1, cimagl(value)) : value;
}

cplx complex_erf(cplx z)
{
    const double sign = creal(z) < 0 ? -1 : 1;
    if (fabs(creal(z)) < ERF_SERIES_END && fabs(cimag(z)) < FAR)
        return (cplx)erf_by_series(z);
    return sign * (cplx)(1 - right_erfc(sign * z));
}

cplx complex_erfc(cplx z)
{
    return (cplx)(creal(z) < 0 ? 2 - right_erfc(-z) : right_erfc(z));
}

long_cplx log_erfc(cplx z)
{
    return clogl(scaled_erfc(z)) - (long_cplx)z * z;
}
