#include "solver/formula/algebra/integrals.h"

#include "solver/formula/algebra/shorthand.h"

static int value_at(graph *g, int unknown, int place)
{
    return graph_node(g, OP_SAMPLE, place, ZERO, sample_detail(unknown, 0));
}

/* The index of the unknown that has this derivative, and at `place` the value of the node `start`. */
static int antiderivative(graph *g, hidden_unknowns *hidden, int derivative, int place, int start)
{
    for (int k = 0; !g->failed; k++) {
        const int unknown = hidden->first + k;
        const int equation = minus(g, of(g, OP_DERIVE, unknown_node(g, unknown)), derivative);
        const int condition = minus(g, value_at(g, unknown, place), start);
        if (unknown >= MAX_STATES)
            g->failed =
                !FORMULA_FAULT(g->work, FAULT_LIMIT, g->source.where, g->source.position,
                               "With this integral there are more than %d unknowns. Join integrals that "
                               "have the same limits.",
                               MAX_STATES);
        else if (k == hidden->equations.count)
            g->failed |= !list_push(g->work, &hidden->equations, equation) ||
                         !list_push(g->work, &hidden->conditions, condition);
        if (!g->failed && hidden->equations.items[k] == equation && hidden->conditions.items[k] == condition)
            return unknown;
    }
    return 0;
}

int hidden_integral(graph *g, hidden_unknowns *hidden, int integrand, int from, int to, bool as_sample)
{
    if (from == to || integrand == ZERO)
        return ZERO;
    if (from == VARIABLE)
        return negative(g, unknown_node(g, antiderivative(g, hidden, integrand, to, ZERO)));
    const int running = antiderivative(g, hidden, integrand, from, ZERO);
    if (to == VARIABLE)
        return unknown_node(g, running);
    const int whole = value_at(g, running, to);
    return as_sample ? whole : unknown_node(g, antiderivative(g, hidden, ZERO, to, whole));
}
