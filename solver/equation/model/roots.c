#include "solver/equation/model/roots.h"

#include "solver/formula/syntax/parser.h"

void add_root(model *m, int inside, int outside)
{
    if (!list_push(m->graph.work, &m->roots[0], inside) || !list_push(m->graph.work, &m->roots[1], outside))
        m->graph.failed = true;
}

/* The sign of a delta's argument cuts the path at the delta; that of its slope, where it only touches 0. */
void add_delta_roots(model *m, int argument)
{
    graph *g = &m->graph;
    const int signed_ones[] = {argument, graph_derivative(g, argument)};
    add_root(m, argument, argument);
    for (int k = 0; k < 2; k++) {
        const int sign = graph_by_sign(g, signed_ones[k], graph_number(g, -1), ZERO, ONE);
        add_root(m, sign, sign);
    }
}

/* The weight and the elements are roots too, so that the path is cut wherever they switch. */
bool lower_integrands(workspace *work, model *m, int_list *out)
{
    const eigen_request *request = &m->problem->eigen;
    for (size_t k = 0; m->problem->task == TASK_EIGEN && k <= request->element_count; k++) {
        const value *v = k ? &request->elements[k - 1].value : &request->weight;
        const int id = v->given ? model_lower(m, v, READ_FORMULA) : ONE;
        if (m->graph.failed || !list_push(work, out, id))
            return false;
        if (flags_of(&m->graph, id) & IMPULSE)
            return fault_set(&work->fault, FAULT_INVALID, &v->where,
                             "An integrand cannot hold a delta. For the value at a point, use `samples`.");
        if (flags_of(&m->graph, id) & EIGEN)
            return fault_set(&work->fault, FAULT_INVALID, &v->where,
                             "An integrand is the same for every eigenfunction, so it cannot hold the "
                             "eigenvalue. Take that out of the formula.");
    }
    return true;
}

void scan_roots(model *m)
{
    graph *g = &m->graph;
    const int_list used = graph_collect(g, m->roots[0].items, m->roots[0].count, ON_PATH);
    m->first_watched = m->roots[0].count;
    for (int k = 0; k < used.count; k++) {
        const node *n = &g->nodes[used.items[k]];
        if (n->op == OP_SMOOTH)
            add_root(m, n->b, ZERO);
        if (n->op == OP_SIDE || n->op == OP_FLOOR || n->op == OP_CELL)
            m->cut_needs |= n->flags & INPUTS;
        if (n->op == OP_CHOOSE)
            m->cut_needs |= flags_of(g, n->a) & INPUTS;
    }
}

int forcing_root(const model *m, int forcing)
{
    const bool takes_forcing = m->problem->task == TASK_SOLVE && m->problem->method == METHOD_AUTO;
    return !takes_forcing && m->graph.nodes[forcing].vanishes ? ZERO : forcing;
}

bool forces_at_junctions(const model *m)
{
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        if (j->op != OP_DELTA && j->op != OP_DERIVE)
            continue;
        const int rest = m->roots[0].items[j->form + j->order + 1];
        if (j->op == OP_DELTA ? rest != ZERO : flags_of(&m->graph, rest) & SWITCHED)
            return true;
    }
    return false;
}

const origin *equation_origin(const model *m, int index)
{
    static const origin COEFFICIENTS = {.name = "coefficients"};
    const problem *p = m->problem;
    const size_t own = index < m->hidden.first ? (size_t)index : 0;
    if (p->matrix.items)
        return p->matrix.items[own * p->matrix_order].where.parent;
    return p->equations.items      ? &p->equations.items[own].where
           : p->coefficients.items ? &COEFFICIENTS
                                   : &p->equation.where;
}

const origin *model_field(const model *m)
{
    const origin *first = equation_origin(m, 0);
    return problem_is_system(m->problem) && first->parent ? first->parent : first;
}

const origin *model_forcing_field(const model *m)
{
    static const origin FORCING = {.name = "forcing"};
    return m->problem->forcing.given || m->problem->forcings.items ? &FORCING : model_field(m);
}

bool refuse_underived(workspace *work, const origin *where)
{
    return fault_set(
        &work->fault, FAULT_INVALID, where,
        "The equation holds no derivative of an unknown, or only ones multiplied by 0. Write one as "
        "y' or diff(y, 1). A shell drops the primes between single quotes: there use diff, or a file.");
}
