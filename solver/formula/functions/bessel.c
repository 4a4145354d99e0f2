/* Bessel functions of whole order. libm has them on the positive real axis. Off it, power series serve near
 * 0. Further out the Hankel function H = J + i Y leads: in the upper half plane it grows with the order, so
 * its recurrence is stable, and J follows from it by their Wronskian. */
#include "solver/formula/functions/special.h"

#include <stdlib.h>

static const long double EULER_GAMMA = 0.577215664901532860606512090082402431L;

/* Up to this |z|, so many terms of the power series reach the rounding of long double. */
static const double SERIES_END = 3;
enum { SERIES_LENGTH = 20 };

/* From there on, the trapezoidal rule with this step and so many nodes does so for Hankel's integral. */
static const long double STEP = 0.21875L;
enum { STEPS = 34 };

/* From this |z| on, the terms of Hankel's asymptotic series fall below that rounding before they rise again.
 */
static const double FAR = 30, NEGLIGIBLE = 1e-21;

/* While H has grown by less than this, the recurrence of its partner loses little: the square of it. */
static const double MILD_GROWTH = 4;

/* The Wronskian's series falls as the square of the growth of H, and ends at this growth. */
static const double FULL_GROWTH = 1e11;

/* The exponential of this imaginary part overflows a long double. */
static const double HIGHEST = 11000;

/* A solution of the recurrence at some order, and at the next. */
typedef struct {
    long_cplx here, next;
} neighbours;

void bessel_series(bessel_kind kind, int order, int terms, long double *out)
{
    int k = 0;
    long double digammas = -2 * EULER_GAMMA; /* digamma(j + 1) + digamma(order + j + 1) */
    if (kind == SECOND_KIND) {
        for (; k < order && k < terms; k++)
            out[k] = k == 0 ? -tgammal(order) / M_PIl : out[k - 1] / (k * (order - k));
        for (int j = 1; j <= k; j++)
            digammas += 1.0L / j;
    }
    long double term = 1 / tgammal(order + 1);
    for (int j = 1; k < terms; j++, k++) {
        out[k] = kind == FIRST_KIND ? term : -digammas * term / M_PIl;
        term /= -j * (order + j);
        digammas += 1.0L / j + 1.0L / (order + j);
    }
}

static long_cplx by_series(bessel_kind kind, int order, long_cplx z)
{
    long double coefficients[SERIES_LENGTH];
    bessel_series(kind, order, SERIES_LENGTH, coefficients);
    long_cplx sum = 0;
    for (int k = SERIES_LENGTH; k-- > 0;)
        sum = sum * (z * z / 4) + coefficients[k];
    if (kind == FIRST_KIND)
        return sum * long_power(z / 2, order);
    return sum * long_power(2 / z, order) + M_2_PIl * clogl(z / 2) * by_series(FIRST_KIND, order, z);
}

/* Hankel's integral for the order n, over gamma(n + 1/2), is that of exp(-s^2) s^(2 n) (1 + w s^2)^(n - 1/2)
 * over the real line. These two give it for n = 0 and 1. */
static neighbours integrals_by_rule(long_cplx w)
{
    const long double decay = expl(-STEP * STEP);
    long double weight = 1, ratio = decay;
    neighbours sums = {0.5L, 0};
    for (int k = 1; k < STEPS; k++, ratio *= decay * decay) {
        const long double square = k * k * STEP * STEP;
        const long_cplx root = csqrtl(1 + square * w);
        weight *= ratio;
        sums.here += weight / root;
        sums.next += weight * square * root;
    }
    return (neighbours){M_2_SQRTPIl * STEP * sums.here, 2 * M_2_SQRTPIl * STEP * sums.next};
}

static neighbours integrals_by_series(long_cplx w)
{
    neighbours terms = {1, 1}, sums = terms;
    for (int k = 1; long_norm1(terms.next) > NEGLIGIBLE; k++) {
        const long double square = (k - 0.5L) * (k - 0.5L);
        terms = (neighbours){terms.here * w * (-square / k), terms.next * w * ((1 - square) / k)};
        sums = (neighbours){sums.here + terms.here, sums.next + terms.next};
    }
    return sums;
}

/* J + sign i Y at the orders 0 and 1. The sign -1 needs |z| >= FAR. */
static neighbours hankel_start(int sign, long_cplx z)
{
    const long_cplx turn = sign * I, front = (1 - turn) * cexpl(turn * z) / csqrtl(M_PIl * z);
    const neighbours integrals = (cabsl(z) < FAR ? integrals_by_rule : integrals_by_series)(turn / (2 * z));
    return (neighbours){front * integrals.here, -turn * front * integrals.next};
}

static neighbours recur(neighbours f, int from, int to, long_cplx two_over_z)
{
    for (int k = from + 1; k <= to; k++)
        f = (neighbours){f.next, k * two_over_z * f.next - f.here};
    return f;
}

/* By the Wronskian, J / H falls by -2 i / (pi z H_k H_(k + 1)) from the order k to the next, and it ends at
 * 0. */
static long_cplx by_wronskian(int order, neighbours hankel, long_cplx two_over_z)
{
    long_cplx sum = 0;
    neighbours growth = {1, hankel.next / hankel.here};
    for (int k = order; long_norm1(growth.here) < FULL_GROWTH; k++) {
        sum += 1 / (growth.here * growth.next);
        growth = recur(growth, k, k + 1, two_over_z);
    }
    return -I * M_1_PIl * two_over_z * sum / hankel.here;
}

static long_cplx by_hankel(bessel_kind kind, int order, long_cplx z)
{
    const long_cplx two_over_z = 2 / z;
    const neighbours start = hankel_start(1, z), hankel = recur(start, 0, order, two_over_z);
    const bool mild = cabsl(z) >= FAR && cabsl(hankel.here) < MILD_GROWTH * cabsl(start.here);
    const long_cplx first = mild ? (hankel.here + recur(hankel_start(-1, z), 0, order, two_over_z).here) / 2
                                 : by_wronskian(order, hankel, two_over_z);
    return kind == FIRST_KIND ? first : I * (first - hankel.here);
}

/* The recurrence to higher orders would gather rounding in double. */
static long double on_real_axis(bessel_kind kind, int order, double x)
{
    if (order > 1)
        return kind == FIRST_KIND ? jnl(order, x) : ynl(order, x);
    return kind == FIRST_KIND ? jn(order, x) : yn(order, x);
}

static long_cplx in_first_quadrant(bessel_kind kind, int order, cplx z)
{
    if (cimag(z) == 0)
        return on_real_axis(kind, order, creal(z));
    if (!is_finite(z))
        return NAN;
    const long_cplx value = cimag(z) > HIGHEST        ? INFINITY
                            : modulus(z) < SERIES_END ? by_series(kind, order, z)
                                                      : by_hankel(kind, order, z);
    if (kind == SECOND_KIND || creal(z) != 0)
        return value;
    /* On the imaginary axis J is i^order times a positive number. */
    const long double size = order % 4 < 2 ? cabsl(value) : -cabsl(value);
    return order % 2 ? __builtin_complex(0.0L, size) : size;
}

long_cplx bessel(bessel_kind kind, int order, cplx z)
{
    const cplx mirrored = CMPLX(fabs(creal(z)), fabs(cimag(z)));
    const bool left = creal(z) < 0;
    long_cplx value = in_first_quadrant(kind, abs(order), mirrored);
    if (left && kind == SECOND_KIND)
        value -= 2 * I * in_first_quadrant(FIRST_KIND, abs(order), mirrored);
    if (left != (cimag(z) < 0))
        value = conjl(value);
    return order % 2 && left != (order < 0) ? -value : value;
}

cplx bessel_slope(bessel_kind kind, int order, cplx z, cplx value)
{
    if (order == 0)
        return (cplx)-bessel(kind, 1, z);
    if (value == 0) /* z may be 0 too */
        return (cplx)(bessel(kind, order - 1, z) - bessel(kind, order + 1, z)) / 2;
    return order * (value / z) - (cplx)bessel(kind, order + 1, z);
}
