#include "solver/equation/model/reading/domain.h"

/* The ends so far, as nodes; -1 for none. */
typedef struct {
    const graph *graph;
    int ends[2];
    bool unclear;
} extent;

static double place_of(const graph *g, int id)
{
    return is_number(g, id) && cimag(g->nodes[id].number) == 0 ? creal(g->nodes[id].number) : NAN;
}

static bool is_end(const extent *e, int side, int id)
{
    return e->ends[side] == id ||
           (e->ends[side] >= 0 && place_of(e->graph, e->ends[side]) == place_of(e->graph, id));
}

/* A point that is swept cannot be compared, so it is an end only if there are just two, in the order given.
 */
static void include(extent *e, int id)
{
    const graph *g = e->graph;
    if (is_end(e, 0, id) || is_end(e, 1, id))
        return;
    const double x = place_of(g, id);
    e->unclear |= isnan(x) && is_number(g, id);
    if (e->ends[1] < 0) {
        const int side = e->ends[0] >= 0 && !(x < place_of(g, e->ends[0]));
        e->ends[1] = side ? id : e->ends[0];
        e->ends[0] = side ? e->ends[0] : id;
        return;
    }
    const double from = place_of(g, e->ends[0]), to = place_of(g, e->ends[1]);
    e->unclear |= isnan(x) || isnan(from) || isnan(to);
    e->ends[0] = x < from ? id : e->ends[0];
    e->ends[1] = x > to ? id : e->ends[1];
}

bool infer_domain(workspace *work, model *m)
{
    problem *p = m->problem;
    const graph *g = &m->graph;
    extent e = {g, {-1, -1}, false};
    for (int i = 0; i < m->word_count; i++)
        include(&e, m->words[i].place);
    for (int i = 0; i < m->condition_count - m->hidden.conditions.count; i++)
        for (int k = 0; k < m->conditions[i].samples.count; k++)
            include(&e, g->nodes[m->conditions[i].samples.items[k]].a);
    if (e.unclear || e.ends[1] < 0)
        return true;
    p->domain = (value_list){workspace_take(work, 2, sizeof(value)), 2};
    for (int side = 0; side < 2 && p->domain.items; side++) {
        m->shown.domain[side] = place_of(g, e.ends[side]);
        p->domain.items[side] = value_of_node(m, e.ends[side], "domain");
    }
    m->shown.inferred_domain = true;
    return p->domain.items != NULL;
}
