#include "solver/formula/evaluate/annulus.h"

static const interval ANY = {0, INFINITY};

/* Stands for what has merely overflowed, as against a pole. */
static double capped(double size)
{
    return smaller(size, DBL_MAX);
}

static interval modulus_of(box b)
{
    return box_apply(OP_MODULUS, b, b, false).re;
}

/* |sinh a| and |cosh a| lie between |sinh Re a| and cosh Re a. */
static interval hyperbolic(interval real_part)
{
    const interval size = modulus_of((box){.re = real_part});
    return (interval){capped(sinh(size.low)), capped(cosh(size.high))};
}

static interval common(interval a, interval b)
{
    return (interval){larger(b.low, a.low), smaller(b.high, a.high)};
}

static interval divided(interval a, interval b)
{
    return b.low > 0 ? (interval){a.low / b.high, capped(a.high / b.low)} : ANY;
}

static interval cosine(operation op, box a)
{
    return common(hyperbolic(op == OP_COSH ? a.re : a.im), modulus_of(box_apply(op, a, a, false)));
}

static interval modulus_rule(operation op, const annulus *a, const annulus *b)
{
    const interval first = a->modulus, second = b->modulus;
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return (interval){larger(larger(first.low - second.high, second.low - first.high), 0),
                          capped(first.high + second.high)};
    case OP_MULTIPLY:
        return (interval){capped(first.low * second.low), capped(first.high * second.high)};
    case OP_DIVIDE:
        return divided(first, second);
    case OP_NEGATE:
        return first;
    case OP_EXP:
        return (interval){capped(exp(a->value.re.low)), capped(exp(a->value.re.high))};
    case OP_EXPM1:
        return (interval){larger(capped(expm1(a->value.re.low)), larger(-expm1(a->value.re.high), 0)),
                          capped(exp(a->value.re.high) + 1)};
    case OP_SINH:
    case OP_COSH:
        return hyperbolic(a->value.re);
    case OP_SIN:
    case OP_COS:
        return hyperbolic(a->value.im);
    case OP_SECH:
        return divided((interval){1, 1}, cosine(OP_COSH, a->value));
    case OP_TANH:
    case OP_TAN: { /* its square differs from 1 by that of the secant */
        const interval secant = divided((interval){1, 1}, cosine(op == OP_TAN ? OP_COS : OP_COSH, a->value));
        return (interval){sqrt(larger(1 - secant.high * secant.high, 0)), hypot(1, secant.high)};
    }
    default:
        return ANY;
    }
}

void annulus_run(const setting *s, box x, annulus *out)
{
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        annulus *v = &out[i];
        if (in->op <= OP_VARIABLE) {
            v->value = in->op == OP_VARIABLE ? x : box_at(load(in, s->bindings, s->cells));
            v->modulus = modulus_of(v->value);
            continue;
        }
        const annulus *a = &out[in->a], *b = &out[in->b];
        v->value = box_apply(in->op, a->value, b->value, in->a == in->b);
        v->modulus = common(modulus_rule(in->op, a, b), modulus_of(v->value));
        const bool on_cut =
            has_cut(in->op) && in->flags & VARIES &&
            (box_straddles_cut(in->op, a->value) || (branches_at_zero(in->op) && a->modulus.low == 0));
        if (on_cut || !isfinite(a->modulus.high) || !isfinite(b->modulus.high))
            v->modulus = ANY;
        v->value = box_clip(v->value, box_at(0), v->modulus.high);
    }
}
