/* model_compile: the steps from a problem to a model, and the checks that need the whole of it. */
#include "solver/equation/model/conditions.h"
#include "solver/equation/model/system/build.h"
#include "solver/formula/syntax/parser.h"

/* Enough for any formula as typed, and for derivatives and calls that are not built to explode. The
 * values of a table or stack may each be a formula, so those get far more. */
static size_t node_budget(const problem *p)
{
    size_t budget = 200000 + 16 * p->parameter_count + 2 * p->sample_points.count +
                    12000 * (p->equations.count + p->matrix_order);
    for (size_t i = 0; i < p->function_count; i++)
        budget += p->functions[i].kind == FUNCTION_FORMULA ? 64 : 2000000;
    return budget;
}

static bool check_length(workspace *work, const problem *p, const value *v)
{
    syntax *unused = NULL; /* the parser refuses it before reading */
    return !v->text || strlen(v->text) <= p->limits.formula_bytes ||
           syntax_parse(work, NULL, &p->limits, v, READ_EQUATION, &unused);
}

static bool name_unknowns(workspace *work, model *m)
{
    const problem *p = m->problem;
    for (size_t e = 0; e < p->equations.count; e++)
        if (!check_length(work, p, &p->equations.items[e]))
            return false;
    const bool named = p->unknowns.items || p->matrix.items ? vocabulary_name_unknowns(work, p, &m->names)
                                                            : find_unknowns(work, &m->names, p->equations);
    return named && (m->names.unknown_count <= MAX_STATES ||
                     fault_set(&work->fault, FAULT_LIMIT, p->equations.items->where.parent,
                               "There are more than %d unknowns.", MAX_STATES));
}

static bool name_unknown(workspace *work, model *m)
{
    const problem *p = m->problem;
    if (problem_is_system(p))
        return name_unknowns(work, m);
    const bool listed = p->coefficients.items;
    const value *source = &p->equation;
    for (size_t i = p->conditions.count; listed && i-- > 0;)
        source = strchr(p->conditions.items[i].text, '(') || !source->text ? &p->conditions.items[i] : source;
    if (listed && source->text && is_worded(source->text))
        source = &p->equation;
    return check_length(work, p, source) &&
           find_unknown(work, &m->names, source, listed ? READ_CONDITION : READ_EQUATION);
}

static void lower_values(model *m, value_list list, reading mode)
{
    for (value *v = list.items; v && v < list.items + list.count; v++)
        if (v->text)
            v->slot = model_lower(m, v, mode);
}

static bool lower_constants(model *m)
{
    problem *p = m->problem;
    lower_values(m, p->domain, READ_PLACE);
    lower_values(m, p->initial, READ_CONSTANT);
    lower_values(m, p->initial_envelope, READ_CONSTANT);
    lower_values(m, p->sample_points, READ_PLACE);
    lower_values(m, p->eigen.range, READ_PLACE);
    lower_values(m, (value_list){&p->jump_width, 1}, READ_CONSTANT);
    lower_values(m, (value_list){&p->eigen.near, 1}, READ_CONSTANT);
    return !m->graph.failed;
}

static bool check_count(workspace *work, const model *m, value_list list, const char *field, const char *what)
{
    const int n = model_order(m);
    if (!list.items || list.count == (size_t)n)
        return true;
    char state[256];
    if (problem_is_system(m->problem))
        return fault_set(&work->fault, FAULT_INVALID, FIELD(field),
                         "The system has the state %s, so `%s` needs %d value%s, but it has %zu.",
                         system_state_text(&m->system->layout, state, sizeof state), field, n,
                         n == 1 ? "" : "s", list.count);
    return fault_set(&work->fault, FAULT_INVALID, FIELD(field),
                     "An equation of order %d needs %d %s%s, but `%s` has %zu.", n, n, what,
                     n == 1 ? "" : "s", field, list.count);
}

static unsigned flags_of_all(const graph *g, int_list nodes)
{
    unsigned flags = 0;
    for (int k = 0; k < nodes.count; k++)
        flags |= flags_of(g, nodes.items[k]);
    return flags;
}

static bool check_eigenvalue(workspace *work, const model *m)
{
    const problem *p = m->problem;
    if (p->task != TASK_EIGEN)
        return true;
    unsigned flags = flags_of_all(&m->graph, m->roots[0]) | m->cut_needs;
    for (int i = 0; i < m->condition_count; i++)
        flags |= flags_of_all(&m->graph, m->conditions[i].weights) |
                 flags_of_all(&m->graph, m->conditions[i].samples);
    return flags & EIGEN ||
           fault_set(
               &work->fault, FAULT_INVALID, &(origin){.parent = FIELD("eigen"), .name = "parameter"},
               "Neither the equation nor its conditions depend on `%.60s`. Name a parameter that they use.",
               p->eigen.parameter);
}

static bool check_swept(workspace *work, const model *m)
{
    for (size_t axis = 0; axis < m->problem->swept_count; axis++) {
        const char *name = m->problem->swept[axis];
        const origin item = {.parent = FIELD("sweep"), .index = axis};
        if (!(m->used_axes >> axis & 1))
            return fault_set(
                &work->fault, FAULT_INVALID, &(origin){.parent = &item, .name = "parameter"},
                "The job does not use `%.60s`, so every point would be the same. Sweep a parameter of "
                "the equation, or of its domain or conditions.",
                name);
    }
    return true;
}

static bool find_domain(workspace *work, model *m)
{
    const problem *p = m->problem;
    const graph *g = &m->graph;
    size_t stacks = 0;
    for (size_t i = 0; i < p->function_count; i++)
        if (p->functions[i].kind == FUNCTION_LAYERS)
            m->sole_stack = stacks++ ? -1 : (int)i;
    for (size_t i = 0; p->domain.items && i < p->domain.count; i++)
        m->cut_needs |= p->domain.items[i].text ? flags_of(g, p->domain.items[i].slot) & INPUTS : 0;
    for (int slot = 0; slot < g->bound.count; slot++) {
        const node *n = &g->nodes[g->bound.items[slot]];
        m->cut_needs |= n->op == OP_DATASET && n->detail == 2 * m->sole_stack ? n->flags & INPUTS : 0;
    }
    for (size_t i = 0; i < m->names.count && !p->domain.items && stacks == 1; i++)
        m->used_axes |= m->names.definitions[i].function == &p->functions[m->sole_stack] ? m->axes[i] : 0;
    return p->domain.items || stacks == 1 ||
           fault_set(
               &work->fault, FAULT_INVALID, FIELD("domain"),
               "Give a `domain`: [start, end]. It may be left out only when exactly one function is layers.");
}

const model *model_compile(workspace *work, problem *p)
{
    model *m = workspace_take_zeros(work, 1, sizeof *m);
    if (!m)
        return NULL;
    m->problem = p;
    m->sole_stack = -1;
    m->inputs = (p->swept_count ? SWEPT : 0) | (p->task == TASK_EIGEN ? EIGEN : 0);
    const bool compiled = vocabulary_build(work, p, &m->names) && name_unknown(work, m) &&
                          graph_start(work, &m->graph, node_budget(p)) && define_names(work, m) &&
                          build_equation(work, m) && lower_constants(m) && lower_conditions(work, m) &&
                          check_count(work, m, p->initial, "initial", "initial value") &&
                          check_count(work, m, p->initial_envelope, "initial_envelope", "initial envelope") &&
                          find_domain(work, m) && check_eigenvalue(work, m) && check_swept(work, m) &&
                          bind_base(work, m);
    m->graph.work = m->base_state.work = NULL;
    return compiled ? m : NULL;
}

const problem *model_problem(const model *m)
{
    return m->problem;
}

int model_order(const model *m)
{
    return m->system ? m->system->layout.shown_order : m->order;
}

const system_layout *model_system(const model *m)
{
    return m->system ? &m->system->layout : NULL;
}
