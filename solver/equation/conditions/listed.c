/* The conditions that a problem lists, with their weights as numbers and their points placed on the path. */
#include "solver/equation/compiled.h"

static void book_noise(workspace *work, estimate z)
{
    if (z.error > 0)
        account_enter(&work->account, SOURCE_NOISE, z.error / (norm1(z.value) + z.error));
}

static bool bind_term(workspace *work, const equation *eq, int sample, int weight, condition_term *out)
{
    const bindings *b = &eq->state->bindings;
    const node *n = &b->graph->nodes[sample];
    if (!bindings_require(work, b, n->a) || !bindings_require(work, b, weight))
        return false;
    const cplx x = bindings_value(b, n->a);
    const estimate w = bindings_estimate(b, weight);
    /* An error in the point changes the term by at least its share of the path. */
    const double moved = eq->to > eq->from ? bindings_estimate(b, n->a).error / (eq->to - eq->from) : 0;
    *out = (condition_term){
        .derivative = n->detail, .weight = w.value, .weight_error = w.error + moved * norm1(w.value)};
    book_noise(work, (estimate){out->weight, out->weight_error});
    if (equation_locate(eq, x, &out->along))
        return true;
    if (eq->complex_path || cimag(x) != 0)
        return FORMULA_FAULT(
            work, FAULT_INVALID, n->source.where, n->source.position,
            "The point %.15g%+.15gi is not on the domain. Move it there, or lead the domain through it.",
            creal(x), cimag(x));
    return FORMULA_FAULT(work, FAULT_INVALID, n->source.where, n->source.position,
                         "The point %.15g is outside the domain, which runs from %.15g to %.15g.", creal(x),
                         creal(eq->start), creal(eq->end));
}

const condition *equation_conditions(workspace *work, const equation *eq)
{
    condition *all = workspace_take(work, eq->order, sizeof *all);
    for (int i = 0; all && i < eq->order; i++) {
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
