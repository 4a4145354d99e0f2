#include "solver/formula/algebra/riccati.h"

#include "solver/formula/algebra/shorthand.h"

/* The factors of 1, y, y^2 and y', as nodes. */
enum { SQUARE = 2, SLOPE, TERMS };

typedef struct {
    int of[TERMS];
} quadratic;

static bool is_coefficient(const quadratic *q)
{
    return q->of[1] == ZERO && q->of[SQUARE] == ZERO && q->of[SLOPE] == ZERO;
}

static bool multiply(graph *g, quadratic *a, quadratic b)
{
    quadratic product = {{ZERO}};
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; j < TERMS; j++) {
            if (a->of[i] == ZERO || b.of[j] == ZERO)
                continue;
            if (i > 0 && j > 0 && i + j > SQUARE)
                return false;
            product.of[i + j] = plus(g, product.of[i + j], times(g, a->of[i], b.of[j]));
        }
    *a = product;
    return true;
}

static bool expand(const lowering *l, const syntax *s, quadratic *out);

static bool expand_list(const lowering *l, const syntax *s, quadratic *out)
{
    graph *g = l->graph;
    bool fits = expand(l, s, out);
    for (s = s->next; s && fits; s = s->next) {
        quadratic item;
        if (!expand(l, s, &item) || (s->link == '/' && !is_coefficient(&item)))
            return false;
        g->source = (source_mark){l->where, s->link_position};
        if (s->link == '*' || s->link == LINK_IMPLIED) {
            fits = multiply(g, out, item);
            continue;
        }
        for (int i = 0; i < TERMS; i++)
            out->of[i] = s->link == '+'       ? plus(g, out->of[i], item.of[i])
                         : s->link != '/'     ? minus(g, out->of[i], item.of[i])
                         : out->of[i] == ZERO ? ZERO
                                              : over(g, out->of[i], item.of[0]);
    }
    return fits;
}

/* y^(2) is left to be refused, since it may be meant as a derivative. */
static bool expand_square(const lowering *l, const syntax *base, quadratic *out)
{
    if (base->next->holds_unknown || (base->kind == SYNTAX_UNKNOWN && base->next->kind == SYNTAX_GROUP))
        return false;
    const int exponent = lower_syntax(l, base->next);
    return exponent == graph_number(l->graph, 2) && expand(l, base, out) && multiply(l->graph, out, *out);
}

static bool expand(const lowering *l, const syntax *s, quadratic *out)
{
    *out = (quadratic){{ZERO}};
    if (!s->holds_unknown) {
        out->of[0] = lower_syntax(l, s);
        return !(flags_of(l->graph, out->of[0]) & IMPULSE);
    }
    switch (s->kind) {
    case SYNTAX_UNKNOWN:
        out->of[s->order ? SLOPE : 1] = ONE;
        return s->order <= 1 && (!s->first || s->first->kind == SYNTAX_VARIABLE);
    case SYNTAX_GROUP:
        return expand(l, s->first, out);
    case SYNTAX_NEGATIVE:
        return expand(l, s->first, out) && multiply(l->graph, out, (quadratic){{graph_number(l->graph, -1)}});
    case SYNTAX_POWER:
        return expand_square(l, s->first, out);
    case SYNTAX_BUILTIN:
        return s->builtin->recipe == RECIPE_POW && expand_square(l, s->first, out);
    case SYNTAX_PRODUCT:
    case SYNTAX_SUM:
    case SYNTAX_EQUATION:
        return expand_list(l, s->first, out);
    default:
        return false;
    }
}

bool lower_riccati(const lowering *l, const syntax *equation, int pair[2])
{
    graph *g = l->graph;
    quadratic q;
    if (!expand(l, equation, &q) || q.of[SLOPE] == ZERO)
        return false;
    g->source = (source_mark){l->where, -1};
    const int u = unknown_node(g, 0), v = unknown_node(g, 1);
    const int lower_terms = plus(g, times(g, q.of[1], u), times(g, q.of[0], v));
    pair[0] = plus(g, times(g, q.of[SLOPE], of(g, OP_DERIVE, u)), lower_terms);
    pair[1] = minus(g, times(g, q.of[SLOPE], of(g, OP_DERIVE, v)), times(g, q.of[SQUARE], u));
    return !g->failed;
}
