#include "solver/formula/evaluate/interval.h"

static const box UNIT = {{1, 1}, {0, 0}};

/* In a box this near to 0, exp(a) - 1 and log(1 + a) would lose digits. */
static const double NEAR_ZERO = 0.25;

static interval add(interval a, interval b)
{
    return interval_hull(a.low + b.low, a.high + b.high);
}

static interval negate(interval a)
{
    return (interval){-a.high, -a.low};
}

/* An infinite end stands for a large number, so 0 times it is 0. */
static double product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static interval multiply(interval a, interval b)
{
    const double p = product(a.low, b.low), q = product(a.low, b.high);
    const double r = product(a.high, b.low), s = product(a.high, b.high);
    return (interval){smaller(smaller(p, q), smaller(r, s)), larger(larger(p, q), larger(r, s))};
}

static interval absolute(interval a)
{
    return (interval){larger(larger(a.low, -a.high), 0), larger(-a.low, a.high)};
}

static interval square(interval a)
{
    a = absolute(a);
    return (interval){a.low * a.low, a.high * a.high};
}

static interval invert(interval a)
{
    if (a.low < 0 && a.high > 0)
        return WHOLE_LINE;
    return (interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

static interval monotone(operation op, interval a)
{
    return interval_hull(elementary_real(op, a.low), elementary_real(op, a.high));
}

/* Whether a holds phase + k period for some whole k. */
static bool meets(interval a, double phase, double period)
{
    return floor((a.high - phase) / period) >= (a.low - phase) / period;
}

static interval wave(operation op, interval a)
{
    if (!(a.high - a.low < 2 * M_PI))
        return (interval){-1, 1};
    const double crest = op == OP_SIN ? M_PI_2 : 0;
    const interval ends = monotone(op, a);
    return (interval){meets(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      meets(a, crest, 2 * M_PI) ? 1 : ends.high};
}

/* The argument of the sine in OP_GAMMA_POLES. */
static interval held_angle(interval a)
{
    return (interval){M_PI * smaller(a.low, 0.5), M_PI * smaller(a.high, 0.5)};
}

static interval real_function(operation op, interval a)
{
    switch (op) {
    case OP_SIN:
    case OP_COS:
        return wave(op, a);
    case OP_TAN:
        return !(a.high - a.low < M_PI) || meets(a, M_PI_2, M_PI) ? WHOLE_LINE : monotone(op, a);
    case OP_GAMMA_POLES:
        return wave(OP_SIN, held_angle(a));
    case OP_MODULUS:
    case OP_COSH:
    case OP_SECH:
        return monotone(op, absolute(a));
    case OP_SINC:
        a = absolute(a);
        if (a.high < 4.49) /* its first minimum */
            return monotone(op, a);
        return a.low < 1 ? (interval){-0.2173 /* the value there */, elementary_real(op, a.low)}
                         : multiply(wave(OP_SIN, a), invert(a));
    default:
        return monotone(op, a);
    }
}

static bool stays_real(operation op, box a)
{
    return box_is_real(a) && !(has_cut(op) && !has_imaginary_cut(op) && reaches_cut(op, a.re.low, a.re.high));
}

static box box_add(box a, box b)
{
    return (box){add(a.re, b.re), add(a.im, b.im)};
}

static box box_negate(box a)
{
    return (box){negate(a.re), negate(a.im)};
}

static box box_multiply(box a, box b)
{
    if (box_is_real(a) && box_is_real(b))
        return (box){.re = multiply(a.re, b.re)};
    return (box){add(multiply(a.re, b.re), negate(multiply(a.im, b.im))),
                 add(multiply(a.re, b.im), multiply(a.im, b.re))};
}

static box box_square(box a)
{
    if (box_is_real(a))
        return (box){.re = square(a.re)};
    const interval cross = multiply(a.re, a.im);
    return (box){add(square(a.re), negate(square(a.im))), add(cross, cross)};
}

static interval box_modulus(box a)
{
    const interval re = absolute(a.re), im = absolute(a.im);
    return (interval){modulus(CMPLX(re.low, im.low)), modulus(CMPLX(re.high, im.high))};
}

static box box_invert(box a)
{
    if (box_is_real(a))
        return (box){.re = invert(a.re)};
    const interval inverse = invert(box_modulus(a));
    const box conjugate = {multiply(multiply(a.re, inverse), inverse),
                           multiply(multiply(negate(a.im), inverse), inverse)};
    return box_clip(conjugate, box_at(0), inverse.high);
}

bool box_straddles_cut(operation op, box a)
{
    const interval along = has_imaginary_cut(op) ? a.im : a.re, across = has_imaginary_cut(op) ? a.re : a.im;
    if (!has_cut(op) || across.low >= 0 || across.high < 0)
        return false;
    return reaches_cut(op, along.low, along.high);
}

static box box_log(box a)
{
    interval angle = {-M_PI, M_PI};
    if (!box_straddles_cut(OP_LOG, a)) { /* the angle is then extreme at corners */
        const interval below =
            interval_hull(atan2(a.im.low + 0.0, a.re.low + 0.0), atan2(a.im.low + 0.0, a.re.high + 0.0));
        const interval above =
            interval_hull(atan2(a.im.high + 0.0, a.re.low + 0.0), atan2(a.im.high + 0.0, a.re.high + 0.0));
        angle = (interval){smaller(below.low, above.low), larger(below.high, above.high)};
    }
    return (box){monotone(OP_LOG, box_modulus(a)), angle};
}

static box box_function(operation op, box a);

static box box_power(box a, box b)
{
    if (!box_is_real(a) || !box_is_real(b) || b.re.low != b.re.high)
        return box_function(OP_EXP, box_multiply(b, box_function(OP_LOG, a)));
    const double p = b.re.low;
    if (a.re.low < 0 && p != rint(p))
        return box_function(OP_EXP, box_multiply(b, box_log(a)));
    const interval base = fmod(p, 2) == 0 ? absolute(a.re) : a.re;
    return (box){.re = p < 0 && base.low < 0 && base.high >= 0
                           ? WHOLE_LINE
                           : interval_hull(pow(base.low, p), pow(base.high, p))};
}

static box gaussian(box a)
{
    return box_function(OP_EXP, box_negate(box_square(a)));
}

/* f'(a), where v encloses f(a). Those that by_mean_value asks about do not look at v. */
static box outer_slope(operation op, box a, box v)
{
    switch (op) {
    case OP_NEGATE:
        return box_negate(UNIT);
    case OP_SQRT:
        return box_invert(box_add(v, v));
    case OP_EXP:
        return v;
    case OP_LOG:
        return box_invert(a);
    case OP_SIN:
        return box_function(OP_COS, a);
    case OP_COS:
        return box_negate(box_function(OP_SIN, a));
    case OP_TAN:
        return box_add(UNIT, box_square(v));
    case OP_SINH:
        return box_function(OP_COSH, a);
    case OP_COSH:
        return box_function(OP_SINH, a);
    case OP_TANH:
        return box_square(box_function(OP_SECH, a));
    case OP_SECH:
        return box_negate(box_multiply(v, box_function(OP_TANH, a)));
    case OP_ASIN:
        return box_invert(box_function(OP_COS, v));
    case OP_ACOS:
        return box_negate(box_invert(box_function(OP_SIN, v)));
    case OP_ASINH:
        return box_invert(box_function(OP_COSH, v));
    case OP_ACOSH:
        return box_invert(box_function(OP_SINH, v));
    case OP_ATAN:
        return box_invert(box_add(UNIT, box_square(a)));
    case OP_ATANH:
        return box_invert(box_add(UNIT, box_negate(box_square(a))));
    case OP_ERF:
    case OP_ERFC:
        return box_multiply(box_at(op == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI), gaussian(a));
    case OP_EXPM1:
        return box_function(OP_EXP, a);
    case OP_LOG1P:
        return box_invert(box_add(UNIT, a));
    case OP_GAMMA:
        return box_multiply(v, box_special(OP_POLYGAMMA, a, box_at(0)));
    case OP_SINC:
        return box_clip(box_multiply(box_add(box_function(OP_COS, a), box_negate(v)), box_invert(a)),
                        box_at(0), smaller(box_largest(a), 1) * cosh(absolute(a.im).high));
    default:
        return box_at(0);
    }
}

/* The value at the centre, give or take the radius times the steepest slope. */
static box by_mean_value(operation op, box a)
{
    const cplx centre = CMPLX(a.re.low + a.re.high, a.im.low + a.im.high) / 2;
    double steepest;
    if (op == OP_SINC)
        steepest = cosh(absolute(a.im).high);
    else if (op == OP_ATAN || op >= OP_ATANH)
        steepest = box_largest(outer_slope(op, a, WHOLE_PLANE));
    else
        steepest =
            1 / sqrt(box_smallest(box_add(UNIT, op == OP_ASINH ? box_square(a) : box_negate(box_square(a)))));
    const double radius = product(box_width(a) / 2, steepest) +
                          (box_straddles_cut(op, a) ? 2 * (M_PI + asinh(box_largest(a))) : 0);
    const box near = box_clip(WHOLE_PLANE, box_at(elementary(op, centre, 0)), radius);
    const bool logarithmic = op == OP_ASIN || op == OP_ACOS || op == OP_ASINH || op == OP_ACOSH;
    return logarithmic ? box_clip(near, box_at(0), M_PI + asinh(box_largest(a))) : near;
}

/* In the right half plane |erfc a| is at most |exp(-a^2)|, and in the left one |erfc a - 2| is. */
static box box_erfc(box a)
{
    const box limits = {.re = {a.re.high < 0 ? 2 : 0, a.re.low < 0 ? 2 : 0}};
    return box_clip(by_mean_value(OP_ERFC, a), limits, exp(-box_square(a).re.low));
}

static box box_function(operation op, box a)
{
    if (stays_real(op, a))
        return (box){.re = real_function(op, a.re)};
    const box turned = {negate(a.im), a.re};
    switch (op) {
    case OP_MODULUS:
        return (box){.re = box_modulus(a)};
    case OP_SQRT:
        if (box_is_real(a))
            return (box){{0, sqrt(larger(a.re.high, 0))}, {sqrt(larger(-a.re.high, 0)), sqrt(-a.re.low)}};
        return box_power(a, box_at(0.5));
    case OP_LOG:
        return box_log(a);
    case OP_EXP:
        return box_multiply((box){.re = monotone(OP_EXP, a.re)},
                            (box){wave(OP_COS, a.im), wave(OP_SIN, a.im)});
    case OP_SINH:
    case OP_COSH:
        return (box){multiply(real_function(op, a.re), wave(OP_COS, a.im)),
                     multiply(real_function(op == OP_SINH ? OP_COSH : OP_SINH, a.re), wave(OP_SIN, a.im))};
    case OP_COS:
        return box_function(OP_COSH, turned);
    case OP_SIN:
    case OP_TAN:
        return box_multiply(box_at(-I), box_function(op == OP_SIN ? OP_SINH : OP_TANH, turned));
    case OP_SECH:
        return box_invert(box_function(OP_COSH, a));
    case OP_TANH: /* 1 - 2 / (1 + exp(2a)), in which a stands once */
        return box_add(
            UNIT, box_multiply(box_at(-2), box_invert(box_add(UNIT, box_function(OP_EXP, box_add(a, a))))));
    case OP_EXPM1:
        return box_largest(a) < NEAR_ZERO ? by_mean_value(op, a)
                                          : box_add(box_function(OP_EXP, a), box_at(-1));
    case OP_LOG1P:
        return box_largest(a) < NEAR_ZERO ? by_mean_value(op, a) : box_log(box_add(UNIT, a));
    case OP_ERFC:
        return box_erfc(a);
    case OP_GAMMA_POLES:
        return (box){real_function(op, a.re), {M_PI * a.im.low, M_PI * a.im.high}};
    default:
        return by_mean_value(op, a);
    }
}

static interval clip(interval i, interval around, double margin)
{
    const interval common = {larger(around.low - margin, i.low), smaller(around.high + margin, i.high)};
    return common.low <= common.high ? common : i;
}

box box_clip(box b, box around, double margin)
{
    return (box){clip(b.re, around.re, margin), clip(b.im, around.im, margin)};
}

box box_apply(operation op, box a, box b, bool same)
{
    switch (op) {
    case OP_ADD:
        return box_add(a, b);
    case OP_SUBTRACT:
        return box_add(a, box_negate(b));
    case OP_MULTIPLY:
        return same ? box_square(a) : box_multiply(a, b);
    case OP_DIVIDE:
        return box_multiply(a, box_invert(b));
    case OP_POWER:
        return box_power(a, b);
    case OP_NEGATE:
        return box_negate(a);
    case OP_GAMMA:
    case OP_POLYGAMMA:
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        return box_special(op, a, b);
    default:
        return box_function(op, a);
    }
}

box box_slope(operation op, box a, box b, box v, box slope_a, box slope_b)
{
    if (box_straddles_cut(op, a))
        return WHOLE_PLANE;
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return box_apply(op, slope_a, slope_b, false);
    case OP_MULTIPLY:
        return box_add(box_multiply(slope_a, b), box_multiply(a, slope_b));
    case OP_DIVIDE:
        if (box_smallest(b) == 0)
            return box_is_real(v) ? (box){.re = WHOLE_LINE} : WHOLE_PLANE;
        return box_multiply(box_add(slope_a, box_negate(box_multiply(v, slope_b))), box_invert(b));
    case OP_POWER:
        return box_add(box_multiply(box_multiply(b, slope_a), box_power(a, box_add(b, box_negate(UNIT)))),
                       box_largest(slope_b) == 0
                           ? slope_b
                           : box_multiply(box_multiply(v, slope_b), box_function(OP_LOG, a)));
    case OP_GAMMA_POLES: /* each part depends on the same part of a alone */
        return box_multiply(box_at(M_PI),
                            (box){multiply(wave(OP_COS, held_angle(a.re)), slope_a.re), slope_a.im});
    case OP_POLYGAMMA:
        return box_multiply(box_special(op, a, box_add(b, UNIT)), slope_a);
    case OP_BESSEL_J:
    case OP_BESSEL_Y: {
        const box below = box_special(op, a, box_add(b, box_at(-1))),
                  above = box_special(op, a, box_add(b, UNIT));
        return box_multiply(box_multiply(box_at(0.5), box_add(below, box_negate(above))), slope_a);
    }
    default:
        return box_multiply(outer_slope(op, a, v), slope_a);
    }
}
