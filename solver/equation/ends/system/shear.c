#include "solver/equation/ends/system/shear.h"

#include "solver/equation/ends/system/schur.h"

/* A logarithm, or a remainder without terms, counts as a power that is lower by this much. That keeps it out
 * of the indicial matrix wherever it can be. */
static const double LOGARITHM = 1.0 / 64;

/* Entries of M below this are left as they are by the choice of units. */
static const double SLIGHT = 1.0 / 16;

static bool add_to(workspace *work, log_series **sum, const log_series *b, monomial by)
{
    if (!b || log_series_is_zero(b))
        return true;
    if (!*sum) {
        *sum = workspace_take(work, 1, sizeof **sum);
        if (!*sum)
            return false;
        log_series_clear(*sum, INFINITY);
    }
    log_series_add(*sum, b, by);
    return workspace_spend(work, 0.3);
}

/* With z = x - centre = unit t^s, theta Y = s z (A Y + f). */
static bool fill_entries(workspace *work, const equation *eq, const log_series *const *a, const approach *to,
                         system_operator *l)
{
    const int n = l->order, s = to->infinite ? -1 : 1;
    log_series one;
    log_series_set(&one, (monomial){.factor = 1});
    l->entries = workspace_take_zeros(work, (size_t)n * (n + 1), sizeof *l->entries);
    bool done = l->entries != NULL;
    for (int i = 0; i < n && done; i++)
        done = add_to(work, &l->entries[i + n * i].parts[1], &one, one.terms[0]);
    for (int m = 0; m < eq->entry_count && done; m++) {
        const entry_place at = eq->system->places[m];
        done = add_to(work, &l->entries[at.row + n * at.column].parts[0], a[m],
                      (monomial){s, 0, -s * to->unit, 0});
    }
    return done;
}

static double power_of_entry(const operator_entry *e)
{
    double power = INFINITY;
    for (int k = 0; k < 2; k++) {
        const log_series *s = e->parts[k];
        if (s)
            power = smaller(power, log_series_lowest(s) - (s->count == 0 || s->terms->logs ? LOGARITHM : 0));
    }
    /* One that is whole but for rounding is made so, or a shift would keep that rounding. */
    return fabs(power - rint(power)) <= SAME_POWER ? rint(power) : power;
}

/* One step of the Hungarian method: matches one more row, along the cheapest path. `rows` has the row of each
 * column, or -1, and one more entry from which the path starts. */
static bool match_row(system_operator *l, const double *powers, int *rows)
{
    const int n = l->order;
    double slack[MAX_STATES];
    int before[MAX_STATES] = {0}, column = n;
    bool reached[MAX_STATES + 1] = {0};
    for (int j = 0; j < n; j++)
        slack[j] = INFINITY;
    while (rows[column] >= 0) {
        const int i = rows[column];
        int next = -1;
        reached[column] = true;
        for (int j = 0; j < n; j++) {
            const double excess = powers[i + n * j] + l->shifts[j] - l->lowest[i];
            if (!reached[j] && excess < slack[j]) {
                slack[j] = excess;
                before[j] = column;
            }
            next = !reached[j] && slack[j] < (next < 0 ? INFINITY : slack[next]) ? j : next;
        }
        if (next < 0)
            return false;
        const double step = slack[next];
        l->lowest[rows[n]] += step;
        for (int j = 0; j < n; j++)
            if (reached[j]) {
                l->lowest[rows[j]] += step;
                l->shifts[j] += step;
            } else {
                slack[j] -= step;
            }
        column = next;
    }
    for (; column != n; column = before[column])
        rows[column] = rows[before[column]];
    return true;
}

static bool leads(const system_operator *l, const log_series *s, int i, int j)
{
    return s && s->count > 0 && s->terms->power + l->shifts[j] - l->lowest[i] <= SAME_POWER;
}

/* No entry has a power below `lowest` less the shift, and in each row and column one has just that. False if
 * one of those is no plain power. */
static bool find_shear(system_operator *l, double *powers)
{
    const int n = l->order;
    int rows[MAX_STATES + 1];
    for (int k = 0; k < n * n; k++)
        powers[k] = power_of_entry(&l->entries[k]);
    for (int j = 0; j < n; j++) {
        rows[j] = -1;
        l->shifts[j] = l->lowest[j] = 0;
    }
    for (int i = 0; i < n; i++) {
        rows[n] = i;
        if (!match_row(l, powers, rows))
            return false;
    }
    for (int j = 0; j < n; j++) {
        const operator_entry *e = &l->entries[rows[j] + n * j];
        if (!leads(l, e->parts[0], rows[j], j) && !leads(l, e->parts[1], rows[j], j))
            return false;
    }
    return true;
}

/* (D C), or each of them transposed. On a state with its shift, theta is p plus that shift. */
static void read_indicial(const system_operator *l, bool transposed, estimate *both)
{
    const int n = l->order;
    for (int k = 0; k < n * n; k++) {
        estimate first[2] = {0};
        for (int part = 0; part < 2; part++) {
            const log_series *s = l->entries[k].parts[part];
            if (leads(l, s, k % n, k / n))
                first[part] = (estimate){s->terms->factor, s->terms->error};
        }
        const int place = transposed ? k / n + n * (k % n) : k;
        both[place] = first[1];
        both[n * n + place] =
            unless_cancelled(plus_product(first[0], first[1], (estimate){l->shifts[k / n], 0}));
    }
}

static void drop_leading_term(system_operator *l, int i, int j)
{
    for (int part = 0; part < 2; part++) {
        log_series **s = &l->entries[i + l->order * j].parts[part];
        if (leads(l, *s, i, j))
            log_series_drop_first(*s);
        *s = *s && log_series_is_zero(*s) ? NULL : *s;
    }
}

/* Adds to equation i the multiples of those above it that cancel its leading terms. */
static bool combine_rows(workspace *work, system_operator *l, int i, const estimate *multiples)
{
    const int n = l->order;
    for (int k = 0; k < i; k++) {
        const monomial by = {l->lowest[i] - l->lowest[k], 0, multiples[k].value, multiples[k].error};
        for (int j = 0; j <= n && !has_cancelled(multiples[k]); j++)
            for (int part = 0; part < 2; part++)
                if (!add_to(work, &l->entries[i + n * j].parts[part], l->entries[k + n * j].parts[part], by))
                    return false;
    }
    for (int j = 0; j < n; j++)
        drop_leading_term(l, i, j);
    return true;
}

/* The same for state j. Theta of t^d Z is t^d (theta + d) Z. */
static bool combine_columns(workspace *work, system_operator *l, int j, const estimate *multiples)
{
    const int n = l->order;
    for (int k = 0; k < j; k++) {
        if (has_cancelled(multiples[k]))
            continue;
        const monomial by = {l->shifts[k] - l->shifts[j], 0, multiples[k].value, multiples[k].error};
        state_change *change = workspace_take(work, 1, sizeof *change);
        if (!change)
            return false;
        *change = (state_change){k, j, by, l->changes};
        l->changes = change;
        for (int i = 0; i < n; i++) {
            log_series **to = l->entries[i + n * j].parts, **from = l->entries[i + n * k].parts;
            if (!add_to(work, &to[0], from[0], by) || !add_to(work, &to[1], from[1], by) ||
                !add_to(work, &to[0], from[1], monomial_times(by, (monomial){.factor = by.power})))
                return false;
        }
    }
    for (int i = 0; i < n; i++)
        drop_leading_term(l, i, j);
    return true;
}

/* Combines the equations, or the states, whose leading terms cancel. `both` has room for one more matrix. */
static bool combine_null(workspace *work, system_operator *l, bool of_states, estimate *both, bool *any)
{
    const int n = l->order;
    const arena_mark mark = arena_here(&work->memory);
    estimate *combinations = both + 2 * n * n;
    uint64_t null;
    read_indicial(l, of_states, both);
    if (!estimates_null_rows(work, n, 2 * n, both, combinations, &null))
        return false;
    arena_release(&work->memory, mark);
    *any = null != 0;
    for (int k = 0; k < n; k++)
        if (null >> k & 1 && !(of_states ? combine_columns : combine_rows)(work, l, k, combinations + n * k))
            return false;
    return true;
}

/* Each round raises the power of an equation or a state. Leaves the degree -1 if no indicial matrix is found.
 */
static bool find_indicial(workspace *work, system_operator *l)
{
    const int n = l->order;
    double *powers = workspace_take(work, (size_t)n * n, sizeof *powers);
    estimate *both = workspace_take(work, (size_t)3 * n * n, sizeof *both);
    if (!powers || !both)
        return false;
    for (int round = 0; round < SERIES_TERMS + n && find_shear(l, powers); round++) {
        bool changed;
        if (!combine_null(work, l, false, both, &changed) ||
            (!changed && !combine_null(work, l, true, both, &changed)))
            return false;
        if (changed)
            continue;
        read_indicial(l, false, both);
        for (int k = 0; k < n * n; k++)
            drop_leading_term(l, k % n, k / n);
        const bool built = indicial_build(work, n, both, &l->indicial);
        l->entangled = l->indicial.degree < 0;
        return built;
    }
    return true;
}

bool system_series_units(workspace *work, const equation *eq, const log_series *const *a, const approach *to,
                         double *units)
{
    const int n = eq->order;
    double *sizes = workspace_take_zeros(work, (size_t)n * (n + 1), sizeof *sizes);
    if (!sizes)
        return false;
    for (int m = 0; m < first_forcing(eq); m++) {
        const entry_place at = eq->system->places[m];
        double sum = 0;
        for (int k = 0; a[m] && k < a[m]->count; k++)
            sum += norm1(a[m]->terms[k].factor);
        sizes[at.row + n * at.column] = smaller(sum * fabs(to->unit), sqrt(DBL_MAX));
    }
    for (int i = 0; i < n; i++)
        sizes[i + n * i] = SLIGHT;
    balancing_units(n, sizes, units);
    return true;
}

/* An oscillation that fades no faster than this may or may not leave a solution its limit. */
static bool leaves_limits_open(const system_operator *l)
{
    const int n = l->order;
    double least = INFINITY;
    for (int j = 0; j < n; j++)
        least = smaller(least, l->shifts[j]);
    for (int i = 0; i < n; i++) {
        const log_series *f = l->entries[i + n * n].parts[0];
        if (f && f->count == 0 && f->order - l->lowest[i] + least <= 0)
            return true;
    }
    return false;
}

bool system_operator_build(workspace *work, const equation *eq, const log_series *const *a,
                           const approach *to, system_operator *out)
{
    const int n = eq->order;
    bool has_series[2] = {true, true}, flat = true; /* A and f */
    uint64_t unused = UINT64_MAX >> (MAX_STATES - n);
    for (int m = 0; m < eq->entry_count; m++) {
        const bool forcing = m >= first_forcing(eq);
        has_series[forcing] &= a[m] != NULL;
        flat &= !forcing || (a[m] && log_series_is_zero(a[m]));
        unused &= forcing ? unused : ~((uint64_t)1 << eq->system->places[m].column);
    }
    out->order = n;
    out->indicial.degree = -1;
    out->changes = NULL;
    out->entangled = false;
    if (!system_series_units(work, eq, a, to, out->units) ||
        (has_series[0] && !(fill_entries(work, eq, a, to, out) && find_indicial(work, out))))
        return false;
    const bool found = out->indicial.degree >= 0;
    out->constants = found ? 0 : unused;
    out->degree = found ? out->indicial.degree : unused ? __builtin_popcountll(unused) : -1;
    out->has_particular = found ? has_series[1] && (out->degree == 0 || !leaves_limits_open(out)) : flat;
    return true;
}
