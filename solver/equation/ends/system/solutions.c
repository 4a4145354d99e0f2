#include "solver/equation/ends/system/solutions.h"

/* A series ends once what is left is below this share of its first term. */
static const double NEGLIGIBLE = 1e-18;

/* A term passes on no more error than this share of its norm. Bounds by moduli would otherwise grow by a
 * factor of the order with each power, as the errors themselves do not. */
static const double PASSED_ON = 16 * DBL_EPSILON;

/* Powers here are those before the shift of a state, and after the division of an equation. */
typedef struct {
    workspace *work;
    const system_operator *l;
    formal_solution *states, *size;
    log_series *residual; /* of each equation */
    log_vector next;
    double decisive; /* terms up to this power decide about limits, however small they are */
    double leading;  /* terms up to this power count as the first */
} summation;

static bool add_image(const summation *s, int j, monomial m)
{
    const int n = s->l->order;
    const estimate exponent = s->size->exponent;
    const monomial images[] = {m,
                               monomial_times(m, (monomial){0, 0, exponent.value + m.power, exponent.error}),
                               monomial_times(m, (monomial){0, -1, m.logs, 0})};
    double cost = 0;
    for (int i = 0; i < n; i++)
        for (int k = 0; k < 3; k++) {
            const log_series *part = s->l->entries[i + n * j].parts[k > 0];
            if (part) {
                log_series_add(&s->residual[i], part, images[k]);
                cost += 0.2;
            }
        }
    return workspace_spend(s->work, cost + 0.02 * n);
}

/* The lowest power of the residual, and that from which it is not known. */
static double next_power(const summation *s, double *order)
{
    double power = *order = INFINITY;
    for (int i = 0; i < s->l->order; i++) {
        power = smaller(power, log_series_lowest(&s->residual[i]) - s->l->lowest[i]);
        *order = smaller(*order, s->residual[i].order - s->l->lowest[i]);
    }
    return power;
}

/* Moves the terms of one power from the residual to `next`. Gives the ratio of the whole residual to them. */
static double take_terms(summation *s, double power)
{
    const int n = s->l->order;
    double taken = 0, left = 0;
    s->next.logs = 0;
    memset(s->next.terms, 0, (size_t)n * sizeof *s->next.terms);
    for (int i = 0; i < n; i++) {
        log_series *r = &s->residual[i];
        for (; r->count > 0 && r->terms->power - s->l->lowest[i] <= power + SAME_POWER;
             log_series_drop_first(r)) {
            const int logs = r->terms->logs < SERIES_TERMS ? r->terms->logs : SERIES_TERMS - 1;
            while (s->next.logs < logs)
                memset(s->next.terms + n * ++s->next.logs, 0, (size_t)n * sizeof *s->next.terms);
            s->next.terms[i + n * logs] = (estimate){r->terms->factor, r->terms->error};
            taken += norm1(r->terms->factor) / s->l->units[i];
        }
        for (int k = 0; k < r->count; k++)
            left += norm1(r->terms[k].factor) / s->l->units[i];
    }
    return taken > 0 ? 1 + left / taken : 1;
}

/* Clears *fits if a series has no room for the new terms. */
static monomial norm_of_next(const summation *s, double power, bool *fits)
{
    const int n = s->l->order;
    monomial norm = {power, s->next.logs, 0, 0};
    *fits &= s->size->series.count < SERIES_TERMS;
    for (int j = 0; j < n; j++) {
        int count = s->states[j].series.count;
        for (int k = 0; k <= s->next.logs; k++) {
            const estimate z = s->next.terms[j + n * k];
            norm.factor = larger(creal(norm.factor), modulus(z.value) / s->l->units[j]);
            norm.error = larger(norm.error, z.error / s->l->units[j]);
            count += z.value != 0;
        }
        *fits &= count <= SERIES_TERMS;
    }
    return norm;
}

static bool append_next(const summation *s, monomial norm)
{
    const int n = s->l->order;
    const double passed = PASSED_ON * creal(norm.factor);
    log_series *norms = &s->size->series;
    if (norms->count > 0 && norm.power <= s->leading + SAME_POWER) {
        norms->terms->factor = larger(creal(norms->terms->factor), creal(norm.factor));
        norms->terms->error += norm.error;
    } else if (norm.factor != 0) {
        norms->terms[norms->count++] = norm;
    }
    for (int j = 0; j < n; j++)
        for (int k = s->next.logs; k >= 0; k--) {
            const estimate z = s->next.terms[j + n * k];
            const monomial m = {norm.power + s->l->shifts[j], k, z.value, z.error};
            log_series *own = &s->states[j].series;
            if (z.value == 0)
                continue;
            own->terms[own->count++] = m;
            if (!add_image(s, j, (monomial){m.power, k, z.value, smaller(z.error, passed * s->l->units[j])}))
                return false;
        }
    return true;
}

static void finish(const summation *s, double order, double tail)
{
    s->size->series.order = order;
    s->size->tail = tail;
    for (int j = 0; j < s->l->order; j++) {
        s->states[j].series.order = order + s->l->shifts[j];
        s->states[j].tail = s->states[j].series.count > 0 ? tail * s->l->units[j] : 0;
    }
}

static bool sum_series(summation *s, int start, double power)
{
    const log_series *norms = &s->size->series;
    const estimate exponent = s->size->exponent;
    double order = INFINITY;
    /* The bound ends a series in which every further term is lost in its error. */
    for (int steps = 0; power < order - SAME_POWER; steps++) {
        const double ratio = take_terms(s, power), first = norms->count ? creal(norms->terms->factor) : 0;
        bool fits = indicial_solve(&s->l->indicial, (estimate){exponent.value + power, exponent.error},
                                   steps == 0 ? start : -1, &s->next);
        const bool solved = fits;
        const monomial norm = norm_of_next(s, power, &fits);
        const double tail = solved ? ratio * creal(norm.factor) : INFINITY;
        if (!fits || steps == 2 * SERIES_TERMS ||
            (norm.factor != 0 && tail < NEGLIGIBLE * first && power > s->decisive)) {
            finish(s, power, tail);
            return true;
        }
        if (!append_next(s, norm) || !workspace_spend(s->work, 0.01 * s->l->order * s->l->order))
            return false;
        power = next_power(s, &order);
    }
    /* A remainder of the coefficients that has no terms is for the caller to measure. */
    const bool ran_out = isfinite(order) && norms->count > LONG_SERIES / 2;
    finish(s, order, ran_out ? creal(norms->terms[norms->count - 1].factor) : 0);
    return true;
}

/* At an irregular end, or after a change of states, the units do not follow the shear, so a term of one state
 * may outweigh an earlier term of another however near the end. */
static void find_bounds(summation *s, double first)
{
    const system_operator *l = s->l;
    double least = INFINITY, most = -INFINITY, highest = 0;
    for (int j = 0; j < l->order; j++) {
        least = smaller(least, l->shifts[j]);
        most = larger(most, l->shifts[j]);
    }
    for (int k = 0; k < l->degree; k++)
        highest = larger(highest, creal(l->indicial.exponents[k].value) + most);
    s->decisive = highest - least - creal(s->size->exponent.value) + SAME_POWER;
    s->leading = l->degree < l->order || l->changes ? first + most - least : first;
}

static void set_constant(const system_operator *l, int which, formal_solution *states, formal_solution *size)
{
    for (int j = 0; j < l->order; j++)
        if (l->constants >> j & 1 && which-- == 0) {
            log_series_set(&states[j].series, (monomial){.factor = 1});
            log_series_set(&size->series, (monomial){.factor = 1});
        }
}

bool system_solution(workspace *work, const system_operator *l, int which, formal_solution *states,
                     formal_solution *size)
{
    const int n = l->order;
    const bool particular = which == l->degree;
    for (int j = 0; j <= n; j++) {
        formal_solution *y = j < n ? &states[j] : size;
        y->exponent = particular || l->constants ? (estimate){0, 0} : l->indicial.exponents[which];
        y->tail = 0;
        log_series_clear(&y->series, INFINITY);
    }
    set_constant(l, which, states, size);
    if (l->constants || (particular && !l->has_particular))
        return true;
    const arena_mark mark = arena_here(&work->memory);
    summation s = {work,
                   l,
                   states,
                   size,
                   workspace_take(work, n, sizeof *s.residual),
                   {0, workspace_take(work, (size_t)2 * SERIES_TERMS * n, sizeof(estimate))},
                   0,
                   0};
    if (!s.residual || !s.next.terms)
        return false;
    for (int i = 0; i < n; i++) {
        const log_series *forcing = particular ? l->entries[i + n * n].parts[0] : NULL;
        log_series_clear(&s.residual[i], INFINITY);
        if (forcing)
            log_series_copy(&s.residual[i], forcing);
    }
    double order = INFINITY;
    const double first = particular ? next_power(&s, &order) : 0;
    find_bounds(&s, first);
    if (!(first < order - SAME_POWER))
        finish(&s, order, 0);
    else if (!sum_series(&s, particular ? -1 : which, first))
        return false;
    for (const state_change *c = l->changes; c; c = c->earlier) {
        log_series_add(&states[c->state].series, &states[c->source].series, c->by);
        states[c->state].tail += norm1(c->by.factor) * states[c->source].tail;
    }
    arena_release(&work->memory, mark);
    return true;
}
