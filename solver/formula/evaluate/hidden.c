/* Interval bounds on a whole coefficient say little: they overestimate, and a small pulse is lost in a large
 * background. So each operation that can make a narrow feature is judged by itself, its bound against its own
 * samples, and what it may hide is carried forward as an error would be. */
#include "solver/formula/evaluate/hidden.h"

#include "solver/formula/evaluate/vector.h"

/* The share of its sampled range by which a resolved function may overshoot between nodes. */
static const double OVERSHOOT = 0.125;

/* The share of its range that no resolved function changes by between neighbouring nodes. */
static const double STEP = 0.6;

/* So many roundings, or times its noise, may separate a bound from a value without meaning anything. */
static const double MARGIN = 64;

/* A relative step below this is taken for rounding. */
static const double LEAST_STEP = 1e-13;

/* Samples above this have all but overflowed; and exp does so soon after this argument. */
static const double NEARLY_INFINITE = 1e200, LARGEST_EXP_ARGUMENT = 700;

/* The nodes nearest to an end and furthest from it are 1,660 times as far, so beside a zero of order 16 a
 * function's samples span 52 decades. A divisor that spans more does so for another reason than its zero. */
static const double STEEPEST_ZERO = 1e52;

typedef struct {
    const setting *setting;
    const registers *registers;
    const double *singular;
    sampled_range (*range)(const registers *, int);
    box *bounds;
    double *hidden;
} inspection;

bool can_hide(const instruction *code, int index)
{
    const instruction *in = &code[index];
    if (!(in->flags & VARIES))
        return false;
    if (in->op == OP_DIVIDE)
        return code[in->b].flags & VARIES;
    return in->op == OP_POWER || (in->op >= OP_SQRT && in->op <= OP_SECH) || in->op == OP_ATAN ||
           in->op >= OP_ATANH;
}

static double product(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static double beyond(interval bound, interval seen)
{
    return larger(seen.low - bound.low, larger(bound.high - seen.high, 0));
}

/* How far the bound passes the samples, if that is clearly more than their own range. */
static double excess(box bound, box seen)
{
    const double amount = beyond(bound.re, seen.re) + beyond(bound.im, seen.im);
    return amount > 2 * box_width(seen) + MARGIN * DBL_EPSILON * box_largest(seen) ? amount : 0;
}

/* As a divisor is at its zero, and tan at its pole. */
static bool is_noise_at_an_end(const inspection *look, int index)
{
    for (int end = 0; end < 2; end++) {
        if (isnan(look->singular[end]))
            continue;
        scalar_run(look->setting, look->singular[end], true, look->registers);
        if (!(norm1(look->registers->values[index]) > MARGIN * look->registers->noise[index]))
            return true;
    }
    return false;
}

/* The operand is resolved, so its samples tighten its bound. Returns the range of those samples. */
static box tighten(const inspection *look, int index)
{
    const box seen = look->range(look->registers, index).range;
    const double margin =
        OVERSHOOT * box_width(seen) + 8 * DBL_EPSILON * box_largest(seen) + look->hidden[index];
    look->bounds[index] = box_clip(look->bounds[index], seen, margin);
    return seen;
}

/* A root or logarithm has a corner where its operand dips towards 0. Corners may cancel in every sample, as
 * the three of a triangular pulse do. */
static double corner_share(const inspection *look, int i)
{
    const instruction *in = &look->setting->code[i];
    const box branch_point = box_at(in->op == OP_LOG1P ? -1 : 0);
    const double seen = box_smallest(box_apply(OP_SUBTRACT, tighten(look, in->a), branch_point, false));
    const double least = box_smallest(box_apply(OP_SUBTRACT, look->bounds[in->a], branch_point, false));
    look->bounds[i] = box_apply(in->op, look->bounds[in->a], look->bounds[in->a], true);
    if (!(least < seen / 4) || isinf(seen) || is_noise_at_an_end(look, in->op == OP_LOG1P ? i : in->a))
        return 0;
    return in->op == OP_SQRT ? sqrt(seen) : log(seen / larger(least, DBL_EPSILON * seen));
}

/* Two steps between the same two nodes may cancel in every sample, so a step counts as hidden too. */
static double own_share(const inspection *look, int i)
{
    const instruction *in = &look->setting->code[i];
    const int argument = in->op == OP_DIVIDE ? in->b : in->a;
    const box inner = tighten(look, argument), a = look->bounds[in->a], b = look->bounds[in->b];
    const sampled_range seen = look->range(look->registers, i);
    look->bounds[i] = box_apply(in->op, a, b, false);
    double share;
    if (in->op == OP_DIVIDE) { /* the reciprocal alone, or (x + 1)/(x + 2) would look suspicious */
        const box one = box_at(1);
        share = product(box_largest(a),
                        excess(box_apply(in->op, one, b, false), box_apply(in->op, one, inner, false)));
    } else {
        share = excess(look->bounds[i], seen.range);
    }
    if (isinf(box_width(seen.range))) /* some samples overflow: harmless if the others nearly do */
        share = box_smallest(seen.range) < NEARLY_INFINITE ? INFINITY : 0;
    else if (seen.step > STEP * box_width(seen.range) && seen.step > LEAST_STEP * box_largest(seen.range))
        share += seen.step;
    const bool steep = box_smallest(inner) > 0 && !(box_largest(inner) < STEEPEST_ZERO * box_smallest(inner));
    if (in->op == OP_DIVIDE && steep && is_noise_at_an_end(look, argument))
        return INFINITY; /* x / sinh(x) on a wide panel: all that it does lies before the first node */
    const bool has_poles =
        in->op == OP_TAN || in->op == OP_TANH || in->op == OP_SECH || has_gamma_poles(in->op);
    if (share == 0 || !(has_poles || in->op == OP_DIVIDE || branches_at_zero(in->op)))
        return share;
    return is_noise_at_an_end(look, has_poles ? i : argument) ? 0 : share;
}

/* However faint an aliased ripple is, it may be in resonance with the solution, so all of it counts. */
static double ripple_share(const inspection *look, int i)
{
    const instruction *in = &look->setting->code[i];
    look->bounds[i] = box_apply(in->op, look->bounds[in->a], look->bounds[in->b], true);
    return look->range(look->registers, in->a).step > ALIASED_STEP ? box_largest(look->bounds[i]) : 0;
}

static double share_of(const inspection *look, int i)
{
    const operation op = look->setting->code[i].op;
    if (op == OP_SIN || op == OP_COS)
        return ripple_share(look, i);
    if (is_bessel(op)) { /* it is a wave along the real axis alone */
        const sampled_range argument = look->range(look->registers, look->setting->code[i].a);
        if (smaller(argument.step, interval_width(argument.range.re)) > ALIASED_STEP)
            return ripple_share(look, i);
    }
    return op == OP_SQRT || op == OP_LOG || op == OP_LOG1P ? corner_share(look, i) : own_share(look, i);
}

static double carried_share(const inspection *look, int i)
{
    const instruction *in = &look->setting->code[i];
    const double first = look->hidden[in->a], second = is_binary(in->op) ? look->hidden[in->b] : 0;
    if (first == 0 && second == 0)
        return 0;
    const box none = box_at(0), unit = box_at(1), v = look->bounds[i];
    const box a = look->bounds[in->a], b = look->bounds[in->b];
    const double share = product(first, box_largest(box_slope(in->op, a, b, v, unit, none))) +
                         product(second, box_largest(box_slope(in->op, a, b, v, none, unit)));
    return smaller(share, box_width(v));
}

/* Whether an operation is nearly polynomial over all that its resolved operand may reach. */
static bool is_mild(const inspection *look, const instruction *in)
{
    const sampled_range operand = look->range(look->registers, in->op == OP_DIVIDE ? in->b : in->a);
    const box seen = operand.range;
    const double width = isfinite(box_largest(seen)) ? box_width(seen) : INFINITY;
    switch (in->op) {
    case OP_SIN:
    case OP_COS:
        return operand.step <= ALIASED_STEP;
    case OP_EXP:
    case OP_EXPM1:
        return OVERSHOOT * width <= 1 && seen.re.high < LARGEST_EXP_ARGUMENT;
    case OP_DIVIDE:
    case OP_SQRT:
    case OP_LOG:
        return OVERSHOOT * width < box_smallest(seen) / 2;
    case OP_TANH:
    case OP_SECH:
    case OP_ATAN:
    case OP_ERF:
    case OP_ERFC:
        return OVERSHOOT * width <= 0.5 && box_is_real(seen);
    case OP_BESSEL_J:
        return OVERSHOOT * width <= 1 && operand.step <= ALIASED_STEP;
    default:
        return false;
    }
}

static bool all_are_mild(const inspection *look)
{
    const setting *s = look->setting;
    for (int i = 0; i < s->count; i++)
        if (can_hide(s->code, i) && !is_mild(look, &s->code[i]))
            return false;
    return true;
}

const double *hidden_run(const setting *s, double from, double to, const double singular[2], simd_level simd,
                         const registers *r)
{
    box *bounds = r->extra;
    const inspection look = {
        s, r, singular, SIMD_PICK(simd, vector_range), bounds, (double *)(bounds + s->count)};
    if (all_are_mild(&look))
        return NULL;
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        look.hidden[i] = 0;
        if (!(in->flags & VARIES)) {
            bounds[i] = box_at(CMPLX(r->vectors[i].re[0], r->imaginary[i] ? r->vectors[i].im[0] : 0));
        } else if (in->op == OP_VARIABLE) {
            bounds[i] = box_between(setting_x(s, from), setting_x(s, to));
        } else if (can_hide(s->code, i)) {
            const double own = share_of(&look, i);
            look.hidden[i] = own + carried_share(&look, i);
            if (look.hidden[i] == 0 && !isfinite(box_width(bounds[i])))
                tighten(&look, i);
        } else {
            bounds[i] = box_apply(in->op, bounds[in->a], bounds[in->b], in->a == in->b);
            look.hidden[i] = carried_share(&look, i);
        }
    }
    return look.hidden;
}
