/* Derivatives and substitution. Both give each node under a root an image, operands first. */
#include "solver/formula/algebra/shorthand.h"

/* Stores the image after it is made, since making it may move g->images. */
static void set_image(graph *g, int id, int image)
{
    g->images[id] = image;
}

static int slope_of(const graph *g, int id)
{
    return flags_of(g, id) & VARIES ? g->images[id] : ZERO;
}

static int image_of(const graph *g, int id)
{
    return flags_of(g, id) & ON_PATH ? g->images[id] : id;
}

static int choose_among_images(graph *g, const node *n, int selector, int (*image)(const graph *, int))
{
    int *options = workspace_take(g->work, n->count, sizeof *options);
    if (!options) {
        g->failed = true;
        return ZERO;
    }
    for (int k = 0; k < n->count; k++)
        options[k] = image(g, operand(g, n, 2 + k));
    return graph_listed(g, OP_CHOOSE, selector, 0, options, n->count);
}

static int square(graph *g, int a)
{
    return times(g, a, a);
}

/* (f(u))', where v = f(u). */
static int chain_rule(graph *g, operation op, int u, int v, int du)
{
    switch (op) {
    case OP_NEGATE:
        return negative(g, du);
    case OP_SQRT:
        return over(g, du, plus(g, v, v));
    case OP_EXP:
        return times(g, du, v);
    case OP_LOG:
        return over(g, du, u);
    case OP_SIN:
        return times(g, du, of(g, OP_COS, u));
    case OP_COS:
        return times(g, negative(g, du), of(g, OP_SIN, u));
    case OP_TAN:
        return times(g, du, plus(g, ONE, square(g, v)));
    case OP_SINH:
        return times(g, du, of(g, OP_COSH, u));
    case OP_COSH:
        return times(g, du, of(g, OP_SINH, u));
    case OP_TANH:
        return times(g, du, square(g, of(g, OP_SECH, u)));
    case OP_SECH:
        return times(g, negative(g, du), times(g, v, of(g, OP_TANH, u)));
    case OP_ASIN:
        return over(g, du, of(g, OP_COS, v));
    case OP_ACOS:
        return over(g, negative(g, du), of(g, OP_SIN, v));
    case OP_ATAN:
        return over(g, du, plus(g, ONE, square(g, u)));
    case OP_ASINH:
        return over(g, du, of(g, OP_COSH, v));
    case OP_ACOSH:
        return over(g, du, of(g, OP_SINH, v));
    case OP_ATANH:
        return over(g, du, minus(g, ONE, square(g, u)));
    case OP_ERF:
    case OP_ERFC:
        return times(g, times(g, graph_number(g, op == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI), du),
                     of(g, OP_EXP, negative(g, square(g, u))));
    case OP_EXPM1:
        return times(g, du, of(g, OP_EXP, u));
    case OP_LOG1P:
        return over(g, du, plus(g, ONE, u));
    case OP_GAMMA:
        return times(g, times(g, du, graph_apply(g, OP_POLYGAMMA, u, ZERO)), v);
    default:
        return times(g, du, over(g, minus(g, of(g, OP_COS, u), v), u)); /* sinc */
    }
}

/* Half the difference of the neighbouring orders, which divides by nothing. */
static int bessel_derivative(graph *g, operation op, int u, int order)
{
    const int above = graph_apply(g, op, u, plus(g, order, ONE));
    if (order == ZERO)
        return negative(g, above);
    return times(g, graph_number(g, 0.5), minus(g, graph_apply(g, op, u, minus(g, order, ONE)), above));
}

static int derivative_of(graph *g, int id)
{
    const node n = g->nodes[id];
    const int da = slope_of(g, n.a), db = slope_of(g, n.b);
    switch (n.op) {
    case OP_VARIABLE:
        return ONE;
    case OP_ADD:
        return plus(g, da, db);
    case OP_SUBTRACT:
        return minus(g, da, db);
    case OP_MULTIPLY:
        return plus(g, times(g, da, n.b), times(g, n.a, db));
    case OP_DIVIDE:
        return over(g, minus(g, da, times(g, id, db)), n.b);
    case OP_POWER:
        if (db == ZERO)
            return times(g, times(g, n.b, da), graph_apply(g, OP_POWER, n.a, minus(g, n.b, ONE)));
        return times(g, id, times(g, db, of(g, OP_LOG, n.a))); /* base and exponent never both vary */
    case OP_POLYGAMMA:
        return times(g, da, graph_apply(g, OP_POLYGAMMA, n.a, plus(g, n.b, ONE)));
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        return times(g, da, bessel_derivative(g, n.op, n.a, n.b));
    case OP_CHOOSE:
        return choose_among_images(g, &n, n.a, slope_of);
    case OP_SMOOTH:
        return graph_apply(g, OP_SMOOTH, da, n.b);
    default:
        return chain_rule(g, n.op, n.a, id, da);
    }
}

int graph_derivative(graph *g, int id)
{
    const source_mark source = g->source;
    const int_list order = graph_collect(g, &id, 1, VARIES);
    for (int k = 0; k < order.count && !g->failed; k++) {
        g->source = order.items[k] == VARIABLE ? source : g->nodes[order.items[k]].source;
        set_image(g, order.items[k], derivative_of(g, order.items[k]));
    }
    g->source = source;
    return g->failed ? ZERO : slope_of(g, id);
}

int graph_substitute(graph *g, int id, int argument)
{
    if (argument == VARIABLE)
        return id;
    const source_mark source = g->source;
    const int_list order = graph_collect(g, &id, 1, ON_PATH);
    if (flags_of(g, id) & IMPULSE && !(flags_of(g, argument) & VARIES) && !g->failed)
        g->failed = !FORMULA_FAULT(g->work, FAULT_INVALID, source.where, source.position,
                                   "This function holds a delta, so it has no value at a point.");
    for (int k = 0; k < order.count && !g->failed; k++) {
        const node n = g->nodes[order.items[k]];
        const int a = image_of(g, n.a), b = image_of(g, n.b);
        int image = argument;
        g->source = n.op == OP_CELL || n.op == OP_VARIABLE ? source : n.source;
        if (n.op == OP_CHOOSE)
            image = choose_among_images(g, &n, a, image_of);
        else if (n.op == OP_MODULUS && flags_of(g, a) & VARIES)
            image = graph_by_sign(g, a, negative(g, a), ZERO, a);
        else if (n.op != OP_VARIABLE)
            image = graph_node(g, n.op, a, b, n.detail);
        set_image(g, order.items[k], image);
    }
    g->source = source;
    return g->failed ? ZERO : image_of(g, id);
}

int graph_carry(graph *g, int impulses, int carrier)
{
    const int_list order = graph_collect(g, &impulses, 1, IMPULSE);
    for (int k = 0; k < order.count && !g->failed; k++) {
        const node n = g->nodes[order.items[k]];
        if (n.op == OP_DERIVE)
            g->failed = !FORMULA_FAULT(g->work, FAULT_INVALID, g->source.where, g->source.position,
                                       "The derivative of a delta cannot multiply the unknown.");
        int sides[] = {n.a, n.b};
        for (int i = 0; i < 2; i++)
            if (flags_of(g, sides[i]) & IMPULSE)
                sides[i] = g->images[sides[i]];
            else if (n.op == OP_ADD || n.op == OP_SUBTRACT)
                sides[i] = times(g, sides[i], carrier);
        set_image(g, order.items[k], graph_apply(g, n.op, sides[0], n.op == OP_DELTA ? carrier : sides[1]));
    }
    return g->failed ? ZERO : g->images[impulses];
}
