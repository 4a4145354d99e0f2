#include "solver/equation/ends/classify.h"

#include "solver/equation/ends/local.h"
#include "solver/equation/ends/plane_waves.h"

/* A solution that goes as a power of the distance below this has a limit that is not 0, or none. */
static const double STEADY = 1e-6;

/* A series starts at most this share of the way from a singular end to what lies before it, and towards
 * infinity this many times as far out. */
static const double SERIES_SHARE = 0.4, SERIES_BEYOND = 1.125;

static const double FADED = 1e-9; /* a share of a particular solution that counts as a limit of 0 */

static bool start_end(workspace *work, const equation *const *probes, int count, int side,
                      const closing *request, open_end *e)
{
    const equation *eq = probes[0];
    const bool through = eq->piece_count == 1 && is_open(eq, 1 - side);
    e->count = count;
    e->anchor = -INFINITY;
    e->limits = 0;
    e->is_read = request->reads_end[side];
    e->forcing_has_series = e->forcing_is_flat = false;
    for (int k = 0; k < count; k++) {
        e->tails[k] = tail_start(work, probes[k], side);
        e->anchor = through ? e->anchor : larger(e->anchor, e->tails[k].inner);
    }
    const tail *t = e->tails;
    for (int i = 0; i < equation_condition_count(eq); i++)
        for (const condition_term *term = e->listed[i].terms;
             term < e->listed[i].terms + e->listed[i].term_count; term++)
            if (term->along == (side ? eq->to : eq->from))
                e->limits |= 1U << term->derivative;
            else if (term->along != (side ? eq->from : eq->to))
                e->anchor = larger(e->anchor, tail_place(t, term->along));
    e->reading = smaller(tail_place(t, side ? request->to : request->from), t->horizon);
    const double other = fabs(equation_domain_end(eq, is_infinite(t) ? 1 - side : side));
    e->centre = !through                                    ? e->anchor
                : eq->ends[1 - side].nature != INFINITE_END ? is_infinite(t) ? t->inner : t->inner / 2
                : is_infinite(t)                            ? tail_centre(t)
                                                            : -larger(other, 1);
    e->closure = workspace_take_zeros(work, 1, sizeof *e->closure);
    return e->closure != NULL;
}

static bool find_slow_solutions(open_end *e)
{
    const tail *t = e->tails;
    const equation *eq = t->eq;
    closure *c = e->closure;
    const bool free = e->anchor == -INFINITY && eq->ends[1 - t->side].nature == INFINITE_END;
    const double base = larger(e->anchor, e->centre);
    e->series_from = is_infinite(t) ? SERIES_BEYOND * fabs(base) : free ? t->inner : SERIES_SHARE * base;
    if (eq->problem->task == TASK_EIGEN && !eq->ends[t->side].regular)
        return true;
    theta_operator l;
    const log_series *a[MAX_ORDER + 1] = {0};
    if (!series_begin(t, &e->series_from, c) || !series_operator(t->work, eq, t->side, c, &l))
        return false;
    c->program = l.degree < 0 ? NULL : c->program;
    c->slow = l.degree < 0 ? 0 : l.degree;
    if (c->program && eq->forced && !series_read(t->work, eq, t->side, c, a))
        return false;
    /* An oscillation that fades no faster than this may or may not leave a solution its limit. */
    const log_series *f = a[eq->order];
    e->forcing_has_series =
        f && !(f->count == 0 && c->slow > 0 && f->order <= (is_infinite(t) ? 1 : -1) * eq->order + l.lowest);
    e->forcing_is_flat = a[eq->order] && log_series_is_zero(a[eq->order]);
    return eq->problem->task != TASK_SCATTER || eq->order != 2 ||
           has_plane_waves(t->work, eq, t->side, c, &c->plane_waves);
}

/* With s the distance at infinity or its reciprocal at a singular end, and a root k that goes as s^p, the
 * solution goes as s^power times a phase. Beside the growth there is Liouville and Green's amplitude, which
 * falls as the root rises. */
static double power_of_solution(const tail *t, const cplx *rates, int j, double p)
{
    const int n = t->eq->order;
    const bool exact = n == 2 && rates[0] == conj(rates[1]);
    double power =
        exact || fabs(creal(rates[j])) > 1e-12 * norm1(rates[j]) ? creal(rates[j]) * fabs(t->horizon) : 0;
    for (int k = 0; k < n; k++)
        if (rates[k] != rates[j])
            power -= (p - (n == 2 && !is_infinite(t))) * creal(rates[j] / (rates[j] - rates[k]));
    return power;
}

static bool refuse_untreatable(const tail *t, const char *why)
{
    return END_FAULT(t->work, t->eq, t->side, FAULT_SINGULAR_COEFFICIENT,
                     "The end at %.15g cannot be treated: %s.", end_x(t->eq, t->side), why);
}

static bool find_fast_solutions(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    closure *c = e->closure;
    cplx rates[MAX_ORDER], before[MAX_ORDER];
    if (c->slow == n)
        return true;
    /* Half way to the horizon, unless the coefficients overflow again before that. */
    double step = is_infinite(t) ? smaller(fabs(t->horizon), t->horizon - t->inner) / 2 : -t->horizon;
    while (!tail_rates(t, t->horizon - step, before) && t->horizon - step < t->horizon)
        step /= 2;
    if (!tail_rates(t, t->horizon, rates) || !tail_rates(t, t->horizon - step, before))
        return refuse_untreatable(t, "the coefficients are beyond the range of a double all the way to it");
    for (int j = 0, fast = 0; j < n; j++) {
        if (!is_fast_root(n, rates, j, c->slow))
            continue;
        const double p = rates[j] != 0 && before[j] != 0 ? log2(modulus(rates[j]) / modulus(before[j])) : 0;
        const double power = power_of_solution(t, rates, j, p);
        while (c->vanishing[fast] < n && power + c->vanishing[fast] * p < -STEADY)
            c->vanishing[fast]++;
        if (e->limits && t->eq->problem->task != TASK_EIGEN && !c->program && fabs(power) <= STEADY &&
            norm1(rates[j]) * fabs(t->horizon) < 1)
            return refuse_untreatable(
                t, "a solution may have a limit there, but the coefficients have no series in "
                   "powers and logarithms of the distance from which to find it");
        c->fast_kept += c->vanishing[fast++] > 0;
    }
    return true;
}

/* Without a series, a particular solution follows f / a_0 where the others are exponential. */
static bool find_level(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    cplx near[MAX_ORDER + 1], far[MAX_ORDER + 1];
    if (!t->eq->forced || e->forcing_has_series)
        return true;
    if (e->closure->slow > 0 && (e->limits || e->closure->rule != KEEP_ALL))
        return refuse_untreatable(
            t, "the forcing oscillates there, or has no series in powers and logarithms of the distance");
    const double inner = larger(e->anchor, e->centre);
    frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, t->horizon), far);
    frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, is_infinite(t) ? inner : inner / 2), near);
    const cplx level = far[n] == 0 ? 0 : far[n] / far[0];
    e->closure->level = e->closure->slow > 0                                              ? NAN
                        : norm1(level) <= FADED * larger(norm1(near[n] / near[0]), FADED) ? 0
                                                                                          : level;
    return true;
}

/* In an eigenvalue problem the count of exponential solutions that are kept must not change with the
 * eigenvalue, so a limit must say no more and no less than that they decay. */
static bool settle_for_eigenvalues(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order, highest = e->limits ? 31 - __builtin_clz(e->limits) : 0;
    closure *c = e->closure;
    c->fast_kept = n % 2 == 0 && (n == 2 || c->fast_kept < n / 2) ? n / 2 : c->fast_kept;
    c->rule = c->rule == KEEP_ALL ? KEEP_NATURAL : c->rule;
    const bool waves = tail_gap(t, t->horizon) == 0;
    const bool too_few = c->fast_kept > 0 && c->vanishing[c->fast_kept - 1] <= highest;
    if (!e->limits || waves || !(too_few || (c->fast_kept < n && c->vanishing[c->fast_kept] > highest)))
        return true;
    return END_FAULT(t->work, t->eq, t->side, FAULT_NO_UNIQUE_SOLUTION,
                     "%s solutions have this limit at %.15g, so it does not decide the eigenvalues. Leave it "
                     "out, and the solution that is small beside the others is taken.",
                     too_few ? "Too few" : "Too many", end_x(t->eq, t->side));
}

static bool apply_rule(open_end *e, end_rule rule)
{
    tail *t = e->tails;
    const equation *eq = t->eq;
    const int n = eq->order;
    closure *c = e->closure;
    c->rule = rule;
    c->most_kept = n;
    if (rule == KEEP_OUTGOING && (c->slow == n ? n != 2 : !is_infinite(t)))
        return refuse_untreatable(
            t, c->slow == n
                   ? "\"outgoing\" at a regular singular point needs order 2"
                   : "\"outgoing\" at a finite end needs solutions that go as powers of the distance");
    if (rule == KEEP_OUTGOING && c->slow < n) {
        c->slow = 0;
        c->program = c->plane_waves ? c->program : NULL;
        c->fast_kept = (n + 1) / 2;
    } else if (n == 2 && rule == KEEP_NATURAL && c->slow == 0) {
        c->fast_kept = 1;
    }
    t->split = n == 2 && (rule != KEEP_ALL || eq->problem->task == TASK_EIGEN) ? 1 : c->fast_kept;
    if (eq->problem->task == TASK_EIGEN && c->slow == 0 && !settle_for_eigenvalues(e))
        return false;
    if (n == 2 && rule == KEEP_NATURAL && c->slow == 0 && eq->problem->task != TASK_EIGEN &&
        !c->plane_waves && tail_gap(t, t->horizon) == 0)
        return refuse_oscillation(t->work, eq, t->side);
    for (int k = 0; k < e->count; k++) {
        t[k].split = n == 2 && c->rule != KEEP_ALL ? 1 : c->fast_kept;
        t[k].slow = eq->problem->task == TASK_SOLVE && rule != KEEP_OUTGOING ? c->slow : -1;
    }
    return find_level(e);
}

/* Adds the conditions that an end stands for to *rows. */
static bool count_rows(open_end *e, int *rows, int *kept)
{
    const tail *t = e->tails;
    local_family f;
    if (!local_family_read(t->work, t->eq, t->side, e->closure, SHEET_PROPER, e->listed, false, &f))
        return false;
    *kept = f.kept;
    *rows += t->eq->order - f.kept;
    return true;
}

static end_rule stated_rule(const equation *eq, int side)
{
    return wave_goes_out(eq, side) ? KEEP_OUTGOING : eq->ends[side].word ? KEEP_NATURAL : KEEP_ALL;
}

/* An end of which nothing is said gets the natural condition, unless the rest settle the solution. */
static bool choose_rules(const equation *eq, open_end ends[2])
{
    const int n = eq->order;
    const bool one_solution =
        eq->problem->task != TASK_SOLVE || eq->problem->condition_kind != CONDITIONS_NONE;
    int rows = 0, kept[2] = {0, 0};
    for (int i = 0; i < equation_condition_count(eq); i++)
        rows += !is_limit_condition(eq, 0, &ends->listed[i]) && !is_limit_condition(eq, 1, &ends->listed[i]);
    for (int side = 0; side < 2; side++) {
        open_end *e = &ends[side];
        if (!e->closure)
            rows += goes_on(eq, side) ? n / 2 : 0;
        else if ((eq->ends[side].word || e->limits) &&
                 !(apply_rule(e, stated_rule(eq, side)) && count_rows(e, &rows, &kept[side])))
            return false;
    }
    const end_rule implied = rows < n && one_solution ? KEEP_NATURAL : KEEP_ALL;
    for (int side = 0; side < 2; side++) {
        open_end *e = &ends[side];
        if (e->closure && !eq->ends[side].word && !e->limits &&
            !(apply_rule(e, implied) && (n == 2 || count_rows(e, &rows, &kept[side]))))
            return false;
    }
    for (int side = 0; side < 2; side++)
        if (!(n != 2 && eq->ends[side].nature == SINGULAR_END && ends[side].closure->rule == KEEP_NATURAL))
            kept[side] = 0;
    for (; rows < n && kept[0] + kept[1] > 0; rows++) {
        const int side = kept[1] > kept[0];
        ends[side].closure->most_kept = --kept[side];
    }
    return true;
}

bool ends_classify(workspace *work, const equation *eq, const closing *request, open_end ends[2])
{
    const equation *probes[MOST_PROBES] = {eq};
    int count = 0;
    for (int k = 0; k < request->count; k++) {
        probes[count] = equation_rebind(work, eq, request->eigenvalues[k]);
        if (probes[count])
            count++;
        else if ((k + 1 == request->count && count == 0) || work->fault.code >= FAULT_TIME_LIMIT)
            return false;
        work->fault.code = FAULT_NONE;
    }
    const condition *listed = equation_conditions(work, probes[0]);
    for (int side = 0; side < 2; side++) {
        open_end *e = &ends[side];
        e->listed = listed;
        e->closure = NULL;
        if (!listed || (is_open(eq, side) && !(start_end(work, probes, count ? count : 1, side, request, e) &&
                                               find_slow_solutions(e) && find_fast_solutions(e))))
            return false;
    }
    return choose_rules(probes[0], ends);
}
