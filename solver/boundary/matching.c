#include "solver/boundary/matching.h"

static const scaled ONE = {1, 0};

static bool grows(const panel *p, int mode)
{
    return creal(p->growth[mode]) > 0;
}

/* How many of the conditions before `limit` have a row at panel k, and how many a running sum. */
static int rows_at(const matching *m, size_t k, int limit)
{
    int count = 0;
    for (int i = 0; i < limit; i++)
        count += m->first[i] <= k && k <= m->last[i];
    return count;
}

static int sums_at(const matching *m, size_t k, int limit)
{
    int count = 0;
    for (int i = 0; i < limit; i++)
        count += m->first[i] <= k && k < m->last[i];
    return count;
}

static size_t sum_column(const matching *m, size_t k, int i)
{
    return m->blocks[k].column + m->chain->order + sums_at(m, k, i);
}

static void find_spans(matching *m, const condition *conditions)
{
    for (int i = 0; i < m->chain->order; i++) {
        m->first[i] = m->last[i] = 0;
        m->real = m->real && cimag(conditions[i].value) == 0;
        for (size_t t = 0; t < conditions[i].term_count; t++) {
            const size_t k = chain_find(m->chain, conditions[i].terms[t].along);
            m->first[i] = t == 0 || k < m->first[i] ? k : m->first[i];
            m->last[i] = k > m->last[i] ? k : m->last[i];
            m->real = m->real && cimag(conditions[i].terms[t].weight) == 0;
        }
    }
}

static bool lay_out(workspace *work, matching *m)
{
    const chain *c = m->chain;
    const int n = c->order;
    m->blocks = workspace_take(work, c->count + 1, sizeof *m->blocks);
    scaled *at_ends = workspace_take(work, c->count, 2 * n * sizeof *at_ends);
    if (!m->blocks || !at_ends)
        return false;
    size_t column = 0, row = 0;
    for (size_t k = 0; k < c->count; k++, at_ends += 2 * n) {
        const panel *p = &c->panels[k];
        m->blocks[k] = (block){column, row, at_ends};
        column += n + sums_at(m, k, n);
        row += n + rows_at(m, k, n);
        for (int j = 0; j < n; j++) {
            at_ends[j] = grows(p, j) ? quotient(ONE, p->factor[j]) : ONE;
            at_ends[n + j] = grows(p, j) ? ONE : p->factor[j];
        }
        m->forced = m->forced || p->forced;
        if (!workspace_spend(work, 0.03 * n))
            return false;
    }
    m->blocks[c->count] = (block){column, column, at_ends};
    m->band.size = column;
    m->band.rows = workspace_take(work, column, sizeof *m->band.rows);
    return m->band.rows != NULL;
}

/* Entry `row` of the state of a mode, or of the particular solution (mode n), with its error. */
static amplitude state_entry(const panel *p, int n, int row, int mode, cplx entry)
{
    return (amplitude){entry, p->state_error[row + n * mode] + DBL_EPSILON * norm1(entry),
                       mode == n ? p->forced_exponent : 0};
}

/* The error of a mode's growth falls on the end where it is smaller. */
static double growth_error_at(const panel *p, int mode, bool at_to)
{
    return grows(p, mode) == at_to ? 0 : p->growth_error[mode];
}

/* Entry `row` of the state at one end of panel k, times `sign`: its n coefficients, and its forced part. */
static inline amplitude state_at_end(const matching *m, size_t k, bool at_to, int row, double sign,
                                     amplitude *coefficients)
{
    const int n = m->chain->order;
    const panel *p = &m->chain->panels[k];
    const cplx *states = at_to ? p->right : p->left;
    for (int j = 0; j < n; j++)
        coefficients[j] = amplitude_times(state_entry(p, n, row, j, sign * states[row + n * j]),
                                          m->blocks[k].at_ends[n * at_to + j], growth_error_at(p, j, at_to));
    return p->forced ? state_entry(p, n, row, n, sign * p->forced[n * at_to + row]) : (amplitude){0};
}

static amplitude state_inside(const workspace *work, const matching *m, size_t k, double along, int row,
                              amplitude *coefficients)
{
    const int n = m->chain->order;
    const panel *p = &m->chain->panels[k];
    cplx *states = m->states, *from_start = states + n + 1, *from_end = from_start + n;
    chain_modes_at(work, m->chain, k, along, row, states, from_start, from_end);
    for (int j = 0; j < n; j++)
        coefficients[j] =
            amplitude_times(state_entry(p, n, row, j, states[j]),
                            scaled_exp(grows(p, j) ? from_end[j] : from_start[j]), p->growth_error[j]);
    return p->forced ? state_entry(p, n, row, n, states[n]) : (amplitude){0};
}

static void subtract_known(band_row *row, amplitude known)
{
    known.mantissa = -known.mantissa;
    add_amplitude(&row->right_side, tidy_amplitude(known));
}

/* (the state at the start of panel k + 1) - (the state at the end of panel k) = 0 */
static bool match_next(workspace *work, matching *m, size_t k)
{
    const int n = m->chain->order, next = (int)(m->blocks[k + 1].column - m->blocks[k].column);
    amplitude *entries = workspace_take(work, n * (next + n), sizeof *entries);
    if (!entries)
        return false;
    for (int r = 0; r < n; r++, entries += next + n) {
        band_row *row = &m->band.rows[m->blocks[k + 1].row - n + r];
        *row = (band_row){.first = m->blocks[k].column, .count = next + n, .entries = entries};
        subtract_known(row, state_at_end(m, k, true, r, -1, entries));
        subtract_known(row, state_at_end(m, k + 1, false, r, 1, entries + next));
        for (int j = n; j < next; j++)
            entries[j] = (amplitude){0};
    }
    return true;
}

/* (terms at panel k) + sum[k] - sum[k - 1] = 0, without the terms yet. The first row of a condition has no
 * sum before it, and the last has the condition's value in place of a sum of its own. */
static bool open_condition(workspace *work, matching *m, size_t k, int i, const condition *c)
{
    const bool receives = k > m->first[i], passes = k < m->last[i];
    const size_t first = receives ? sum_column(m, k - 1, i) : m->blocks[k].column;
    const size_t end = passes ? sum_column(m, k, i) + 1 : m->blocks[k].column + m->chain->order;
    band_row *row = &m->band.rows[m->blocks[k].row + rows_at(m, k, i)];
    *row = (band_row){.first = first, .count = (int)(end - first)};
    row->entries = workspace_take_zeros(work, row->count, sizeof *row->entries);
    if (!row->entries)
        return false;
    if (receives)
        row->entries[0] = (amplitude){-1, DBL_EPSILON, 0};
    if (passes)
        row->entries[row->count - 1] = (amplitude){1, DBL_EPSILON, 0};
    else
        subtract_known(row, (amplitude){-c->value, DBL_EPSILON * norm1(c->value) + c->value_error, 0});
    return true;
}

static void add_condition_term(const workspace *work, matching *m, int i, const condition_term *term)
{
    const size_t k = chain_find(m->chain, term->along);
    const panel *p = &m->chain->panels[k];
    amplitude *coefficients = m->coefficients;
    const amplitude forced =
        term->along <= p->from || term->along >= p->to
            ? state_at_end(m, k, term->along > p->from, term->derivative, 1, coefficients)
            : state_inside(work, m, k, term->along, term->derivative, coefficients);
    const amplitude weight =
        tidy_amplitude((amplitude){term->weight, DBL_EPSILON * norm1(term->weight) + term->weight_error, 0});
    band_row *row = &m->band.rows[m->blocks[k].row + rows_at(m, k, i)];
    amplitude *entries = row->entries + (m->blocks[k].column - row->first);
    for (int j = 0; j < m->chain->order; j++)
        add_amplitude(&entries[j], tidy_amplitude(amplitude_product(coefficients[j], weight)));
    subtract_known(row, amplitude_product(forced, weight));
}

bool matching_build(workspace *work, const chain *c, const condition *conditions, matching *m)
{
    const int n = c->order;
    *m = (matching){.chain = c, .real = c->real};
    m->states = workspace_take(work, n + 1, 3 * sizeof(cplx) + sizeof(amplitude) + 2 * sizeof(size_t));
    if (!m->states)
        return false;
    m->coefficients = (amplitude *)(m->states + 3 * (n + 1));
    m->first = (size_t *)(m->coefficients + n);
    m->last = m->first + n;
    find_spans(m, conditions);
    if (!lay_out(work, m))
        return false;
    for (size_t k = 0; k < c->count; k++) {
        for (int i = 0; i < n; i++)
            if (m->first[i] <= k && k <= m->last[i] && !open_condition(work, m, k, i, &conditions[i]))
                return false;
        if ((k + 1 < c->count && !match_next(work, m, k)) || !workspace_spend(work, 0.05 * n * n))
            return false;
    }
    for (int i = 0; i < n; i++)
        for (size_t t = 0; t < conditions[i].term_count; t++) {
            add_condition_term(work, m, i, &conditions[i].terms[t]);
            if (!workspace_spend(work, 0.1 * n * n))
                return false;
        }
    return band_prepare(work, &m->band) && band_factor(work, &m->band);
}

void matching_set_value(matching *m, int i, cplx z)
{
    const size_t k = m->last[i];
    m->band.rows[m->blocks[k].row + rows_at(m, k, i)].right_side =
        tidy_amplitude((amplitude){z, DBL_EPSILON * norm1(z), 0});
    m->real = m->real && cimag(z) == 0;
}

/* The sign between the band's determinant and that of the conditions.
 *
 * Suppose that the unknowns were the states at the panels' starts. Then every row except the last of each
 * condition would define one unknown, with coefficient 1, and eliminating those would leave the n x n
 * determinant asked for. The sign is the parity of the permutation that brings the conditions' last rows to
 * the top. The other rows are in the order of their unknowns already, so this counts the rows that each last
 * row must pass. */
static bool is_odd_arrangement(const matching *m)
{
    size_t position[MAX_STATES], passed = 0;
    for (int i = 0; i < m->chain->order; i++) {
        position[i] = m->blocks[m->last[i]].row + rows_at(m, m->last[i], i);
        passed += position[i];
        for (int before = 0; before < i; before++)
            passed -= position[before] < position[i];
    }
    return passed % 2 == 1;
}

scaled matching_determinant(const matching *m)
{
    const chain *c = m->chain;
    scaled basis = {is_odd_arrangement(m) ? -1 : 1, 0}; /* the change from states to amplitudes */
    for (size_t k = 0; k < c->count; k++) {
        basis = product(basis, c->panels[k].volume);
        for (int j = 0; j < c->order; j++)
            basis = product(basis, m->blocks[k].at_ends[j]);
    }
    return scaled_divide(band_determinant(&m->band), basis);
}

bool matching_trajectory(workspace *work, const matching *m, const scaled *x, const scaled *errors,
                         trajectory *out)
{
    const chain *c = m->chain;
    const int n = c->order;
    amplitude *at_from = workspace_take(work, c->count, n * sizeof *at_from);
    amplitude *at_to = workspace_take(work, c->count, n * sizeof *at_to);
    if (!at_from || !at_to)
        return false;
    *out = (trajectory){at_from, at_to, m->forced, m->real};
    for (size_t k = 0; k < c->count; k++) {
        const block *b = &m->blocks[k];
        const panel *p = &c->panels[k];
        for (int j = 0; j < n; j++) {
            const scaled value_there = x[b->column + j], error = errors[b->column + j];
            amplitude a = {value_there.mantissa, 0, value_there.exponent};
            add_amplitude(&a, (amplitude){0, norm1(error.mantissa), error.exponent});
            *at_from++ = tidy_amplitude(amplitude_times(a, b->at_ends[j], growth_error_at(p, j, false)));
            *at_to++ = tidy_amplitude(amplitude_times(a, b->at_ends[n + j], growth_error_at(p, j, true)));
        }
        if (!workspace_spend(work, 0.03 * n))
            return false;
    }
    return true;
}
