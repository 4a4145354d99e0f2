/* Takes the room in which a panel keeps its modes at the nodes, for sampling inside it. */
#include "solver/chain/modes/modes.h"

static void find_trace(const draft *d, nodal *trace)
{
    const double sign = d->equation->system ? 1 : -1;
    *trace = (nodal){0};
    for (int m = 0; m < d->entries.count; m++)
        for (int i = 0; i < NODES && place_of(d, m).row == place_of(d, m).column; i++) {
            trace->re[i] += sign * d->entries.b[m].re[i];
            trace->im[i] += sign * d->entries.b[m].im[i];
        }
}

bool interior_start(const draft *d, panel *p, int cluster_count, bool has_rates, interior_draft *out)
{
    *out = (interior_draft){0};
    if (!d->wants_interior)
        return true;
    const nodal_equation *e = &d->sampled;
    const size_t rows = (size_t)(e->order + is_forced(d)) * (size_t)d->rows;
    const size_t rates = has_rates ? (size_t)cluster_count : 0;
    const bool damped = d->equation->system || has_term(e, e->order - 1);
    out->interior = workspace_take(d->work, 1, sizeof(interior));
    out->clusters = workspace_take(d->work, (size_t)cluster_count, sizeof(cluster));
    out->rows = workspace_take(d->work, rows + rates + damped, sizeof(nodal));
    if (!out->interior || !out->clusters || !out->rows)
        return false;
    out->rates = out->rows + rows;
    nodal *damping = damped ? out->rates + rates : NULL;
    if (damped)
        find_trace(d, damping);
    *out->interior = (interior){cluster_count, out->clusters, out->rows, damping};
    p->interior = out->interior;
    return true;
}
