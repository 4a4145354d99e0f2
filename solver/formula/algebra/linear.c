#include "solver/formula/algebra/linear.h"

#include "solver/formula/algebra/shorthand.h"

linear_form skeleton_form(const graph *g, const skeleton *s, int id)
{
    return flags_of(g, id) & STRUCTURE ? s->forms[g->images[id]] : (linear_form){.order = -1, .rest = id};
}

static int combine(graph *g, operation op, int a, int b)
{
    return op == OP_ADD ? plus(g, a, b) : minus(g, a, b);
}

static linear_form form_sum(graph *g, operation op, linear_form a, const linear_form *b)
{
    a.order = a.order > b->order ? a.order : b->order;
    for (int m = 0; m <= a.order; m++)
        a.weight[m] = combine(g, op, a.weight[m], b->weight[m]);
    a.rest = combine(g, op, a.rest, b->rest);
    return a;
}

static linear_form form_scaled(graph *g, operation op, linear_form a, int factor)
{
    for (int m = 0; m <= a.order; m++)
        a.weight[m] = a.weight[m] == ZERO ? ZERO : graph_apply(g, op, a.weight[m], factor);
    a.rest = a.rest == ZERO ? ZERO : graph_apply(g, op, a.rest, factor);
    return a;
}

static int slope(graph *g, int id, bool uniform)
{
    return uniform || !(flags_of(g, id) & VARIES) ? ZERO : graph_derivative(g, id);
}

static linear_form form_derivative(graph *g, const linear_form *a, bool uniform)
{
    linear_form result = {.order = a->order + (a->order >= 0), .rest = slope(g, a->rest, uniform)};
    for (int m = 0; m <= result.order; m++)
        result.weight[m] = plus(g, slope(g, a->weight[m], uniform), m > 0 ? a->weight[m - 1] : ZERO);
    return result;
}

static linear_form form_of_node(graph *g, const skeleton *s, const node *n, bool uniform, int order_limit)
{
    const linear_form a = skeleton_form(g, s, n->a), b = skeleton_form(g, s, n->b);
    switch (n->op) {
    case OP_UNKNOWN:
        return n->detail == s->unknown ? (linear_form){.order = 0, .weight = {ONE}}
                                       : (linear_form){.order = -1};
    case OP_ADD:
    case OP_SUBTRACT:
        return form_sum(g, n->op, a, &b);
    case OP_MULTIPLY:
        return flags_of(g, n->a) & STRUCTURE ? form_scaled(g, n->op, a, n->b)
                                             : form_scaled(g, n->op, b, n->a);
    case OP_DIVIDE:
    case OP_NEGATE:
        return form_scaled(g, n->op, a, n->b);
    case OP_DERIVE:
        if (a.order < order_limit)
            return form_derivative(g, &a, uniform);
        g->failed = !FORMULA_FAULT(g->work, FAULT_LIMIT, n->source.where, n->source.position,
                                   "The order of the equation is past the limit of %d.", order_limit);
        return a;
    default:
        return (linear_form){.order = -1};
    }
}

bool skeleton_build(graph *g, int root, bool uniform, int order_limit, skeleton *out)
{
    out->nodes = graph_collect(g, &root, 1, STRUCTURE);
    out->forms = workspace_take(g->work, out->nodes.count, sizeof *out->forms);
    out->unknown = 0;
    return out->forms && skeleton_fill(g, uniform, order_limit, out);
}

/* Derivatives of coefficients use g->images too, but only those of nodes outside the skeleton. */
bool skeleton_fill(graph *g, bool uniform, int order_limit, skeleton *s)
{
    for (int k = 0; k < s->nodes.count && !g->failed; k++) {
        const node n = g->nodes[s->nodes.items[k]];
        g->source = n.source;
        linear_form *form = &s->forms[k];
        *form = form_of_node(g, s, &n, uniform, order_limit);
        const bool whole = k + 1 == s->nodes.count; /* whose order is that of what is computed */
        while (form->order >= 0 &&
               (whole ? g->nodes[form->weight[form->order]].vanishes : form->weight[form->order] == ZERO))
            form->weight[form->order--] = ZERO;
        g->images[s->nodes.items[k]] = k;
    }
    return !g->failed;
}

static bool is_multiple_of_derivative(const linear_form *form)
{
    for (int m = 0; m < form->order; m++)
        if (form->weight[m] != ZERO)
            return false;
    return form->order >= 0 && form->rest == ZERO;
}

int skeleton_flux(const graph *g, const skeleton *s)
{
    const int order = s->forms[s->nodes.count - 1].order;
    int flux = -1;
    for (int k = 0; k < s->nodes.count; k++) {
        const node *n = &g->nodes[s->nodes.items[k]];
        if (n->op != OP_DERIVE)
            continue;
        const linear_form *inside = &s->forms[g->images[n->a]];
        if (!is_multiple_of_derivative(inside))
            return -1;
        const int weight = inside->weight[inside->order];
        const int p = flags_of(g, weight) & ON_PATH ? weight : ONE;
        const bool top = order == 2 && inside->order == 1;
        if (top ? flux >= 0 && flux != p : p != ONE)
            return -1;
        flux = top ? p : flux;
    }
    return flux < 0 ? ONE : flux;
}

/* Passes the weight of a node down to an operand. */
static void pass_down(graph *g, int id, int weight, int *total)
{
    if (flags_of(g, id) & UNKNOWN) {
        const int sum = plus(g, g->images[id], weight);
        g->images[id] = sum;
    } else {
        *total = minus(g, *total, times(g, weight, id));
    }
}

bool condition_build(graph *g, int root, linear_condition *out)
{
    const int_list order = graph_collect(g, &root, 1, UNKNOWN);
    *out = (linear_condition){.value = ZERO};
    for (int k = 0; k < order.count; k++)
        g->images[order.items[k]] = order.items[k] == root ? ONE : ZERO;
    for (int k = order.count; k-- > 0 && !g->failed;) {
        const node n = g->nodes[order.items[k]];
        const int weight = g->images[order.items[k]];
        if (n.op == OP_SAMPLE) {
            if (weight != ZERO && (!list_push(g->work, &out->samples, order.items[k]) ||
                                   !list_push(g->work, &out->weights, weight)))
                return false;
        } else if (n.op == OP_MULTIPLY && flags_of(g, n.b) & UNKNOWN) {
            pass_down(g, n.b, times(g, weight, n.a), &out->value);
        } else if (n.op == OP_ADD || n.op == OP_SUBTRACT) {
            pass_down(g, n.a, weight, &out->value);
            pass_down(g, n.b, combine(g, n.op, ZERO, weight), &out->value);
        } else {
            pass_down(g, n.a, graph_apply(g, n.op, weight, n.b), &out->value);
        }
    }
    return !g->failed;
}
