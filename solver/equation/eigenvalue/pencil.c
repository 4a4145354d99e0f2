#include "solver/equation/eigenvalue/pencil.h"

#include "solver/equation/compiled.h"

bool equation_is_pencil(const equation *eq)
{
    const model *m = eq->model;
    const graph *g = &m->graph;
    unsigned affine = flags_of_all(g, m->roots[0].items, m->roots[0].count);
    unsigned fixed = m->cut_needs | eq->state->singular_needs;
    if (m->system)
        fixed |= flags_of_all(g, m->system->mass, m->system->count * m->system->count);
    for (const linear_condition *c = m->conditions; c < m->conditions + m->condition_count; c++) {
        affine |= flags_of_all(g, c->weights.items, c->weights.count);
        for (int k = 0; k < c->samples.count; k++)
            fixed |= flags_of(g, g->nodes[c->samples.items[k]].a);
    }
    return !(affine & CURVED) && !(fixed & EIGEN);
}
