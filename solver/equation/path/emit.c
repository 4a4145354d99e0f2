#include "solver/equation/path/emit.h"

#include "solver/equation/path/traversal.h"
#include "solver/formula/evaluate/hidden.h"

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
    instruction in = {
        .op = n->op, .flags = n->flags & INPUTS, .node = id, .number = n->number, .noise = n->noise};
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
