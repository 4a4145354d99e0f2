#include "solver/equation/model/system/balances.h"

#include "solver/equation/model/roots.h"
#include "solver/formula/algebra/shorthand.h"

/* A node u stands in its equation as the sum over k of (s_k u)^(k). The last level stands for all higher. */
enum { LEVELS = MAX_ORDER + 1 };
typedef int level_weights[LEVELS];

static bool is_singular(const graph *g, int id)
{
    return g->nodes[id].op == OP_DERIVE || g->nodes[id].op == OP_DELTA;
}

/* Whether there is a delta, or a derivative of more than plain unknowns with constant factors. */
static bool may_jump(const graph *g, const equation_terms *e)
{
    for (int k = 0; k < e->skeleton.nodes.count; k++) {
        const term_sum *inner = &e->inner[k];
        unsigned flags = flags_of(g, inner->rest) & SWITCHED;
        for (int t = 0; t < inner->weights.count; t++)
            flags |= flags_of(g, inner->weights.items[t]) & ON_PATH;
        if (flags || g->nodes[e->skeleton.nodes.items[k]].op == OP_DELTA)
            return true;
    }
    return false;
}

static void add_to(graph *g, level_weights *all, int operand_node, int level, int weight)
{
    if (!(flags_of(g, operand_node) & STRUCTURE))
        return;
    int *sum = &all[g->images[operand_node]][level < LEVELS ? level : LEVELS - 1];
    *sum = plus(g, *sum, weight);
}

/* Under a derivative, (s u')^(k) = (s u)^(k+1) - (s' u)^(k). */
static void pass_down(graph *g, level_weights *all, node n, int level, int s)
{
    g->source = n.source;
    if (n.op == OP_DERIVE) {
        add_to(g, all, n.a, level + 1, s);
        add_to(g, all, n.a, level, negative(g, graph_derivative(g, s)));
    } else if (n.op == OP_ADD || n.op == OP_SUBTRACT) {
        add_to(g, all, n.a, level, s);
        add_to(g, all, n.b, level, n.op == OP_ADD ? s : negative(g, s));
    } else if (n.op == OP_MULTIPLY && flags_of(g, n.b) & STRUCTURE) {
        add_to(g, all, n.b, level, times(g, s, n.a));
    } else if (n.op != OP_DELTA && n.op != OP_UNKNOWN) {
        add_to(g, all, n.a, level, graph_apply(g, n.op, s, n.b));
    }
}

static level_weights *find_weights(graph *g, int_list nodes)
{
    level_weights *all = workspace_take_zeros(g->work, nodes.count + 1, sizeof *all);
    bool *leads =
        workspace_take(g->work, nodes.count + 1, sizeof *leads); /* down to a derivative or a delta */
    if (!all || !leads)
        return NULL;
    for (int k = 0; k < nodes.count; k++) {
        const node *n = &g->nodes[nodes.items[k]];
        g->images[nodes.items[k]] = k;
        leads[k] = is_singular(g, nodes.items[k]) ||
                   (flags_of(g, n->a) & STRUCTURE && leads[g->images[n->a]]) ||
                   (flags_of(g, n->b) & STRUCTURE && leads[g->images[n->b]]);
    }
    all[nodes.count > 0 ? nodes.count - 1 : 0][0] = ONE;
    for (int k = nodes.count; k-- > 0;)
        for (int level = 0; level < LEVELS && leads[k]; level++)
            if (all[k][level] != ZERO)
                pass_down(g, all, g->nodes[nodes.items[k]], level, all[k][level]);
    return all;
}

/* A derivative that is not in the state can stand under a derivative only where it cancels. Beside a delta it
 * is infinite, or has no single value. */
static bool add_singular_part(model *m, int id, const term_sum *inner, const system_unknown *unknowns,
                              skeleton_part *out)
{
    graph *g = &m->graph;
    const node n = g->nodes[id];
    int *states = workspace_take(g->work, inner->weights.count, sizeof *states);
    if (!states)
        return false;
    *out = (skeleton_part){
        .op = n.op, .a = -1, .b = -1, .root = m->roots[0].count, .order = -1, .states = states};
    g->source = n.source;
    if (n.op == OP_DELTA)
        add_delta_roots(m, n.a);
    out->form = m->roots[0].count;
    for (int t = 0; t < inner->weights.count; t++) {
        const system_unknown *u = &unknowns[inner->derivatives.items[t] / UNKNOWN_UNIT];
        const int derivative = inner->derivatives.items[t] % UNKNOWN_UNIT;
        if (derivative >= u->order && n.op == OP_DELTA)
            return FORMULA_FAULT(
                g->work, FAULT_INVALID, n.source.where, n.source.position,
                "A delta multiplies %s`%.60s`, which is not in the state. It may multiply an "
                "unknown and its derivatives below the highest.",
                derivative ? "the highest derivative of " : "", u->name);
        if (derivative < u->order) {
            states[++out->order] = u->first + derivative;
            add_root(m, inner->weights.items[t], inner->weights.items[t]);
        }
    }
    add_root(m, inner->rest, inner->rest);
    return true;
}

typedef struct {
    model *model;
    const equation_terms *equations;
    level_weights **weights; /* for each equation */
    int_list singular;       /* the node of each of the first parts */
    skeleton_part *parts;
    int balances;
} balancer;

static int part_of(const balancer *b, int id)
{
    int part = 0;
    while (part < b->singular.count && b->singular.items[part] != id)
        part++;
    b->model->graph.work->credit -= 0.001 * part;
    return part;
}

/* The highest levels come first, since they settle the jumps of the lowest derivatives by themselves. */
static void add_terms(balancer *b, int first, int end)
{
    model *m = b->model;
    for (int level = LEVELS; level-- > 0;)
        for (int e = first; e < end; e++) {
            const int_list nodes = b->equations[e].skeleton.nodes;
            const int before = m->part_count;
            for (int k = 0; k < nodes.count; k++) {
                const int weight = b->weights[e][k][level];
                if (weight == ZERO || !is_singular(&m->graph, nodes.items[k]))
                    continue;
                b->parts[m->part_count++] = (skeleton_part){.op = OP_MULTIPLY,
                                                            .a = part_of(b, nodes.items[k]),
                                                            .b = -1,
                                                            .root = m->roots[0].count,
                                                            .form = b->balances};
                add_root(m, weight, weight);
            }
            b->balances += m->part_count > before;
        }
}

bool add_balances(workspace *work, model *m, const equation_terms *equations, const system_unknown *unknowns,
                  compiled_system *system)
{
    graph *g = &m->graph;
    balancer b = {.model = m, .equations = equations};
    bool jumps = false;
    size_t most_parts = 0;
    for (int e = 0; e < system->count; e++) {
        jumps |= may_jump(g, &equations[e]);
        for (int k = 0; k < equations[e].skeleton.nodes.count; k++)
            most_parts += is_singular(g, equations[e].skeleton.nodes.items[k]) ? LEVELS + 1 : 0;
    }
    if (!jumps)
        return true;
    m->parts = b.parts = workspace_take(work, most_parts, sizeof *b.parts);
    b.weights = (level_weights **)workspace_take(work, system->count, sizeof(level_weights *));
    if (!b.parts || !b.weights)
        return false;
    for (int e = 0; e < system->count; e++) {
        const int_list nodes = equations[e].skeleton.nodes;
        b.weights[e] = find_weights(g, nodes);
        if (!b.weights[e])
            return false;
        for (int k = 0; k < nodes.count; k++) {
            const int id = nodes.items[k];
            if (is_singular(g, id) && part_of(&b, id) == b.singular.count &&
                !(list_push(work, &b.singular, id) &&
                  add_singular_part(m, id, &equations[e].inner[k], unknowns, &b.parts[m->part_count++])))
                return false;
        }
    }
    add_terms(&b, 0, system->count - m->hidden.equations.count);
    system->shown_balances = b.balances;
    add_terms(&b, system->count - m->hidden.equations.count, system->count);
    system->balances = b.balances;
    return !g->failed;
}
