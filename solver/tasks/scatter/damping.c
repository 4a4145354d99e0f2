#include "solver/tasks/scatter/damping.h"

bool damping_start(workspace *work, const equation *eq, damping *out)
{
    *out = (damping){.eq = eq, .entries = workspace_take(work, eq->entry_count, sizeof *out->entries)};
    return out->entries != NULL;
}

bool damping_sample(workspace *work, damping *d, const panel *p)
{
    alignas(64) double along[NODES];
    d->half = (p->to - p->from) / 2;
    for (int i = 0; i < NODES; i++)
        along[i] = p->from + d->half * (1 + work->tables->node[i]);
    d->kind = equation_sample(d->eq, p->piece, along, d->entries);
    return workspace_spend(work, 0.05 * d->eq->entry_count);
}

void damping_integrate(const damping *d, const double *weights, cplx *logarithms)
{
    for (int m = 0; m < d->eq->entry_count && d->kind != SAMPLED_NOT_FINITE; m++) {
        const entry_place at = d->eq->system->places[m];
        const nodal *entry = &d->entries[m];
        for (int i = 0; i < NODES && at.row == at.column; i++)
            logarithms[at.row / 2] +=
                d->half * weights[i] * CMPLX(entry->re[i], d->kind == SAMPLED_REAL ? 0 : entry->im[i]);
    }
}
