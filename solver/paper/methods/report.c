#include "solver/paper/methods/report.h"

#include "solver/paper/kernel/scaled_matrix.h"

#include <string.h>

static bool is_real(const quantity *q)
{
    for (size_t i = 0; i < q->count; i++)
        if (q->im[i] != 0)
            return false;
    return true;
}

static void set_initial(report *p)
{
    const equation *eq = p->route->eq;
    const value_list state = eq->problem->initial, envelope = eq->problem->initial_envelope;
    scaled given[MAX_ORDER];
    for (int i = 0; i < eq->order; i++) {
        given[i] = scaled_from(state.items ? equation_value(eq, &state.items[i]) : 0);
        if (envelope.items)
            p->initial[i] =
                scaled_times(scaled_exp(p->start.x * p->start.k[i]), equation_value(eq, &envelope.items[i]));
    }
    if (!envelope.items)
        scaled_matrix_apply(eq->order, p->entry.matrix, given, p->initial);
}

bool report_begin(route *r, const sample_set *samples, result *exact, report *out, product *identity)
{
    const equation *eq = r->eq;
    out->route = r;
    out->result = exact;
    out->samples = samples;
    out->next = 0;
    out->count = eq->problem->outputs & SAMPLED_OUTPUTS ? samples->count : 0;
    out->real = 0;
    for (output o = 0; o < OUTPUT_COUNT; o++) {
        out->distance[o] = ACCURACY_START;
        if (exact->fields[o] && is_real(exact->fields[o]))
            out->real |= OUTPUT_BIT(o);
    }
    out->real &= ~(OUTPUT_BIT(OUT_TRANSFER_MATRIX) | OUTPUT_BIT(OUT_SAMPLES_ENVELOPES));
    frame substitution;
    if (!frame_at(r->work, eq, r->segments->piece, eq->from, 0, &out->start) ||
        !route_substitution(r, r->segments, eq->from, &substitution))
        return false;
    identity->order = eq->order;
    identity->modal = false;
    identity->determinant = (scaled){1, 0};
    memcpy(identity->k, out->start.k, sizeof identity->k);
    scaled_matrix_identity(eq->order, identity->matrix);
    product_copy(identity, &out->entry);
    product_by_frame(&out->entry, &substitution, true);
    identity->modal = !out->start.degenerate;
    if (identity->modal)
        product_to_modes(&out->entry, out->start.k, out->start.k_error);
    set_initial(out);
    return true;
}

/* An output that is not wanted, or does not exist, stays as it is. */
static void replace(report *p, output o, size_t index, scaled own)
{
    quantity *q = p->result->fields[o];
    if (!q || !problem_wants(p->route->eq->problem, o) || isnan(q->re[index]))
        return;
    if (p->real & OUTPUT_BIT(o))
        own.mantissa = creal(own.mantissa);
    const scaled exact = quantity_get(q, index), difference = scaled_add(own, scaled_times(exact, -1));
    p->distance[o].size = larger(p->distance[o].size, scaled_log2(exact));
    p->distance[o].error =
        is_finite(own.mantissa) ? larger(p->distance[o].error, scaled_log2(difference)) : INFINITY;
    quantity_set(q, index, own);
}

/* From the start's coordinates to y's state. */
static bool state_of_y(report *p, const product *t, double along, product *out)
{
    product_copy(t, out);
    product_to_state(out);
    if (!is_substituted(p->route->eq))
        return true;
    frame substitution;
    if (!route_substitution(p->route, route_find(p->route, along), along, &substitution))
        return false;
    product_by_frame(out, &substitution, false);
    return true;
}

/* T and its determinant. */
static void state_matrix(const report *p, const product *to_state, product *out)
{
    product_copy(&p->entry, out);
    product_apply(out, to_state->matrix, to_state->determinant);
}

/* From the start's coordinates to the amplitudes in root order, unless f->degenerate. */
static bool amplitudes_of(const report *p, const product *t, double along, frame *f, product *out)
{
    const route *r = p->route;
    if (!frame_at(r->work, r->eq, route_find(r, along)->piece, along, 0, f))
        return false;
    if (f->degenerate)
        return true;
    product_copy(t, out);
    product_to_modes(out, f->k, f->k_error);
    return true;
}

static bool report_envelopes(report *p, const product *t, double along, size_t index)
{
    frame f;
    product modes;
    scaled amplitudes[MAX_ORDER];
    if (!amplitudes_of(p, t, along, &f, &modes))
        return false;
    if (f.degenerate)
        return true;
    scaled_matrix_apply(t->order, modes.matrix, p->initial, amplitudes);
    for (int i = 0; i < t->order; i++)
        replace(p, OUT_SAMPLES_ENVELOPES, i * p->count + index,
                scaled_multiply(amplitudes[i], scaled_exp(-f.x * f.k[i])));
    return true;
}

bool report_sample(report *p, const product *t)
{
    const int n = t->order;
    const double along = report_next(p);
    const size_t index = sample_index(p->samples, p->next++);
    product to_state, whole;
    scaled state[MAX_ORDER];
    if (!workspace_spend(p->route->work, 1 + 0.1 * n * n * n) || !state_of_y(p, t, along, &to_state))
        return false;
    scaled_matrix_apply(n, to_state.matrix, p->initial, state);
    state_matrix(p, &to_state, &whole);
    replace(p, OUT_SAMPLES_Y, index, state[0]);
    replace(p, OUT_SAMPLES_WRONSKIAN, index, whole.determinant);
    for (int j = 0; j < n; j++) {
        replace(p, OUT_SAMPLES_BASIS, j * p->count + index, whole.matrix[n * j]);
        if (j > 0)
            replace(p, OUT_SAMPLES_DERIVATIVES, (j - 1) * p->count + index, state[j]);
    }
    return !p->result->fields[OUT_SAMPLES_ENVELOPES] || report_envelopes(p, t, along, index);
}

static void replace_matrix(report *p, output o, const product *t)
{
    for (int j = 0; j < t->order; j++)
        for (int i = 0; i < t->order; i++)
            replace(p, o, t->order * i + j, t->matrix[i + t->order * j]);
}

bool report_end(report *p, const product *t)
{
    const double along = p->route->eq->to;
    while (p->next < p->count)
        if (!report_sample(p, t))
            return false;
    product to_state, whole;
    frame end;
    if (!state_of_y(p, t, along, &to_state))
        return false;
    state_matrix(p, &to_state, &whole);
    replace_matrix(p, OUT_STATE_MATRIX, &whole);
    replace(p, OUT_WRONSKIAN_COMPUTED, 0, whole.determinant);
    if (!amplitudes_of(p, t, along, &end, &whole))
        return false;
    if (!p->start.degenerate && !end.degenerate) {
        scaled_matrix_rephase(t->order, -end.x, end.k, -p->start.x, p->start.k, whole.matrix);
        replace_matrix(p, OUT_TRANSFER_MATRIX, &whole);
        replace(
            p, OUT_DETERMINANT_COMPUTED, 0,
            scaled_multiply(whole.determinant, scaled_exp(p->start.x * p->start.trace - end.x * end.trace)));
    }
    const double of_exact = p->result->error_estimate;
    for (output o = 0; o < OUTPUT_COUNT; o++)
        result_book_error(p->result, o, of_exact + accuracy_relative(p->distance[o]));
    return true;
}

bool report_through(report *p, product *t, const medium *m, double from, double to, cplx step)
{
    const route *r = p->route;
    while (report_next(p) < to) {
        product part;
        product_copy(t, &part);
        if (!product_through(&part, r, m, equation_x(r->eq, report_next(p)) - equation_x(r->eq, from)) ||
            !report_sample(p, &part))
            return false;
    }
    return product_through(t, r, m, step);
}
