#include "solver/formula/evaluate/bindings.h"

#include <string.h>

bool dataset_make(workspace *work, const graph *g, const dataset **sets, int index, value_reader reader)
{
    const dataset_plan *plan = &g->plans[index / 2];
    const bool table = plan->source->kind == FUNCTION_TABLE;
    if (index % 2 == 0)
        sets[index] = (table ? table_layout : stack_layout)(work, plan, reader);
    else if (table)
        sets[index] = table_content(work, sets[index - 1], reader);
    else
        sets[index] = stack_content(work, plan, sets[index - 1], reader);
    return sets[index] != NULL;
}

static int chosen(const bindings *b, const node *n)
{
    const double selector = creal(bindings_value(b, n->a));
    return isnan(selector) ? n->a : operand(b->graph, n, 2 + (int)selector);
}

_Static_assert(HIGHEST_BESSEL_ORDER == 1000, "a message below names it");

static const char *why_not_finite(const node *n, cplx a, cplx b)
{
    if (n->op == OP_SIDE || n->op == OP_FLOOR)
        return "Comparisons, sign, step, floor, mod, min, max, piecewise and cbrt need a real argument; this "
               "one "
               "is complex.";
    if (n->op == OP_CUBE_ROOT)
        return "cbrt is the real cube root, and this argument is complex. The principal root is u^(1/3).";
    if (n->op == OP_ORDER)
        return "The order of a Bessel function must be a whole number from -1000 to 1000. It comes first, as "
               "in "
               "besselj(0, x).";
    if (has_gamma_poles(n->op) && distance_from_gamma_pole(a) == 0)
        return "This is a pole: gamma is infinite at 0, -1, -2 and so on, and a factorial at -1, -2 and so "
               "on.";
    if ((n->op == OP_DIVIDE && b == 0) || (n->op == OP_POWER && a == 0))
        return "This divides by zero.";
    if (n->op == OP_LOG || n->op == OP_LOG1P)
        return "This is the logarithm of zero.";
    if (n->op == OP_ATAN || n->op == OP_ATANH || (n->op == OP_BESSEL_Y && a == 0))
        return "The function is infinite at this argument.";
    return "This is too large for a double. Change the units.";
}

int bindings_culprit(const bindings *b, int id)
{
    for (const node *n = &b->graph->nodes[id]; n->slot >= 0; n = &b->graph->nodes[id]) {
        const bool first = is_finite(bindings_value(b, n->a)), second = is_finite(bindings_value(b, n->b));
        if (n->op != OP_CHOOSE && first && second)
            break;
        id = n->op == OP_CHOOSE ? chosen(b, n) : first ? n->b : n->a;
    }
    return id;
}

bool bindings_require(workspace *work, const bindings *b, int id)
{
    if (is_finite(bindings_value(b, id)))
        return true;
    const node *n = &b->graph->nodes[bindings_culprit(b, id)];
    const cplx first = bindings_value(b, n->a), second = bindings_value(b, n->b);
    if (n->op == OP_CELL)
        return dataset_refuse(work, b->sets[b->graph->nodes[n->b].detail], first);
    return FORMULA_FAULT(work, FAULT_INVALID, n->source.where, n->source.position, "%s",
                         why_not_finite(n, first, second));
}

static bool read_bound(workspace *work, const void *context, const value *v, estimate *out)
{
    *out = v->text ? bindings_estimate(context, v->slot) : (estimate){v->number, 0};
    return is_finite(out->value) || !v->text || bindings_require(work, context, v->slot);
}

value_reader bindings_reader(const bindings *b)
{
    return (value_reader){read_bound, b};
}

/* The eigenvalue is the solver's own choice, and so exact. */
static estimate input_of(const bindings *b, int index)
{
    return (estimate){b->inputs[index], index == MAX_SWEPT ? 0 : literal_noise(b->inputs[index])};
}

static bool compute(workspace *work, bindings *b, const node *n)
{
    const graph *g = b->graph;
    estimate z = {1, 0};
    if (n->op == OP_INPUT)
        z = input_of(b, n->detail);
    else if (n->op == OP_CHOOSE)
        z = bindings_estimate(b, chosen(b, n));
    else if (n->op != OP_DATASET)
        z = node_estimate(n, b->sets, g->nodes[n->b].detail, bindings_estimate(b, n->a),
                          bindings_estimate(b, n->b));
    if (n->op >= OP_ERFC && is_arithmetic(n->op))
        work->credit -= elementary_cost(n->op, bindings_value(b, n->a), bindings_value(b, n->b));
    b->values[n->slot] = z.value;
    b->noise[n->slot] = z.error;
    b->doubtful |= !is_finite(z.value) || (z.value == 0 && n->op != OP_CELL);
    return n->op != OP_DATASET || g->sets[n->detail] ||
           dataset_make(work, g, b->sets, n->detail, bindings_reader(b));
}

/* Values, their noise and the sets in one block, the sets copied. */
static bool take_room(workspace *work, bindings *b, const dataset *const *sets)
{
    const graph *g = b->graph;
    b->values =
        workspace_take(work, g->bound.count + (g->bound.count + g->set_count + 1) / 2, sizeof *b->values);
    if (!b->values)
        return false;
    b->noise = (double *)(b->values + g->bound.count);
    b->sets = (const dataset **)(b->noise + g->bound.count);
    for (int i = 0; i < g->set_count; i++)
        b->sets[i] = sets[i];
    b->doubtful = false;
    return workspace_spend(work, 0.03 * g->bound.count);
}

bool bindings_start(workspace *work, const graph *g, bindings *out)
{
    *out = (bindings){.graph = g};
    if (!take_room(work, out, g->sets))
        return false;
    for (int slot = 0; slot < g->bound.count; slot++) {
        const node *n = &g->nodes[g->bound.items[slot]];
        out->values[slot] = NAN;
        out->noise[slot] = 0;
        if (!(n->flags & INPUTS) && !compute(work, out, n))
            return false;
    }
    return true;
}

bool bindings_update(workspace *work, bindings *b, unsigned changed)
{
    const graph *g = b->graph;
    const cplx *old = b->values;
    const double *old_noise = b->noise;
    if (!take_room(work, b, b->sets))
        return false;
    b->known |= changed;
    for (int slot = 0; slot < g->bound.count; slot++) {
        const node *n = &g->nodes[g->bound.items[slot]];
        b->values[slot] = old[slot];
        b->noise[slot] = old_noise[slot];
        if (n->flags & changed && !compute(work, b, n))
            return false;
    }
    return true;
}
