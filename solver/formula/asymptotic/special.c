#include "solver/formula/asymptotic/special.h"

#include <stdlib.h>

enum { TERMS = 32 }; /* of a function's own series */

/* The series of erfc at infinity diverges. From this argument on, its last term is below rounding. */
static const double FAR_FOR_ERFC = 7;

/* From here on Stirling's formula gives the size of gamma. Its exponent a log a outruns every multiple of a,
 * as a power does that is higher by this little. */
static const double FAR_FOR_GAMMA = 4, STEEPER_BY_LOGARITHM = 0.01;

/* Up to this limit, adding 1 to the argument of log1p would lose digits. */
static const double SMALL_INCREMENT = 0.5;

/* The limit of a value that has one. */
static estimate limit_of(const asymptotic *a)
{
    const log_series *s = asymptotic_series(a);
    return s->count && s->terms[0].power < SAME_POWER ? (estimate){s->terms[0].factor, s->terms[0].error}
                                                      : (estimate){0, 0};
}

/* Whether it grows as a plain power of t, and whether it does so along the positive axis. */
static bool grows_as_power(const asymptotic *a)
{
    return a->rate == 0 && a->series.terms[0].power < -SAME_POWER && a->series.terms[0].logs == 0;
}

static bool grows_positive(const asymptotic *a)
{
    return grows_as_power(a) && cimag(a->series.terms[0].factor) == 0 && creal(a->series.terms[0].factor) > 0;
}

/* constant + sign a */
static void shift(double constant, monomial sign, const asymptotic *a, double *reach, asymptotic *v)
{
    asymptotic first;
    asymptotic_set_constant(&first, constant, 0);
    asymptotic_add(&first, a, sign, reach, v);
}

/* a^exponent times the sum of coefficients[k] a^(step k), whose terms fall. */
static void power_series(const asymptotic *a, int exponent, int step, const cplx *coefficients, double *reach,
                         asymptotic *v)
{
    asymptotic front, small, sum;
    if (exponent == 0)
        asymptotic_set_constant(&front, 1, 0);
    else
        asymptotic_power(a, (estimate){exponent, 0}, reach, &front);
    asymptotic_power(a, (estimate){step, 0}, reach, &small);
    v->known = front.known && small.known;
    if (!v->known)
        return;
    asymptotic_set_bounded(&sum);
    log_series_compose(coefficients, TERMS, DBL_EPSILON, asymptotic_series(&small), &sum.series);
    asymptotic_multiply(&front, &sum, v);
}

/* exp(-a^2) / (a sqrt(pi)) times 1 - 1 / (2 a^2) + 3 / (2 a^2)^2 - ..., and 2 more if a is negative. */
static void erfc_of_large(const asymptotic *a, double *reach, asymptotic *v)
{
    const monomial lead = a->series.terms[0];
    if (cimag(lead.factor) != 0 || !(a->rate > 0 || grows_as_power(a)))
        return;
    cplx coefficients[TERMS] = {M_2_SQRTPI / 2};
    for (int k = 1; k < TERMS; k++)
        coefficients[k] = (0.5 - k) * coefficients[k - 1];
    asymptotic square, gaussian, sum, tail;
    if (a->rate == 0)
        asymptotic_keep_large(&a->series, FAR_FOR_ERFC, reach);
    asymptotic_multiply(a, a, &square);
    asymptotic_exponential(&square, -1, reach, &gaussian);
    power_series(a, -1, -2, coefficients, reach, &sum);
    if (!gaussian.known || !sum.known)
        return;
    asymptotic_multiply(&gaussian, &sum, &tail);
    shift(creal(lead.factor) < 0 ? 2 : 0, PLUS, &tail, reach, v);
}

/* Only its size is given: exp(rate t^-steepness). */
static void set_growing(asymptotic *v, double rate, double steepness)
{
    asymptotic_set_bounded(v);
    v->vague = true;
    v->rate = rate;
    v->steepness = steepness;
}

/* Of a polygamma function, only the first term is given. */
static void gamma_of_large(operation op, int order, const asymptotic *a, double *reach, asymptotic *v)
{
    if (!grows_positive(a))
        return;
    const monomial lead = a->series.terms[0];
    const double size = larger(creal(lead.factor), FAR_FOR_GAMMA);
    asymptotic_keep_large(&a->series, FAR_FOR_GAMMA, reach);
    if (op == OP_GAMMA) {
        set_growing(v, size * (log(size) - 1), STEEPER_BY_LOGARITHM - lead.power);
        return;
    }
    asymptotic first, rest;
    if (order == 0)
        asymptotic_logarithm(a, reach, &first);
    else
        asymptotic_power(a, (estimate){-order, 0}, reach, &first);
    asymptotic_set_bounded(&rest);
    rest.series.order = -lead.power * (order + 1);
    if (first.known)
        asymptotic_add(&rest, &first,
                       (monomial){.factor = order == 0 ? 1 : (order % 2 ? 1 : -1) * tgamma(order)}, reach, v);
}

/* A wave under the envelope 1 / sqrt(a), which grows exponentially unless a is real. */
static void bessel_of_large(int order, const asymptotic *a, double *reach, asymptotic *v)
{
    const monomial lead = a->series.terms[0];
    if (a->rate == 0)
        asymptotic_keep_large(&a->series, FAR_ARGUMENT + abs(order), reach);
    if (cimag(lead.factor) == 0) {
        asymptotic_set_bounded(v);
        v->series.order = a->rate == 0 ? -lead.power / 2 : 0;
    } else if (grows_as_power(a)) {
        set_growing(v, fabs(cimag(lead.factor)), -lead.power);
    }
}

/* See bessel_series. The order is from 0 up. */
static void bessel_of_small(bessel_kind kind, int order, const asymptotic *half, double *reach, asymptotic *v)
{
    long double own[TERMS];
    cplx coefficients[TERMS];
    bessel_series(kind, order, TERMS, own);
    for (int k = 0; k < TERMS; k++)
        coefficients[k] = (double)own[k];
    if (!isnormal(creal(coefficients[0])))
        return;
    if (kind == FIRST_KIND) {
        power_series(half, order, 2, coefficients, reach, v);
        return;
    }
    asymptotic sum, first_kind, logarithm, product;
    power_series(half, -order, 2, coefficients, reach, &sum);
    first_kind.known = false;
    bessel_of_small(FIRST_KIND, order, half, reach, &first_kind);
    asymptotic_logarithm(half, reach, &logarithm);
    if (half->series.count == 0 || !sum.known || !first_kind.known || !logarithm.known)
        return;
    asymptotic_multiply(&logarithm, &first_kind, &product);
    asymptotic_add(&sum, &product, (monomial){0, 0, M_2_PI, ROUNDING}, reach, v);
}

static bool of_bessel(operation op, int order, const asymptotic *a, double *reach, asymptotic *v)
{
    if (asymptotic_is_large(a)) {
        bessel_of_large(order, a, reach, v);
        return true;
    }
    if (limit_of(a).value != 0 || (op == OP_BESSEL_J && order == 0))
        return false;
    asymptotic half, result = {.known = false};
    asymptotic_set_multiple(&half, a, (monomial){.factor = 0.5});
    *reach = smaller(*reach, log_series_reach(asymptotic_series(a), 0, 0, FAR_ARGUMENT));
    bessel_of_small(bessel_kind_of(op), abs(order), &half, reach, &result);
    if (result.known)
        asymptotic_set_multiple(v, &result, order < 0 && order % 2 ? MINUS : PLUS);
    return true;
}

/* The function at constant + sign h, a regular point. */
static void beside_pole(operation op, int order, double constant, monomial sign, const asymptotic *h,
                        double *reach, asymptotic *v)
{
    asymptotic argument;
    shift(constant, sign, h, reach, &argument);
    asymptotic_compose(op, order, &argument.series, reach, v);
}

/* At a = h - n, the recurrence and reflection give
 *     gamma(a) = (-1)^n gamma(1 + h) gamma(1 - h) / (h gamma(n + 1 - h)),
 * and for the polygamma function f of order m
 *     f(a) = f(1 + h) + (-1)^m (f(n + 1 - h) - f(1 - h) - m! / h^(m + 1)). */
static void gamma_at_pole(operation op, int order, const asymptotic *a, double n, double *reach,
                          asymptotic *v)
{
    asymptotic h, above, below, mirrored, pole, first, second;
    shift(n, PLUS, a, reach, &h);
    beside_pole(op, order, 1, PLUS, &h, reach, &above);
    beside_pole(op, order, 1, MINUS, &h, reach, &below);
    beside_pole(op, order, n + 1, MINUS, &h, reach, &mirrored);
    asymptotic_power(&h, (estimate){-order - 1, 0}, reach, &pole);
    if (h.series.count == 0 || !mirrored.known || !pole.known)
        return;
    if (op == OP_GAMMA) {
        asymptotic_multiply(&above, &below, &first);
        asymptotic_multiply(&first, &pole, &second);
        asymptotic_set_multiple(&first, &second, fmod(n, 2) == 0 ? PLUS : MINUS);
        asymptotic_divide(&first, &mirrored, reach, v);
    } else {
        asymptotic_add(&mirrored, &below, MINUS, reach, &first);
        asymptotic_add(&first, &pole, (monomial){.factor = -tgamma(order + 1)}, reach, &second);
        asymptotic_add(&above, &second, order % 2 ? MINUS : PLUS, reach, v);
    }
}

static bool of_gamma(operation op, int order, const asymptotic *a, double *reach, asymptotic *v)
{
    if (asymptotic_is_large(a)) {
        gamma_of_large(op, order, a, reach, v);
        return true;
    }
    const estimate limit = limit_of(a);
    if (distance_from_gamma_pole(limit.value) > 4 * limit.error) /* the margin with which series cancel */
        return false;
    gamma_at_pole(op, order, a, -rint(creal(limit.value)), reach, v);
    return true;
}

bool asymptotic_special(operation op, int order, const asymptotic *a, double *reach, asymptotic *v)
{
    asymptotic inner;
    v->known = false;
    if (is_bessel(op))
        return of_bessel(op, order, a, reach, v);
    if (has_gamma_poles(op))
        return of_gamma(op, order, a, reach, v);
    if (!asymptotic_is_large(a) && (op != OP_LOG1P || norm1(limit_of(a).value) < SMALL_INCREMENT))
        return false;
    if (op == OP_ERFC) {
        erfc_of_large(a, reach, v);
    } else if (op == OP_LOG1P) {
        shift(1, PLUS, a, reach, &inner);
        asymptotic_logarithm(&inner, reach, v);
    } else {
        asymptotic_exponential(a, 1, reach, &inner);
        if (inner.known)
            shift(-1, PLUS, &inner, reach, v);
    }
    return true;
}
