#include "solver/formula/algebra/lower.h"

#include "solver/formula/algebra/recipes.h"
#include "solver/formula/algebra/shorthand.h"

/* Keeps an earlier fault, and is worth ZERO. */
#define REFUSE(l, code, at, ...)                                                                       \
    ((void)((l)->graph->failed || FORMULA_FAULT((l)->graph->work, code, (l)->where, at, __VA_ARGS__)), \
     (l)->graph->failed = true, ZERO)

static void mark(const lowering *l, int position)
{
    l->graph->source = (source_mark){l->where, position};
}

/* The name of an unknown that the node holds. */
static slice held_unknown(const lowering *l, int id)
{
    const node *n = &l->graph->nodes[id];
    while (n->op != OP_UNKNOWN && n->op != OP_SAMPLE)
        n = &l->graph->nodes[flags_of(l->graph, n->a) & UNKNOWN ? n->a : n->b];
    const int index = n->op == OP_SAMPLE ? sample_unknown(n) : n->detail;
    if (index >= l->hidden->first)
        return slice_of("integral");
    return l->names->unknowns ? l->names->unknowns[index] : l->names->unknown;
}

/* Refuses the unknown or a delta in a place where only a coefficient may stand. */
static int coefficient(const lowering *l, int id, int position, const char *place)
{
    const unsigned flags = flags_of(l->graph, id);
    if (flags & UNKNOWN)
        return REFUSE(l, FAULT_NONLINEAR, position,
                      "The %s is not linear: `%.*s` stands %s. The unknown and its derivatives may only be "
                      "multiplied by coefficients and added.",
                      l->mode == READ_CONDITION ? "condition" : "equation", QUOTED(held_unknown(l, id)),
                      place);
    if (flags & IMPULSE)
        return REFUSE(l, FAULT_INVALID, position,
                      "A delta has no meaning %s. It may be forcing, or multiply the unknown.", place);
    return id;
}

static int multiply(const lowering *l, int a, int b, int position)
{
    const unsigned first = flags_of(l->graph, a), second = flags_of(l->graph, b);
    mark(l, position);
    if (first & second & UNKNOWN)
        return coefficient(l, a, position, "in both factors of a product");
    if (first & second & IMPULSE)
        return REFUSE(l, FAULT_INVALID, position, "The product of two deltas has no meaning.");
    if (first & STRUCTURE && second & STRUCTURE)
        return first & IMPULSE ? graph_carry(l->graph, a, b) : graph_carry(l->graph, b, a);
    return times(l->graph, a, b);
}

/* Joins the node of an item of a list to what stands before it. */
static int join(const lowering *l, int result, const syntax *s, int item)
{
    mark(l, s->link_position);
    if (s->link == '+')
        return plus(l->graph, result, item);
    if (s->link == '-' || s->link == '=')
        return minus(l->graph, result, item);
    if (s->link == '/')
        return over(l->graph, result, coefficient(l, item, s->position, "in a divisor"));
    return multiply(l, result, item, s->link_position);
}

static int lower_list(const lowering *l, const syntax *s)
{
    int result = lower_syntax(l, s);
    for (s = s->next; s && !l->graph->failed; s = s->next)
        result = join(l, result, s, lower_syntax(l, s));
    return result;
}

/* a < b < c means both comparisons. */
static int lower_comparison(const lowering *l, const syntax *s)
{
    graph *g = l->graph;
    int result = ONE, left = coefficient(l, lower_syntax(l, s), s->position, "in a comparison");
    for (s = s->next; s; s = s->next) {
        const int right = coefficient(l, lower_syntax(l, s), s->position, "in a comparison"), link = s->link;
        const bool below = link == '<' || link == TOKEN_AT_MOST || link == TOKEN_UNEQUAL;
        const bool equal = link == '=' || link == TOKEN_AT_MOST || link == TOKEN_AT_LEAST;
        const bool above = link == '>' || link == TOKEN_AT_LEAST || link == TOKEN_UNEQUAL;
        mark(l, s->link_position);
        result = times(g, result,
                       graph_by_sign(g, minus(g, left, right), below ? ONE : ZERO, equal ? ONE : ZERO,
                                     above ? ONE : ZERO));
        left = right;
    }
    return result;
}

/* a^b or pow(a, b) */
static int lower_power(const lowering *l, const syntax *s)
{
    const syntax *raised = s->first->next;
    const int base = lower_syntax(l, s->first);
    const int exponent = coefficient(l, lower_syntax(l, raised), raised->position, "in an exponent");
    const bool like_derivative =
        s->kind == SYNTAX_POWER && s->first->kind == SYNTAX_UNKNOWN && raised->kind == SYNTAX_GROUP;
    if (like_derivative)
        return REFUSE(l, exponent == ONE ? FAULT_INVALID : FAULT_NONLINEAR, s->position,
                      "This is a power of the unknown, which is not linear. For a derivative write primes or "
                      "diff(%.*s, n); the form ^(n) is one only for a number from 3 up.",
                      QUOTED(s->first->text));
    mark(l, s->position);
    return exponent == ONE
               ? base
               : graph_apply(l->graph, OP_POWER, coefficient(l, base, s->position, "in a power"), exponent);
}

static bool order_allowed(const lowering *l, double order, int position)
{
    if (order > l->order_limit)
        (void)REFUSE(l, FAULT_LIMIT, position, "A derivative of order %.0f is past the limit of %d.", order,
                     l->order_limit);
    return !l->graph->failed;
}

static int differentiate(const lowering *l, int id, double order, int position)
{
    graph *g = l->graph;
    mark(l, position);
    for (int k = 0; k < order && order_allowed(l, order, position); k++)
        id = flags_of(g, id) & STRUCTURE ? of(g, OP_DERIVE, id)
                                         : graph_apply(g, OP_SMOOTH, graph_derivative(g, id), id);
    return id;
}

/* What an operator such as (D^2 + x) makes of a node. A term without a derivative multiplies it. */
static int operate(const lowering *l, const syntax *s, int operand)
{
    graph *g = l->graph;
    g->failed = g->failed || !workspace_spend(g->work, 0.05);
    switch (s->operates && !g->failed ? s->kind : SYNTAX_NUMBER) {
    case SYNTAX_OPERATOR:
        return differentiate(l, operand, s->order, s->position);
    case SYNTAX_GROUP:
        return operate(l, s->first, operand);
    case SYNTAX_NEGATIVE:
        return negative(g, operate(l, s->first, operand));
    case SYNTAX_APPLICATION:
        return operate(l, s->first, operate(l, s->first->next, operand));
    case SYNTAX_POWER: /* the parser has seen that the exponent is the whole number `order` */
        for (int k = 0; k < s->order && order_allowed(l, s->order, s->position); k++)
            operand = operate(l, s->first, operand);
        return operand;
    case SYNTAX_PRODUCT:
    case SYNTAX_SUM: {
        int result = ZERO;
        for (const syntax *item = s->first; item; item = item->next) {
            const int part =
                item->operates || s->kind == SYNTAX_SUM ? operate(l, item, operand) : lower_syntax(l, item);
            result = item == s->first ? part : join(l, result, item, part);
        }
        return result;
    }
    default:
        return multiply(l, lower_syntax(l, s), operand, s->position);
    }
}

static int lower_derivative(const lowering *l, const syntax *s)
{
    if (l->mode == READ_CONDITION || l->mode < READ_FORMULA)
        return REFUSE(
            l, FAULT_INVALID, s->position,
            "There is no variable to differentiate by here. Put the prime before the point: y'(1).");
    cplx order = s->order;
    if (s->first->next) {
        const int count = lower_syntax(l, s->first->next);
        order = is_number(l->graph, count) ? l->graph->nodes[count].number : -1;
        if (creal(order) < 0 || order != floor(creal(order)))
            return REFUSE(l, FAULT_INVALID, s->first->next->position,
                          "The order of a derivative must be a whole number, from 0 up, that is not swept.");
    }
    return differentiate(l, lower_syntax(l, s->first), creal(order), s->position);
}

/* The sign of infinity, if the tree is nothing else; otherwise 0. */
static int infinite_sign(const syntax *s)
{
    if (s->kind == SYNTAX_GROUP || s->kind == SYNTAX_NEGATIVE)
        return (s->kind == SYNTAX_GROUP ? 1 : -1) * infinite_sign(s->first);
    return s->kind == SYNTAX_CONSTANT && !is_finite(s->number);
}

int lower_place(const lowering *l, const syntax *s)
{
    const int sign = infinite_sign(s);
    return sign ? graph_estimate(l->graph, (estimate){copysign(INFINITY, sign), 0}) : lower_syntax(l, s);
}

static int lower_number(const lowering *l, const syntax *s)
{
    if (is_finite(s->number))
        return graph_number(l->graph, s->number);
    return REFUSE(l, FAULT_INVALID, s->position,
                  "Infinity is a place and no number. It stands alone, with or without a sign: as an end of "
                  "`domain` or `range`, as a sample, or in a condition such as y(inf) = 0.");
}

static int lower_unknown(const lowering *l, const syntax *s)
{
    graph *g = l->graph;
    const int argument =
        s->first ? coefficient(l, lower_place(l, s->first), s->first->position, "in its own argument")
                 : VARIABLE;
    const int index = vocabulary_unknown(l->names, s->text);
    mark(l, s->position);
    if (l->mode == READ_CONDITION) {
        if (!s->first)
            return REFUSE(l, FAULT_INVALID, s->position,
                          "Say at which point the condition holds, as in %.*s(0).", QUOTED(s->text));
        return graph_node(g, OP_SAMPLE, argument, ZERO, sample_detail(index, s->order));
    }
    if (s->first && argument != VARIABLE)
        return REFUSE(
            l, FAULT_INVALID, s->first->position,
            "The unknown can be taken only at `%.*s` itself: a delay or a shift cannot be solved. For a "
            "product write %.*s*(...).",
            QUOTED(l->names->variable), QUOTED(s->text));
    return differentiate(l, unknown_node(g, index), s->order, s->position);
}

static int lower_limit(const lowering *l, const syntax *s)
{
    const int id = coefficient(l, lower_place(l, s), s->position, "in the limit of an integral");
    if (l->mode == READ_CONDITION && flags_of(l->graph, id) & ON_PATH)
        return REFUSE(l, FAULT_INVALID, s->position,
                      "In a condition, both limits of an integral are constants.");
    if (id != VARIABLE && flags_of(l->graph, id) & ON_PATH)
        return REFUSE(l, FAULT_INVALID, s->position,
                      "A limit of an integral is a constant, or `%.*s` itself.", QUOTED(l->names->variable));
    return id;
}

static int lower_integral(const lowering *l, const syntax *s)
{
    lowering inside = *l;
    inside.mode = READ_EQUATION;
    const int integrand = lower_syntax(&inside, s->first);
    const int from = lower_limit(l, s->first->next), to = lower_limit(l, s->first->next->next);
    mark(l, s->position);
    return hidden_integral(l->graph, l->hidden, integrand, from, to, l->mode == READ_CONDITION);
}

static int argument_of(const lowering *l, const syntax *call, const syntax *argument)
{
    const int id = coefficient(l, lower_syntax(l, argument), argument->position, "inside a function");
    mark(l, call->position);
    return id;
}

static int lower_function(const lowering *l, const syntax *s)
{
    const int argument = argument_of(l, s, s->first);
    const int body =
        differentiate(l, l->meanings[s->definition - l->names->definitions], s->order, s->position);
    return graph_substitute(l->graph, body, argument);
}

/* Each pair of a test and a value wraps what comes after it, so they are taken from the back. */
static int lower_piecewise(const lowering *l, const syntax *call)
{
    graph *g = l->graph;
    int_list items = {0};
    for (const syntax *s = call->first; s && !g->failed; s = s->next)
        if (!list_push(g->work, &items,
                       s->next && items.count % 2 == 0 ? argument_of(l, call, s) : lower_syntax(l, s)))
            g->failed = true;
    if (g->failed || !items.items)
        return ZERO;
    int result = items.items[items.count - 1];
    mark(l, call->position);
    for (int k = items.count - 3; k >= 0; k -= 2) {
        const int test = items.items[k], chosen = items.items[k + 1];
        if ((flags_of(g, chosen) | flags_of(g, result)) & STRUCTURE)
            result = plus(g, times(g, graph_by_sign(g, test, ONE, ZERO, ONE), chosen),
                          times(g, graph_by_sign(g, test, ZERO, ONE, ZERO), result));
        else
            result = graph_by_sign(g, test, chosen, result, chosen);
    }
    return result;
}

static int lower_delta(const lowering *l, const syntax *s, int argument)
{
    if (l->mode != READ_EQUATION && l->mode != READ_FORMULA)
        return REFUSE(l, FAULT_INVALID, s->position, "A delta has no value. It belongs in the equation.");
    if (!(flags_of(l->graph, argument) & VARIES))
        return REFUSE(l, FAULT_INVALID, s->position,
                      "The argument of a delta must vary, as in delta(%.*s - 1).",
                      QUOTED(l->names->variable));
    return graph_apply(l->graph, OP_DELTA, argument, ONE);
}

static int lower_builtin(const lowering *l, const syntax *call)
{
    const builtin *b = call->builtin;
    if (b->recipe == RECIPE_PIECEWISE)
        return lower_piecewise(l, call);
    if (b->recipe == RECIPE_POW)
        return lower_power(l, call);
    int result = argument_of(l, call, call->first);
    if (!call->first->next)
        return b->recipe == RECIPE_DELTA ? lower_delta(l, call, result) : recipe_of_one(l->graph, b, result);
    for (const syntax *s = call->first->next; s; s = s->next)
        result = recipe_of_two(l->graph, b, result, argument_of(l, call, s));
    return result;
}

int lower_syntax(const lowering *l, const syntax *s)
{
    if (l->graph->failed)
        return ZERO;
    switch (s->kind) {
    case SYNTAX_NUMBER:
    case SYNTAX_CONSTANT:
        return lower_number(l, s);
    case SYNTAX_VARIABLE:
        return VARIABLE;
    case SYNTAX_PARAMETER:
        return l->meanings[s->definition - l->names->definitions];
    case SYNTAX_UNKNOWN:
        return lower_unknown(l, s);
    case SYNTAX_FUNCTION:
        return lower_function(l, s);
    case SYNTAX_BUILTIN:
        return lower_builtin(l, s);
    case SYNTAX_GROUP:
        return lower_syntax(l, s->first);
    case SYNTAX_INTEGRAL:
        return lower_integral(l, s);
    case SYNTAX_DERIVATIVE:
        return lower_derivative(l, s);
    case SYNTAX_APPLICATION:
        return operate(l, s->first, lower_syntax(l, s->first->next));
    case SYNTAX_OPERATOR:
        return REFUSE(
            l, FAULT_INVALID, s->position,
            "This derivative has nothing to act on. Put the unknown after it, as in (d/d%.*s + 1) %.*s.",
            QUOTED(l->names->variable), QUOTED(l->names->unknown));
    case SYNTAX_NEGATIVE:
        return negative(l->graph, lower_syntax(l, s->first));
    case SYNTAX_POWER:
        return lower_power(l, s);
    case SYNTAX_COMPARISON:
        return lower_comparison(l, s->first);
    default:
        return lower_list(l, s->first);
    }
}
