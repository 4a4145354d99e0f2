/* From the equation as written to its monic form: the nodes, called roots, that every piece's program
 * computes.
 */
#include "solver/equation/compiled.h"
#include "solver/formula/algebra/cancel.h"
#include "solver/formula/algebra/shorthand.h"
#include "solver/formula/syntax/parser.h"

static bool refuse_order(workspace *work, const origin *where, int limit)
{
    return fault_set(&work->fault, FAULT_LIMIT, where, "The order of the equation is past the limit of %d.",
                     limit);
}

/* Deltas multiply the unknown here as they do in an equation. */
static int from_coefficients(workspace *work, model *m, int limit)
{
    const problem *p = m->problem;
    graph *g = &m->graph;
    if (p->coefficients.count > (size_t)limit + 1)
        g->failed = !refuse_order(work, FIELD("coefficients"), limit);
    int sum = p->forcing.given ? negative(g, model_lower(m, &p->forcing, READ_FORMULA)) : ZERO;
    int derivative = of(g, OP_UNKNOWN, ZERO);
    for (size_t k = 0; k < p->coefficients.count && !g->failed; k++) {
        const value *v = &p->coefficients.items[k];
        const int weight = model_lower(m, v, READ_FORMULA);
        g->source = (source_mark){&v->where, -1};
        if (k + 1 == p->coefficients.count && g->nodes[weight].vanishes && !g->failed)
            g->failed =
                !fault_set(&work->fault, FAULT_INVALID, &v->where,
                           "The leading coefficient is 0. End the list with that of the highest derivative.");
        derivative = k > 0 ? of(g, OP_DERIVE, derivative) : derivative;
        sum = plus(g, sum,
                   flags_of(g, weight) & IMPULSE ? graph_carry(g, weight, derivative)
                                                 : times(g, weight, derivative));
    }
    return sum;
}

static void add_root(model *m, int inside, int outside)
{
    if (!list_push(m->graph.work, &m->roots[0], inside) || !list_push(m->graph.work, &m->roots[1], outside))
        m->graph.failed = true;
}

static int part_of(const graph *g, int id)
{
    return flags_of(g, id) & STRUCTURE ? g->images[id] : -1;
}

static void add_form(model *m, skeleton_part *j, const skeleton forms[2], int id)
{
    const int part = part_of(&m->graph, id);
    const linear_form plain = {.order = -1, .rest = id};
    const linear_form *inside = part < 0 ? &plain : &forms[0].forms[part];
    const linear_form *outside = part < 0 ? &plain : &forms[1].forms[part];
    j->form = m->roots[0].count;
    j->order = inside->order;
    for (int k = 0; k <= j->order; k++)
        add_root(m, inside->weight[k], outside->weight[k]);
    add_root(m, inside->rest, outside->rest);
}

/* The sign of a delta's argument cuts the path at the delta; that of its slope, where it only touches 0. */
static void add_delta(model *m, int argument)
{
    graph *g = &m->graph;
    const int signed_ones[] = {argument, graph_derivative(g, argument)};
    add_root(m, argument, argument);
    for (int k = 0; k < 2; k++) {
        const int sign = graph_by_sign(g, signed_ones[k], graph_number(g, -1), ZERO, ONE);
        add_root(m, sign, sign);
    }
}

static bool add_parts(workspace *work, model *m, const skeleton forms[2])
{
    graph *g = &m->graph;
    skeleton_part *parts = workspace_take(work, forms->nodes.count, sizeof *parts);
    if (!parts)
        return false;
    for (int k = 0; k < forms->nodes.count; k++) {
        const node n = g->nodes[forms->nodes.items[k]];
        skeleton_part *j = &parts[k];
        *j = (skeleton_part){
            .op = n.op, .a = part_of(g, n.a), .b = part_of(g, n.b), .root = m->roots[0].count};
        g->source = n.source;
        if (n.op == OP_MULTIPLY || n.op == OP_DIVIDE)
            add_root(m, j->a < 0 ? n.a : n.b, j->a < 0 ? n.a : n.b);
        if (n.op == OP_DELTA)
            add_delta(m, n.a);
        if (n.op == OP_DELTA || n.op == OP_DERIVE)
            add_form(m, j, forms, n.op == OP_DELTA ? n.b : n.a);
    }
    m->parts = parts;
    m->part_count = forms->nodes.count;
    return !g->failed;
}

/* Forcing that is 0 but for its noise counts only where forcing is allowed. */
static void add_monic_form(model *m, const linear_form *inside, const linear_form *outside)
{
    graph *g = &m->graph;
    linear_form forms[2] = {*inside, *outside};
    const bool takes_forcing = m->problem->task == TASK_SOLVE && m->problem->method == METHOD_AUTO;
    int roots[2][MAX_ORDER + 1];
    for (int side = 0; side < 2; side++) {
        if (!takes_forcing && g->nodes[forms[side].rest].vanishes)
            forms[side].rest = ZERO;
        if (side == 0 || inside != outside)
            form_divide_by_leading(g, &forms[side], roots[side]);
    }
    for (int k = 0; k <= m->order; k++)
        add_root(m, roots[0][k], roots[inside != outside][k]);
}

/* One look at all that the roots hold: what must not jump, and what moves the pieces. */
static void scan_roots(model *m)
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

static void describe(model *m, int flux)
{
    const graph *g = &m->graph;
    const int *roots = m->roots[0].items;
    equation *eq = &m->base;
    eq->order = m->order;
    eq->affine = !(flags_of(g, roots[0]) & CURVED);
    for (int k = 0; k <= flux_root(m); k++) {
        eq->present |= (unsigned)(k <= m->order && roots[k] != ZERO) << k;
        eq->affine &= k == 0 || !(flags_of(g, roots[k]) & EIGEN);
    }
    eq->forced = roots[m->order] != ZERO;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        if (j->op == OP_DELTA || j->op == OP_DERIVE) {
            const int rest = roots[j->form + j->order + 1];
            eq->forced |= j->op == OP_DELTA ? rest != ZERO : (flags_of(g, rest) & SWITCHED) != 0;
        }
    }
    eq->may_jump = flux != ONE || m->has_deltas;
    eq->matches_flux = m->order == 2 && flux >= 0 && !m->has_deltas;
}

/* For an equation whose continuous quantities are not y and p y', the nearest thing to p. */
static int leading_weight(const skeleton *s, const graph *g)
{
    for (int k = s->nodes.count; k-- > 0;) {
        const node *n = &g->nodes[s->nodes.items[k]];
        if (n->op == OP_DERIVE && s->forms[g->images[n->a]].order == 1)
            return s->forms[g->images[n->a]].weight[1];
    }
    return ONE;
}

/* The weight and the elements are roots too, so that the path is cut wherever they switch. */
static bool lower_integrands(workspace *work, model *m, int_list *out)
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

static bool add_roots(workspace *work, model *m, int root, const origin *where, int limit)
{
    graph *g = &m->graph;
    const int substitute =
        m->problem->substitute.given ? model_lower(m, &m->problem->substitute, READ_FORMULA) : ONE;
    skeleton forms[2];
    if (flags_of(g, substitute) & IMPULSE)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("substitute"),
                         "The substitute cannot hold a delta.");
    int_list integrands = {0};
    if (!lower_integrands(work, m, &integrands) || !skeleton_build(g, root, false, limit, &forms[0]))
        return false;
    const int last = forms[0].nodes.count - 1;
    m->order = last < 0 ? -1 : forms[0].forms[last].order;
    if (m->order < 1)
        return fault_set(
            &work->fault, FAULT_INVALID, where,
            "The equation holds no derivative of an unknown, or only ones multiplied by 0. Write one as "
            "y' or diff(y, 1). A shell drops the primes between single quotes: there use diff, or a file.");
    const int flux = skeleton_flux(g, &forms[0]);
    forms[1] = forms[0];
    if (flux != ONE && !skeleton_build(g, root, true, limit, &forms[1]))
        return false;
    if (forms[1].forms[last].order != m->order)
        forms[1] = forms[0];
    g->source = (source_mark){where, -1};
    add_monic_form(m, &forms[0].forms[last], &forms[1].forms[last]);
    const int factor = flux >= 0 ? flux : m->order == 2 ? leading_weight(forms, g) : ONE;
    add_root(m, factor, factor);
    add_root(m, substitute, ONE);
    for (int k = 0; k < integrands.count; k++)
        add_root(m, integrands.items[k], integrands.items[k]);
    m->has_flux = flux >= 0;
    m->has_deltas = flags_of(g, root) & IMPULSE;
    if (g->failed || ((flux < 0 || m->has_deltas) && !add_parts(work, m, forms)))
        return false;
    scan_roots(m);
    if (!g->failed)
        describe(m, flux);
    return !g->failed;
}

bool build_equation(workspace *work, model *m)
{
    const problem *p = m->problem;
    static const origin COEFFICIENTS = {.name = "coefficients"};
    const int limit = p->limits.order < MAX_ORDER ? p->limits.order : MAX_ORDER;
    const bool listed = p->coefficients.items;
    const int root = listed ? from_coefficients(work, m, limit) : model_lower(m, &p->equation, READ_EQUATION);
    return !m->graph.failed && add_roots(work, m, root, listed ? &COEFFICIENTS : &p->equation.where, limit);
}
