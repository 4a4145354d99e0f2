#include "solver/tasks/eigen/functions/group.h"

enum { LARGEST_GROUP = 256 }; /* of eigenvalues that coincide; more are taken in parts, to bound the cost */

static group group_from(const spectrum *s, size_t first)
{
    const eigenvalue *items = s->items + first;
    group g = {.first = first, .count = 1};
    while (first + g.count < s->count && g.count < LARGEST_GROUP &&
           eigenvalues_coincide(&items[g.count - 1], &items[g.count]))
        g.count++;
    g.mean = items[0].value + (items[g.count - 1].value - items[0].value) / 2;
    for (int i = 0; i < g.count; i++)
        g.error = larger(g.error, items[i].error + cabs(items[i].value - g.mean));
    /* At exactly 0 a rigid motion is an exact mode. Between steep ends, the matching system may then be
     * singular to more than the range of a double. */
    g.mean = g.mean == 0 ? g.error / 8 : g.mean;
    return g;
}

group *groups_find(workspace *work, const spectrum *s, size_t *count)
{
    group *groups = workspace_take(work, s->shown + 1, sizeof *groups);
    const size_t end = s->shown ? s->first + s->shown : 0;
    *count = 0;
    for (size_t next = 0; groups && next < end;) {
        groups[*count] = group_from(s, next);
        next += (size_t)groups[*count].count;
        *count += next > s->first;
        if (!workspace_spend(work, 0.05))
            return NULL;
    }
    return groups;
}

static double total_phase(const chain *c)
{
    double total = 0;
    for (size_t k = 0; k < c->count; k++) {
        double fastest = 0;
        for (int j = 0; j < c->order; j++)
            fastest = larger(fastest, fabs(cimag(c->panels[k].growth[j])));
        total += fastest;
    }
    return total;
}

bool group_solve(workspace *work, const equation *eq, const spectrum *s, group *g)
{
    if (!eigenbasis_find(work, eq, g->mean, g->error, g->count, &g->basis) ||
        !eigenbasis_find(work, eq, g->mean + g->error, g->error, g->basis.count, &g->moved))
        return false;
    g->failed = !g->basis.genuine || (s->self_adjoint && g->basis.count < g->count);
    g->phase = larger(total_phase(g->basis.chain), total_phase(g->moved.chain));
    return true;
}
