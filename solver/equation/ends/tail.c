#include "solver/equation/ends/tail.h"

#include "solver/base/roots.h"

/* A coefficient beyond this is as good as infinite, and its square is still a double. */
static const double HUGE_COEFFICIENT = 1e150;

/* How near a singular end comes: in roundings of its place, or, at 0, as a share of the piece or of 1. */
static const double NEAREST_ROUNDINGS = 1e3, NEAREST_SHARE = 1e-100;

/* A real part below this share of a root is rounding: the solution neither grows nor decays. */
static const double NEUTRAL = 1e-12;

static setting main_setting(const equation *eq, const piece *p)
{
    return setting_of(eq, p, p->branch->program->main_count);
}

/* Leaves the entries in the registers. Gives the norm of the largest, or NaN. */
static double run_entries(const equation *eq, const piece *p, double along)
{
    const registers *r = &eq->state->registers;
    const setting s = main_setting(eq, p);
    const int *results = p->branch->program->results;
    eq->state->work->credit -= 0.02 * s.count;
    double sum = 0, largest = 0;
    scalar_run(&s, along, false, r);
    for (int m = 0; m < eq->entry_count; m++)
        sum += norm1(r->values[results[m]]);
    if (!isfinite(sum))
        wide_run(&s, along, r);
    for (int m = 0; m < eq->entry_count && !isnan(largest); m++)
        largest = larger(largest, norm1(r->values[results[m]]));
    return largest;
}

static cplx entry_value(const equation *eq, const piece *p, int m)
{
    return eq->state->registers.values[p->branch->program->results[m]];
}

bool frozen_coefficients(const equation *eq, int side, const piece *p, double along, cplx *a)
{
    const bool finite = run_entries(eq, p, along) < HUGE_COEFFICIENT;
    for (int m = 0; m <= eq->order; m++)
        a[m] = entry_value(eq, p, m);
    if (eq->order == 2 && eq->ends[side].nature == SINGULAR_END)
        a[1] -= outward_of(eq, 1) / (along - equation_domain_end(eq, side));
    return finite;
}

bool frozen_system_at(workspace *work, const equation *eq, const piece *p, double along, frozen_system *out)
{
    const int n = eq->order;
    if (!workspace_spend(work, 0) || !(run_entries(eq, p, along) < HUGE_COEFFICIENT))
        return false;
    *out = (frozen_system){n, workspace_take_zeros(work, (size_t)n * (n + 1), sizeof *out->matrix), NULL};
    for (int m = 0; m < eq->entry_count && out->matrix; m++)
        out->matrix[eq->system->places[m].row + n * eq->system->places[m].column] = entry_value(eq, p, m);
    return out->matrix != NULL;
}

bool roots_by_growth(int n, const cplx *a, cplx heading, cplx *roots)
{
    if (!roots_find(n, a, false, roots))
        return false;
    for (int i = 1; i < n; i++) {
        const cplx root = roots[i];
        int place = i;
        for (; place > 0 && creal(heading * (root - roots[place - 1])) < 0; place--)
            roots[place] = roots[place - 1];
        roots[place] = root;
    }
    return true;
}

bool tail_coefficients(const tail *t, double q, cplx *a)
{
    return frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, q), a);
}

bool tail_system(const tail *t, double q, frozen_system *out)
{
    return frozen_system_at(t->work, t->eq, t->piece, tail_along(t, q), out);
}

void tail_units(const tail *t, double q, double *units)
{
    const arena_mark mark = arena_here(&t->work->memory);
    frozen_system s;
    if (t->eq->system && !(tail_system(t, q, &s) && frozen_units(t->work, &s, units)))
        for (int r = 0; r < t->eq->order; r++)
            units[r] = 1;
    arena_release(&t->work->memory, mark);
}

static bool system_roots(const tail *t, double q, cplx *roots)
{
    const arena_mark mark = arena_here(&t->work->memory);
    frozen_system s;
    const bool found = tail_system(t, q, &s) && frozen_roots(t->work, &s, t->heading, roots);
    arena_release(&t->work->memory, mark);
    return found;
}

bool tail_rates(const tail *t, double q, cplx *rates)
{
    cplx a[MAX_ORDER + 1];
    if (!(t->eq->system ? system_roots(t, q, rates)
                        : tail_coefficients(t, q, a) && roots_by_growth(t->eq->order, a, t->heading, rates)))
        return false;
    for (int j = 0; j < t->eq->order; j++)
        rates[j] *= t->heading;
    return true;
}

double tail_largest_rate(const tail *t, double q)
{
    cplx rates[MAX_STATES];
    double largest = 0;
    if (!tail_rates(t, smaller(q, t->horizon), rates))
        return INFINITY;
    for (int j = 0; j < t->eq->order; j++)
        largest = larger(largest, modulus(rates[j]));
    return largest;
}

const box *tail_enclose(const tail *t, double inner, double outer, const box **slopes)
{
    const setting s = main_setting(t->eq, t->piece);
    const double first = tail_along(t, inner), second = tail_along(t, outer);
    box *values, *all_slopes;
    t->work->credit -= 0.1 * s.count;
    range_run(&s, smaller(first, second), larger(first, second), &t->eq->state->registers, &values,
              &all_slopes);
    if (slopes)
        *slopes = all_slopes;
    return values;
}

/* The least that a_0 may be or, in a system, all the entries that vary together. */
static double least_potential(const tail *t, double inner, double outer)
{
    const program *code = t->piece->branch->program;
    const box *values = tail_enclose(t, inner, outer, NULL);
    double sum = t->eq->system ? 0 : box_smallest(values[code->results[0]]);
    for (int m = 0; t->eq->system && m < first_forcing(t->eq); m++)
        sum += code->code[code->results[m]].flags & VARIES ? box_smallest(values[code->results[m]]) : 0;
    return sum;
}

/* Bisects towards where the forcing is largest, or a_0 smallest. */
static double find_extreme(const tail *t, bool forced)
{
    double inner = t->inner, outer = t->horizon;
    if (t->eq->system && is_infinite(t) && outer == tail_place(t, equation_domain_end(t->eq, t->side)) / 2)
        inner = larger(inner, -outer); /* or entries that fade would seem less on the longer side */
    for (;;) {
        const double middle = middle_double(inner, outer);
        if (!(inner < middle && middle < outer))
            return middle;
        double merit[2];
        for (int half = 0; half < 2; half++) {
            const double from = half ? middle : inner, to = half ? outer : middle;
            merit[half] = forced ? smaller(tail_largest_forcing(t, from, to), DBL_MAX)
                                 : 1 / (least_potential(t, from, to) + DBL_MIN);
        }
        const bool alike = !(larger(merit[0], merit[1]) > 2 * smaller(merit[0], merit[1]));
        if (alike && middle == 0)
            return 0;
        *((alike ? middle < 0 : merit[1] > merit[0]) ? &inner : &outer) = middle;
    }
}

double tail_centre(const tail *t)
{
    return find_extreme(t, has_forcing(t->eq));
}

static bool is_noisy(const tail *t, double q)
{
    static const double HALF_THE_DIGITS = 1e-8;
    const setting s = main_setting(t->eq, t->piece);
    const registers *r = &t->eq->state->registers;
    const int *results = t->piece->branch->program->results;
    const double misplaced = DBL_EPSILON * fabs(tail_along(t, q) / q); /* by the rounding of x itself */
    double units[MAX_STATES];
    tail_units(t, q, units);
    scalar_run(&s, tail_along(t, q), true, r);
    for (int m = 0; m < first_forcing(t->eq); m++) {
        const double size = norm1(r->values[results[m]]) + entry_size(t->eq, m, -1 / q, units);
        if (isfinite(r->noise[results[m]]) &&
            r->noise[results[m]] > (HALF_THE_DIGITS + MAX_ORDER * misplaced) * size)
            return true;
    }
    return false;
}

double tail_last_clear(const tail *t)
{
    double clear = larger(t->inner / 2, -1), noisy = t->horizon;
    if (!is_noisy(t, noisy))
        return noisy;
    while (clear < 2 * noisy) {
        const double middle = middle_double(clear, noisy);
        *(is_noisy(t, middle) ? &noisy : &clear) = middle;
    }
    return noisy;
}

/* With room to spare for other eigenvalues. */
static bool is_moderate(const tail *t, double q)
{
    static const double ROOM = 1e-6;
    return run_entries(t->eq, t->piece, tail_along(t, q)) < ROOM * HUGE_COEFFICIENT;
}

static double find_horizon(const tail *t)
{
    double finite = larger(t->inner, is_infinite(t) ? 0 : -1), beyond = t->horizon;
    if (is_moderate(t, beyond))
        return beyond;
    if (!is_moderate(t, finite))
        finite = is_moderate(t, finite + 1) && is_infinite(t) ? finite + 1 : find_extreme(t, false);
    for (double middle = middle_double(finite, beyond); finite < middle && middle < beyond;
         middle = middle_double(finite, beyond))
        *(is_moderate(t, middle) ? &finite : &beyond) = middle;
    return finite;
}

tail tail_start(workspace *work, const equation *eq, int side)
{
    tail t = {work, eq, side, outermost_real_piece(eq, side), outward_of(eq, side), .slow = -1};
    const double end = equation_domain_end(eq, side);
    t.inner = tail_place(&t, side ? t.piece->from : t.piece->to);
    t.horizon = is_infinite(&t) ? tail_place(&t, end) / 2
                                : -larger(NEAREST_ROUNDINGS * DBL_EPSILON * fabs(end),
                                          NEAREST_SHARE * smaller(-t.inner, 1));
    t.horizon = find_horizon(&t);
    return t;
}

/* A solution that must be told from a constant has only its own growth for that, and so needs twice the way.
 */
double tail_gap_of(const tail *t, const cplx *rates)
{
    const int n = t->eq->order;
    double gap = INFINITY;
    if (t->split > 0 && t->split < n) {
        gap = creal(rates[t->split] - rates[t->split - 1]);
        gap = gap > NEUTRAL * norm1(rates[t->split]) ? gap : t->slow < 0 ? 0 : INFINITY;
    }
    for (int j = 0; j < n && t->slow >= 0; j++) {
        const double own = fabs(creal(rates[j]));
        if (own > NEUTRAL * norm1(rates[j]) && is_fast_root(n, rates, j, t->slow))
            gap = smaller(gap, own);
    }
    return isfinite(gap) ? gap : 0;
}

double tail_gap(const tail *t, double q)
{
    cplx rates[MAX_STATES];
    return tail_rates(t, q, rates) ? tail_gap_of(t, rates) : INFINITY;
}

bool tail_forcing(const tail *t, double q, double *size)
{
    const bool finite = run_entries(t->eq, t->piece, tail_along(t, q)) < HUGE_COEFFICIENT;
    *size = 0;
    for (int m = first_forcing(t->eq); m < t->eq->entry_count; m++)
        *size += norm1(entry_value(t->eq, t->piece, m));
    return finite;
}

double tail_largest_forcing(const tail *t, double inner, double outer)
{
    const box *values = tail_enclose(t, inner, outer, NULL);
    double sum = 0;
    for (int m = first_forcing(t->eq); m < t->eq->entry_count; m++)
        sum += box_largest(values[t->piece->branch->program->results[m]]);
    return sum;
}
