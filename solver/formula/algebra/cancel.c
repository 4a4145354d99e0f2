#include "solver/formula/algebra/cancel.h"

#include "solver/formula/algebra/shorthand.h"

enum {
    NONE = -1, /* the image of a node that does not hold the factor */
    MOST_FACTORS =
        16 /* nodes of the leading coefficient that are looked at. Each factor costs a pass over a term */
};

/* These can leave the range of a double, and none is 0 along a stretch, so cancelling hides nothing. */
static bool is_steep(const node *n)
{
    return (n->flags & ON_PATH) == VARIES &&
           (n->op == OP_EXP || n->op == OP_SECH || n->op == OP_COSH || n->op == OP_POWER ||
            n->op == OP_DIVIDE || n->op == OP_ERFC || n->op == OP_GAMMA);
}

/* The steep factors of a product, each as often as it occurs. Returns their count. */
static int list_factors(const graph *g, int product, int *factors)
{
    int queue[MOST_FACTORS] = {product}, queued = 1, count = 0;
    for (int k = 0; k < queued; k++) {
        const node *n = &g->nodes[queue[k]];
        const bool scaled_by_constant = n->op == OP_DIVIDE && !(flags_of(g, n->b) & VARIES);
        if (is_steep(n) && !scaled_by_constant)
            factors[count++] = queue[k];
        else if (n->flags & VARIES && queued + 2 <= MOST_FACTORS &&
                 (n->op == OP_MULTIPLY || n->op == OP_NEGATE || scaled_by_constant)) {
            queue[queued++] = n->a;
            if (n->op == OP_MULTIPLY)
                queue[queued++] = n->b;
        }
    }
    return count;
}

static int image_of(const graph *g, int id)
{
    return flags_of(g, id) & VARIES ? g->images[id] : NONE;
}

/* A node over the factor, from the same for its operands. */
static int node_over_factor(graph *g, int id)
{
    const node n = g->nodes[id];
    const int a = image_of(g, n.a), b = image_of(g, n.b);
    g->source = n.source;
    switch (n.op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return a == NONE || b == NONE ? NONE : graph_apply(g, n.op, a, b);
    case OP_MULTIPLY:
        return a != NONE ? times(g, a, n.b) : b != NONE ? times(g, n.a, b) : NONE;
    case OP_DIVIDE:
    case OP_NEGATE:
    case OP_SMOOTH:
        return a == NONE ? NONE : graph_apply(g, n.op, a, n.b);
    default:
        return NONE;
    }
}

/* NONE unless every term of the expression holds the factor. */
static int over_factor(graph *g, int id, int factor)
{
    const source_mark source = g->source;
    const int_list order = graph_collect(g, &id, 1, VARIES);
    for (int k = 0; k < order.count && !g->failed; k++) {
        const int image = order.items[k] == factor     ? ONE
                          : order.items[k] == VARIABLE ? NONE
                                                       : node_over_factor(g, order.items[k]);
        g->images[order.items[k]] = image; /* apart, since making it may move g->images */
    }
    g->source = source;
    return g->failed ? NONE : image_of(g, id);
}

int graph_cancelled_quotient(graph *g, int above, int below)
{
    int factors[MOST_FACTORS];
    const int count = above == ZERO ? 0 : list_factors(g, below, factors);
    for (int k = 0; k < count; k++) {
        const int upper = over_factor(g, above, factors[k]);
        const int lower = upper == NONE ? NONE : over_factor(g, below, factors[k]);
        above = lower == NONE ? above : upper;
        below = lower == NONE ? below : lower;
    }
    return above == ZERO ? ZERO : over(g, above, below);
}
