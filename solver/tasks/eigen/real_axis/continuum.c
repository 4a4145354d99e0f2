#include "solver/tasks/eigen/real_axis/continuum.h"

#include "solver/tasks/eigen/common/trial.h"

/* The relative distance that is kept from the edge: a safety factor on rounding. Bisection goes to a quarter
 * of it. */
static const double EDGE_MARGIN = 16 * DBL_EPSILON;

bool outside_continuum(workspace *work, const equation *eq, double at, bool *bound)
{
    const arena_mark mark = arena_here(&work->memory);
    const equation *there = equation_rebind(work, eq, at);
    bool defined = there != NULL;
    *bound = true;
    for (int side = 0; side < 2 && defined; side++) {
        outer_medium medium;
        defined = outer_medium_read(work, there, side, SHEET_PROPER, &medium);
        *bound &= defined && (medium.confinement > 0 || !medium.real);
    }
    *bound &= defined;
    arena_release(&work->memory, mark);
    return defined ? workspace_spend(work, 2) : work->fault.code != FAULT_INVALID && trial_forgiven(work);
}

bool continuum_edge(workspace *work, const equation *eq, double bound, double unbound, double *edge)
{
    const double margin = copysign(EDGE_MARGIN * (fabs(bound) + fabs(unbound)), bound - unbound);
    const double limit = bound;
    while (fabs(bound - unbound) > fabs(margin) / 4) {
        const double middle = (bound + unbound) / 2;
        bool holds;
        if (!outside_continuum(work, eq, middle, &holds))
            return false;
        *(holds ? &bound : &unbound) = middle;
    }
    *edge = fabs(limit - bound) > fabs(margin) ? bound + margin : limit;
    return true;
}
