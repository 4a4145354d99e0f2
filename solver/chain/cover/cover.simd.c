/* Covers one piece with panels, from left to right, predicting each width from the attempts before it. */
#include "solver/chain/cover/builder.h"
#include "solver/chain/cover/endless.h"
#include "solver/chain/cover/faint_forcing.h"
#include "solver/chain/cover/width.h"
#include "solver/chain/modes/modes.h"
#include "solver/chain/modes/slow.h"
#include "solver/chain/spectral.h"
#include "solver/chain/system/modes.h"

/* Attempts from one place. Each is narrower by a quarter or more, and 5,000 of those pass all doubles. */
enum { MOST_FAILURES = 5000 };

/* Samples get panels of their own if those end within EARLY_SHARE of the piece. They reach a quarter past the
 * last sample, so that it is not at the end of a panel. */
static const double EARLY_SHARE = 1.0 / 3, PAST_LAST_SAMPLE = 1.25;

/* Takes a panel's states from derivatives in t to derivatives in x. */
static void change_to_x(const draft *d, panel *p)
{
    const int n = d->sampled.order, columns = n + (p->forced != NULL);
    const cplx per_length = cimag(d->half) == 0 ? 1 / creal(d->half) : 1 / d->half;
    cplx unit = 1;
    for (int j = 1; j < n; j++) {
        unit *= per_length;
        for (int c = 0; c < n; c++) {
            p->left[j + n * c] *= unit;
            p->right[j + n * c] *= unit;
        }
        for (int end = 0; p->forced && end < 2; end++)
            p->forced[end * n + j] *= unit;
        for (int c = 0; c < columns; c++) {
            p->state_error[j + n * c] *= norm1(unit);
            if (p->interior && j < d->rows)
                nodal_scale(&p->interior->rows[c * d->rows + j], unit, &p->interior->rows[c * d->rows + j]);
        }
    }
}

/* The modes have taken each coefficient's error for a slow one. What is unresolved may instead be in
 * resonance, and then turns one mode into another all along the panel, or for as long as a mode takes to
 * decay. So it is booked again as a source in the row that it stands in. */
static void add_resonance_errors(const draft *d, panel *p)
{
    const int n = d->sampled.order;
    double total = 0, least_growth = INFINITY;
    for (int m = 0; m < d->entries.count; m++)
        total += d->entries.unresolved[m];
    if (total == 0)
        return;
    for (int j = 0; j < n; j++)
        least_growth = smaller(least_growth, fabs(creal(p->growth[j])));
    for (int j = 0; j < n + (p->forced != NULL); j++) {
        const cplx *left = j < n ? p->left + n * j : p->forced,
                   *right = j < n ? p->right + n * j : p->forced + n;
        for (int m = 0; m < d->entries.count; m++) {
            const entry_place at = place_of(d, m);
            const double size =
                at.column < n ? larger(norm1(left[at.column]), norm1(right[at.column])) : j == n;
            p->state_error[at.row + n * j] += d->entries.unresolved[m] * size / larger(least_growth, 1);
        }
    }
}

/* A slow panel puts the errors of its coefficients into its states, where they count as random. A bias adds
 * up over many panels instead, as the error of the growth does. */
static void add_bias(const draft *d, panel *p)
{
    for (int j = 0; j < d->sampled.order && p->kind == PANEL_SLOW; j++)
        p->growth_error[j] += d->bias;
}

static void finish_forcing(draft *d, panel *p)
{
    const int n = d->sampled.order;
    p->forced_exponent = d->forcing_exponent;
    if (!d->forcing_underflows)
        return;
    d->account.booked[SOURCE_UNDERFLOW] += DBL_MIN;
    for (int j = 0; j < n; j++)
        p->state_error[n * n + j] += DBL_MIN;
}

static verdict find_slow_modes(draft *d, panel *p)
{
    /* A single root needs no series, however small it is. */
    if (d->sampled.order == 1 && !is_forced(d))
        return (verdict){TOO_LONG, INFINITY, 0};
    return d->equation->system ? SIMD(system_slow_modes)(d, p) : SIMD(modes_of_slow_panel)(d, p);
}

static verdict find_modes(draft *d, panel *p)
{
    const verdict slow = find_slow_modes(d, p);
    if (slow.outcome != TOO_LONG)
        return slow;
    verdict fast;
    if (d->equation->system)
        fast = SIMD(system_modes_by_clusters)(d, p);
    else if (!SIMD(modes_by_phase)(d, p, &fast))
        fast = SIMD(modes_by_factors)(d, p);
    if (fast.outcome == TOO_LONG)
        fast.room = larger(fast.room, slow.room);
    else if (fast.outcome == UNRESOLVED)
        fast.stretch = larger(fast.stretch, slow.room);
    return fast;
}

/* Abel's formula, or for a system Liouville's, is the integral of the trace. */
static void add_trace(builder *b, panel *p)
{
    const draft *d = &b->draft;
    const nodal_equation *e = &d->sampled;
    for (int m = 0; d->equation->system && m < d->entries.count; m++)
        if (place_of(d, m).row == place_of(d, m).column) {
            p->abel += nodal_dot(d->tables->weight, &d->entries.b[m]);
            b->chain->abel_error += 2 * d->entries.error[m];
        }
    if (!d->equation->system && has_term(e, e->order - 1)) {
        p->abel = -nodal_dot(d->tables->weight, &e->b[e->order - 1]);
        b->chain->abel_error += 2 * e->error[e->order - 1];
    }
}

/* Tries [from, to] in the piece's own measure, as a panel that ends at `along`. */
static verdict attempt(builder *b, double from, double to, double along, int failures)
{
    draft *d = &b->draft;
    d->half = (to - from) / 2 * d->piece->direction;
    d->holds_point = builder_holds_point(b, along);
    const verdict resolution = SIMD(draft_sample)(d, from, to, failures);
    if (resolution.outcome != ACCEPTED)
        return resolution;
    d->wants_interior = builder_wants_interior(b, along);
    panel *p = builder_panel(b, d->piece, along, is_forced(d));
    if (!p)
        return (verdict){.outcome = FAILED};
    const verdict result = combined(resolution, find_modes(d, p));
    if (result.outcome != ACCEPTED)
        return result;
    add_resonance_errors(d, p);
    add_bias(d, p);
    if (!d->equation->system)
        change_to_x(d, p);
    finish_forcing(d, p);
    if (!panel_complete(b, p) || (!d->equation->system && misjudged_level(d, p)))
        return unresolved(NARROWER);
    add_trace(b, p);
    b->chain->real = b->chain->real && d->sampled.real;
    account_add(&b->account, &d->account);
    builder_keep(b);
    return result;
}

static bool give_up(builder *b)
{
    fault *f = &b->work->fault;
    fault_set(f, FAULT_NOT_CONVERGED, NULL,
              "The solution changes faster here than doubles can follow. Rescale the variable, or move "
              "its origin near this point.");
    f->has_x = true;
    f->x = equation_x(b->chain->equation, b->at);
    return false;
}

static bool cover(builder *b, const piece *p, double to, double length)
{
    draft *d = &b->draft;
    d->piece = p;
    if (!p->constant)
        equation_piece_bounds(d->equation, p, p->from, p->to, &d->bounds);
    /* A layer is measured from its own start, so that its thickness keeps all its digits. */
    const double zero = p->constant ? b->at : 0, end = p->constant ? length : to;
    const int n = d->sampled.order;
    const double cost =
        d->equation->system ? 2 + 0.2 * d->entries.count + 0.004 * n * n * n : 0.5 * n * n * n;
    const double start = b->at - zero;
    double at = start;
    width_control s = {.width = end - at, .slow_run_from = at};
    const size_t first = b->chain->count;
    while (at < end) {
        const double stop = next_stop(&s, at, end);
        if (!(stop > at) || s.failures > MOST_FAILURES)
            return give_up(b);
        if (!workspace_spend(b->work, cost))
            return false;
        const arena_mark mark = arena_here(&b->work->memory);
        const size_t capacity = b->capacity;
        d->behind = 2 * (at - start) / (stop - at);
        d->ahead = 2 * (end - stop) / (stop - at);
        const verdict v = attempt(b, at, stop, stop == end ? to : smaller(zero + stop, to), s.failures);
        if (v.outcome == FAILED)
            return false;
        if (v.outcome == ACCEPTED) {
            after_success(&s, v, at, stop);
            consider_leap(&s, stop, end, least_gap(d) / (4 * d->reach));
            if (is_crowded(b->chain->count - first, stop - at, end - start) &&
                !SIMD(check_end_in_sight)(b, stop, end))
                return false;
            at = stop;
        } else {
            after_failure(&s, v, stop - at);
            if (b->capacity == capacity)
                arena_release(&b->work->memory, mark);
        }
    }
    return true;
}

/* A solution that starts from 0 grows as a power, so at the start of a wide panel it is lost in the errors of
 * the rest. That matters only if no sample lies further on: then the samples get panels of their own. */
bool SIMD(builder_cover)(builder *b, const piece *p, double to, double length)
{
    const chain_options *o = b->options;
    const bool may_grow = b->chain->order > 1 || is_forced(&b->draft);
    if (!may_grow || b->next_point == o->point_count)
        return cover(b, p, to, length);
    const double cut = b->at + PAST_LAST_SAMPLE * (o->points[o->point_count - 1] - b->at), part = cut - b->at;
    if (part > EARLY_SHARE * length)
        return cover(b, p, to, length);
    return cover(b, p, cut, part) && cover(b, p, to, length - part);
}
