/* Arithmetic on nodes, for the files that build expressions. */
#ifndef DTMM_SOLVER_FORMULA_ALGEBRA_SHORTHAND_H
#define DTMM_SOLVER_FORMULA_ALGEBRA_SHORTHAND_H

#include "solver/formula/algebra/graph.h"

static inline int plus(graph *g, int a, int b)
{
    return a == ZERO ? b : b == ZERO ? a : graph_apply(g, OP_ADD, a, b);
}

static inline int minus(graph *g, int a, int b)
{
    return b == ZERO ? a : graph_apply(g, OP_SUBTRACT, a, b);
}

static inline int times(graph *g, int a, int b)
{
    return a == ZERO || b == ZERO ? ZERO : graph_apply(g, OP_MULTIPLY, a, b);
}

static inline int over(graph *g, int a, int b)
{
    return b == ONE ? a : graph_apply(g, OP_DIVIDE, a, b);
}

static inline int of(graph *g, operation function_of_one, int a)
{
    return graph_apply(g, function_of_one, a, ZERO);
}

static inline int negative(graph *g, int a)
{
    return minus(g, ZERO, a);
}

static inline int unknown_node(graph *g, int index)
{
    return graph_node(g, OP_UNKNOWN, ZERO, ZERO, index);
}

#endif
