#include "solver/formula/asymptotic/asymptotic.h"

#include "solver/formula/asymptotic/special.h"

/* (exp(a) + sign exp(-a)) / 2 */
static void hyperbolic(const asymptotic *a, monomial sign, double *reach, asymptotic *v)
{
    asymptotic up, down, sum;
    asymptotic_exponential(a, 1, reach, &up);
    asymptotic_exponential(a, -1, reach, &down);
    asymptotic_add(&up, &down, sign, reach, &sum);
    asymptotic_set_multiple(v, &sum, (monomial){.factor = 0.5});
}

/* log(a + sqrt(a^2 + shift)), for a large and positive a */
static void area_function(const asymptotic *a, double shift, double *reach, asymptotic *v)
{
    asymptotic square, one, sum, root;
    asymptotic_multiply(a, a, &square);
    asymptotic_set_constant(&one, shift, 0);
    asymptotic_add(&square, &one, PLUS, reach, &sum);
    asymptotic_power(&sum, (estimate){0.5, 0}, reach, &root);
    v->known = root.known;
    if (!root.known)
        return;
    asymptotic_add(a, &root, PLUS, reach, &sum);
    asymptotic_logarithm(&sum, reach, v);
}

/* The odd functions, and acosh, of a large real argument with this sign. */
static void of_large_real(operation op, const asymptotic *a, double sign, double *reach, asymptotic *v)
{
    asymptotic first, second;
    v->known = false;
    if (op == OP_TANH || op == OP_ERF) {
        asymptotic_set_constant(v, sign, 0);
    } else if (op == OP_ATAN) {
        asymptotic_set_constant(&first, 1, 0);
        asymptotic_divide(&first, a, reach, &second);
        if (!second.known)
            return;
        asymptotic_compose(OP_ATAN, 0, asymptotic_series(&second), reach, &first);
        asymptotic_set_constant(&second, sign * M_PI_2, DBL_EPSILON);
        asymptotic_add(&second, &first, MINUS, reach, v);
    } else if (op == OP_ASINH || (op == OP_ACOSH && sign > 0)) {
        asymptotic_set_multiple(&first, a, (monomial){.factor = sign});
        area_function(&first, op == OP_ASINH ? 1 : -1, reach, &second);
        if (second.known)
            asymptotic_set_multiple(v, &second, (monomial){.factor = sign});
    }
}

static void of_large(operation op, const asymptotic *a, double *reach, asymptotic *v)
{
    const monomial lead = a->series.terms[0];
    const bool real = cimag(lead.factor) == 0, steep = a->rate > 0 || lead.power < -SAME_POWER;
    asymptotic above, below;
    v->known = false;
    if (op == OP_SINH || op == OP_COSH) {
        hyperbolic(a, op == OP_SINH ? MINUS : PLUS, reach, v);
    } else if (op == OP_SECH || (op == OP_TANH && !steep)) {
        asymptotic_set_constant(&above, 1, 0);
        if (op == OP_TANH)
            hyperbolic(a, MINUS, reach, &above);
        hyperbolic(a, PLUS, reach, &below);
        if (above.known && below.known)
            asymptotic_divide(&above, &below, reach, v);
    } else if (real && (op == OP_SIN || op == OP_COS || op == OP_SINC)) {
        asymptotic_set_bounded(v);
        v->series.order = op == OP_SINC && a->rate == 0 ? -lead.power : 0;
    } else if (real && steep) {
        if (a->rate == 0)
            asymptotic_keep_large(&a->series, FAR_ARGUMENT, reach);
        of_large_real(op, a, copysign(1, creal(lead.factor)) * (lead.logs % 2 ? -1 : 1), reach, v);
    }
}

/* Where the argument has no limit and only its size is known. */
static void of_oscillation(operation op, const asymptotic *a, asymptotic *v)
{
    const bool stays_bounded = op == OP_SIN || op == OP_COS || op == OP_SINC || op == OP_TANH ||
                               op == OP_SECH || op == OP_ERF || op == OP_ATAN || op == OP_ERFC ||
                               op == OP_BESSEL_J;
    asymptotic_set_bounded(v);
    v->known = stays_bounded || (a->rate == 0 && a->series.order > -SAME_POWER);
}

static void of_flat(operation op, const asymptotic *a, double *reach, asymptotic *v)
{
    cplx taylor[2];
    asymptotic limit, change;
    taylor_of_function(op, 0, 0, 2, taylor);
    asymptotic_set_constant(&limit, taylor[0], DBL_EPSILON * norm1(taylor[0]));
    asymptotic_set_multiple(&change, a, (monomial){.factor = taylor[1] != 0 ? taylor[1] : 1});
    asymptotic_add(&limit, &change, PLUS, reach, v);
}

static void function_of(operation op, int order, const asymptotic *a, double *reach, asymptotic *v)
{
    if (op == OP_LOG) {
        asymptotic_logarithm(a, reach, v);
    } else if (a->rate >= 0 && a->series.count == 0 && (a->rate > 0 || a->series.order < SAME_POWER)) {
        of_oscillation(op, a, v);
    } else if (op > OP_SINC && asymptotic_special(op, order, a, reach, v)) {
        return;
    } else if (a->rate < 0) {
        of_flat(op, a, reach, v);
    } else if (op == OP_EXP) {
        asymptotic_exponential(a, 1, reach, v);
    } else if (asymptotic_is_large(a)) {
        of_large(op, a, reach, v);
    } else if (op == OP_TAN) { /* it may have its pole at the end */
        asymptotic sine, cosine;
        asymptotic_compose(OP_SIN, 0, &a->series, reach, &sine);
        asymptotic_compose(OP_COS, 0, &a->series, reach, &cosine);
        v->known = sine.known && cosine.known;
        if (v->known)
            asymptotic_divide(&sine, &cosine, reach, v);
    } else {
        asymptotic_compose(op, order, &a->series, reach, v);
    }
}

static estimate constant_of(const asymptotic *a)
{
    return a->series.count ? (estimate){a->series.terms[0].factor, a->series.terms[0].error}
                           : (estimate){0, 0};
}

static void apply(const instruction *code, const instruction *in, double *reach, asymptotic *all,
                  asymptotic *v)
{
    const asymptotic *a = &all[in->a], *b = &all[in->b];
    v->known = false;
    if (!a->known || !b->known)
        return;
    if (!(in->flags & VARIES)) {
        const estimate first = constant_of(a), second = constant_of(b);
        const cplx z = elementary(in->op, first.value, second.value);
        asymptotic_set_constant(
            v, z, elementary_noise(in->op, first.value, second.value, z, first.error, second.error));
    } else if (in->op == OP_ADD || in->op == OP_SUBTRACT) {
        asymptotic_add(a, b, in->op == OP_ADD ? PLUS : MINUS, reach, v);
    } else if (in->op == OP_NEGATE) {
        asymptotic_set_multiple(v, a, MINUS);
    } else if (in->op == OP_MULTIPLY) {
        asymptotic_multiply(a, b, v);
    } else if (in->op == OP_DIVIDE) {
        asymptotic_divide(a, b, reach, v);
    } else if (in->op == OP_SQRT || (in->op == OP_POWER && !(code[in->b].flags & VARIES))) {
        asymptotic_power(a, in->op == OP_SQRT ? (estimate){0.5, 0} : constant_of(b), reach, v);
    } else if (in->op == OP_POWER) { /* the base is fixed, then */
        const cplx base = elementary(OP_LOG, constant_of(a).value, 0);
        asymptotic exponent;
        asymptotic_set_multiple(&exponent, b, (monomial){0, 0, base, DBL_EPSILON * (1 + norm1(base))});
        if (is_finite(base))
            function_of(OP_EXP, 0, &exponent, reach, v);
    } else {
        function_of(in->op, has_order(in->op) ? (int)creal(constant_of(b).value) : 0, a, reach, v);
    }
}

double asymptotic_run(const setting *s, const approach *to, unsigned only, asymptotic *out)
{
    double reach = 1;
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        asymptotic *v = &out[i];
        if ((in->flags & only) != only)
            continue;
        if (in->op < OP_VARIABLE) {
            asymptotic_set_constant(v, load(in, s->bindings, s->cells),
                                    load_noise(in, s->bindings, s->cells));
        } else if (in->op == OP_VARIABLE) {
            asymptotic_set_constant(v, to->centre.value, to->centre.error);
            v->series.terms[v->series.count++] = (monomial){to->infinite ? -1 : 1, 0, to->unit, 0};
        } else {
            apply(s->code, in, &reach, out, v);
        }
    }
    return reach;
}
