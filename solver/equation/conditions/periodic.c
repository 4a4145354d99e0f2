#include "solver/equation/conditions/periodic.h"

/* A multiple of y^(d)(start) - y^(d)(end) = 0 */
static bool joins_ends(const equation *eq, const condition *c)
{
    const condition_term *t = c->terms;
    return c->term_count == 2 && c->value == 0 && t[0].derivative == t[1].derivative && t[0].weight != 0 &&
           t[0].weight == -t[1].weight && smaller(t[0].along, t[1].along) == eq->from &&
           larger(t[0].along, t[1].along) == eq->to;
}

static bool are_periodic(const equation *eq, const condition *listed)
{
    uint64_t joined = 0;
    for (int i = 0; i < shown_order(eq); i++)
        if (joins_ends(eq, &listed[i]) && listed[i].terms->derivative < shown_order(eq))
            joined |= (uint64_t)1 << listed[i].terms->derivative;
    return __builtin_popcountll(joined) == shown_order(eq);
}

/* wrap (the state at the end) - (the state at the start) = -offset */
bool conditions_wrap_round(workspace *work, const equation *eq, condition *rows)
{
    const int n = eq->order;
    condition_term *terms = workspace_take(work, n, (n + 1) * sizeof *terms);
    cplx *wrap = workspace_take(work, n, (n + 1) * sizeof *wrap);
    double *errors = workspace_take(work, n, (n + 1) * sizeof *errors);
    if (!terms || !wrap || !errors ||
        equation_junction_with_errors(work, eq, equation_piece_at(eq, eq->to),
                                      equation_piece_at(eq, eq->from), wrap, wrap + n * n,
                                      errors) == JUNCTION_FAILED)
        return false;
    for (int row = 0; row < shown_order(eq); row++) {
        rows[row] = (condition){terms, 1, -wrap[row + n * n], errors[row + n * n]};
        *terms++ = (condition_term){eq->from, row, -1, 0};
        for (int d = 0; d < n; d++)
            if (wrap[row + n * d] != 0 || errors[row + n * d] > 0) {
                *terms++ = (condition_term){eq->to, d, wrap[row + n * d], errors[row + n * d]};
                rows[row].term_count++;
            }
    }
    return true;
}

condition *conditions_across_delta(workspace *work, const equation *eq)
{
    const condition_kind kind = eq->problem->condition_kind;
    if ((kind == CONDITIONS_LISTED || kind == CONDITIONS_PERIODIC) && !goes_on(eq, 0) && !goes_on(eq, 1)) {
        const int hidden = eq->order - shown_order(eq);
        const condition *listed = equation_conditions(work, eq);
        condition *rows = workspace_take(work, eq->order, sizeof *rows);
        if (!listed || !rows)
            return NULL;
        memcpy(rows + shown_order(eq), listed + equation_condition_count(eq) - hidden, hidden * sizeof *rows);
        if (kind == CONDITIONS_PERIODIC || are_periodic(eq, listed))
            return conditions_wrap_round(work, eq, rows) ? rows : NULL;
    }
    fault_set(
        &work->fault, FAULT_INVALID, FIELD("domain"),
        "A delta lies on an end of the domain, where it is unclear whether it counts. Move the end past "
        "it, or put its effect into the initial values or conditions.");
    return NULL;
}
