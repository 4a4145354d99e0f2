#include "solver/equation/model/system/terms.h"

static void append(graph *g, const linear_form *form, int unknown, term_sum *sum)
{
    for (int derivative = 0; derivative <= form->order; derivative++)
        if (form->weight[derivative] != ZERO)
            g->failed |= !list_push(g->work, &sum->derivatives, sample_detail(unknown, derivative)) ||
                         !list_push(g->work, &sum->weights, form->weight[derivative]);
    sum->rest = form->rest;
}

/* After the skeleton has been filled for one unknown. */
static void append_all(graph *g, int root, equation_terms *out)
{
    const skeleton *s = &out->skeleton;
    const linear_form whole = skeleton_form(g, s, root);
    append(g, &whole, s->unknown, &out->whole);
    for (int k = 0; k < s->nodes.count; k++) {
        const node *n = &g->nodes[s->nodes.items[k]];
        if (n->op == OP_DERIVE || n->op == OP_DELTA) {
            const linear_form inner = skeleton_form(g, s, n->op == OP_DELTA ? n->b : n->a);
            append(g, &inner, s->unknown, &out->inner[k]);
        }
    }
    g->failed |= !workspace_spend(g->work, 0.03 * s->nodes.count);
}

/* The equation is read as one in a single unknown, once for each unknown that it holds. */
bool find_terms(model *m, int root, bool uniform, equation_terms *out)
{
    graph *g = &m->graph;
    skeleton *s = &out->skeleton;
    const int limit = derivative_limit(m->problem);
    *out = (equation_terms){0};
    if (!skeleton_build(g, root, uniform, limit, s))
        return false;
    out->inner = workspace_take_zeros(g->work, s->nodes.count, sizeof *out->inner);
    if (!out->inner)
        return false;
    append_all(g, root, out);
    for (int k = 0; k < s->nodes.count && !g->failed; k++) {
        const node *n = &g->nodes[s->nodes.items[k]];
        s->unknown = n->op == OP_UNKNOWN ? n->detail : 0;
        if (s->unknown > 0 && skeleton_fill(g, uniform, limit, s))
            append_all(g, root, out);
    }
    return !g->failed;
}
