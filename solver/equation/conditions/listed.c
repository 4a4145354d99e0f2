/* The conditions that a problem lists, with their weights as numbers and their points placed on the path. */
#include "solver/equation/model/conditions.h"

static void book_noise(workspace *work, estimate z)
{
    if (z.error > 0)
        account_enter(&work->account, SOURCE_NOISE, z.error / (norm1(z.value) + z.error));
}

/* A place on the whole domain, moved to the end of the path if it is that end of the domain. */
static bool locate(const equation *eq, cplx x, double *along)
{
    const double ends[2] = {equation_domain_end(eq, 0), equation_domain_end(eq, 1)};
    if (ends[0] == eq->from && ends[1] == eq->to)
        return equation_locate(eq, x, along);
    equation whole = *eq;
    whole.from = ends[0];
    whole.to = ends[1];
    if (!equation_locate(&whole, x, along))
        return false;
    /* Locating moves a point onto a piece that begins just after it, and here the first begins further in. */
    *along = larger(eq->from, smaller(*along, eq->to));
    return true;
}

static bool bind_term(workspace *work, const equation *eq, int sample, int weight, condition_term *out)
{
    const bindings *b = &eq->state->bindings;
    const node *n = &b->graph->nodes[sample];
    if ((!is_number(b->graph, n->a) && !bindings_require(work, b, n->a)) ||
        !bindings_require(work, b, weight))
        return false;
    const cplx x = bindings_value(b, n->a);
    const estimate w = bindings_estimate(b, weight);
    /* An error in the point changes the term by at least its share of the path. */
    const double length =
        has_infinite_end(eq) ? eq->to - eq->from : equation_domain_end(eq, 1) - equation_domain_end(eq, 0);
    const double moved = length > 0 ? bindings_estimate(b, n->a).error / length : 0;
    *out = (condition_term){
        .derivative = n->detail, .weight = w.value, .weight_error = w.error + moved * norm1(w.value)};
    book_noise(work, (estimate){out->weight, out->weight_error});
    if (locate(eq, x, &out->along))
        return true;
    if (eq->complex_path || cimag(x) != 0)
        return FORMULA_FAULT(
            work, FAULT_INVALID, n->source.where, n->source.position,
            "The point %.15g%+.15gi is not on the domain. Move it there, or lead the domain through it.",
            creal(x), cimag(x));
    return FORMULA_FAULT(work, FAULT_INVALID, n->source.where, n->source.position,
                         "The point %.15g is outside the domain, which runs from %.15g to %.15g.", creal(x),
                         end_x(eq, 0), end_x(eq, 1));
}

static bool starts_from_limits(const equation *eq)
{
    return eq->problem->initial.items && has_open_end(eq);
}

static bool is_named(const problem *p)
{
    return p->condition_kind == CONDITIONS_DIRICHLET || p->condition_kind == CONDITIONS_NEUMANN;
}

int equation_condition_count(const equation *eq)
{
    return starts_from_limits(eq) || is_named(eq->problem) ? eq->order : eq->model->condition_count;
}

const origin *equation_condition_origin(const equation *eq, int index)
{
    const value *v = eq->problem->conditions.items;
    for (; is_worded(v->text) || index-- > 0; v++)
        continue;
    return &v->where;
}

/* Each fixes one derivative at an end. Dirichlet's are the lower half of them, and Neumann's the slope. */
static const condition *single_derivatives(workspace *work, const equation *eq)
{
    const int n = eq->order;
    condition *all = workspace_take(work, n, sizeof *all);
    condition_term *terms = workspace_take(work, n, sizeof *terms);
    if (!all || !terms)
        return NULL;
    for (int i = 0; i < n; i++) {
        all[i] = (condition){.terms = &terms[i], .term_count = 1};
        if (starts_from_limits(eq)) {
            const value *v = &eq->problem->initial.items[i];
            terms[i] = (condition_term){eq->from, i, 1, 0};
            all[i].value = equation_value(eq, v);
            all[i].value_error = equation_value_noise(eq, v);
        } else {
            const bool far = 2 * i >= n, slope = eq->problem->condition_kind == CONDITIONS_NEUMANN;
            terms[i] = (condition_term){far ? eq->to : eq->from, slope + i - far * (n / 2), 1, 0};
        }
    }
    return all;
}

const condition *equation_conditions(workspace *work, const equation *eq)
{
    if (starts_from_limits(eq) || is_named(eq->problem))
        return single_derivatives(work, eq);
    condition *all = workspace_take(work, eq->model->condition_count + 1, sizeof *all);
    for (int i = 0; all && i < eq->model->condition_count; i++) {
        const linear_condition *c = &eq->model->conditions[i];
        condition_term *terms = workspace_take(work, c->samples.count, sizeof *terms);
        if (!terms || !bindings_require(work, &eq->state->bindings, c->value))
            return NULL;
        for (int k = 0; k < c->samples.count; k++)
            if (!bind_term(work, eq, c->samples.items[k], c->weights.items[k], &terms[k]) ||
                !workspace_spend(work, 0.02))
                return NULL;
        const estimate wanted = bindings_estimate(&eq->state->bindings, c->value);
        all[i] = (condition){terms, c->samples.count, wanted.value, wanted.error};
        book_noise(work, wanted);
    }
    return all;
}
