/* model_compile: the steps from a problem to a model, and the checks that need the whole of it. */
#include "solver/equation/model/conditions.h"
#include "solver/equation/model/reading/doubts.h"
#include "solver/equation/model/reading/infer.h"
#include "solver/equation/model/system/build.h"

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

static bool check_unknown_count(workspace *work, const model *m)
{
    return m->names.unknown_count <= MAX_STATES || fault_set(&work->fault, FAULT_LIMIT, model_field(m),
                                                             "There are more than %d unknowns.", MAX_STATES);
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

static bool check_eigenvalue(workspace *work, const model *m)
{
    const problem *p = m->problem;
    if (p->task != TASK_EIGEN)
        return true;
    unsigned flags = flags_of_all(&m->graph, m->roots[0].items, m->roots[0].count) | m->cut_needs;
    for (int i = 0; i < m->condition_count; i++)
        flags |= flags_of_all(&m->graph, m->conditions[i].weights.items, m->conditions[i].weights.count) |
                 flags_of_all(&m->graph, m->conditions[i].samples.items, m->conditions[i].samples.count);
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

static int sole_stack(const problem *p)
{
    int found = -1;
    for (size_t i = 0, stacks = 0; i < p->function_count; i++)
        if (p->functions[i].kind == FUNCTION_LAYERS)
            found = stacks++ ? -1 : (int)i;
    return found;
}

static bool find_domain(workspace *work, model *m)
{
    const problem *p = m->problem;
    const graph *g = &m->graph;
    for (size_t i = 0; p->domain.items && i < p->domain.count; i++)
        m->cut_needs |= p->domain.items[i].text ? flags_of(g, p->domain.items[i].slot) & INPUTS : 0;
    for (int slot = 0; slot < g->bound.count; slot++) {
        const node *n = &g->nodes[g->bound.items[slot]];
        m->cut_needs |= n->op == OP_DATASET && n->detail == 2 * m->sole_stack ? n->flags & INPUTS : 0;
    }
    for (size_t i = 0; i < m->names.count && !p->domain.items && m->sole_stack >= 0; i++)
        if (m->names.definitions[i].function == &p->functions[m->sole_stack]) {
            m->used_axes |= m->axes[i];
            m->mentioned[i] = true;
        }
    for (int side = 0; side < 2 && p->domain.items && p->domain.items->positions; side++) { /* 0 < x < 1 */
        const int id = p->domain.items[side].slot;
        m->shown.domain[side] = is_number(g, id) ? creal(g->nodes[id].number) : NAN;
        m->shown.inferred_domain = true;
    }
    return p->domain.items || m->sole_stack >= 0 ||
           fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                     "The field `domain` is missing. It gives the interval, such as [0, 1], and can be left "
                     "out only "
                     "when the conditions hold at both its ends, or exactly one function is layers.");
}

const model *model_compile(workspace *work, problem *p)
{
    model *m = workspace_take_zeros(work, 1, sizeof *m);
    if (!m)
        return NULL;
    m->problem = p;
    m->sole_stack = sole_stack(p);
    m->inputs = (p->swept_count ? SWEPT : 0) | (p->task == TASK_EIGEN ? EIGEN : 0);
    const bool compiled = infer_names(work, m) && check_unknown_count(work, m) &&
                          graph_start(work, &m->graph, node_budget(p)) && define_names(work, m) &&
                          build_equation(work, m) && lower_constants(m) && lower_conditions(work, m) &&
                          check_count(work, m, p->initial, "initial", "initial value") &&
                          check_count(work, m, p->initial_envelope, "initial_envelope", "initial envelope") &&
                          find_domain(work, m) && check_eigenvalue(work, m) && check_swept(work, m) &&
                          note_doubt_of_unknown(work, m) && bind_base(work, m);
    if (!compiled && work->fault.undefined[0] && m->shown.variable)
        list_undefined_names(work, m);
    m->graph.work = m->base_state.work = NULL;
    return compiled ? m : NULL;
}

const problem *model_problem(const model *m)
{
    return m->problem;
}

const problem_names *model_names(const model *m)
{
    return &m->shown;
}

const char *model_doubts(const model *m)
{
    return m->doubts;
}

int model_order(const model *m)
{
    return m->system ? m->system->layout.shown_order : m->order;
}

const system_layout *model_system(const model *m)
{
    return m->system ? &m->system->layout : NULL;
}
