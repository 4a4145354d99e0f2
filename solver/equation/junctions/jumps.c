#include "solver/equation/junctions/jumps.h"

#include "solver/equation/junctions/balances.h"

static cplx *weights_of(const meeting *at, int side, int part)
{
    return at->weights[side] + (size_t)part * (at->equation->order + 1) * at->terms;
}

static const cplx *root_series(const meeting *at, int side, int root)
{
    return at->series[side] + (size_t)root * at->terms;
}

/* Adds to an operand's weights what one series s_k of its user brings: (s u')^(k) = (s u)^(k+1) - (s' u)^(k).
 */
static void pass_down(const meeting *at, int side, const skeleton_part *j, int k, const cplx *s)
{
    const int terms = at->terms, top = at->equation->order;
    cplx *first = weights_of(at, side, j->a >= 0 ? j->a : j->b), weighted[MAX_ORDER + 1];
    if (j->op == OP_MULTIPLY || j->op == OP_DIVIDE)
        (j->op == OP_MULTIPLY ? series_multiply : series_divide)(s, root_series(at, side, j->root), terms,
                                                                 weighted);
    for (int d = 0; d < terms; d++) {
        if (j->op == OP_DERIVE) {
            first[(k < top ? k + 1 : top) * terms + d] += s[d];
            first[k * terms + d] -= d + 1 < terms ? (d + 1) * s[d + 1] : 0;
        } else if (j->op == OP_MULTIPLY || j->op == OP_DIVIDE) {
            first[k * terms + d] += weighted[d];
        } else {
            if (j->a >= 0)
                first[k * terms + d] += j->op == OP_NEGATE ? -s[d] : s[d];
            if (j->b >= 0)
                weights_of(at, side, j->b)[k * terms + d] += j->op == OP_SUBTRACT ? -s[d] : s[d];
        }
    }
}

static bool is_empty(const cplx *series, int terms)
{
    for (int d = 0; d < terms; d++)
        if (series[d] != 0)
            return false;
    return true;
}

bool jumps_find_series(meeting *at, int side)
{
    const model *m = at->equation->model;
    const int first = substitute_root(m) + 1;
    at->series[side] = workspace_take(at->work, (size_t)m->first_watched * at->terms, sizeof(cplx));
    if (at->series[side])
        piece_series(at->equation, at->pieces[side], at->places[side], first, m->first_watched - first,
                     at->terms, at->series[side] + first * at->terms);
    return at->series[side] != NULL;
}

bool jumps_find_weights(meeting *at, int side)
{
    const model *m = at->equation->model;
    if (m->system) /* they are among the roots */
        return true;
    at->weights[side] =
        workspace_take_zeros(at->work, (size_t)m->part_count * (m->order + 1) * at->terms, sizeof(cplx));
    if (!at->weights[side])
        return false;
    weights_of(at, side, m->part_count - 1)[0] = 1;
    for (int part = m->part_count; part-- > 0;) {
        const skeleton_part *j = &m->parts[part];
        for (int k = 0; k <= m->order && j->op != OP_DELTA && j->op != OP_UNKNOWN; k++)
            if (!is_empty(weights_of(at, side, part) + k * at->terms, at->terms))
                pass_down(at, side, j, k, weights_of(at, side, part) + k * at->terms);
        if (!workspace_spend(at->work, 0.01 * m->order * m->order))
            return false;
    }
    return true;
}

/* Entry c of a part's form on one side: the weight of y^(c), or for c = order the rest. */
static cplx form_entry(const meeting *at, int side, const skeleton_part *j, int c)
{
    const bool rest = c == at->equation->order;
    return rest || c <= j->order ? *root_series(at, side, j->form + (rest ? j->order + 1 : c)) : 0;
}

/* The terms in one delta^(k), by the state before and 1. */
typedef struct {
    cplx pivot; /* the weight of the jump that they decide */
    cplx known[MAX_ORDER + 1];
    double size[MAX_ORDER + 1]; /* of all that went into `known` */
} balance;

static void add_term(balance *b, int c, cplx weight, cplx term, double size)
{
    if (term != 0) { /* a weight that does not exist is harmless where nothing jumps */
        b->known[c] += weight * term;
        b->size[c] += norm1(weight) * size;
    }
}

/* What the jumps found so far add to a form. */
static void add_jumps(const meeting *at, int side, const skeleton_part *j, cplx weight, const cplx *jumps,
                      balance *b)
{
    const int n = at->equation->order;
    for (int m = 0; m <= j->order && m < n; m++)
        for (int c = 0; c <= n; c++)
            if (jumps[m + n * c] != 0) {
                const cplx term = form_entry(at, side, j, m) * jumps[m + n * c];
                add_term(b, c, weight, term, norm1(term));
            }
}

static void add_derivative(const meeting *at, const skeleton_part *j, cplx weight, int m, const cplx *jumps,
                           balance *b)
{
    for (int c = 0; c <= at->equation->order; c++) {
        const cplx before = form_entry(at, 0, j, c), after = form_entry(at, 1, j, c);
        const double size = norm1(before) + norm1(after);
        if (!(norm1(after - before) <= 4 * DBL_EPSILON * size))
            add_term(b, c, weight, after - before, size);
    }
    add_jumps(at, 1, j, weight, jumps, b);
    if (m <= j->order)
        b->pivot += weight * form_entry(at, 1, j, m);
}

static bool add_deltas(const meeting *at, int side, int k, const cplx *jumps, balance *b)
{
    const model *m = at->equation->model;
    for (int part = 0; part < m->part_count; part++) {
        const skeleton_part *j = &m->parts[part];
        const int own = at->strength[2 * part + side] != 0 ? side : 1 - side;
        if (at->strength[2 * part + own] == 0)
            continue;
        const cplx weight = weights_of(at, own, part)[k * at->terms] * at->strength[2 * part + own] *
                            at->pieces[own]->direction;
        if (weight != 0 && (j->order >= m->order - k || k == m->order))
            return meeting_refuse(
                at, "a delta multiplies a derivative that is too high, or is differentiated too "
                    "often: the solution would hold a delta itself.");
        for (int c = 0; c <= m->order && weight != 0; c++)
            add_term(b, c, weight, form_entry(at, own, j, c), norm1(form_entry(at, own, j, c)));
        if (side == 1 && weight != 0)
            add_jumps(at, own, j, weight, jumps, b);
    }
    return true;
}

/* (exp(z) - 1) / z */
static cplx mean_growth(cplx z)
{
    return z == 0 ? 1 : norm1(z) < 1 ? cexp(z / 2) * csinh(z / 2) / (z / 2) : (cexp(z) - 1) / z;
}

/* A delta that multiplies the very derivative which it makes jump is the limit of narrow pulses, across which
 * that derivative grows exponentially. */
bool jumps_find(const meeting *at, int side, jump_table *out)
{
    const model *m = at->equation->model;
    const int n = m->order;
    if (!jump_table_take(at, out))
        return false;
    if (m->system)
        return balances_solve(at, side, out);
    cplx *jumps = out->of;
    for (int row = 0; row < n; row++) {
        const int k = n - 1 - row;
        balance steps = {0}, kicks = {0};
        for (int part = 0; part < m->part_count; part++)
            if (m->parts[part].op == OP_DERIVE && weights_of(at, side, part)[k * at->terms] != 0)
                add_derivative(at, &m->parts[part], weights_of(at, side, part)[k * at->terms], row, jumps,
                               &steps);
        for (int c = 0; c <= n; c++)
            jumps[row + n * c] = steps.known[c] == 0 ? 0 : -steps.known[c] / steps.pivot;
        if (!add_deltas(at, side, k, jumps, &kicks))
            return false;
        const cplx growth = kicks.known[row] == 0 ? 1 : mean_growth(-kicks.known[row] / steps.pivot);
        for (int c = 0; c <= n; c++) {
            jumps[row + n * c] -= kicks.known[c] == 0 ? 0 : kicks.known[c] * growth / steps.pivot;
            out->sizes[row + n * c] = (steps.size[c] + kicks.size[c]) / norm1(steps.pivot);
        }
    }
    balance beyond = {0};
    return add_deltas(at, side, n, jumps, &beyond);
}
