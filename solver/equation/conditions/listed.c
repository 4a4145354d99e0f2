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
    *out = (condition_term){.derivative = unknown_of(eq, sample_unknown(n)).first + sample_derivative(n),
                            .weight = w.value,
                            .weight_error = w.error + moved * norm1(w.value)};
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

/* Hidden states have conditions of their own, which need not be at the start. */
static bool starts_from_conditions(const equation *eq)
{
    return eq->problem->initial.items && (has_open_end(eq) || eq->model->hidden.conditions.count > 0);
}

static bool is_named(const problem *p)
{
    return p->condition_kind == CONDITIONS_DIRICHLET || p->condition_kind == CONDITIONS_NEUMANN;
}

/* Those that fix one state each. They come first. */
static int single_count(const equation *eq)
{
    return starts_from_conditions(eq) || is_named(eq->problem) ? shown_order(eq) : 0;
}

/* The model's conditions that count: the last so many. Initial values put aside all but the hidden ones. */
static int formula_count(const equation *eq)
{
    return eq->problem->initial.items ? eq->model->hidden.conditions.count : eq->model->condition_count;
}

int equation_condition_count(const equation *eq)
{
    return single_count(eq) + formula_count(eq);
}

const origin *equation_condition_origin(const equation *eq, int index)
{
    const value_list list = eq->problem->conditions;
    for (size_t i = 0; i < list.count; i++)
        if (!is_worded(list.items[i].text) && index-- == 0)
            return &list.items[i].where;
    return equation_origin(eq->model, 0);
}

/* Dirichlet's fix the lower half of each unknown's derivatives at both ends, and Neumann's its slope. */
static void add_named(const equation *eq, condition_term *terms)
{
    const bool slope = eq->problem->condition_kind == CONDITIONS_NEUMANN;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < unknown_count(eq); k++)
            for (int d = 0; d < unknown_of(eq, k).order / 2; d++)
                *terms++ =
                    (condition_term){side ? eq->to : eq->from, unknown_of(eq, k).first + slope + d, 1, 0};
}

static bool add_singles(workspace *work, const equation *eq, condition *all)
{
    const int count = single_count(eq);
    condition_term *terms = workspace_take(work, count, sizeof *terms);
    if (!terms)
        return false;
    if (is_named(eq->problem))
        add_named(eq, terms);
    for (int i = 0; i < count; i++) {
        all[i] = (condition){.terms = &terms[i], .term_count = 1};
        if (is_named(eq->problem))
            continue;
        const value *v = &eq->problem->initial.items[i];
        terms[i] = (condition_term){eq->from, i, 1, 0};
        all[i].value = equation_value(eq, v);
        all[i].value_error = equation_value_noise(eq, v);
    }
    return true;
}

static bool is_eliminated(const equation *eq, int sample)
{
    return unknown_of(eq, sample_unknown(&eq->model->graph.nodes[sample])).order == 0;
}

/* Replaces the last term of a condition, which is on an eliminated unknown, by terms on the state. */
static bool expand_last(workspace *work, const equation *eq, int sample, condition_term *terms, condition *c)
{
    const int n = eq->order;
    const node *written = &eq->model->graph.nodes[sample];
    const condition_term term = terms[--c->term_count];
    cplx weights[MAX_STATES + 1];
    double noise[MAX_STATES + 1];
    if ((term.along == eq->from && is_open(eq, 0)) || (term.along == eq->to && is_open(eq, 1)) ||
        !equation_eliminated_at(eq, equation_piece_at(eq, term.along), term.along, sample_unknown(written),
                                weights, noise))
        return FORMULA_FAULT(
            work, FAULT_INVALID, written->source.where, written->source.position,
            "This unknown is eliminated, and its formula has no value at that point. Put the "
            "condition on unknowns that are differentiated.");
    for (int i = 0; i <= n; i++) {
        const double error = norm1(term.weight) * noise[i] + term.weight_error * norm1(weights[i]);
        if (i == n) {
            c->value -= term.weight * weights[n];
            c->value_error += error;
        } else if (weights[i] != 0 || error > 0) {
            terms[c->term_count++] = (condition_term){term.along, i, term.weight * weights[i], error};
        }
    }
    return true;
}

static bool bind_condition(workspace *work, const equation *eq, const linear_condition *c, condition *out)
{
    size_t most = 0;
    for (int k = 0; k < c->samples.count; k++)
        most += is_eliminated(eq, c->samples.items[k]) ? eq->order : 1;
    condition_term *terms = workspace_take(work, most, sizeof *terms);
    if (!terms || !bindings_require(work, &eq->state->bindings, c->value))
        return false;
    const estimate wanted = bindings_estimate(&eq->state->bindings, c->value);
    *out = (condition){terms, 0, wanted.value, wanted.error};
    for (int k = 0; k < c->samples.count; k++) {
        const int sample = c->samples.items[k];
        if (!bind_term(work, eq, sample, c->weights.items[k], &terms[out->term_count++]) ||
            (is_eliminated(eq, sample) && !expand_last(work, eq, sample, terms, out)) ||
            !workspace_spend(work, 0.02))
            return false;
    }
    book_noise(work, wanted);
    return true;
}

const condition *equation_conditions(workspace *work, const equation *eq)
{
    condition *all = workspace_take(work, equation_condition_count(eq) + 1, sizeof *all);
    if (!all || !add_singles(work, eq, all))
        return NULL;
    const int first = eq->model->condition_count - formula_count(eq);
    for (int i = 0; i < formula_count(eq); i++)
        if (!bind_condition(work, eq, &eq->model->conditions[first + i], &all[single_count(eq) + i]))
            return NULL;
    return all;
}
