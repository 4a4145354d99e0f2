#include "solver/paper/outputs/exponent_matrix.h"

#include "solver/chain/samples.h"
#include "solver/paper/kernel/continuation.h"
#include "solver/paper/kernel/exponent.h"

#include <string.h>

typedef struct {
    const route *route;
    const segment *segment;
    kernel_panel *panel;
    entry_integral *integrals;
    cplx k[MAX_ORDER];     /* where the integration has got to, or before the ramp */
    cplx after[MAX_ORDER]; /* the ramp */
    scaled sum[MAX_ENTRIES];
    scaled variance[MAX_ENTRIES]; /* the panels' errors are independent, so their squares add */
} integration;

static int add_panel(integration *s)
{
    const chebyshev *tables = s->route->work->tables;
    const int n = s->panel->order, verdict = exponent_fit(tables, s->panel, s->integrals);
    if (verdict != PANEL_DONE)
        return verdict;
    exponent_add(tables, s->panel, s->integrals, 1, s->panel->k_to, s->sum);
    for (int e = 0; e < n * n; e++)
        s->variance[e] =
            scaled_add(s->variance[e], scaled_multiply(s->integrals[e].error, s->integrals[e].error));
    return PANEL_DONE;
}

static int attempt_panel(void *context, double from, double to, bool last)
{
    integration *s = context;
    int verdict = kernel_sample(s->route, s->segment->piece, from, to, last, s->k, s->panel);
    if (verdict == PANEL_DONE)
        verdict = add_panel(s);
    if (verdict == PANEL_DONE)
        memcpy(s->k, s->panel->k_to, s->panel->order * sizeof *s->k);
    return verdict;
}

/* A jump in the coefficients adds the integral over a ramp, in the limit where the ramp has no width. */
static bool add_ramp(integration *s, cplx x, double from, double to)
{
    workspace *work = s->route->work;
    if (!workspace_spend(work, 5 * s->panel->order * s->panel->order))
        return false;
    kernel_ramp(work->tables, x, s->k, s->after, from, to, s->panel);
    return add_panel(s) == PANEL_DONE ||
           (add_ramp(s, x, from, (from + to) / 2) && add_ramp(s, x, (from + to) / 2, to));
}

static bool cross_joint(integration *s, size_t index)
{
    const route *r = s->route;
    const cplx x = equation_x(r->eq, s->segment->from);
    joint j;
    if (!route_joint(r, index, &j))
        return false;
    if (j.state_jumps)
        return route_refuse(
            r, s->segment->from, FAULT_INVALID, "outputs",
            "There is no exponent matrix, because the solution's state jumps at this x and the kernel "
            "cannot describe that. Ask for `transfer_matrix`, or end the domain before the jump.");
    if (!j.coefficients_jump)
        return true;
    if (!roots_followed_to(r, s->segment->piece, s->segment->from, s->k, s->after) || !add_ramp(s, x, 0, 1))
        return false;
    memcpy(s->k, s->after, r->eq->order * sizeof *s->k);
    return true;
}

bool exponent_matrix_output(const route *r, result *out)
{
    workspace *work = r->work;
    const int n = r->eq->order;
    integration s = {.route = r,
                     .panel = kernel_panel_new(work, r->eq),
                     .integrals = workspace_take(work, n * n, sizeof *s.integrals)};
    quantity *q = quantity_new(work, 2, n, n, 0);
    frame start;
    if (!s.panel || !s.integrals || !q || !frame_at(work, r->eq, r->segments->piece, r->eq->from, 0, &start))
        return false;
    memcpy(s.k, start.k, n * sizeof *s.k);
    const mesh m = {attempt_panel, &s, KERNEL_ULPS};
    for (size_t i = 0; i < r->count; i++) {
        s.segment = &r->segments[i];
        if (i > 0 && !cross_joint(&s, i))
            return false;
        if (!segment_is_uniform(r, s.segment) && s.segment->to > s.segment->from &&
            !mesh_cover(work, r->eq, &m, s.segment->from, s.segment->to))
            return false;
    }
    accuracy a = ACCURACY_START;
    for (int e = 0; e < n * n; e++) {
        quantity_set(q, e / n + n * (e % n), s.sum[e]);
        a.size = larger(a.size, scaled_log2(s.sum[e]));
        a.error = larger(a.error, scaled_log2(s.variance[e]) / 2);
    }
    out->fields[OUT_EXPONENT_MATRIX] = q;
    result_book_error(out, OUT_EXPONENT_MATRIX, accuracy_relative(a));
    return true;
}
