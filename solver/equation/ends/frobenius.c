#include "solver/equation/ends/frobenius.h"

#include "solver/base/roots.h"

#include <string.h>

/* A series ends once what is left is below this share of its first term. */
static const double NEGLIGIBLE = 1e-18;

/* A value within this many times its error is 0: a safety factor. */
static const double CANCELLED = 8;

static double sense_of(const approach *to)
{
    return to->infinite ? -1 : 1;
}

/* (x - centre)^k */
static monomial distance_to_the(const approach *to, int k, double factor)
{
    for (int i = 0; i < k; i++)
        factor *= to->unit;
    return (monomial){sense_of(to) * k, 0, factor, k > 1 ? DBL_EPSILON / 2 * fabs(factor) : 0};
}

/* With z = x - centre and s = +-1, z^k (d/dx)^k is s theta (s theta - 1) ... (s theta - k + 1). This gives
 * the series that multiplies each power of theta in z^n times the equation. */
static void collect_powers(int n, const log_series *const *a, const approach *to, log_series *b)
{
    double falling[MAX_ORDER + 1] = {1};
    log_series one;
    log_series_set(&one, (monomial){.factor = 1});
    for (int k = 0; k <= n; k++) {
        log_series_clear(&b[k], INFINITY);
        for (int m = 0; m <= k; m++)
            log_series_add(&b[m], k < n ? a[k] : &one, distance_to_the(to, n - k, falling[m]));
        for (int m = k + 1; m >= 0 && k < n; m--)
            falling[m] = (m ? sense_of(to) * falling[m - 1] : 0) - k * falling[m];
    }
}

static void group_terms(const log_series *b, theta_operator *l)
{
    int next[MAX_ORDER + 1] = {0};
    for (l->count = 0; l->count < SERIES_TERMS; l->count++) {
        const monomial *first = NULL;
        for (int m = 0; m <= l->order; m++)
            if (next[m] < b[m].count && (!first || monomial_compare(&b[m].terms[next[m]], first) < 0))
                first = &b[m].terms[next[m]];
        if (!first || first->power > l->complete - SAME_POWER)
            return;
        operator_term *t = &l->terms[l->count];
        t->power = first->power;
        t->logs = first->logs;
        l->has_logs |= t->logs > 0;
        for (int m = 0; m <= l->order; m++) {
            const monomial *own = &b[m].terms[next[m]];
            const bool here = next[m] < b[m].count && monomial_compare(own, first) == 0;
            t->polynomial[m] = here ? (estimate){own->factor, own->error} : (estimate){0, 0};
            next[m] += here;
        }
    }
    l->complete = l->terms[l->count - 1].power;
}

/* Derivative i of a polynomial over i!, at a place. */
static inline estimate taylor_term(const estimate *q, int degree, int i, cplx at)
{
    const double size = norm1(at);
    estimate sum = {0, 0};
    double choose = 1; /* binomial(m, i) */
    for (int k = 1; k <= i; k++)
        choose = choose * (degree - i + k) / k;
    for (int m = degree; m >= i; m--) {
        sum.value = sum.value * at + choose * q[m].value;
        sum.error = sum.error * size + choose * q[m].error + DBL_EPSILON / 2 * norm1(sum.value);
        choose = i && m ? choose * (m - i) / m : choose;
    }
    return sum;
}

static int multiplicity(const theta_operator *l, cplx exponent)
{
    int count = 0;
    for (int j = 0; j < l->degree; j++)
        count += norm1(l->exponents[j].value - exponent) <= SAME_POWER * (1 + norm1(exponent));
    return count;
}

/* Rounding splits a multiple root, but hardly moves the mean of its parts. The critical -1 / 4x^2 must not be
 * tipped either way by that, so roots are joined if the polynomial's errors could explain their distance. */
static void join_close_roots(const estimate *p, int degree, cplx *roots)
{
    static const double CLOSE = 1e-3; /* rounding splits a fivefold root by about this much */
    for (int j = 0; j < degree; j++) {
        unsigned members = 0;
        cplx mean = 0;
        for (int k = 0; k < degree; k++)
            members |= (unsigned)(norm1(roots[k] - roots[j]) <= CLOSE * (1 + norm1(roots[j]))) << k;
        const int count = __builtin_popcount(members);
        for (int k = 0; k < degree; k++)
            mean += members >> k & 1 ? roots[k] / count : 0;
        bool joined = count > 1;
        for (int i = 0; i + 1 < count; i++) {
            const estimate term = taylor_term(p, degree, i, mean);
            joined &= norm1(term.value) <= CANCELLED * term.error;
        }
        for (int k = 0; k < degree && joined; k++)
            roots[k] = members >> k & 1 ? mean : roots[k];
    }
}

static bool find_exponents(theta_operator *l)
{
    const estimate *p = l->terms->polynomial;
    cplx monic[MAX_ORDER], roots[MAX_ORDER];
    for (int m = 0; m < l->degree; m++)
        monic[m] = p[m].value / p[l->degree].value;
    if (l->degree > 0 && !roots_find(l->degree, monic, false, roots))
        return false;
    join_close_roots(p, l->degree, roots);
    for (int j = 0; j < l->degree; j++) {
        int place = j;
        for (; place > 0 && root_precedes(I * roots[j], I * l->exponents[place - 1].value); place--)
            l->exponents[place] = l->exponents[place - 1];
        l->exponents[place] = (estimate){roots[j], 0};
    }
    for (int j = 0; j < l->degree; j++) {
        const cplx at = l->exponents[j].value;
        l->exponents[j].error = taylor_term(p, l->degree, 0, at).error /
                                norm1(taylor_term(p, l->degree, multiplicity(l, at), at).value);
    }
    return true;
}

bool theta_operator_build(workspace *work, int n, const log_series *const *a, const approach *to,
                          theta_operator *out)
{
    log_series *b = workspace_take(work, (size_t)n + 1, sizeof *b);
    out->terms = workspace_take(work, SERIES_TERMS, sizeof *out->terms);
    if (!b || !out->terms)
        return false;
    collect_powers(n, a, to, b);
    out->order = n;
    out->has_logs = false;
    out->complete = INFINITY;
    for (int m = 0; m <= n; m++)
        out->complete = smaller(out->complete, b[m].order);
    group_terms(b, out);
    out->degree = -1;
    if (out->count == 0 || out->terms->logs > 0)
        return true;
    out->lowest = out->terms->power;
    out->complete -= out->lowest;
    double rest = 0;
    for (operator_term *t = out->terms + out->count; t-- > out->terms;) {
        t->power -= out->lowest;
        for (int m = 0; m <= n; m++)
            rest += norm1(t->polynomial[m].value);
        t->rest = rest;
    }
    for (int m = 0; m <= n; m++)
        out->degree = out->terms->polynomial[m].value != 0 ? m : out->degree;
    out->degree = find_exponents(out) ? out->degree : -1;
    return workspace_spend(work, 0.3 * n * n);
}

/* Terms up to the highest exponent and the highest derivative decide about limits, however small they are. */
static double highest_decisive(const theta_operator *l)
{
    return l->degree ? larger(creal(l->exponents[l->degree - 1].value), l->order) : l->order;
}

/* How many terms of the operator matter to term m of a solution. All that the others add, from all its terms,
 * is negligible. */
static int terms_that_matter(const theta_operator *l, const formal_solution *y, monomial m)
{
    const cplx at = y->exponent.value + m.power;
    double size = SERIES_TERMS * norm1(m.factor);
    for (int i = 0; i < l->order; i++)
        size *= 1 + m.logs + norm1(at);
    const double least =
        NEGLIGIBLE * norm1(y->series.terms->factor) * norm1(l->terms->polynomial[l->degree].value);
    int count = l->count;
    for (const double spare = highest_decisive(l) + 1 - creal(at);
         count > 1 && l->terms[count - 1].rest * size < least && l->terms[count - 1].power > spare;)
        count--;
    return count;
}

/* Adds to the residual what the operator makes of one term of a solution. On t^p log(t)^j, Q(theta) gives
 * the sum over i of Q^(i)(p) binomial(j, i) t^p log(t)^(j - i). Of the indicial polynomial only derivatives
 * above `cancelled` count: the others vanish, or have just been used up. */
static void add_image(const theta_operator *l, const formal_solution *y, monomial m, int cancelled,
                      log_series *residual)
{
    const cplx at = y->exponent.value + m.power;
    const int count = terms_that_matter(l, y, m);
    double falling = 1;
    for (int i = 0; i <= m.logs && i <= l->order; i++) {
        log_series image;
        log_series_clear(&image, l->complete);
        for (int k = i <= cancelled; k < count && l->terms[k].power + m.power < residual->order; k++) {
            const estimate q = taylor_term(l->terms[k].polynomial, l->order, i, at);
            image.terms[image.count++] = (monomial){l->terms[k].power, l->terms[k].logs, q.value, q.error};
        }
        log_series_add(residual, &image,
                       (monomial){m.power, m.logs - i, falling * m.factor, falling * m.error});
        falling *= m.logs - i;
    }
}

/* The term that cancels the first of the residual. On an exponent it has more logarithms. */
static monomial next_term(const theta_operator *l, cplx exponent, monomial first, int *resonance)
{
    const cplx at = exponent + first.power;
    *resonance = multiplicity(l, at);
    estimate p = taylor_term(l->terms->polynomial, l->degree, *resonance, at);
    const double relative = p.error / norm1(p.value);
    for (int i = 1; i <= *resonance; i++)
        p.value *= first.logs + i;
    const cplx over = -reciprocal(p.value);
    return monomial_times(first, (monomial){0, *resonance, over, relative * norm1(over)});
}

static double residual_size(const log_series *residual)
{
    double size = 0;
    for (int k = 0; k < residual->count; k++)
        size += norm1(residual->terms[k].factor);
    return size;
}

static void sum_series(const theta_operator *l, log_series *residual, formal_solution *y)
{
    log_series *s = &y->series;
    const cplx exponent = y->exponent.value;
    const double highest = highest_decisive(l);
    y->tail = 0;
    while (residual->count > 0) {
        int resonance;
        const monomial next = next_term(l, exponent, residual->terms[0], &resonance);
        const double size = norm1(next.factor);
        const bool tiny = s->count > 0 && size < NEGLIGIBLE * norm1(s->terms[0].factor);
        if (tiny || s->count == SERIES_TERMS) {
            y->tail = size * (residual_size(residual) / norm1(residual->terms[0].factor));
            if (s->count == SERIES_TERMS || (y->tail < NEGLIGIBLE * norm1(s->terms[0].factor) &&
                                             creal(exponent) + next.power > highest)) {
                s->order = next.power;
                return;
            }
        }
        s->terms[s->count++] = next;
        log_series_drop_first(residual);
        add_image(l, y, next, resonance, residual);
    }
    /* A remainder of the coefficients that has no terms is for the caller to measure. */
    s->order = residual->order;
    y->tail = isfinite(s->order) && s->count > LONG_SERIES ? norm1(s->terms[s->count - 1].factor) : 0;
}

void frobenius_solution(const theta_operator *l, int which, formal_solution *out)
{
    out->exponent = l->exponents[which];
    const int repeats = multiplicity(l, out->exponent.value);
    monomial first = {.factor = 1};
    while (first.logs + 1 < repeats && which + first.logs + 1 < l->degree &&
           norm1(l->exponents[which + first.logs + 1].value - out->exponent.value) <=
               SAME_POWER * (1 + norm1(out->exponent.value)))
        first.logs++;
    log_series residual;
    log_series_set(&out->series, first);
    log_series_clear(&residual, INFINITY);
    add_image(l, out, first, repeats, &residual);
    sum_series(l, &residual, out);
}

void frobenius_particular(const theta_operator *l, const log_series *forcing, const approach *to,
                          formal_solution *out)
{
    log_series residual;
    monomial by = distance_to_the(to, l->order, -1);
    by.power -= l->lowest;
    log_series_clear(&residual, INFINITY);
    log_series_add(&residual, forcing, by);
    out->exponent = (estimate){0, 0};
    log_series_clear(&out->series, INFINITY);
    sum_series(l, &residual, out);
}

/* Applies s theta - r. Like terms do not lose their place if they cancel, as the slope of a constant does. */
void formal_differentiate(const formal_solution *y, const approach *to, int r, formal_solution *out)
{
    const double s = sense_of(to);
    log_series lowered;
    log_series_clear(&lowered, y->series.order);
    log_series_clear(&out->series, y->series.order);
    double largest = 0;
    for (const monomial *m = y->series.terms; m < y->series.terms + y->series.count; m++) {
        const cplx rate = s * (y->exponent.value + m->power) - r;
        largest = larger(largest, norm1(rate));
        if (norm1(rate) > SAME_POWER)
            out->series.terms[out->series.count++] =
                monomial_times(*m, (monomial){0, 0, rate, y->exponent.error});
        if (m->logs > 0)
            lowered.terms[lowered.count++] = monomial_times(*m, (monomial){0, -1, s * m->logs, 0});
    }
    if (lowered.count > 0)
        log_series_add(&out->series, &lowered, (monomial){.factor = 1});
    out->exponent = y->exponent;
    out->tail = y->tail * (largest + 1);
}

void formal_state(const formal_solution *y, const approach *to, int n, estimate *state)
{
    formal_solution derivatives[2];
    double unit = 1;
    for (int r = 0; r < n; r++, unit *= to->unit) {
        if (r > 0) {
            formal_differentiate(y, to, r - 1, &derivatives[r % 2]);
            y = &derivatives[r % 2];
        }
        estimate sum = {0, y->tail};
        for (int k = y->series.count; k-- > 0;)
            if (y->series.terms[k].logs == 0) {
                sum.value += y->series.terms[k].factor;
                sum.error += y->series.terms[k].error + DBL_EPSILON / 4 * norm1(sum.value);
            }
        state[r] = (estimate){sum.value / unit, sum.error / fabs(unit)};
    }
}
