#include "solver/equation/ends/system/outside.h"

#include "solver/equation/ends/system/estimates.h"
#include "solver/equation/ends/system/graph.h"
#include "solver/equation/ends/tail.h"

/* The last column, f, follows the shown ones. */
static void leave_out_hidden(int shown, frozen_system *s)
{
    for (int k = 0; k < shown * (shown + 1); k++) {
        const int from = k % shown + s->order * (k / shown < shown ? k / shown : s->order);
        s->matrix[k] = s->matrix[from];
        s->noise[k] = s->noise[from];
    }
    s->order = shown;
}

bool outside_system(workspace *work, const equation *eq, int side, frozen_system *out)
{
    const piece *p = eq->ends[side].closure ? outermost_piece(eq, side) : equation_outside(work, eq, side);
    if (!p)
        return false;
    const double along = side ? p->to : p->from;
    if (is_open(eq, side))
        return frozen_system_at(work, eq, p, along, out) ||
               (workspace_spend(work, 0) && refuse_outside(work));
    const size_t entries = (size_t)eq->order * (eq->order + 1);
    *out = (frozen_system){eq->order, workspace_take(work, entries, sizeof *out->matrix),
                           workspace_take(work, entries, sizeof *out->noise)};
    if (!out->matrix || !out->noise)
        return false;
    if (!equation_matrix_at(eq, p, along, out->matrix, out->noise))
        return refuse_outside(work);
    leave_out_hidden(shown_order(eq), out);
    return true;
}

const estimate *outside_crossing(workspace *work, const equation *eq, int side)
{
    const int n = eq->order, shown = shown_order(eq);
    const piece *inside = equation_piece_at(eq, side ? eq->to : eq->from),
                *outside = equation_outside(work, eq, side);
    cplx *matrix = workspace_take(work, (size_t)n * n, sizeof *matrix);
    double *errors = workspace_take_zeros(work, (size_t)n * (n + 1), sizeof *errors);
    estimate *jump = workspace_take(work, (size_t)shown * shown, sizeof *jump), *inverse;
    if (!outside || !matrix || !errors || !jump ||
        !equation_junction_matrix(work, eq, side ? inside : outside, side ? outside : inside, matrix, errors))
        return NULL;
    for (int k = 0; k < shown * shown; k++)
        jump[k] = (estimate){matrix[k % shown + n * (k / shown)], errors[k % shown + n * (k / shown)]};
    if (side)
        return jump;
    if (!estimates_invert(work, shown, jump, false, &inverse))
        return NULL;
    if (!inverse)
        refuse_outside(work);
    return inverse;
}

bool outside_conditions(workspace *work, const equation *eq, int side, cplx heading, condition *rows)
{
    const int n = shown_order(eq), kept = n / 2;
    frozen_system s;
    estimate level[MAX_STATES];
    const estimate *crossing = outside_crossing(work, eq, side);
    estimate *modes = workspace_take(work, (size_t)2 * n * n, sizeof *modes), *forms = modes + n * n;
    condition_term *terms = workspace_take(work, (size_t)n * kept, sizeof *terms);
    if (!crossing || !modes || !terms || !outside_system(work, eq, side, &s) ||
        !frozen_modes(work, &s, heading, 0, kept, modes) || !frozen_level(work, &s, level) ||
        !graph_inverse(work, n, kept, modes, forms))
        return false;
    for (int i = 0; i < kept; i++, terms += n) {
        const estimate *form = forms + kept + i;
        estimate wanted = {0, 0};
        for (int r = 0; r < n; r++) {
            estimate weight = {0, 0};
            for (int k = 0; k < n; k++)
                weight = plus_product(weight, form[n * k], crossing[k + n * r]);
            terms[r] = (condition_term){side ? eq->to : eq->from, r, weight.value, weight.error};
            wanted = plus_product(wanted, form[n * r], level[r]);
        }
        rows[i] = (condition){terms, n, wanted.value, wanted.error};
    }
    return true;
}
