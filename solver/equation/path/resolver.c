#include "solver/equation/path/resolver.h"

#include "solver/equation/path/switches.h"
#include "solver/equation/path/traversal.h"

bool resolver_start(workspace *work, const equation *eq, resolver *r)
{
    const model *m = eq->model;
    memset(r, 0, offsetof(resolver, place));
    memset(&r->horizon, 0, sizeof *r - offsetof(resolver, horizon));
    r->work = work;
    r->model = m;
    r->bindings = &eq->state->bindings;
    r->complex_path = eq->complex_path;
    r->states = workspace_take_zeros(work, m->graph.count, sizeof *r->states);
    r->results = workspace_take(work, m->roots[0].count, sizeof *r->results);
    return r->states && r->results && workspace_spend(work, 0.005 * m->graph.count);
}

static bool is_resolved(const resolver *r, int id)
{
    return !(flags_of(&r->model->graph, id) & ON_PATH) || r->states[id].visit == r->visit;
}

/* The option that a choice takes, once its selector is resolved. */
static int option(const resolver *r, const node *n)
{
    const graph *g = &r->model->graph;
    const node *selector = &g->nodes[n->a];
    cplx index = r->states[n->a].decision;
    if (!(selector->flags & ON_PATH)) {
        if (!bindings_require(r->work, r->bindings, n->a))
            return FAILED;
        index = bindings_value(r->bindings, n->a);
    } else if (selector->op == OP_ENTRY) {
        index = node_apply(selector, r->bindings->sets, g->nodes[selector->b].detail,
                           r->states[selector->a].decision, 0);
    }
    return operand(g, n, 2 + (int)creal(index));
}

/* The operand that matters after the first. */
static int second_operand(const resolver *r, const node *n)
{
    if (n->op == OP_CHOOSE)
        return option(r, n);
    const bool product = n->op == OP_MULTIPLY || n->op == OP_DIVIDE;
    return n->op == OP_SMOOTH || (product && alias_of(r, n->a) == ZERO) ? ZERO : n->b;
}

static int simplest(operation op, int id, int a, int b)
{
    if (op == OP_CHOOSE || (op == OP_ADD && a == ZERO) || (op == OP_MULTIPLY && (a == ONE || b == ZERO)))
        return b;
    const bool idle =
        op == OP_ADD || op == OP_SUBTRACT ? b == ZERO : (op == OP_DIVIDE || op == OP_NEGATE) && a == ZERO;
    return op == OP_SMOOTH || idle ? a : id;
}

static bool settle_switch(resolver *r, int id)
{
    const graph *g = &r->model->graph;
    const node *n = &g->nodes[id];
    node_state *state = &r->states[id];
    const int set = n->op == OP_CELL ? g->nodes[n->b].detail : -1;
    if (r->lead == ZERO && set >= 0 && n->a == VARIABLE && g->plans[set / 2].source->kind == FUNCTION_LAYERS)
        r->lead = id;
    const bool stale = !state->decided || state->valid_until <= r->at + place_margin(r->at);
    if (stale && !decide_switch(r, id))
        return false;
    state->until = state->valid_until;
    if (state->until < r->until) {
        r->until = state->until;
        r->until_error = state->until_error;
    }
    if (set >= 0 && set == 2 * r->model->sole_stack && (id == r->lead || !r->lead_met))
        r->layer = state->layer;
    if (id == r->lead) {
        r->lead_met = true;
        r->lead_moved = stale;
    } else if (state->moves) {
        r->horizon = smaller(r->horizon, state->until);
        r->others_moved |= stale;
    }
    return true;
}

/* Finishes the node, or gives an operand that must come first. */
static int visit(resolver *r, int id)
{
    const node *n = &r->model->graph.nodes[id];
    if (!is_resolved(r, n->a))
        return n->a;
    const int b = second_operand(r, n);
    if (b == FAILED || !is_resolved(r, b))
        return b;
    node_state *state = &r->states[id];
    state->visit = r->visit;
    state->alias = simplest(n->op, id, alias_of(r, n->a), alias_of(r, b));
    state->until = smaller(until_of(r, n->a), until_of(r, b));
    const bool is_switch = n->op == OP_SIDE || n->op == OP_FLOOR || n->op == OP_CELL;
    return !is_switch || settle_switch(r, id) ? NONE : FAILED;
}

bool resolve_roots(resolver *r, int_list roots, branch *out)
{
    r->visit++;
    r->until = r->horizon = r->end;
    r->until_error = 0;
    r->layer = SIZE_MAX;
    r->lead_met = r->lead_moved = r->others_moved = false;
    for (int k = 0; k < roots.count; k++)
        if (!is_resolved(r, roots.items[k]) && !depth_first(r, roots.items[k], visit))
            return false;
    return emit_program(r, roots, out);
}
