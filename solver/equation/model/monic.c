/* From one equation as written to the roots of its monic form. */
#include "solver/equation/model/monic.h"

#include "solver/equation/model/roots.h"
#include "solver/formula/algebra/cancel.h"
#include "solver/formula/algebra/shorthand.h"
#include "solver/formula/syntax/parser.h"

static int part_of(const graph *g, int id)
{
    return flags_of(g, id) & STRUCTURE ? g->images[id] : -1;
}

static void add_form(model *m, skeleton_part *j, const skeleton forms[2], int id)
{
    const int part = part_of(&m->graph, id);
    const linear_form plain = {.order = -1, .rest = id};
    const linear_form *inside = part < 0 ? &plain : &forms[0].forms[part];
    const linear_form *outside = part < 0 ? &plain : &forms[1].forms[part];
    j->form = m->roots[0].count;
    j->order = inside->order;
    for (int k = 0; k <= j->order; k++)
        add_root(m, inside->weight[k], outside->weight[k]);
    add_root(m, inside->rest, outside->rest);
}

static bool add_parts(workspace *work, model *m, const skeleton forms[2])
{
    graph *g = &m->graph;
    skeleton_part *parts = workspace_take(work, forms->nodes.count, sizeof *parts);
    if (!parts)
        return false;
    for (int k = 0; k < forms->nodes.count; k++) {
        const node n = g->nodes[forms->nodes.items[k]];
        skeleton_part *j = &parts[k];
        *j = (skeleton_part){
            .op = n.op, .a = part_of(g, n.a), .b = part_of(g, n.b), .root = m->roots[0].count};
        g->source = n.source;
        if (n.op == OP_MULTIPLY || n.op == OP_DIVIDE)
            add_root(m, j->a < 0 ? n.a : n.b, j->a < 0 ? n.a : n.b);
        if (n.op == OP_DELTA)
            add_delta_roots(m, n.a);
        if (n.op == OP_DELTA || n.op == OP_DERIVE)
            add_form(m, j, forms, n.op == OP_DELTA ? n.b : n.a);
    }
    m->parts = parts;
    m->part_count = forms->nodes.count;
    return !g->failed;
}

static void add_monic_form(model *m, const linear_form *inside, const linear_form *outside)
{
    graph *g = &m->graph;
    for (int k = 0; k <= m->order; k++) {
        int roots[2] = {ZERO, ZERO};
        for (int side = 0; side <= (inside != outside); side++) {
            const linear_form *form = side ? outside : inside;
            const int above = k < m->order ? form->weight[k] : negative(g, forcing_root(m, form->rest));
            roots[side] = graph_cancelled_quotient(g, above, form->weight[form->order]);
        }
        add_root(m, roots[0], roots[inside != outside]);
    }
}

static void describe(model *m, int flux)
{
    const graph *g = &m->graph;
    const int *roots = m->roots[0].items;
    equation *eq = &m->base;
    eq->order = m->order;
    eq->affine = !(flags_of(g, roots[0]) & CURVED);
    for (int k = 0; k <= flux_root(m); k++) {
        eq->present |= (unsigned)(k <= m->order && roots[k] != ZERO) << k;
        eq->affine &= k == 0 || !(flags_of(g, roots[k]) & EIGEN);
    }
    eq->entry_count = m->entry_count;
    eq->forced = roots[m->order] != ZERO || forces_at_junctions(m);
    eq->may_jump = flux != ONE || m->has_deltas;
    eq->matches_flux = m->order == 2 && flux >= 0 && !m->has_deltas;
}

/* For an equation whose continuous quantities are not y and p y', the nearest thing to p. */
static int leading_weight(const skeleton *s, const graph *g)
{
    for (int k = s->nodes.count; k-- > 0;) {
        const node *n = &g->nodes[s->nodes.items[k]];
        if (n->op == OP_DERIVE && s->forms[g->images[n->a]].order == 1)
            return s->forms[g->images[n->a]].weight[1];
    }
    return ONE;
}

bool build_monic_form(workspace *work, model *m, int root)
{
    graph *g = &m->graph;
    const origin *where = equation_origin(m, 0);
    const int limit = derivative_limit(m->problem);
    const int substitute =
        m->problem->substitute.given ? model_lower(m, &m->problem->substitute, READ_FORMULA) : ONE;
    skeleton forms[2];
    if (flags_of(g, substitute) & IMPULSE)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("substitute"),
                         "The substitute cannot hold a delta.");
    int_list integrands = {0};
    if (!lower_integrands(work, m, &integrands) || !skeleton_build(g, root, false, limit, &forms[0]))
        return false;
    const int last = forms[0].nodes.count - 1;
    m->order = last < 0 ? -1 : forms[0].forms[last].order;
    if (m->order < 1)
        return refuse_underived(work, where);
    m->entry_count = m->order + 1;
    const int flux = skeleton_flux(g, &forms[0]);
    forms[1] = forms[0];
    if (flux != ONE && !skeleton_build(g, root, true, limit, &forms[1]))
        return false;
    if (forms[1].forms[last].order != m->order)
        forms[1] = forms[0];
    g->source = (source_mark){where, -1};
    add_monic_form(m, &forms[0].forms[last], &forms[1].forms[last]);
    const int factor = flux >= 0 ? flux : m->order == 2 ? leading_weight(forms, g) : ONE;
    add_root(m, factor, factor);
    add_root(m, substitute, ONE);
    for (int k = 0; k < integrands.count; k++)
        add_root(m, integrands.items[k], integrands.items[k]);
    m->has_flux = flux >= 0;
    m->has_deltas = flags_of(g, root) & IMPULSE;
    if (g->failed || ((flux < 0 || m->has_deltas) && !add_parts(work, m, forms)))
        return false;
    scan_roots(m);
    if (!g->failed)
        describe(m, flux);
    return !g->failed;
}
