/* The gamma function and the derivatives of its logarithm. A recurrence moves the argument far enough to the
 * right for Stirling's series, and reflection serves the left half plane. */
#include "solver/formula/functions/special.h"

/* The Bernoulli numbers B_2, B_4 and so on. */
static const long double BERNOULLI[] = {1.0L / 6,       -1.0L / 30,      1.0L / 42, -1.0L / 30,
                                        5.0L / 66,      -691.0L / 2730,  7.0L / 6,  -3617.0L / 510,
                                        43867.0L / 798, -174611.0L / 330};
enum { BERNOULLI_COUNT = sizeof BERNOULLI / sizeof *BERNOULLI };

/* Those terms reach the rounding of long double where |z| is above FAR, and so much more for each derivative.
 */
static const double FAR = 15, FURTHER_PER_ORDER = 1.5;

static long_cplx right_log_gamma(long_cplx z)
{
    long_cplx passed = 1;
    for (; creall(z) < FAR && fabsl(cimagl(z)) < FAR; z += 1)
        passed *= z;
    const long_cplx inverse_square = 1 / (z * z);
    long_cplx sum = 0;
    for (int k = BERNOULLI_COUNT; k > 0; k--)
        sum = sum * inverse_square + BERNOULLI[k - 1] / (2 * k * (2 * k - 1));
    return (z - 0.5L) * clogl(z) - z + sum / z + clogl(sqrtl(2 * M_PIl) / passed);
}

long_cplx log_gamma(cplx z)
{
    if (creal(z) > 0)
        return right_log_gamma(z);
    const double whole = rint(creal(z)); /* taken off first, so that the sine keeps its digits near a pole */
    const long_cplx sine = csinl(M_PIl * (z - whole)) * (fmod(whole, 2) == 0 ? 1 : -1);
    return clogl(M_PIl / sine) - right_log_gamma(1 - (long_cplx)z);
}

/* The sum of (z + k)^-s over k >= 0, for Re z >= 0, by the Euler-Maclaurin formula. For s = 1 it diverges,
 * and this is its finite part, -gamma'(z) / gamma(z). */
static long_cplx hurwitz_zeta(int s, long_cplx z)
{
    const double far = FAR + FURTHER_PER_ORDER * s;
    long_cplx sum = 0;
    for (; creall(z) < far && fabsl(cimagl(z)) < far; z += 1)
        sum += long_power(1 / z, s);
    const long_cplx inverse = 1 / z, first = long_power(inverse, s);
    long_cplx factor = first * inverse * s / 2;
    for (int k = 1; k <= BERNOULLI_COUNT; k++) {
        sum += BERNOULLI[k - 1] * factor;
        factor *= inverse * inverse * ((s + 2.0L * k - 1) * (s + 2 * k) / ((2 * k + 1) * (2 * k + 2)));
    }
    return sum + first / 2 + (s == 1 ? -clogl(z) : first * z / (s - 1));
}

cplx polygamma(int order, cplx z)
{
    if (distance_from_gamma_pole(z) == 0)
        return INFINITY;
    const int s = order + 1, sign = s % 2 ? -1 : 1;
    const long_cplx near = z - (long double)smaller(floor(creal(z)), 0);
    long_cplx sum = hurwitz_zeta(s, near);
    if (creal(z) < 0) /* the terms between z and `near`, mirrored. 1 - near is formed without rounding */
        sum += sign *
               (hurwitz_zeta(s, (1 + (long double)floor(creal(z))) - z) - hurwitz_zeta(s, 1 - (long_cplx)z));
    for (int k = 2; k <= order; k++)
        sum *= k;
    return (cplx)(sign * sum);
}

/* On either side, pole number j is at least sqrt(distance^2 + j^2) away, and an integral bounds their sum. */
double polygamma_bound(int order, double distance)
{
    return tgamma(order + 1) * (2 / distance + M_PI) / pow(distance, order);
}
