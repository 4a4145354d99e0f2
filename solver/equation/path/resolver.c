#include "solver/equation/path/resolver.h"

#include "solver/formula/evaluate/hidden.h"

enum { FAILED = -2, NONE = -1 };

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
    const bool stale = !state->decided || state->valid_until <= r->at + slack_at(r->at);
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

/* Runs `step` on a node until it asks for no more operands, and likewise on those. */
static bool depth_first(resolver *r, int root, int (*step)(resolver *, int))
{
    const int base = r->stack.count;
    for (int id = root;;) {
        const int next = step(r, id);
        if (next == FAILED || !workspace_spend(r->work, 0.01) ||
            (next != NONE && !list_push(r->work, &r->stack, id)))
            return false;
        if (next == NONE && r->stack.count == base)
            return true;
        id = next != NONE ? next : r->stack.items[--r->stack.count];
    }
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

void emit_anew(resolver *r)
{
    r->emission++;
    r->count = r->cells.count = 0;
}

static bool make_room(resolver *r)
{
    const int room = 2 * r->room + 16;
    instruction *code = workspace_take(r->work, room, sizeof *code);
    double *decisions = workspace_take(r->work, room, sizeof *decisions);
    if (!code || !decisions)
        return false;
    if (r->count) {
        memcpy(code, r->code, r->count * sizeof *code);
        memcpy(decisions, r->decisions, r->cells.count * sizeof *decisions);
    }
    r->code = code;
    r->decisions = decisions;
    r->room = room;
    r->registers.values = NULL;
    return true;
}

/* The index among the program's cells of a switch. A floor is a cell and a register both. */
static int cell_of(resolver *r, int id)
{
    node_state *state = &r->states[id];
    if (state->cell >= r->cells.count || r->cells.items[state->cell] != id) {
        state->cell = r->cells.count;
        if (!list_push(r->work, &r->cells, id))
            return FAILED;
        r->decisions[state->cell] = state->decision;
    }
    return state->cell;
}

static int emit_node(resolver *r, int id)
{
    const graph *g = &r->model->graph;
    const node *n = &g->nodes[id];
    instruction in = {.op = n->op, .flags = n->flags & INPUTS, .node = id, .number = n->number};
    if (r->count == r->room && !make_room(r))
        return FAILED;
    if (n->slot >= 0) {
        in.op = OP_INPUT;
        in.a = n->slot;
    } else if (n->op == OP_FLOOR || n->op == OP_ENTRY) {
        in.a = cell_of(r, n->op == OP_FLOOR ? id : n->a);
        in.b = g->nodes[n->b].detail;
        in.column = n->detail;
    } else if (n->op > OP_VARIABLE) {
        const int a = alias_of(r, n->a), b = is_binary(n->op) ? alias_of(r, n->b) : a;
        if (r->states[a].emission != r->emission || r->states[b].emission != r->emission)
            return r->states[a].emission != r->emission ? a : b;
        in.a = r->states[a].reg;
        in.b = r->states[b].reg;
        in.flags = r->code[in.a].flags | r->code[in.b].flags;
    }
    in.flags |= id == VARIABLE ? VARIES : 0;
    r->states[id].emission = r->emission;
    r->states[id].reg = r->count;
    r->code[r->count++] = in;
    return in.a == FAILED ? FAILED : NONE;
}

int emit_root(resolver *r, int id)
{
    id = alias_of(r, id);
    return r->states[id].emission == r->emission || depth_first(r, id, emit_node) ? r->states[id].reg : -1;
}

static bool is_same(const resolver *r, const program *p, int roots)
{
    if (!p || p->count != r->count || memcmp(p->results, r->results, roots * sizeof(int)) != 0)
        return false;
    for (int i = 0; i < p->count; i++)
        if (p->code[i].node != r->code[i].node || p->code[i].a != r->code[i].a ||
            p->code[i].b != r->code[i].b)
            return false;
    return true;
}

static void *keep(workspace *work, const void *items, size_t count, size_t size)
{
    void *copy = workspace_take(work, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

static const program *new_program(resolver *r, int roots, int main_count)
{
    program p = {.code = keep(r->work, r->code, r->count, sizeof *r->code),
                 .count = r->count,
                 .results = keep(r->work, r->results, roots, sizeof *r->results),
                 .main_count = main_count,
                 .cell_count = r->cells.count};
    for (int i = 0; i < main_count; i++) {
        const bool varies = r->code[i].flags & VARIES;
        p.varies |= varies;
        p.has_cut |= varies && has_cut(r->code[i].op);
        p.may_hide |= can_hide(r->code, i);
        p.inputs |= r->code[i].flags & INPUTS;
    }
    r->longest = r->count > r->longest ? r->count : r->longest;
    return p.code && p.results ? keep(r->work, &p, 1, sizeof p) : NULL;
}

static const program **cache_slot(resolver *r, const instruction *code, int count)
{
    unsigned hash = 0;
    for (int i = 0; i < count; i++)
        hash = 31 * hash + code[i].node;
    return &r->cache[hash % CACHED_PROGRAMS];
}

void resolver_offer(resolver *r, const program *p)
{
    *cache_slot(r, p->code, p->count) = p;
}

/* Pieces that differ only in a table's row or a layer's value share one program. */
bool emit_program(resolver *r, int_list roots, branch *out)
{
    int main_count = 0;
    emit_anew(r);
    for (int k = 0; k < roots.count; k++) {
        r->results[k] = emit_root(r, roots.items[k]);
        if (r->results[k] < 0)
            return false;
        main_count = k <= flux_root(r->model) ? r->count : main_count;
    }
    const program **cached = cache_slot(r, r->code, r->count);
    if (!is_same(r, *cached, roots.count))
        *cached = new_program(r, roots.count, main_count);
    out->program = *cached;
    out->cells = keep(r->work, r->decisions, r->cells.count, sizeof *r->decisions);
    return out->program && out->cells;
}
