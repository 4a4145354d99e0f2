#include "solver/formula/asymptotic/log_series.h"

#include <string.h>

/* A factor within this many times its error is 0. A safety factor, since errors are of first order. */
static const double CANCELLED = 4;

/* A series ends before a factor that is so large that the next product would overflow. */
static const double LARGEST_FACTOR = 1e150;

void log_series_set(log_series *s, monomial only)
{
    s->count = only.factor != 0;
    s->order = INFINITY;
    s->terms[0] = only;
}

void log_series_copy(log_series *to, const log_series *from)
{
    to->count = from->count;
    to->order = from->order;
    memcpy(to->terms, from->terms, (size_t)from->count * sizeof *from->terms);
}

void log_series_drop_first(log_series *s)
{
    memmove(s->terms, s->terms + 1, (size_t)--s->count * sizeof *s->terms);
}

/* False once the series is complete. All terms of one power stay or go together. */
static inline bool append(log_series *s, monomial next)
{
    const double size = norm1(next.factor);
    if (next.power > s->order - SAME_POWER)
        return false;
    if (size <= CANCELLED * next.error && size < LARGEST_FACTOR)
        return true;
    if (s->count < SERIES_TERMS && (size < LARGEST_FACTOR || (s->count == 0 && isfinite(size)))) {
        s->terms[s->count++] = next;
        return true;
    }
    s->order = next.power;
    while (s->count && s->terms[s->count - 1].power > s->order - SAME_POWER)
        s->count--;
    return false;
}

/* As a rule the terms to be added are like those of the sum, one by one. Gives how many were, and did not
 * cancel. */
static int add_in_place(log_series *sum, const log_series *b, monomial by)
{
    int k = 0;
    for (const int most = sum->count < b->count ? sum->count : b->count; k < most; k++) {
        monomial *own = &sum->terms[k], next = monomial_times(b->terms[k], by);
        next.factor += own->factor;
        const double size = norm1(next.factor);
        next.error += own->error + DBL_EPSILON / 2 * size;
        if (monomial_compare(own, &next) != 0 || next.power > sum->order - SAME_POWER ||
            !(size > CANCELLED * next.error && size < LARGEST_FACTOR))
            break;
        *own = next;
    }
    return k;
}

void log_series_add(log_series *sum, const log_series *b, monomial by)
{
    if (by.factor == 0)
        return;
    sum->order = smaller(sum->order, b->order + by.power);
    const int done = add_in_place(sum, b, by);
    monomial rest[SERIES_TERMS];
    const monomial *own = rest, *end = rest + (sum->count - done);
    memcpy(rest, sum->terms + done, (size_t)(sum->count - done) * sizeof *rest);
    sum->count = done;
    for (int k = done; k < b->count; k++) {
        monomial next = monomial_times(b->terms[k], by);
        for (; own < end && monomial_compare(own, &next) < 0; own++)
            if (!append(sum, *own))
                return;
        if (own < end && monomial_compare(own, &next) == 0) {
            next.factor += own->factor;
            next.error += own++->error + DBL_EPSILON / 2 * norm1(next.factor);
        }
        if (!append(sum, next))
            return;
    }
    while (own < end && append(sum, *own))
        own++;
}

void log_series_multiply(const log_series *a, const log_series *b, log_series *out)
{
    const log_series *shorter = a->count < b->count ? a : b, *longer = shorter == a ? b : a;
    log_series_clear(out, smaller(a->order + log_series_lowest(b), b->order + log_series_lowest(a)));
    for (int k = 0; k < shorter->count; k++)
        log_series_add(out, longer, shorter->terms[k]);
}

/* Long division. */
void log_series_divide(const log_series *a, const log_series *b, log_series *out)
{
    const monomial lead = b->terms[0];
    const cplx inverse = reciprocal(lead.factor);
    const monomial over = {-lead.power, 0, inverse, norm1(inverse) * (lead.error / modulus(lead.factor))};
    log_series_clear(out, INFINITY);
    if (b->count == 1 && b->order == INFINITY) {
        log_series_add(out, a, over);
        return;
    }
    log_series rest, others;
    log_series_copy(&rest, a);
    log_series_copy(&others, b);
    log_series_drop_first(&others);
    /* The bound ends a division in which every further term is lost in its error. */
    for (int steps = 0; rest.count > 0; steps++) {
        monomial next = monomial_times(rest.terms[0], over);
        out->order = steps == 2 * SERIES_TERMS ? next.power : out->order;
        if (!append(out, next))
            return;
        log_series_drop_first(&rest);
        next.factor = -next.factor;
        log_series_add(&rest, &others, next);
    }
    out->order = rest.order - lead.power;
}

void log_series_compose(const cplx *taylor, int count, double error, const log_series *small, log_series *out)
{
    log_series powers[2];
    log_series_clear(&powers[1], INFINITY);
    log_series_set(&powers[0], (monomial){.factor = 1});
    log_series_clear(out, count * log_series_lowest(small));
    for (int k = 0; k < count && log_series_lowest(&powers[k % 2]) < out->order; k++) {
        log_series *now = &powers[k % 2];
        log_series_add(out, now, (monomial){0, 0, taylor[k], error * norm1(taylor[k])});
        now->order = smaller(now->order, out->order);
        log_series_multiply(now, small, &powers[1 - k % 2]);
    }
}

/* The integral of t^(p - 1) log(t)^k is (-1)^k k! / p^(k + 1). */
bool log_series_integrate(const log_series *s, cplx exponent, cplx *value, double *error)
{
    *value = *error = 0;
    if (creal(exponent) + log_series_lowest(s) <= SAME_POWER)
        return false;
    for (const monomial *m = s->terms; m < s->terms + s->count; m++) {
        const cplx over = reciprocal(exponent + m->power);
        cplx factor = over;
        for (int k = 1; k <= m->logs; k++)
            factor *= -k * over;
        *value += factor * m->factor;
        *error += norm1(factor) * (m->error + DBL_EPSILON * norm1(m->factor) * (1 + norm1(over)));
    }
    if (isfinite(s->order))
        *error += s->count ? norm1(s->terms[s->count > LONG_SERIES ? s->count - 1 : 0].factor) : 1;
    return true;
}

/* Each term gets half the share of the one before it. On (0, 1], t^p |log t|^k is at most (k / e p)^k. */
double log_series_reach(const log_series *s, int first, double power, double limit)
{
    double reach = 1;
    for (const monomial *m = s->terms + first; m < s->terms + s->count; m++) {
        const double rise = m->power - power;
        if (rise < SAME_POWER)
            continue;
        limit /= 2;
        const double size =
            modulus(m->factor) * (m->logs ? larger(pow(m->logs / (M_E * rise), m->logs), 1) : 1);
        if (size > limit)
            reach = smaller(reach, pow(limit / size, 1 / rise));
    }
    return reach;
}
