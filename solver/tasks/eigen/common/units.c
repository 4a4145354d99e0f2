#include "solver/tasks/eigen/common/units.h"

#include "solver/base/perron.h"
#include "solver/chain/system/sizes.h"

/* No solution is taken to change more slowly than once over the domain. */
static double usable_rate(const equation *eq, double rate)
{
    rate = larger(rate, eq->to > eq->from ? 1 / (eq->to - eq->from) : 0);
    return rate > 0 ? rate : 1;
}

static void set_powers(const equation *eq, double rate, double *units)
{
    for (int k = 0; k < unknown_count(eq); k++) {
        const system_unknown u = unknown_of(eq, k);
        for (int r = 0; r < u.order; r++)
            units[u.first + r] = r ? units[u.first + r - 1] * rate : 1;
    }
}

static void monic_units(const equation *eq, const piece *p, double along, double *units)
{
    cplx a[MAX_ORDER + 1] = {0};
    const bool known = equation_at(eq, p, along, a, NULL);
    double rate = 0;
    for (int m = 0; m < eq->order && known; m++)
        rate = larger(rate, pow(norm1(a[m]), 1.0 / (eq->order - m)));
    set_powers(eq, usable_rate(eq, rate), units);
}

static bool is_driven(const equation *eq, int state)
{
    bool driven = false;
    for (int m = 0; m < eq->system->matrix_entries; m++)
        driven |= eq->system->places[m].row == state;
    return driven;
}

/* Nothing drives the hidden state that holds a definite integral. Its unit is the largest at which it drives
 * no shown state beyond the unit of that. */
static double driving_unit(const equation *eq, const double *gains, const double *units, int state)
{
    double unit = INFINITY;
    for (int r = 0; r < shown_order(eq); r++)
        unit = smaller(units[r] / gains[r + eq->order * state], unit);
    return unit;
}

/* A hidden state that has no link to the others here gets 0 or infinity. */
static bool system_units(workspace *work, const equation *eq, const piece *p, double along, double *units)
{
    const int n = eq->order;
    const arena_mark mark = arena_here(&work->memory);
    cplx *matrix = workspace_take(work, n, (n + 1) * sizeof *matrix);
    double *sizes = workspace_take(work, n, (2 * n + 1) * sizeof *sizes);
    if (!matrix || !sizes)
        return false;
    double *gains = sizes + n * n, *powers = gains + n * n;
    const bool known = equation_matrix_at(eq, p, along, matrix, NULL);
    for (int k = 0; k < n * n; k++)
        sizes[k] = known ? norm1(matrix[k]) : 0;
    const double rate = usable_rate(eq, matrix_typical_root(n, sizes));
    sizes_gains(n, sizes, rate, gains);
    set_powers(eq, rate, powers);
    for (int r = 0; r < n; r++) {
        units[r] = 0;
        for (int s = 0; s < shown_order(eq); s++)
            units[r] = larger(gains[r + n * s] * powers[s], units[r]);
        if (r >= shown_order(eq) && !is_driven(eq, r))
            units[r] = driving_unit(eq, gains, units, r);
    }
    arena_release(&work->memory, mark);
    return workspace_spend(work, 0.002 * n * n * n);
}

static double or_one(double unit)
{
    return isnormal(unit) ? unit : 1;
}

bool units_read(workspace *work, const equation *eq, const piece *p, double along, double *units)
{
    if (!eq->system)
        monic_units(eq, p, along, units);
    else if (!system_units(work, eq, p, along, units))
        return false;
    for (int r = shown_order(eq); r < eq->order; r++)
        units[r] = or_one(units[r]);
    return workspace_spend(work, 0.5);
}

/* An integral keeps its size where its integrand has died away, so a hidden state has one unit all along:
 * that of its strongest link. An integrand may vanish at the ends of all panels, so it is read inside them.
 */
static bool even_out_hidden(workspace *work, const chain *c, double *units)
{
    static const double SHARE = 0.4142; /* of a panel: no simple fraction */
    const equation *eq = c->equation;
    const int n = c->order;
    double here[MAX_STATES] = {0}, strongest[MAX_STATES] = {0};
    for (const panel *p = c->panels; p < c->panels + c->count; p++) {
        if (!system_units(work, eq, p->piece, p->from + SHARE * (p->to - p->from), here))
            return false;
        for (int r = shown_order(eq); r < n; r++)
            strongest[r] =
                p == c->panels ? here[r] : (is_driven(eq, r) ? larger : smaller)(here[r], strongest[r]);
    }
    for (size_t k = 0; k <= c->count; k++)
        for (int r = shown_order(eq); r < n; r++)
            units[k * n + r] = or_one(strongest[r]);
    return true;
}

const double *state_units(workspace *work, const chain *c)
{
    double *units = workspace_take(work, c->count + 1, c->order * sizeof *units);
    for (size_t k = 0; units && k <= c->count; k++) {
        const panel *p = &c->panels[k < c->count ? k : k - 1];
        if (!units_read(work, c->equation, p->piece, k < c->count ? p->from : p->to, units + k * c->order))
            return NULL;
    }
    return units && (shown_order(c->equation) == c->order || even_out_hidden(work, c, units)) ? units : NULL;
}
