#include "solver/equation/ends/classify.h"

#include "solver/equation/ends/plane_waves.h"
#include "solver/equation/ends/rules.h"
#include "solver/equation/ends/system/kinds.h"

/* A solution that goes as a power of the distance below this has a limit that is not 0, or none. */
static const double STEADY = 1e-6;

/* A series starts at most this share of the way from a singular end to what lies before it, and towards
 * infinity this many times as far out. */
static const double SERIES_SHARE = 0.4, SERIES_BEYOND = 1.125;

static bool start_end(workspace *work, const equation *const *probes, int count, int side,
                      const closing *request, open_end *e)
{
    const equation *eq = probes[0];
    const bool through = eq->piece_count == 1 && is_open(eq, 1 - side);
    e->count = count;
    e->anchor = -INFINITY;
    e->limits = e->fading = 0;
    e->doubt = NULL;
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
                e->limits |= (uint64_t)1 << term->derivative;
            else if (term->along != (side ? eq->from : eq->to))
                e->anchor = larger(e->anchor, tail_place(t, term->along));
    e->reading = smaller(tail_place(t, side ? request->to : request->from), t->horizon);
    const double other = fabs(equation_domain_end(eq, is_infinite(t) ? 1 - side : side));
    e->centre = !through                                    ? e->anchor
                : eq->ends[1 - side].nature != INFINITE_END ? is_infinite(t) ? t->inner : t->inner / 2
                : is_infinite(t)                            ? tail_centre(t)
                                                            : -larger(other, 1);
    const bool free = e->anchor == -INFINITY && eq->ends[1 - side].nature == INFINITE_END;
    const double base = larger(e->anchor, e->centre);
    e->series_from = is_infinite(t) ? SERIES_BEYOND * fabs(base) : free ? t->inner : SERIES_SHARE * base;
    e->closure = workspace_take_zeros(work, 1, sizeof *e->closure);
    return e->closure != NULL;
}

static bool find_slow_solutions(open_end *e)
{
    const tail *t = e->tails;
    const equation *eq = t->eq;
    closure *c = e->closure;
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
    return true;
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

static bool find_kinds(open_end *e)
{
    const tail *t = e->tails;
    closure *c = e->closure;
    if (!(t->eq->system ? system_find_kinds(e) : find_slow_solutions(e) && find_fast_solutions(e)))
        return false;
    return t->eq->problem->task != TASK_SCATTER ||
           has_plane_waves(t->work, t->eq, t->side, c, &c->plane_waves);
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
        if (!listed || (is_open(eq, side) &&
                        !(start_end(work, probes, count ? count : 1, side, request, e) && find_kinds(e))))
            return false;
    }
    return ends_choose_rules(probes[0], ends);
}
