#include "solver/formula/algebra/recipes.h"

#include "solver/formula/algebra/shorthand.h"

/* Keeps an earlier fault, and is worth ZERO. */
#define REFUSE(g, ...)                                                                                      \
    ((void)((g)->failed ||                                                                                  \
            FORMULA_FAULT((g)->work, FAULT_INVALID, (g)->source.where, (g)->source.position, __VA_ARGS__)), \
     (g)->failed = true, ZERO)

static const double HALF_TURN = 180; /* in degrees */

/* What keeps a node from being a constant, in words; NULL if it is one. A swept parameter is one. */
static const char *dependence_of(const graph *g, int id)
{
    return flags_of(g, id) & ON_PATH ? "the variable" : flags_of(g, id) & EIGEN ? "the eigenvalue" : NULL;
}

static bool is_positive_number(const graph *g, int id)
{
    return is_number(g, id) && cimag(g->nodes[id].number) == 0 && creal(g->nodes[id].number) > 0;
}

/* That of a number is rounded once, so that log10(1000) is 3 and log(243, 3) is 5. */
static int logarithm(graph *g, int u, int base)
{
    if (!is_positive_number(g, u) || !is_positive_number(g, base) || g->nodes[base].number == 1)
        return over(g, of(g, OP_LOG, u), of(g, OP_LOG, base));
    const estimate above = number_of(g, u), below = number_of(g, base);
    const double x = creal(above.value), b = creal(below.value), v = (double)(logl(x) / logl(b));
    const double carried = (above.error / x + fabs(v) * below.error / b) / fabs(log(b));
    return graph_estimate(g, (estimate){v, literal_noise(v) + carried});
}

/* Where the argument varies, the sign is a switch: so the cusp at 0 becomes the end of a piece. */
static int cube_root(graph *g, int u)
{
    if (!dependence_of(g, u))
        return of(g, OP_CUBE_ROOT, u);
    const int third = graph_number(g, 1.0 / 3);
    const int below = negative(g, graph_apply(g, OP_POWER, negative(g, u), third));
    return graph_by_sign(g, u, below, ZERO, graph_apply(g, OP_POWER, u, third));
}

/* These are not analytic, and the solver relies on series in the variable and in the eigenvalue. */
static int of_constant(graph *g, const builtin *b, int u)
{
    if (dependence_of(g, u))
        return REFUSE(g,
                      "`%s` takes a constant, and this argument depends on %s. Write the result out, with "
                      "`%s` of the constants alone.",
                      b->name, dependence_of(g, u), b->name);
    const int part = of(g, b->op, u);
    return b->recipe == RECIPE_CONJUGATE
               ? minus(g, of(g, OP_REAL_PART, u), times(g, graph_number(g, I), part))
               : part;
}

static int of_order(graph *g, const builtin *b, int order, int u)
{
    if (dependence_of(g, order))
        return REFUSE(
            g,
            "The order of `%s` is a constant, and this one depends on %s. The order comes first: %s(0, u).",
            b->name, dependence_of(g, order), b->name);
    return graph_apply(g, b->op, u, of(g, OP_ORDER, order));
}

int recipe_of_one(graph *g, const builtin *b, int u)
{
    const operation op = b->op;
    switch (b->recipe) {
    case RECIPE_RECIPROCAL:
        return over(g, ONE, of(g, op, u));
    case RECIPE_OF_RECIPROCAL:
        return of(g, op, over(g, ONE, u));
    case RECIPE_COT:
        return over(g, of(g, OP_COS, u), of(g, OP_SIN, u));
    case RECIPE_LOG10:
    case RECIPE_LOG2:
        return logarithm(g, u, graph_number(g, b->recipe == RECIPE_LOG10 ? 10 : 2));
    case RECIPE_ABS:
        return flags_of(g, u) & VARIES ? graph_by_sign(g, u, negative(g, u), ZERO, u) : of(g, OP_MODULUS, u);
    case RECIPE_SIGN:
        return graph_by_sign(g, u, graph_number(g, -1), ZERO, ONE);
    case RECIPE_STEP:
        return graph_by_sign(g, u, ZERO, ONE, ONE);
    case RECIPE_CEIL:
        return negative(g, of(g, op, negative(g, u)));
    case RECIPE_CBRT:
        return cube_root(g, u);
    case RECIPE_FACTORIAL:
        return of(g, op, plus(g, u, ONE));
    case RECIPE_RADIANS:
        return times(g, over(g, u, graph_number(g, HALF_TURN)), graph_number(g, M_PI));
    case RECIPE_OF_CONSTANT:
    case RECIPE_CONJUGATE:
        return of_constant(g, b, u);
    default:
        return of(g, op, u);
    }
}

int recipe_of_two(graph *g, const builtin *b, int first, int second)
{
    switch (b->recipe) {
    case RECIPE_MOD:
        return minus(g, first, times(g, second, of(g, OP_FLOOR, over(g, first, second))));
    case RECIPE_LOG:
        return logarithm(g, first, second);
    case RECIPE_BESSEL:
        return of_order(g, b, first, second);
    case RECIPE_MIN:
        return graph_by_sign(g, minus(g, first, second), first, first, second);
    default:
        return graph_by_sign(g, minus(g, first, second), second, first, first);
    }
}
