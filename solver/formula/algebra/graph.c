#include "solver/formula/algebra/graph.h"

#include <string.h>

enum {
    FIRST_ROOM = 64,      /* nodes: enough for a typical equation */
    LONGEST_PRODUCT = 16, /* the highest power that is multiplied out */
    MOST_NODES = 1 << 23, /* whatever the budget, so that sizes fit an int */
    BESSEL_WEIGHT =
        200 /* the nodes that a Bessel function counts as, since one run of a program cannot be interrupted */
};

bool list_push(workspace *work, int_list *list, int item)
{
    if (list->count == list->room) {
        int *items = workspace_take(work, 2 * (size_t)list->room + 16, sizeof *items);
        if (!items)
            return false;
        if (list->count)
            memcpy(items, list->items, list->count * sizeof *items);
        *list = (int_list){items, list->count, 2 * list->room + 16};
    }
    list->items[list->count++] = item;
    return true;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

/* The bucket that holds a node equal to n, or the empty one where it belongs. */
static int *bucket_of(const graph *g, const node *n)
{
    uint64_t parts[3];
    memcpy(parts, &n->number, sizeof n->number);
    memcpy(parts + 2, &n->noise, sizeof n->noise);
    uint64_t hash =
        mix(mix(n->op + ((uint64_t)n->detail << 8), parts[0]), parts[1] ^ n->a ^ (uint64_t)n->b << 32);
    for (int k = 0; k < n->count; k++)
        hash = mix(hash, g->lists.items[n->list + k]);
    for (hash = mix(mix(hash, parts[2]), 0);; hash++) {
        int *bucket = &g->buckets[hash & (2 * g->room - 1)];
        if (!*bucket)
            return bucket;
        const node *other = &g->nodes[*bucket - 1];
        if (other->op == n->op && other->a == n->a && other->b == n->b && other->detail == n->detail &&
            other->number == n->number && other->noise == n->noise && other->count == n->count &&
            (!n->count ||
             !memcmp(g->lists.items + n->list, g->lists.items + other->list, n->count * sizeof(int))))
            return bucket;
        g->work->credit -= 0.01;
    }
}

static bool move_to_room(graph *g, int room)
{
    node *nodes = workspace_take(g->work, room, sizeof *nodes);
    int *words = workspace_take_zeros(g->work, 4 * (size_t)room, sizeof *words);
    if (!nodes || !words)
        return false;
    if (g->count) {
        memcpy(nodes, g->nodes, g->count * sizeof *nodes);
        memcpy(words, g->images, g->count * sizeof *words);
    }
    g->nodes = nodes;
    g->room = room;
    g->images = words;
    g->marks = words + room;
    g->buckets = words + 2 * room;
    for (int id = 0; id < g->count; id++) {
        *bucket_of(g, &nodes[id]) = id + 1;
        if (!workspace_spend(g->work, 0.05))
            return false;
    }
    return true;
}

static int fail(graph *g)
{
    g->failed = true;
    return ZERO;
}

static bool is_switch(operation op)
{
    return op == OP_SIDE || op == OP_FLOOR || op == OP_CELL;
}

static bool is_affine(const graph *g, const node *n)
{
    if (n->op == OP_MULTIPLY)
        return !(flags_of(g, n->a) & flags_of(g, n->b) & EIGEN);
    if (n->op == OP_DIVIDE || n->op == OP_CHOOSE)
        return !(flags_of(g, n->op == OP_DIVIDE ? n->b : n->a) & EIGEN);
    return n->op == OP_ADD || n->op == OP_SUBTRACT || n->op == OP_NEGATE || n->op == OP_SMOOTH;
}

static unsigned derive_flags(const graph *g, const node *n)
{
    unsigned flags = 0;
    bool gate = n->op == OP_MULTIPLY && flags_of(g, n->a) & GATE;
    for (int k = 0; k < 2 + n->count; k++) {
        flags |= flags_of(g, operand(g, n, k));
        gate |= n->op == OP_CHOOSE && k >= 2 && operand(g, n, k) == ZERO;
    }
    if (flags & EIGEN && !is_affine(g, n))
        flags |= CURVED;
    if (is_switch(n->op) && flags & ON_PATH)
        flags = (flags & ~VARIES) | SWITCHED;
    flags = (flags & ~GATE) | (gate ? GATE : 0);
    switch (n->op) {
    case OP_VARIABLE:
        return VARIES;
    case OP_INPUT:
        return n->detail == MAX_SWEPT ? EIGEN : SWEPT;
    case OP_UNKNOWN:
    case OP_SAMPLE:
        return flags | UNKNOWN;
    case OP_DELTA:
        return flags | IMPULSE;
    default:
        return flags;
    }
}

static bool vanishes(const graph *g, const node *n)
{
    switch (n->op) {
    case OP_NUMBER:
        return n->number == 0;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
        return g->nodes[n->a].vanishes && g->nodes[n->b].vanishes;
    case OP_MULTIPLY:
        return g->nodes[n->a].vanishes || g->nodes[n->b].vanishes;
    case OP_DIVIDE:
        return g->nodes[n->a].vanishes && !g->nodes[n->b].vanishes;
    default:
        return false;
    }
}

/* A list of n stands at the end of g->lists, and is given back if the node exists already. */
static int intern(graph *g, node n)
{
    if (g->failed || !workspace_spend(g->work, 0.05 + 0.01 * n.count) ||
        (g->count == g->room && !move_to_room(g, 2 * g->room)))
        return fail(g);
    int *bucket = bucket_of(g, &n);
    if (*bucket) {
        g->lists.count -= n.count;
        return *bucket - 1;
    }
    if (g->count + g->lists.count / 4 >= g->budget) {
        fault_set(
            &g->work->fault, FAULT_LIMIT, g->source.where,
            "The formulas grow too large when their functions and derivatives are written out. Nest fewer "
            "of them.");
        return fail(g);
    }
    n.flags = n.op == OP_NUMBER ? 0 : derive_flags(g, &n);
    g->budget -= has_order(n.op) ? BESSEL_WEIGHT : 0;
    n.vanishes = vanishes(g, &n);
    n.source = g->source;
    n.slot = n.op == OP_NUMBER || n.flags & (ON_PATH | STRUCTURE) ? -1 : g->bound.count;
    if (n.slot >= 0 && !list_push(g->work, &g->bound, g->count))
        return fail(g);
    g->nodes[g->count] = n;
    *bucket = ++g->count;
    return g->count - 1;
}

bool graph_start(workspace *work, graph *g, size_t budget)
{
    *g = (graph){
        .work = work, .budget = budget < MOST_NODES ? (int)budget : MOST_NODES, .source.position = -1};
    if (!move_to_room(g, FIRST_ROOM))
        return false;
    graph_number(g, 0);
    graph_number(g, 1);
    intern(g, (node){.op = OP_VARIABLE});
    return !g->failed;
}

bool graph_copy(workspace *work, graph *copy, const graph *g)
{
    *copy = *g;
    copy->work = work;
    copy->stack = (int_list){0};
    copy->lists.room = g->lists.count; /* so the next push moves them */
    copy->bound.room = g->bound.count;
    return move_to_room(copy, g->room);
}

int graph_estimate(graph *g, estimate number)
{
    const cplx z = CMPLX(creal(number.value) + 0.0, cimag(number.value) + 0.0);
    return intern(g, (node){.op = OP_NUMBER, .number = z, .noise = number.error});
}

int graph_number(graph *g, cplx number)
{
    return graph_estimate(g, (estimate){number, literal_noise(number)});
}

static double cell_at(const dataset *layout, double x)
{
    if (layout->source->kind == FUNCTION_TABLE) {
        const double inside = larger(layout->start, smaller(x, layout->end));
        return table_find(layout, fabs(inside - x) <= dataset_margin(layout, x) ? inside : x).value;
    }
    stack_place place;
    stack_find(layout, x + dataset_margin(layout, x), &place);
    return place.cell.value;
}

cplx node_apply(const node *n, const dataset *const *sets, int set, cplx a, cplx b)
{
    if (is_arithmetic(n->op))
        return elementary(n->op, a, b);
    const double x = creal(a);
    if (cimag(a) != 0 || isnan(x))
        return NAN;
    switch (n->op) {
    case OP_FLOOR:
        return floor(x);
    case OP_SIDE:
        return (x >= 0) + (x > 0);
    case OP_CELL:
        return sets[set] ? cell_at(sets[set], x) : NAN;
    case OP_ENTRY:
        return sets[set] ? sets[set]->entries[(size_t)x * sets[set]->width + n->detail] : NAN;
    default:
        return NAN;
    }
}

estimate node_estimate(const node *n, const dataset *const *sets, int set, estimate a, estimate b)
{
    const cplx v = node_apply(n, sets, set, a.value, b.value);
    if (!is_finite(v))
        return (estimate){v, 0};
    if (is_arithmetic(n->op))
        return (estimate){v, constant_noise(n->op, a.value, b.value, v, a.error, b.error)};
    return (estimate){v, n->op == OP_ENTRY ? dataset_noise(sets[set], (size_t)creal(a.value), n->detail) : 0};
}

static bool equals(const graph *g, int id, double number)
{
    return is_number(g, id) && g->nodes[id].number == number;
}

static bool is_square(const graph *g, int id)
{
    return g->nodes[id].op == OP_MULTIPLY && g->nodes[id].a == g->nodes[id].b;
}

static bool is_power_of_varying(const graph *g, int id)
{
    const node *n = &g->nodes[id];
    return n->op == OP_MULTIPLY && n->flags & VARIES &&
           (n->a == n->b || is_square(g, n->a) || is_square(g, n->b));
}

/* Small whole powers become products, which are cheaper and show their zeros as factors. A power of a power
 * does not: it can be a narrow pulse, and none is looked for in a product. */
static int simple_power(graph *g, int base, int exponent)
{
    if (equals(g, base, M_E))
        return graph_apply(g, OP_EXP, exponent, ZERO);
    if (flags_of(g, base) & flags_of(g, exponent) & VARIES) /* intervals bound x^x badly, but exp well */
        return graph_apply(g, OP_EXP,
                           graph_apply(g, OP_MULTIPLY, exponent, graph_apply(g, OP_LOG, base, ZERO)), ZERO);
    if (equals(g, exponent, 0.5))
        return graph_apply(g, OP_SQRT, base, ZERO);
    const cplx number = g->nodes[exponent].number;
    const double longest = is_power_of_varying(g, base) ? 2 : LONGEST_PRODUCT;
    if (!is_number(g, exponent) || number != rint(creal(number)) || fabs(creal(number)) > longest)
        return -1;
    int result = ONE;
    for (int n = (int)fabs(creal(number)); n > 0; n /= 2) {
        if (n % 2)
            result = graph_apply(g, OP_MULTIPLY, result, base);
        if (n > 1)
            base = graph_apply(g, OP_MULTIPLY, base, base);
    }
    return creal(number) < 0 ? graph_apply(g, OP_DIVIDE, ONE, result) : result;
}

/* An equal expression that needs no new node of this kind, or -1. */
static int simplify(graph *g, operation op, int a, int b)
{
    switch (op) {
    case OP_ADD:
        return a == ZERO ? b : b == ZERO ? a : -1;
    case OP_SUBTRACT:
        return a == b ? ZERO : b == ZERO ? a : a == ZERO ? graph_apply(g, OP_NEGATE, b, ZERO) : -1;
    case OP_MULTIPLY:
        return a == ZERO || b == ZERO ? ZERO : a == ONE ? b : b == ONE ? a : -1;
    case OP_DIVIDE:
        if (equals(g, b, -1))
            return graph_apply(g, OP_NEGATE, a, ZERO);
        if (b == ZERO || (a != ZERO && !(flags_of(g, b) & VARIES))) /* 0/0 must stay visible */
            return b == ONE ? a : -1;
        if (a == ZERO && flags_of(g, b) & VARIES) /* l(l + 1) / x^2 at l = 0 still marks x = 0 as special */
            graph_apply(g, OP_DIVIDE, ONE, b);
        return a == ZERO ? ZERO : a == b ? ONE : -1;
    case OP_POWER:
        return simple_power(g, a, b);
    case OP_NEGATE:
        return g->nodes[a].op == OP_NEGATE ? g->nodes[a].a : -1;
    case OP_SMOOTH:
        return flags_of(g, b) & SWITCHED ? -1 : a;
    case OP_DERIVE:
        return a == ZERO ? ZERO : -1;
    default:
        return -1;
    }
}

/* Sums and products are put in one order, with a gate first. */
static bool out_of_order(const graph *g, operation op, int a, int b)
{
    const unsigned gate_a = flags_of(g, a) & GATE, gate_b = flags_of(g, b) & GATE;
    return (op == OP_ADD || op == OP_MULTIPLY) && (gate_a != gate_b ? gate_b != 0 : a > b);
}

int graph_node(graph *g, operation op, int a, int b, int detail)
{
    if (g->failed)
        return ZERO;
    const bool swap = out_of_order(g, op, a, b), reads = op == OP_CELL || op == OP_ENTRY;
    const node n = {.op = op, .a = swap ? b : a, .b = swap ? a : b, .detail = detail};
    if (is_number(g, a) && (is_number(g, b) || reads)) {
        if (op == OP_SUBTRACT && a == b) /* one number's noise cancels with it */
            return ZERO;
        if (op >= OP_ERFC && is_arithmetic(op))
            g->work->credit -= elementary_cost(op, g->nodes[a].number, g->nodes[b].number);
        const estimate folded =
            node_estimate(&n, g->sets, g->nodes[b].detail, number_of(g, n.a), number_of(g, n.b));
        if (is_finite(folded.value))
            return op == OP_DIVIDE && a == b ? ONE : graph_estimate(g, folded);
    }
    const int simpler = simplify(g, op, a, b);
    return simpler >= 0 ? simpler : intern(g, n);
}

int graph_listed(graph *g, operation op, int a, int detail, const int *list, int count)
{
    if (g->failed)
        return ZERO;
    if (op == OP_CHOOSE) {
        int alike = 1;
        while (alike < count && list[alike] == list[0])
            alike++;
        if (alike == count || is_number(g, a))
            return list[alike == count ? 0 : (int)creal(g->nodes[a].number)];
    }
    const node n = {.op = op, .a = a, .detail = detail, .list = g->lists.count, .count = count};
    for (int k = 0; k < count; k++)
        if (!list_push(g->work, &g->lists, list[k]))
            return fail(g);
    return intern(g, n);
}

int graph_by_sign(graph *g, int test, int negative, int zero, int positive)
{
    return graph_listed(g, OP_CHOOSE, graph_apply(g, OP_SIDE, test, ZERO), 0,
                        (int[]){negative, zero, positive}, 3);
}

/* Depth first, without recursion: a sum may be thousands of nodes deep. The stack holds a node to visit, or
 * the complement of one whose operands are done. */
int_list graph_collect(graph *g, const int *roots, int count, unsigned flags)
{
    int_list found = {0}, *stack = &g->stack;
    bool well = !g->failed;
    g->stamp++;
    stack->count = 0;
    for (int k = count; k-- > 0 && well;)
        well = !(flags_of(g, roots[k]) & flags) || list_push(g->work, stack, roots[k]);
    while (well && stack->count > 0) {
        const int id = stack->items[--stack->count];
        if (id < 0) {
            well = list_push(g->work, &found, ~id);
        } else if (g->marks[id] != g->stamp) {
            const node *n = &g->nodes[id];
            g->marks[id] = g->stamp;
            well = list_push(g->work, stack, ~id) && workspace_spend(g->work, 0.02 * (1 + n->count));
            for (int k = 2 + n->count; k-- > 0 && well;)
                well =
                    !(flags_of(g, operand(g, n, k)) & flags) || list_push(g->work, stack, operand(g, n, k));
        }
    }
    g->failed = !well;
    return well ? found : (int_list){0};
}
