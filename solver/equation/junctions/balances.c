#include "solver/equation/junctions/balances.h"

#include "solver/base/matrix.h"

/* The balances, by rows: n columns of S, then n + 1 of their right side. */
typedef struct {
    int n, width, count;
    cplx *entries;
    double *sizes; /* of all that went into each */
    int *pivots;   /* the column that each row is solved for; -1 if it follows from the others */
    bool idle;     /* the right side is 0 */
} table;

static void add(table *t, int row, int column, cplx term, double size)
{
    t->entries[row * t->width + column] += term;
    t->sizes[row * t->width + column] += size;
    t->idle &= column < t->n || term == 0;
}

/* Steps end on the far side, and a kick happens on `side`: that decides where S is taken. */
static void add_term(const meeting *at, int side, bool kicks, const skeleton_part *term, table *t)
{
    const skeleton_part *j = &at->equation->model->parts[term->a];
    const double *strength = &at->strength[2 * term->a];
    const int own = j->op == OP_DELTA && strength[side] == 0 ? 1 - side : side;
    const cplx weight = at->series[own][term->root];
    for (int k = 0; k <= j->order + 1; k++) {
        const int column = k <= j->order ? j->states[k] : t->n;
        const cplx form[2] = {at->series[0][j->form + k], at->series[1][j->form + k]};
        const double size = norm1(form[0]) + norm1(form[1]);
        if (j->op == OP_DELTA && kicks && strength[own] != 0) {
            const cplx kick = weight * form[own] * strength[own] * at->pieces[own]->direction;
            add(t, term->form, t->n + column, kick, norm1(kick));
        }
        if (j->op == OP_DERIVE && !kicks && !(norm1(form[1] - form[0]) <= 4 * DBL_EPSILON * size))
            add(t, term->form, t->n + column, weight * (form[1] - form[0]), norm1(weight) * size);
        if (j->op == OP_DERIVE && column < t->n)
            add(t, term->form, column, weight * form[kicks ? side : 1],
                norm1(weight * form[kicks ? side : 1]));
    }
}

static bool is_nothing(const table *t, int k)
{
    return norm1(t->entries[k]) <= AGREEMENT * t->sizes[k];
}

static void subtract_row(table *t, int row, int from)
{
    cplx *target = t->entries + from * t->width;
    const cplx *source = t->entries + row * t->width;
    const cplx share = target[t->pivots[row]] / source[t->pivots[row]];
    for (int c = 0; c < t->width && share != 0; c++) {
        target[c] -= share * source[c];
        t->sizes[from * t->width + c] += norm1(share) * t->sizes[row * t->width + c];
    }
    target[t->pivots[row]] = 0;
}

/* Gauss-Jordan, a row at a time. */
static bool eliminate(const meeting *at, table *t)
{
    int rank = 0;
    for (int row = 0; row < t->count; row++) {
        const int start = row * t->width;
        int best = -1;
        for (int c = 0; c < t->n; c++)
            if (!is_nothing(t, start + c) &&
                (best < 0 || norm1(t->entries[start + c]) > norm1(t->entries[start + best])))
                best = c;
        t->pivots[row] = best;
        for (int c = t->n; c < t->width && best < 0; c++)
            if (!is_nothing(t, start + c))
                return meeting_refuse(
                    at, "an unknown would have to hold a delta itself, or a factor under a derivative "
                        "vanishes. Put a delta into an equation that has a derivative to take it up.");
        for (int other = 0; other < t->count && best >= 0; other++)
            if (other != row)
                subtract_row(t, row, other);
        rank += best >= 0;
        if (!workspace_spend(at->work, 0.003 * t->count * t->width))
            return false;
    }
    return rank == t->n ||
           meeting_refuse(at, "the factors of the highest derivatives are singular on one side, so the "
                              "state cannot be continued. Keep them away from that.");
}

/* -S^-1 K or -S^-1 D, as (n + 1) x (n + 1) with a last row of zeros. NULL on a fault. */
static cplx *respond(const meeting *at, int side, bool kicks, double *sizes, bool *idle)
{
    const model *m = at->equation->model;
    const int n = at->equation->order;
    table t = {n, 2 * n + 1, n == m->order ? m->system->balances : m->system->shown_balances, .idle = true};
    t.entries = workspace_take_zeros(at->work, (size_t)t.count * t.width, sizeof *t.entries);
    t.sizes = workspace_take_zeros(at->work, (size_t)t.count * t.width, sizeof *t.sizes);
    t.pivots = workspace_take(at->work, t.count, sizeof *t.pivots);
    cplx *response = workspace_take_zeros(at->work, (size_t)(n + 1) * (n + 1), sizeof *response);
    if (!t.entries || !t.sizes || !t.pivots || !response)
        return NULL;
    for (const skeleton_part *j = m->parts; j < m->parts + m->part_count; j++)
        if (j->op == OP_MULTIPLY && j->form < t.count)
            add_term(at, side, kicks, j, &t);
    *idle = t.idle;
    if (!t.idle && !eliminate(at, &t))
        return NULL;
    for (int row = 0; row < t.count && !t.idle; row++)
        for (int c = 0; c <= n && t.pivots[row] >= 0; c++) {
            const cplx pivot = t.entries[row * t.width + t.pivots[row]];
            response[t.pivots[row] + (n + 1) * c] = -t.entries[row * t.width + n + c] / pivot;
            sizes[t.pivots[row] + n * c] += t.sizes[row * t.width + n + c] / norm1(pivot);
        }
    return response;
}

bool balances_solve(const meeting *at, int side, jump_table *out)
{
    const int n = at->equation->order, size = n + 1;
    bool no_step, no_kick;
    cplx *step = respond(at, side, false, out->sizes, &no_step);
    cplx *kick = step ? respond(at, side, true, out->sizes, &no_kick) : NULL;
    cplx *both = kick ? workspace_take_zeros(at->work, 3 * (size_t)size * size, sizeof *both) : NULL;
    if (!both)
        return false;
    double roundings = 0;
    if (!no_kick && !matrix_exponential_less_one(at->work, size, kick, both + size * size, &roundings))
        return false;
    if (!no_kick && !no_step)
        matrix_multiply(size, side ? kick : step, side ? step : kick, both);
    for (int c = 0; c <= n; c++)
        for (int row = 0; row < n; row++) {
            const int k = row + size * c;
            const cplx jump = out->of[row + n * c] = step[k] + kick[k] + both[k];
            out->sizes[row + n * c] += norm1(kick[k]) + norm1(both[k]);
            if (!is_finite(jump))
                return meeting_refuse(
                    at, "the jump of the state is not finite. Weaken the delta, or move it away "
                        "from a point where a coefficient has no derivative.");
            if (at->errors && side == 1 && jump != 0)
                at->errors[row + n * c] =
                    larger(at->errors[row + n * c], DBL_EPSILON * (1 + roundings) * out->sizes[row + n * c]);
        }
    return true;
}
