/* Enclosures of gamma, polygamma and Bessel functions. On the real line they come from where each is
 * monotone. Off it they are discs about the value at the centre, by Taylor's theorem with a bound on the
 * remainder. */
#include "solver/formula/evaluate/interval.h"

#include <stdlib.h>

static const double LEAST_GAMMA = 0.8856; /* on the positive axis */

/* Y of order 0 rises up to 2.197, and the extrema of any Bessel function are more than pi apart. */
static const double RISE_OF_Y = 2, EXTREMA_APART = 3;

static double real_value(operation op, double x, int order)
{
    return creal(elementary(op, x, order));
}

static interval either(interval a, interval b)
{
    return (interval){smaller(a.low, b.low), larger(a.high, b.high)};
}

static interval with_sign(interval a, bool negated)
{
    return negated ? (interval){-a.high, -a.low} : a;
}

static cplx centre_of(box a)
{
    return CMPLX(a.re.low / 2 + a.re.high / 2, a.im.low / 2 + a.im.high / 2);
}

static double radius_of(box a)
{
    return hypot(interval_width(a.re), interval_width(a.im)) / 2;
}

static box disc(cplx centre, double radius)
{
    return is_finite(centre) && radius < INFINITY ? box_clip(WHOLE_PLANE, box_at(centre), radius)
                                                  : WHOLE_PLANE;
}

double box_distance_from_gamma_pole(box a)
{
    const double pole = smaller(rint(creal(centre_of(a))), 0);
    const double along = larger(larger(a.re.low - pole, pole - a.re.high), 0);
    return hypot(along, box_smallest((box){.im = a.im}));
}

/* The derivative of the logarithm of gamma or polygamma, whose value at x is given. */
static double relative_slope(operation op, double x, int order, double value)
{
    return op == OP_GAMMA ? real_value(OP_POLYGAMMA, x, 0) : real_value(op, x, order + 1) / value;
}

/* Between two poles, a polygamma function of even order rises. For the others and for gamma the logarithm of
 * the modulus is convex, so that it lies above its tangents at the ends. An end may be a pole. */
static interval real_gamma(operation op, interval a, int order)
{
    if (smaller(ceil(a.high) - 1, 0) > a.low || a.low == -INFINITY)
        return WHOLE_LINE;
    const double limit = op == OP_POLYGAMMA && order > 0 ? 0 : INFINITY;
    const double first = real_value(op, a.low, order);
    const double last = a.high < INFINITY ? real_value(op, a.high, order) : limit;
    if (op == OP_POLYGAMMA && order % 2 == 0)
        return interval_hull(distance_from_gamma_pole(a.low) == 0 ? -INFINITY : first, last);
    interval size = interval_hull(fabs(first), fabs(last));
    const double fall = -relative_slope(op, a.low, order, first);
    const double rise = relative_slope(op, a.high, order, last);
    const bool from_pole = distance_from_gamma_pole(a.low) == 0, to_pole = !isfinite(rise);
    if ((from_pole || fall > 0) && (to_pole || rise > 0)) {
        const double width = interval_width(a), least = op == OP_GAMMA && a.low >= 0 ? LEAST_GAMMA : 0;
        size.low = larger(from_pole ? 0 : fabs(first) * exp(-fall * width), least);
        size.low = larger(to_pole ? 0 : fabs(last) * exp(-rise * width), size.low);
    }
    return with_sign(size, op == OP_GAMMA && a.low < 0 && fmod(floor(a.low), 2) != 0);
}

/* How far a polygamma function moves from the centre of a box. The order -1 stands for log gamma. */
static double polygamma_change(box a, int order)
{
    const double radius = radius_of(a), distance = box_distance_from_gamma_pole(a);
    const double slope = modulus(elementary(OP_POLYGAMMA, centre_of(a), order + 1));
    return radius * (slope + radius / 2 * polygamma_bound(order + 2, distance));
}

static box complex_gamma(operation op, box a, int order)
{
    const cplx value = elementary(op, centre_of(a), order);
    if (op == OP_POLYGAMMA)
        return disc(value, polygamma_change(a, order));
    return disc(value, modulus(value) * expm1(polygamma_change(a, -1)));
}

/* Beyond x = n both J^2 + Y^2 and f^2 + f'^2 / (1 - n^2 / x^2) fall, so either bounds all later extrema. */
static interval oscillating_bessel(operation op, interval a, int order)
{
    const bessel_kind kind = bessel_kind_of(op);
    const double first = real_value(op, a.low, order), slope = creal(bessel_slope(kind, order, a.low, first));
    const double other = real_value(op == OP_BESSEL_J ? OP_BESSEL_Y : OP_BESSEL_J, a.low, order);
    const double ratio = order == 0 ? 0 : order / a.low;
    const double peak = smaller(hypot(first, slope / sqrt(1 - ratio * ratio)), hypot(first, other));
    if (!(interval_width(a) < EXTREMA_APART))
        return interval_hull(-peak, peak);
    const double last = real_value(op, a.high, order),
                 last_slope = creal(bessel_slope(kind, order, a.high, last));
    const interval ends = interval_hull(first, last);
    return (interval){slope < 0 && last_slope > 0 ? -peak : ends.low,
                      slope > 0 && last_slope < 0 ? peak : ends.high};
}

/* For an order from 0 up. Up to x = order the function is monotone. */
static interval real_bessel(operation op, interval a, int order)
{
    if (a.low < 0) { /* J is even or odd */
        const interval left =
            with_sign(real_bessel(op, (interval){larger(-a.high, 0), -a.low}, order), order % 2);
        return a.high > 0 ? either(left, real_bessel(op, (interval){0, a.high}, order)) : left;
    }
    const double turn = op == OP_BESSEL_Y ? larger(order, RISE_OF_Y) : order;
    if (a.low >= turn)
        return oscillating_bessel(op, a, order);
    const interval rise =
        interval_hull(real_value(op, a.low, order), real_value(op, smaller(a.high, turn), order));
    return a.high > turn ? either(rise, oscillating_bessel(op, (interval){turn, a.high}, order)) : rise;
}

/* |J(z)| is at most exp(|Im z|), times |z / 2|^n / n! if that is below 1. Then it holds for higher orders
 * too. */
static double largest_j(box a, int order)
{
    const double size = box_apply(OP_MODULUS, a, a, true).re.high;
    const double power = order > 0 ? (double)(powl(size / 2, order) / tgammal(order + 1)) : 1;
    return smaller(power, 1) * exp(box_largest((box){.im = a.im}));
}

/* By Bessel's equation, |f''| <= |f'| / |z| + (1 + n^2 / |z|^2) |f|. So no derivative outgrows those of an
 * exponential with the rate below. Near 0 that says nothing, and J has a bound of its own. */
static box complex_bessel(operation op, box a, int order)
{
    const cplx centre = centre_of(a), value = elementary(op, centre, order);
    if (!is_finite(value))
        return WHOLE_PLANE;
    const double slope = modulus(bessel_slope(bessel_kind_of(op), order, centre, value)),
                 radius = radius_of(a);
    const double nearest = box_smallest(a), rate = hypot(1, order / nearest) + 1 / nearest;
    const double remainder = larger(modulus(value), slope / rate) * (expm1(rate * radius) - rate * radius);
    if (op == OP_BESSEL_Y) /* it jumps by 4 i J across its cut */
        return disc(value,
                    slope * radius + remainder + (box_straddles_cut(op, a) ? 4 * largest_j(a, order) : 0));
    const double curved = radius * radius / 2 * largest_j(a, order - 2);
    return box_clip(disc(value, slope * radius + smaller(remainder, curved)), box_at(0), largest_j(a, order));
}

/* On the imaginary axis J is i^order times a real function, whose modulus grows with the distance from 0. */
static box imaginary_j(interval height, int order)
{
    const cplx nearest = CMPLX(0, larger(height.low, smaller(height.high, 0)));
    const box ends = box_between(elementary(OP_BESSEL_J, CMPLX(0, height.low), order),
                                 elementary(OP_BESSEL_J, CMPLX(0, height.high), order));
    const box least = box_at(elementary(OP_BESSEL_J, nearest, order));
    return (box){either(ends.re, least.re), either(ends.im, least.im)};
}

box box_special(operation op, box a, box order)
{
    if (op != OP_GAMMA && !isfinite(order.re.low))
        return WHOLE_PLANE;
    const int n = op == OP_GAMMA ? 0 : (int)order.re.low;
    if (has_gamma_poles(op))
        return box_is_real(a) ? (box){.re = real_gamma(op, a.re, n)} : complex_gamma(op, a, n);
    const bool real = box_is_real(a) && (op == OP_BESSEL_J || a.re.low >= 0), negated = n < 0 && n % 2;
    const bool imaginary = op == OP_BESSEL_J && a.re.low == 0 && a.re.high == 0 && isfinite(box_largest(a));
    const box v = real        ? (box){.re = real_bessel(op, a.re, abs(n))}
                  : imaginary ? imaginary_j(a.im, abs(n))
                              : complex_bessel(op, a, abs(n));
    return (box){with_sign(v.re, negated), with_sign(v.im, negated)};
}
