#include "solver/equation/conditions/periodic.h"

#include "solver/base/matrix.h"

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
    unsigned joined = 0;
    for (int i = 0; i < eq->order; i++)
        if (joins_ends(eq, &listed[i]))
            joined |= 1U << listed[i].terms->derivative;
    return joined == (1U << eq->order) - 1;
}

/* (the state at the start) - wrap (the state at the end) = offset */
static condition *wrap_round(workspace *work, const equation *eq)
{
    const int n = eq->order;
    cplx wrap[MAX_ENTRIES], offset[MAX_ORDER] = {0};
    double errors[MAX_ORDER * (MAX_ORDER + 1)];
    condition *rows = workspace_take(work, n, sizeof *rows);
    condition_term *terms = workspace_take(work, n, (n + 1) * sizeof *terms);
    if (!rows || !terms)
        return NULL;
    const junction kind = equation_junction_with_errors(
        work, eq, equation_piece_at(eq, eq->to), equation_piece_at(eq, eq->from), wrap, offset, errors);
    if (kind == JUNCTION_FAILED)
        return NULL;
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(n, wrap);
    for (int row = 0; row < n; row++) {
        rows[row] = (condition){terms, n + 1, offset[row], errors[row + n * n]};
        *terms++ = (condition_term){eq->from, row, 1, 0};
        for (int d = 0; d < n; d++)
            *terms++ = (condition_term){eq->to, d, -wrap[row + n * d], errors[row + n * d]};
    }
    return rows;
}

condition *conditions_across_delta(workspace *work, const equation *eq)
{
    if (eq->problem->condition_kind == CONDITIONS_LISTED && !goes_on(eq, 0) && !goes_on(eq, 1)) {
        const condition *listed = equation_conditions(work, eq);
        if (!listed)
            return NULL;
        if (are_periodic(eq, listed))
            return wrap_round(work, eq);
    }
    fault_set(
        &work->fault, FAULT_INVALID, FIELD("domain"),
        "A delta lies on an end of the domain, where it is unclear whether it counts. Move the end past "
        "it, or put its effect into the initial values or conditions.");
    return NULL;
}
