#include "solver/paper/path/mesh.h"

#include <string.h>

/* Near 0 a place has no rounding to speak of, and this share of the path is the narrowest panel. */
static const double FINEST_SHARE = 1e-28;

/* What interval bounds allow between the nodes counts as a feature above this many times the noise. A safety
 * factor, since the bounds are rounded too. */
static const double HIDDEN_MARGIN = 16;

double mesh_narrowest(const equation *eq, double ulps, double along)
{
    const double place = fabs(along) + (eq->complex_path ? norm1(equation_x(eq, along)) : 0);
    return larger(ulps * DBL_EPSILON * place, FINEST_SHARE * (eq->to - eq->from) + DBL_MIN);
}

bool mesh_cover(workspace *work, const equation *eq, const mesh *m, double from, double to)
{
    const double width = to - from;
    const double room = width / mesh_narrowest(eq, m->ulps, fabs(from) > fabs(to) ? from : to);
    if (!workspace_spend(work, 10 + 2 * eq->order * eq->order))
        return false;
    const int verdict = m->attempt(m->context, from, to, room < 2);
    if (verdict < PANEL_HALVE || room < 2)
        return verdict != PANEL_FAILED;
    const int parts = (int)smaller(verdict, room);
    for (int i = 0; i < parts; i++)
        if (!mesh_cover(work, eq, m, from + width * i / parts,
                        i + 1 < parts ? from + width * (i + 1) / parts : to))
            return false;
    return true;
}

/* Brings the entries of a companion system, with their noise and what they hide, into the order of the a_m.
 */
static void gather_coefficients(const equation *eq, const nodal *entries, const double (*noise)[NODES],
                                double *hidden, coefficient_panel *out)
{
    double by_entry[MOST_COMPANION_ENTRIES];
    memcpy(by_entry, hidden, sizeof by_entry);
    memset(hidden, 0, sizeof by_entry);
    memset(out->noise, 0, eq->order * sizeof *out->noise);
    for (int entry = 0; entry < eq->entry_count; entry++) {
        const int m = companion_coefficient(eq, entry);
        for (int j = 0; m >= 0 && j < NODES; j++) {
            out->a[m].re[j] -= entries[entry].re[j];
            out->a[m].im[j] -= entries[entry].im[j];
            out->noise[m][j] = noise[entry][j];
            hidden[m] = by_entry[entry];
        }
    }
}

bool mesh_sample(workspace *work, const equation *eq, const piece *p, double from, double to,
                 coefficient_panel *out)
{
    const int n = eq->order;
    const double half = (to - from) / 2;
    for (int j = 0; j < NODES; j++)
        out->along[j] = from + half * (1 + work->tables->node[j]);
    memset(out->a, 0, n * sizeof *out->a);
    const arena_mark mark = arena_here(&work->memory);
    nodal *entries = eq->system ? workspace_take_zeros(work, eq->entry_count, sizeof *entries) : out->a;
    double(*noises)[NODES] = eq->system ? workspace_take(work, eq->entry_count, sizeof *noises) : out->noise;
    if (!entries || !noises)
        return false;
    if (equation_sample(eq, p, out->along, entries) == SAMPLED_NOT_FINITE) {
        cplx a[MOST_COMPANION_ENTRIES];
        int node = 0;
        while (node + 1 < NODES && equation_at(eq, p, out->along[node], a, NULL))
            node++;
        return characteristic_refuse(work, eq, p, out->along[node]);
    }
    double hidden[MOST_COMPANION_ENTRIES] = {0};
    if (eq->may_hide)
        equation_hidden(eq, p, from, to, hidden);
    equation_noise(eq, p, out->along, noises);
    if (eq->system)
        gather_coefficients(eq, entries, (const double(*)[NODES])noises, hidden, out);
    arena_release(&work->memory, mark);
    out->hiding = false;
    for (int m = 0; m < n; m++) {
        double noise = 0;
        for (int j = 0; hidden[m] > 0 && j < NODES; j++)
            noise = larger(noise,
                           out->noise[m][j] + DBL_EPSILON * norm1(CMPLX(out->a[m].re[j], out->a[m].im[j])));
        out->hiding |= hidden[m] > HIDDEN_MARGIN * noise + DBL_MIN;
    }
    return true;
}

bool mesh_characteristic(workspace *work, const equation *eq, const piece *p, const coefficient_panel *panel,
                         int node, bool slopes, characteristic *out)
{
    cplx a[MAX_ORDER];
    double noise[MAX_ORDER];
    for (int m = 0; m < eq->order; m++) {
        a[m] = CMPLX(panel->a[m].re[node], panel->a[m].im[node]);
        noise[m] = panel->noise[m][node];
    }
    return characteristic_from(eq, p, panel->along[node], a, noise, slopes, out) ||
           characteristic_refuse(work, eq, p, panel->along[node]);
}
