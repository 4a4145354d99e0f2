/* Interval arithmetic on rectangles of the complex plane; a real interval is one without height.
 *
 * The ends are rounded to nearest, as values are. So an interval encloses what the program computes to within
 * a few roundings, which is what the searches allow for; it is no proof about the exact values. */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_INTERVAL_H
#define DTMM_SOLVER_FORMULA_EVALUATE_INTERVAL_H

#include "solver/formula/functions/elementary.h"

typedef struct {
    double low, high;
} interval;

typedef struct {
    interval re, im;
} box;

static const interval WHOLE_LINE = {-INFINITY, INFINITY};
static const box WHOLE_PLANE = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};

/* Between two numbers in either order; the whole line if one is NaN. */
static inline interval interval_hull(double a, double b)
{
    return a <= b ? (interval){a, b} : b < a ? (interval){b, a} : WHOLE_LINE;
}

static inline box box_at(cplx z)
{
    return (box){{creal(z), creal(z)}, {cimag(z), cimag(z)}};
}

static inline box box_between(cplx a, cplx b)
{
    return (box){{smaller(creal(a), creal(b)), larger(creal(a), creal(b))},
                 {smaller(cimag(a), cimag(b)), larger(cimag(a), cimag(b))}};
}

static inline bool box_is_real(box b)
{
    return b.im.low == 0 && b.im.high == 0;
}

/* 0 for an interval that is all one infinity. */
static inline double interval_width(interval i)
{
    return larger(i.high - i.low, 0);
}

static inline double box_width(box b)
{
    return interval_width(b.re) + interval_width(b.im);
}

/* Bounds on the modulus, above and below, within a factor sqrt(2). */
static inline double box_largest(box b)
{
    return larger(-b.re.low, b.re.high) + larger(-b.im.low, b.im.high);
}

static inline double box_smallest(box b)
{
    return larger(larger(larger(b.re.low, -b.re.high), larger(b.im.low, -b.im.high)), 0);
}

/* The part of b that lies within `margin` of `around`; a real b stays real. */
box box_clip(box b, box around, double margin);

/* Whether the box may lie on both sides of the branch cut of a function. */
bool box_straddles_cut(operation op, box a);

/* `same`: a and b are one quantity, so their product is a square. */
box box_apply(operation op, box a, box b, bool same);

/* The derivative of v = op(a, b), from the derivatives of the operands; unbounded across a branch cut. */
box box_slope(operation op, box a, box b, box v, box slope_a, box slope_b);

/* For those two: gamma, polygamma or a Bessel function, whose order is the one number in `order`. */
box box_special(operation op, box a, box order);

/* The distance from the nearest pole of gamma. */
double box_distance_from_gamma_pole(box a);

#endif
