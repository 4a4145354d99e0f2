/* build_equation: lowers the equations in whichever way the problem states them, and chooses their form. */
#include "solver/equation/model/conditions.h"
#include "solver/equation/model/monic.h"
#include "solver/equation/model/system/build.h"
#include "solver/formula/algebra/riccati.h"
#include "solver/formula/algebra/shorthand.h"

/* Deltas multiply an unknown here as they do in an equation. */
static int add_term(graph *g, int sum, int weight, int unknown)
{
    return plus(g, sum,
                flags_of(g, weight) & IMPULSE ? graph_carry(g, weight, unknown) : times(g, weight, unknown));
}

static int from_coefficients(workspace *work, model *m)
{
    const problem *p = m->problem;
    graph *g = &m->graph;
    if (p->coefficients.count > (size_t)derivative_limit(p) + 1)
        g->failed = !fault_set(&work->fault, FAULT_LIMIT, FIELD("coefficients"),
                               "The order of the equation is past the limit of %d.", derivative_limit(p));
    int sum = p->forcing.given ? negative(g, model_lower(m, &p->forcing, READ_FORMULA)) : ZERO;
    int derivative = unknown_node(g, 0);
    for (size_t k = 0; k < p->coefficients.count && !g->failed; k++) {
        const value *v = &p->coefficients.items[k];
        const int weight = model_lower(m, v, READ_FORMULA);
        g->source = (source_mark){&v->where, -1};
        if (k + 1 == p->coefficients.count && g->nodes[weight].vanishes && !g->failed)
            g->failed =
                !fault_set(&work->fault, FAULT_INVALID, &v->where,
                           "The leading coefficient is 0. End the list with that of the highest derivative.");
        derivative = k > 0 ? of(g, OP_DERIVE, derivative) : derivative;
        sum = add_term(g, sum, weight, derivative);
    }
    return sum;
}

static int from_matrix_row(model *m, int row)
{
    const problem *p = m->problem;
    graph *g = &m->graph;
    int sum = p->forcings.items ? model_lower(m, &p->forcings.items[row], READ_FORMULA) : ZERO;
    for (int column = 0; column < (int)p->matrix_order && !g->failed; column++) {
        const value *v = &p->matrix.items[row * p->matrix_order + column];
        const int weight = model_lower(m, v, READ_FORMULA);
        g->source = (source_mark){&v->where, -1};
        sum = add_term(g, sum, weight, unknown_node(g, column));
    }
    return minus(g, of(g, OP_DERIVE, unknown_node(g, row)), sum);
}

static int lower_equation(workspace *work, model *m, int index)
{
    const problem *p = m->problem;
    if (p->coefficients.items)
        return from_coefficients(work, m);
    if (p->matrix.items)
        return from_matrix_row(m, index);
    return model_lower(m, p->equations.items ? &p->equations.items[index] : &p->equation, READ_EQUATION);
}

/* The only condition of a Riccati equation, if it holds at the start, becomes its initial value. */
static bool take_condition_as_initial(workspace *work, model *m)
{
    problem *p = m->problem;
    graph *g = &m->graph;
    if (p->conditions.count != 1 || p->task != TASK_SOLVE || !p->domain.items ||
        is_worded(p->conditions.items->text))
        return true;
    linear_condition c;
    const int start = model_lower(m, p->domain.items, READ_PLACE);
    const int root = model_lower(m, p->conditions.items, READ_CONDITION);
    if (g->failed || !condition_build(g, root, &c))
        return false;
    const node sample = g->nodes[c.samples.count == 1 ? c.samples.items[0] : ZERO];
    if (sample.op != OP_SAMPLE || sample.detail != sample_detail(0, 0) || sample.a != start)
        return true;
    p->initial = (value_list){workspace_take(work, 1, sizeof(value)), 1};
    if (!p->initial.items)
        return false;
    p->initial.items[0] = value_of_node(m, over(g, c.value, c.weights.items[0]), "initial");
    p->conditions = (value_list){0};
    p->condition_kind = CONDITIONS_NONE;
    return !g->failed;
}

/* After one equation has been refused as not linear. That fault stands unless it is Riccati's. */
static bool build_riccati(workspace *work, model *m)
{
    const problem *p = m->problem;
    const fault nonlinear = work->fault;
    syntax *mentions = NULL;
    const syntax *tree = syntax_parse(work, &m->names, &p->limits, &p->equation, READ_EQUATION, &mentions);
    const lowering l = {&m->graph,          &m->names,     m->meanings, derivative_limit(p),
                        &p->equation.where, READ_EQUATION, &m->hidden};
    int pair[2];
    m->graph.failed = false;
    work->fault = (fault){.position = -1};
    if (!tree || !lower_riccati(&l, tree, pair)) {
        work->fault = work->fault.code ? work->fault : nonlinear;
        return false;
    }
    if (!take_condition_as_initial(work, m))
        return false;
    if (p->initial.items && p->method == METHOD_AUTO)
        return build_system(work, m, (written_system){pair, 2, .riccati = true});
    return FORMULA_FAULT(work, FAULT_NONLINEAR, &p->equation.where, nonlinear.position,
                         "The equation is not linear. It is Riccati's, which is solved only from its value "
                         "at the start of the domain, with the "
                         "task `solve` and the method `auto`.");
}

/* An integral in a condition adds to the state too, so it is looked at before the state is laid out. */
static void lower_condition_integrals(model *m)
{
    const value_list list = m->problem->conditions;
    for (size_t i = 0; i < list.count; i++)
        if (list.items[i].text && strstr(list.items[i].text, "integral") && !is_worded(list.items[i].text))
            model_lower(m, &list.items[i], READ_CONDITION);
}

bool build_equation(workspace *work, model *m)
{
    const problem *p = m->problem;
    const int count = m->hidden.first = problem_is_system(p) ? m->names.unknown_count : 1;
    const size_t given = p->equations.items ? p->equations.count : (size_t)count;
    int roots[MAX_STATES] = {ZERO};
    for (size_t e = 0; e < given; e++)
        roots[e] = lower_equation(work, m, (int)e);
    if (m->graph.failed)
        return work->fault.code == FAULT_NONLINEAR && p->equation.given && build_riccati(work, m);
    if (given != (size_t)count)
        return refuse_equation_count(work, m);
    const int fed_back = m->hidden.equations.count;
    lower_condition_integrals(m);
    if (m->graph.failed)
        return false;
    if (!problem_is_system(p) && m->hidden.equations.count == 0)
        return build_monic_form(work, m, roots[0]);
    for (int k = 0; k < m->hidden.equations.count; k++)
        roots[count + k] = m->hidden.equations.items[k];
    return build_system(work, m,
                        (written_system){roots, count + m->hidden.equations.count, .fed_back = fed_back});
}
