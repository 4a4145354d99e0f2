#include "solver/equation/ends/system/kinds.h"

#include "solver/equation/ends/series.h"
#include "solver/equation/ends/system/shear.h"

/* A root counts if its solution changes by this many e-folds or radians over the distance of the horizon. */
static const double LEAST_CHANGE = 4;

/* A root is known if it moves by less than this share when the entries move by some roundings. */
static const double KNOWN = 1e-3, SOME_ROUNDINGS = 16 * DBL_EPSILON;

/* A level has settled if it changes by less than this share on the outer half of the way. */
static const double SETTLED = 1e-9;

/* Levinson's condition: each entry nears a limit faster than 1 / x. Then waves keep their size. */
static bool settles_quickly(const equation *eq, const log_series *const *a)
{
    for (int m = 0; m < first_forcing(eq); m++) {
        const bool level = a[m] && a[m]->count > 0 && monomial_compare(a[m]->terms, &(monomial){0}) == 0;
        if (!a[m] || (a[m]->count > level ? a[m]->terms[level].power : a[m]->order) <= 1 + SAME_POWER)
            return false;
    }
    return true;
}

static uint64_t fading_integrals(const equation *eq, const log_series *const *a)
{
    uint64_t fading = 0, lasting = 0;
    for (int m = 0; m < first_forcing(eq); m++) {
        const int row = eq->system->places[m].row;
        *(a[m] && log_series_is_zero(a[m]) ? &fading : &lasting) |= (uint64_t)(row >= shown_order(eq)) << row;
    }
    return fading & ~lasting;
}

static bool find_slow_solutions(open_end *e, const tail *t, bool *counted, bool *settles)
{
    const equation *eq = t->eq;
    closure *c = e->closure;
    if (!series_begin(t, &e->series_from, c))
        return false;
    if (!c->program)
        return true;
    const arena_mark mark = arena_here(&t->work->memory);
    const log_series **a = series_read_all(t->work, eq, t->side, c);
    system_operator l;
    if (!a || !system_operator_build(t->work, eq, a, &c->to, &l))
        return false;
    *counted = l.indicial.degree >= 0;
    if (l.entangled)
        e->doubt =
            "the largest terms of the equations cancel there in a way that no change of the unknowns by "
            "powers undoes. Write the system in unknowns that each go as one power";
    *settles = is_infinite(t) && settles_quickly(eq, a);
    c->slow = l.degree < 0 ? 0 : l.degree;
    c->constants_only = l.constants != 0;
    e->fading = *counted ? fading_integrals(eq, a) : 0;
    e->forcing_has_series = l.degree >= 0 && l.has_particular;
    e->forcing_is_flat = true;
    for (int m = first_forcing(eq); m < eq->entry_count; m++)
        e->forcing_is_flat &= a[m] && log_series_is_zero(a[m]);
    if (l.degree < 0 || (l.degree == 0 && eq->problem->task == TASK_EIGEN))
        c->program = NULL;
    arena_release(&t->work->memory, mark);
    return true;
}

/* The modulus of the smallest fast root, with the entries moved by up to this share; NaN if there is none. */
static double least_fast_root(const tail *t, double q, int slow, double shaken)
{
    const int n = t->eq->order;
    const arena_mark mark = arena_here(&t->work->memory);
    frozen_system s;
    cplx roots[MAX_STATES];
    double least = NAN;
    if (!tail_system(t, q, &s))
        return least;
    for (int k = 0; k < n * n; k++)
        s.matrix[k] *= 1 + shaken * sin(k * k + 1); /* without pattern */
    const bool found = frozen_roots(t->work, &s, t->heading, roots);
    for (int j = 0; j < n && found; j++)
        least = is_fast_root(n, roots, j, slow) ? fmin(least, modulus(roots[j])) : least;
    arena_release(&t->work->memory, mark);
    return least;
}

static bool is_resolved(const tail *t, double q, int slow)
{
    const double least = least_fast_root(t, q, slow, 0);
    return fabs(least_fast_root(t, q, slow, SOME_ROUNDINGS) - least) < KNOWN * least;
}

double system_horizon(const tail *t, double start, int slow)
{
    double inner = is_infinite(t) ? larger(start, 0) : start, outer = t->horizon, found = t->horizon;
    if (is_resolved(t, outer, slow))
        return found;
    for (double middle = middle_double(inner, outer); inner < middle && outer - inner > fabs(outer) / 16;
         middle = middle_double(inner, outer))
        if (is_resolved(t, middle, slow))
            found = inner = middle;
        else
            outer = middle;
    return least_fast_root(t, found, slow, 0) * fabs(found) > LEAST_CHANGE ? found : t->horizon;
}

/* In an eigenvalue problem half of the waves are kept, so that the count is the same in the continuum. */
static bool count_fast_solutions(open_end *e, bool settles)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    closure *c = e->closure;
    cplx rates[MAX_STATES];
    int waves = 0;
    if (!tail_rates(t, t->horizon, rates))
        return workspace_spend(t->work, 0) &&
               refuse_untreatable(t, "the coefficients are beyond the range of a double all the way to it");
    for (int j = 0; j < n; j++) {
        const double change = creal(rates[j]) * fabs(t->horizon);
        const bool fast = is_fast_root(n, rates, j, c->slow);
        c->fast_kept += fast && change < -LEAST_CHANGE;
        waves += fast && fabs(change) <= LEAST_CHANGE;
    }
    c->muffled = c->slow + c->fast_kept + waves == n ? e->fading : 0;
    if (t->eq->problem->task == TASK_EIGEN)
        c->fast_kept += waves / 2;
    else if (waves > 0 && !settles && !t->piece->constant && !e->doubt)
        e->doubt =
            "waves reach it through coefficients that settle too slowly for any limit to be found. End the "
            "domain at a finite place, or write \"outgoing\" if they leave there";
    for (int j = 0; j < c->fast_kept; j++)
        c->vanishing[j] = n;
    return true;
}

static bool level_at(const tail *t, double q, estimate *level)
{
    frozen_system s;
    for (int r = 0; r < t->eq->order; r++)
        level[r] = (estimate){NAN, 0};
    return tail_system(t, q, &s) ? frozen_level(t->work, &s, level) : workspace_spend(t->work, 0);
}

/* Without a series, a particular solution follows -A^-1 f where the others are exponential. */
static bool find_levels(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    estimate *far = workspace_take(t->work, n, sizeof *far), half[MAX_STATES], near[MAX_STATES];
    const double inner = larger(e->anchor, e->centre);
    if (!far || !level_at(t, t->horizon, far) ||
        !level_at(t, is_infinite(t) ? t->horizon / 2 : 2 * t->horizon, half) ||
        !level_at(t, is_infinite(t) ? inner : inner / 2, near))
        return false;
    for (int r = 0; r < n; r++) {
        const double change = norm1(far[r].value - half[r].value);
        const bool faded = norm1(far[r].value) + change <= SETTLED * larger(norm1(near[r].value), SETTLED);
        far[r].value = faded ? 0 : change <= SETTLED * norm1(far[r].value) ? far[r].value : NAN;
        far[r].error = faded ? 0 : far[r].error + change;
    }
    e->closure->levels = far;
    return true;
}

bool system_find_kinds(open_end *e)
{
    const equation *eq = e->tails->eq;
    closure *c = e->closure;
    tail generic = e->tails[0];
    bool counted = false, settles = false;
    if (eq->problem->task == TASK_EIGEN) { /* at the edge of a continuum more solutions go as powers */
        const cplx typical = eq->state->bindings.inputs[MAX_SWEPT];
        generic.eq = equation_rebind(generic.work, eq, typical + M_LN2 * (1 + norm1(typical)));
    }
    if (!generic.eq || !find_slow_solutions(e, &generic, &counted, &settles))
        return false;
    if (c->slow == eq->order)
        return true;
    generic.horizon = system_horizon(&generic, larger(e->anchor, e->centre), c->slow);
    c->horizon = tail_along(&generic, generic.horizon);
    for (tail *t = e->tails; t < e->tails + e->count; t++) {
        t->horizon = smaller(t->horizon, generic.horizon);
        t->goes_on =
            eq->problem->task == TASK_EIGEN && c->slow > 0; /* norms beyond a series have no exponentials */
    }
    if (!counted &&
        least_fast_root(&generic, generic.horizon, c->slow, 0) * fabs(generic.horizon) <= LEAST_CHANGE)
        e->doubt = "some solutions are not exponential there, and no series in powers and logarithms of the "
                   "distance was found for them";
    return count_fast_solutions(e, settles) &&
           (!has_forcing(eq) || e->forcing_has_series || c->slow > 0 || find_levels(e));
}
