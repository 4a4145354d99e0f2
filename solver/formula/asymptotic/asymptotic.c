#include "solver/formula/asymptotic/asymptotic.h"

static const monomial PLUS = {.factor = 1}, MINUS = {.factor = -1};

/* A function's argument may move by NEAR_ARGUMENT from its limit, or, if that is infinite, must be above
 * FAR_ARGUMENT. A leading term must stay 1 / LEADING_SHARE times the rest. These keep a pulse, a step or a
 * pole out of reach, with little to spare. */
static const double NEAR_ARGUMENT = 2, FAR_ARGUMENT = 2, LEADING_SHARE = 0.9;

/* Stands for the steepness of exp(exp(1 / t)), which outruns every other. */
static const double STEEPEST = 1e3;

static void set_plain(asymptotic *v)
{
    v->known = true;
    v->vague = false;
    v->rate = v->steepness = v->offset = 0;
}

static void set_constant(asymptotic *v, cplx z, double error)
{
    set_plain(v);
    v->known = is_finite(z);
    log_series_set(&v->series, (monomial){0, 0, z, error});
}

static void set_bounded(asymptotic *v)
{
    set_plain(v);
    log_series_clear(&v->series, 0);
}

/* v = by a */
static void set_multiple(asymptotic *v, const asymptotic *a, monomial by)
{
    v->known = a->known;
    v->vague = a->vague;
    v->rate = a->rate;
    v->steepness = a->steepness;
    v->offset = a->offset;
    log_series_clear(&v->series, INFINITY);
    log_series_add(&v->series, &a->series, by);
}

static double log_size(const asymptotic *a, double t)
{
    const double factor = a->series.count ? log(modulus(a->series.terms[0].factor)) : 0;
    return a->rate * pow(t, -a->steepness) + a->offset + factor + log_series_lowest(&a->series) * log(t);
}

/* Positive if a outgrows b exponentially, negative if b outgrows a. */
static double outgrows(const asymptotic *a, const asymptotic *b)
{
    if (fabs(a->steepness - b->steepness) > SAME_POWER)
        return a->steepness > b->steepness ? a->rate : -b->rate;
    return fabs(a->rate - b->rate) > 8 * DBL_EPSILON * fabs(a->rate) ? a->rate - b->rate : 0;
}

static void add(const asymptotic *a, const asymptotic *b, monomial sign, double *reach, asymptotic *v)
{
    const bool only_one = log_series_is_zero(&a->series) || log_series_is_zero(&b->series);
    const double lead = !only_one ? outgrows(a, b) : log_series_is_zero(&b->series) ? 1 : -1;
    const bool first = lead != 0 ? lead > 0 : a->offset >= b->offset;
    const asymptotic *large = first ? a : b, *small = first ? b : a;
    set_multiple(v, large, first ? PLUS : sign);
    if (lead == 0 && !a->vague && !b->vague) {
        monomial by = first ? sign : PLUS;
        by.factor *= small->offset == large->offset ? 1 : exp(small->offset - large->offset);
        log_series_add(&v->series, &small->series, by);
    } else if (lead == 0) {
        v->vague = true;
    } else if (!only_one) {
        while (log_size(small, *reach) > log_size(large, *reach) - 1 && *reach > DBL_EPSILON)
            *reach *= M_SQRT1_2;
    }
}

/* The exponential of a product (sign 1) or a quotient (sign -1), whose series is set. */
static void join_exponents(const asymptotic *a, const asymptotic *b, double sign, asymptotic *v)
{
    const asymptotic divisor = {.rate = -sign * b->rate, .steepness = b->steepness};
    const bool alike = fabs(a->steepness - b->steepness) <= SAME_POWER;
    v->known = true;
    v->vague = a->vague || b->vague || (!alike && a->rate != 0 && b->rate != 0);
    v->rate = outgrows(a, &divisor);
    v->steepness = v->rate == 0 ? 0 : larger(a->steepness, b->steepness);
    v->offset = a->offset + sign * b->offset;
    if (v->rate != 0 || !(v->vague || v->offset != 0))
        return;
    const asymptotic cancelled = *v;
    const double factor = exp(v->offset);
    set_multiple(v, &cancelled, (monomial){0, 0, factor, DBL_EPSILON * fabs(v->offset) * factor});
    v->known = !v->vague;
    v->offset = 0;
}

/* Whether a series begins with a plain power. If so, the reach ends before the rest could cancel that. */
static bool has_leading_power(const log_series *s, double *reach)
{
    if (s->count == 0 || s->terms[0].logs > 0)
        return false;
    *reach = smaller(*reach,
                     log_series_reach(s, 1, s->terms[0].power, LEADING_SHARE * modulus(s->terms[0].factor)));
    return true;
}

static bool is_bounded_oscillation(const asymptotic *a)
{
    return a->series.count == 0 && isfinite(a->series.order);
}

static void divide(const asymptotic *a, const asymptotic *b, double *reach, asymptotic *v)
{
    v->known = true;
    if (is_bounded_oscillation(b)) /* such as 2 + sin x: a zero of it would have been refused as a pole */
        log_series_clear(&v->series, log_series_lowest(&a->series) - b->series.order);
    else if (has_leading_power(&b->series, reach))
        log_series_divide(&a->series, &b->series, &v->series);
    else
        v->known = false;
    if (v->known)
        join_exponents(a, b, -1, v);
}

/* A function of 1 + (what follows the leading term of s, over that term). */
static void compose_relative(operation op, cplx exponent, const log_series *s, log_series *out)
{
    log_series rest, small;
    log_series_copy(&rest, s);
    log_series_drop_first(&rest);
    const monomial lead = s->terms[0];
    log_series_clear(&small, INFINITY);
    log_series_add(
        &small, &rest,
        (monomial){-lead.power, 0, 1 / lead.factor, lead.error / norm1(lead.factor * lead.factor)});
    cplx taylor[MOST_TERMS];
    taylor_of_function(op, 1, exponent, MOST_TERMS, taylor);
    log_series_compose(taylor, MOST_TERMS, DBL_EPSILON, &small, out);
}

/* On a branch cut, the side is that of the next term. */
static cplx beside_cut(const log_series *s)
{
    const cplx z = s->terms[0].factor;
    for (int k = 1; k < s->count && cimag(z) == 0 && creal(z) < 0; k++)
        if (cimag(s->terms[k].factor) != 0)
            return CMPLX(creal(z), copysign(DBL_TRUE_MIN, cimag(s->terms[k].factor)));
    return z;
}

static void power(const asymptotic *a, estimate p, double *reach, asymptotic *v)
{
    const double real = creal(p.value);
    set_multiple(v, a, PLUS);
    v->rate *= real;
    v->offset *= real;
    if (a->series.count == 0) {
        v->series.order *= real;
        v->known = real > 0 || isfinite(a->series.order);
        return;
    }
    const monomial lead = a->series.terms[0];
    v->known =
        has_leading_power(&a->series, reach) && (cimag(p.value) == 0 || (lead.power == 0 && a->rate == 0));
    if (!v->known)
        return;
    log_series relative;
    compose_relative(OP_POWER, p.value, &a->series, &relative);
    const cplx z = elementary(real == 0.5 ? OP_SQRT : OP_POWER, beside_cut(&a->series), p.value);
    log_series_clear(&v->series, INFINITY);
    log_series_add(&v->series, &relative,
                   (monomial){lead.power * real, 0, z,
                              elementary_noise(OP_POWER, lead.factor, p.value, z, lead.error, p.error)});
}

static void logarithm(const asymptotic *a, double *reach, asymptotic *v)
{
    set_bounded(v);
    if (is_bounded_oscillation(a) && a->series.order == 0 && a->rate == 0)
        return;
    v->known = !a->vague && has_leading_power(&a->series, reach);
    if (!v->known)
        return;
    const monomial lead = a->series.terms[0];
    const cplx z = elementary(OP_LOG, beside_cut(&a->series), 0) + a->offset;
    const monomial parts[] = {{-a->steepness, 0, a->rate, DBL_EPSILON * fabs(a->rate)},
                              {0, 1, lead.power, 0},
                              {0, 0, z, lead.error / modulus(lead.factor) + DBL_EPSILON * norm1(z)}};
    log_series one;
    log_series_set(&one, PLUS);
    compose_relative(OP_LOG, 0, &a->series, &v->series);
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
        log_series_add(&v->series, &one, parts[k]);
}

/* Takes the constant term off the front of a series that has a limit. */
static estimate take_limit(log_series *s)
{
    if (s->count == 0 || s->terms[0].power > SAME_POWER)
        return (estimate){0, 0};
    const estimate limit = {s->terms[0].factor, s->terms[0].error};
    log_series_drop_first(s);
    return limit;
}

/* A function of an argument that has a limit, by its Taylor series there. */
static void compose(operation op, const log_series *argument, double *reach, asymptotic *v)
{
    log_series small;
    log_series_copy(&small, argument);
    const estimate limit = take_limit(&small);
    cplx taylor[MOST_TERMS];
    taylor_of_function(op, limit.value, 0, MOST_TERMS, taylor);
    set_plain(v);
    for (int k = 0; k < MOST_TERMS; k++) /* a coefficient that the limit's error explains is 0 */
        if (!is_finite(taylor[k]))
            v->known = false;
        else if (k + 1 < MOST_TERMS && norm1(taylor[k]) <= 4 * (k + 1) * limit.error * norm1(taylor[k + 1]))
            taylor[k] = 0;
    if (!v->known)
        return;
    const bool algebraic = op == OP_ATAN || op == OP_ASINH || op == OP_ACOSH;
    const double room = NEAR_ARGUMENT + (algebraic ? modulus(limit.value) / 2 : 0);
    *reach = smaller(*reach, log_series_reach(&small, 0, 0, room));
    log_series_compose(taylor, MOST_TERMS, DBL_EPSILON + limit.error / (1 + norm1(limit.value)), &small,
                       &v->series);
}

static bool diverges(const log_series *s)
{
    return s->count > 0 &&
           (s->terms[0].power < -SAME_POWER || (s->terms[0].power < SAME_POWER && s->terms[0].logs));
}

/* For an argument that grows as a power: the reach ends where it is no longer large. */
static void keep_large(const log_series *s, double *reach)
{
    const monomial lead = s->terms[0];
    has_leading_power(s, reach);
    if (lead.power < -SAME_POWER && modulus(lead.factor) < FAR_ARGUMENT)
        *reach = smaller(*reach, pow(FAR_ARGUMENT / modulus(lead.factor), 1 / lead.power));
}

/* exp(sign a). A multiple of log t in the argument becomes a power. */
static void exponential(const asymptotic *a, double sign, double *reach, asymptotic *v)
{
    log_series rest;
    log_series_clear(&rest, INFINITY);
    log_series_add(&rest, &a->series, (monomial){.factor = sign});
    const monomial lead = rest.count ? rest.terms[0] : (monomial){0};
    const bool steep = a->rate > 0 || lead.power < -SAME_POWER;
    bool vague = a->rate > 0 || (steep && (lead.logs > 0 || cimag(lead.factor) != 0));
    if (steep && a->rate == 0)
        keep_large(&rest, reach);
    if (steep)
        log_series_drop_first(&rest);
    monomial scale = PLUS;
    for (; diverges(&rest); log_series_drop_first(&rest)) {
        const monomial *m = rest.terms;
        const bool plain_log = m->power > -SAME_POWER && m->logs == 1;
        scale.power += plain_log ? creal(m->factor) : 0;
        vague |= !plain_log || cimag(m->factor) != 0;
    }
    vague |= rest.order < SAME_POWER;
    asymptotic factor;
    const double offset =
        steep && !vague && rest.count && rest.terms[0].power < SAME_POWER ? creal(rest.terms[0].factor) : 0;
    if (vague) {
        set_bounded(&factor);
    } else {
        rest.terms[0].factor -= offset;
        compose(OP_EXP, &rest, reach, &factor);
    }
    set_multiple(v, &factor, scale);
    if (!steep || creal(lead.factor) == 0)
        return;
    v->vague = vague;
    v->rate = creal(lead.factor) * (lead.logs % 2 ? -1 : 1);
    v->steepness = a->rate > 0 ? STEEPEST : -lead.power;
    v->offset = offset;
}

/* (exp(a) + sign exp(-a)) / 2 */
static void hyperbolic(const asymptotic *a, monomial sign, double *reach, asymptotic *v)
{
    asymptotic up, down, sum;
    exponential(a, 1, reach, &up);
    exponential(a, -1, reach, &down);
    add(&up, &down, sign, reach, &sum);
    set_multiple(v, &sum, (monomial){.factor = 0.5});
}

/* log(a + sqrt(a^2 + shift)), for a large and positive a */
static void area_function(const asymptotic *a, double shift, double *reach, asymptotic *v)
{
    asymptotic square, one, sum, root;
    log_series_multiply(&a->series, &a->series, &square.series);
    join_exponents(a, a, 1, &square);
    set_constant(&one, shift, 0);
    add(&square, &one, PLUS, reach, &sum);
    power(&sum, (estimate){0.5, 0}, reach, &root);
    v->known = root.known;
    if (!root.known)
        return;
    add(a, &root, PLUS, reach, &sum);
    logarithm(&sum, reach, v);
}

/* The odd functions, and acosh, of a large real argument with this sign. */
static void of_large_real(operation op, const asymptotic *a, double sign, double *reach, asymptotic *v)
{
    asymptotic first, second;
    v->known = false;
    if (op == OP_TANH || op == OP_ERF) {
        set_constant(v, sign, 0);
    } else if (op == OP_ATAN) {
        set_constant(&first, 1, 0);
        divide(&first, a, reach, &second);
        if (!second.known)
            return;
        compose(OP_ATAN, asymptotic_series(&second), reach, &first);
        set_constant(&second, sign * M_PI_2, DBL_EPSILON);
        add(&second, &first, MINUS, reach, v);
    } else if (op == OP_ASINH || (op == OP_ACOSH && sign > 0)) {
        set_multiple(&first, a, (monomial){.factor = sign});
        area_function(&first, op == OP_ASINH ? 1 : -1, reach, &second);
        if (second.known)
            set_multiple(v, &second, (monomial){.factor = sign});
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
        set_constant(&above, 1, 0);
        if (op == OP_TANH)
            hyperbolic(a, MINUS, reach, &above);
        hyperbolic(a, PLUS, reach, &below);
        if (above.known && below.known)
            divide(&above, &below, reach, v);
    } else if (real && (op == OP_SIN || op == OP_COS || op == OP_SINC)) {
        set_bounded(v);
        v->series.order = op == OP_SINC && a->rate == 0 ? -lead.power : 0;
    } else if (real && steep) {
        if (a->rate == 0)
            keep_large(&a->series, reach);
        of_large_real(op, a, copysign(1, creal(lead.factor)) * (lead.logs % 2 ? -1 : 1), reach, v);
    }
}

/* Where the argument has no limit and only its size is known. */
static void of_oscillation(operation op, const asymptotic *a, asymptotic *v)
{
    const bool stays_bounded = op == OP_SIN || op == OP_COS || op == OP_SINC || op == OP_TANH ||
                               op == OP_SECH || op == OP_ERF || op == OP_ATAN;
    set_bounded(v);
    v->known = stays_bounded || (a->rate == 0 && a->series.order > -SAME_POWER);
}

static void of_flat(operation op, const asymptotic *a, double *reach, asymptotic *v)
{
    cplx taylor[2];
    asymptotic limit, change;
    taylor_of_function(op, 0, 0, 2, taylor);
    set_constant(&limit, taylor[0], DBL_EPSILON * norm1(taylor[0]));
    set_multiple(&change, a, (monomial){.factor = taylor[1] != 0 ? taylor[1] : 1});
    add(&limit, &change, PLUS, reach, v);
}

static void function_of(operation op, const asymptotic *a, double *reach, asymptotic *v)
{
    if (op == OP_LOG) {
        logarithm(a, reach, v);
    } else if (a->rate < 0) {
        of_flat(op, a, reach, v);
    } else if (a->series.count == 0 && (a->rate > 0 || a->series.order < SAME_POWER)) {
        of_oscillation(op, a, v);
    } else if (op == OP_EXP) {
        exponential(a, 1, reach, v);
    } else if (a->rate > 0 || diverges(&a->series)) {
        of_large(op, a, reach, v);
    } else if (op == OP_TAN) { /* it may have its pole at the end */
        asymptotic sine, cosine;
        compose(OP_SIN, &a->series, reach, &sine);
        compose(OP_COS, &a->series, reach, &cosine);
        v->known = sine.known && cosine.known;
        if (v->known)
            divide(&sine, &cosine, reach, v);
    } else {
        compose(op, &a->series, reach, v);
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
        set_constant(v, z, elementary_noise(in->op, first.value, second.value, z, first.error, second.error));
    } else if (in->op == OP_ADD || in->op == OP_SUBTRACT) {
        add(a, b, in->op == OP_ADD ? PLUS : MINUS, reach, v);
    } else if (in->op == OP_NEGATE) {
        set_multiple(v, a, MINUS);
    } else if (in->op == OP_MULTIPLY) {
        log_series_multiply(&a->series, &b->series, &v->series);
        join_exponents(a, b, 1, v);
    } else if (in->op == OP_DIVIDE) {
        divide(a, b, reach, v);
    } else if (in->op == OP_SQRT || (in->op == OP_POWER && !(code[in->b].flags & VARIES))) {
        power(a, in->op == OP_SQRT ? (estimate){0.5, 0} : constant_of(b), reach, v);
    } else if (in->op == OP_POWER) { /* the base is fixed, then */
        const cplx base = elementary(OP_LOG, constant_of(a).value, 0);
        asymptotic exponent;
        set_multiple(&exponent, b, (monomial){0, 0, base, DBL_EPSILON * (1 + norm1(base))});
        if (is_finite(base))
            function_of(OP_EXP, &exponent, reach, v);
    } else {
        function_of(in->op, a, reach, v);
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
            set_constant(v, load(in, s->bindings, s->cells), load_noise(in, s->bindings, s->cells));
        } else if (in->op == OP_VARIABLE) {
            set_constant(v, to->centre.value, to->centre.error);
            v->series.terms[v->series.count++] = (monomial){to->infinite ? -1 : 1, 0, to->unit, 0};
        } else {
            apply(s->code, in, &reach, out, v);
        }
    }
    return reach;
}

const log_series *asymptotic_series(const asymptotic *a)
{
    static const log_series NOTHING = {.order = INFINITY};
    if (!a->known)
        return NULL;
    return a->rate < 0 || log_series_is_zero(&a->series) ? &NOTHING : a->rate == 0 ? &a->series : NULL;
}
