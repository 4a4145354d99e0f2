#include "solver/tasks/eigen/real_axis/matching_point.h"

/* a_0 - a_1^2 / 4, the square of the local wavenumber, at NODES places. False if it is not real. */
static bool sample_wavenumbers(const equation *eq, const piece *p, const double *along, double *squares)
{
    nodal a[3];
    if (equation_sample(eq, p, along, a) != SAMPLED_REAL)
        return false;
    for (int i = 0; i < NODES; i++) {
        const double damping = eq->present & 2 ? a[1].re[i] : 0;
        squares[i] = (eq->present & 1 ? a[0].re[i] : 0) - damping * damping / 4;
    }
    return true;
}

const chain *chain_between_ends(workspace *work, const equation *eq, const ends *e)
{
    const chain_options options = {.tolerance = smaller(eq->problem->tolerance, SHOOTING_TOLERANCE),
                                   .homogeneous = true,
                                   .partial = true,
                                   .from = e->from,
                                   .to = e->to};
    return chain_build(work, eq, &options);
}

bool shooter_match_at(workspace *work, const equation *eq, double at, shooter *out)
{
    *out = shooter_start(work, eq);
    const equation *there = equation_rebind(work, eq, at);
    if (!there || !ends_read(work, there, &out->ends))
        return false;
    out->ends_vary = true;
    out->period[0] = out->period[1] = M_PI;
    out->no_angle = out->ends.kind == ENDS_OTHER;
    const chain *c = out->no_angle ? NULL : chain_between_ends(work, there, &out->ends);
    if (!out->no_angle && !c)
        return false;
    well best = well_start(&out->ends);
    for (size_t k = 0; !out->no_angle && k < c->count; k++) {
        const panel *p = &c->panels[k];
        if (p->kind == PANEL_JUMP)
            continue;
        alignas(64) double along[NODES], squares[NODES];
        nodes_of(work, p, along);
        out->no_angle = !sample_wavenumbers(there, p->piece, along, squares);
        for (int i = 0; i < NODES && !out->no_angle; i++)
            well_offer(&best, &out->ends, along[i], squares[i]);
        if (!workspace_spend(work, 1))
            return false;
    }
    out->match = best.place;
    out->match_share = (best.place - out->ends.from) / (out->ends.to - out->ends.from);
    return true;
}
