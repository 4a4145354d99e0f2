#include "solver/formula/asymptotic/arithmetic.h"

#include "solver/formula/evaluate/program.h"

/* A function's argument may move by NEAR_ARGUMENT from its limit. A leading term must stay 1 / LEADING_SHARE
 * times the rest. These keep a pulse, a step or a pole out of reach, with little to spare. */
static const double NEAR_ARGUMENT = 2, LEADING_SHARE = 0.9;

/* Stands for the steepness of exp(exp(1 / t)), which outruns every other. */
static const double STEEPEST = 1e3;

static void set_plain(asymptotic *v)
{
    v->known = true;
    v->vague = false;
    v->rate = v->steepness = v->offset = 0;
}

void asymptotic_set_constant(asymptotic *v, cplx z, double error)
{
    set_plain(v);
    v->known = is_finite(z);
    log_series_set(&v->series, (monomial){0, 0, z, error});
}

void asymptotic_set_bounded(asymptotic *v)
{
    set_plain(v);
    log_series_clear(&v->series, 0);
}

void asymptotic_set_multiple(asymptotic *v, const asymptotic *a, monomial by)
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

void asymptotic_add(const asymptotic *a, const asymptotic *b, monomial sign, double *reach, asymptotic *v)
{
    const bool only_one = log_series_is_zero(&a->series) || log_series_is_zero(&b->series);
    const double lead = !only_one ? outgrows(a, b) : log_series_is_zero(&b->series) ? 1 : -1;
    const bool first = lead != 0 ? lead > 0 : a->offset >= b->offset;
    const asymptotic *large = first ? a : b, *small = first ? b : a;
    asymptotic_set_multiple(v, large, first ? PLUS : sign);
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
    asymptotic_set_multiple(v, &cancelled, (monomial){0, 0, factor, DBL_EPSILON * fabs(v->offset) * factor});
    v->known = !v->vague;
    v->offset = 0;
}

void asymptotic_multiply(const asymptotic *a, const asymptotic *b, asymptotic *v)
{
    log_series_multiply(&a->series, &b->series, &v->series);
    join_exponents(a, b, 1, v);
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

void asymptotic_divide(const asymptotic *a, const asymptotic *b, double *reach, asymptotic *v)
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

void asymptotic_power(const asymptotic *a, estimate p, double *reach, asymptotic *v)
{
    const double real = creal(p.value);
    asymptotic_set_multiple(v, a, PLUS);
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

void asymptotic_logarithm(const asymptotic *a, double *reach, asymptotic *v)
{
    asymptotic_set_bounded(v);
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

/* How far the argument of a function may move from its limit. */
static double room_of(operation op, cplx limit)
{
    if (has_gamma_poles(op))
        return smaller(LEADING_SHARE * distance_from_gamma_pole(limit), NEAR_ARGUMENT);
    if (op == OP_BESSEL_Y || op == OP_LOG1P)
        return smaller(LEADING_SHARE * modulus(op == OP_LOG1P ? 1 + limit : limit), NEAR_ARGUMENT);
    const bool algebraic = op == OP_ATAN || op == OP_ASINH || op == OP_ACOSH;
    return NEAR_ARGUMENT + (algebraic ? modulus(limit) / 2 : 0);
}

void asymptotic_compose(operation op, int order, const log_series *argument, double *reach, asymptotic *v)
{
    log_series small;
    log_series_copy(&small, argument);
    const estimate limit = take_limit(&small);
    cplx taylor[MOST_TERMS];
    taylor_of_function(op, limit.value, order, MOST_TERMS, taylor);
    set_plain(v);
    for (int k = 0; k < MOST_TERMS; k++) /* a coefficient that the limit's error explains is 0 */
        if (!is_finite(taylor[k]))
            v->known = false;
        else if (k + 1 < MOST_TERMS && norm1(taylor[k]) <= 4 * (k + 1) * limit.error * norm1(taylor[k + 1]))
            taylor[k] = 0;
    if (!v->known)
        return;
    *reach = smaller(*reach, log_series_reach(&small, 0, 0, room_of(op, limit.value)));
    log_series_compose(taylor, MOST_TERMS, DBL_EPSILON + limit.error / (1 + norm1(limit.value)), &small,
                       &v->series);
}

static bool diverges(const log_series *s)
{
    return s->count > 0 &&
           (s->terms[0].power < -SAME_POWER || (s->terms[0].power < SAME_POWER && s->terms[0].logs));
}

bool asymptotic_is_large(const asymptotic *a)
{
    return a->rate > 0 || (a->rate == 0 && diverges(&a->series));
}

void asymptotic_keep_large(const log_series *s, double least, double *reach)
{
    const monomial lead = s->terms[0];
    has_leading_power(s, reach);
    if (lead.power < -SAME_POWER && modulus(lead.factor) < least)
        *reach = smaller(*reach, pow(least / modulus(lead.factor), 1 / lead.power));
}

/* A multiple of log t in the argument becomes a power. */
void asymptotic_exponential(const asymptotic *a, double sign, double *reach, asymptotic *v)
{
    log_series rest;
    log_series_clear(&rest, INFINITY);
    log_series_add(&rest, &a->series, (monomial){.factor = sign});
    const monomial lead = rest.count ? rest.terms[0] : (monomial){0};
    const bool steep = a->rate > 0 || lead.power < -SAME_POWER;
    bool vague = a->rate > 0 || (steep && (lead.logs > 0 || cimag(lead.factor) != 0));
    if (steep && a->rate == 0)
        asymptotic_keep_large(&rest, FAR_ARGUMENT, reach);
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
        asymptotic_set_bounded(&factor);
    } else {
        rest.terms[0].factor -= offset;
        asymptotic_compose(OP_EXP, 0, &rest, reach, &factor);
    }
    asymptotic_set_multiple(v, &factor, scale);
    if (!steep || creal(lead.factor) == 0)
        return;
    v->vague = vague;
    v->rate = creal(lead.factor) * (lead.logs % 2 ? -1 : 1);
    v->steepness = a->rate > 0 ? STEEPEST : -lead.power;
    v->offset = offset;
}

const log_series *asymptotic_series(const asymptotic *a)
{
    static const log_series NOTHING = {.order = INFINITY};
    if (!a->known)
        return NULL;
    return a->rate < 0 || log_series_is_zero(&a->series) ? &NOTHING : a->rate == 0 ? &a->series : NULL;
}
