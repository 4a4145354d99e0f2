/* The methods that integrate the kernel. They work in runs: stretches without a gap or a jump, on which each
 * root is followed. Over a run, Q is
 *     exponent   exp(M);
 *     dyson      the first terms of the series;
 *     kernel     the whole series. Here every panel is a run of its own, and by the shifting property x is
 *                measured from its centre, so that U stays small however far the panel is from x = 0.
 * The runs are joined by jump matrices. */
#include "solver/paper/kernel/continuation.h"
#include "solver/paper/kernel/dyson.h"
#include "solver/paper/kernel/exponent.h"
#include "solver/paper/kernel/scaled_matrix.h"
#include "solver/paper/methods/methods.h"

#include <string.h>

typedef struct {
    report *report;
    const route *route;
    const segment *segment;
    method method;

    bool open;
    product *before; /* up to the start of the run */
    cplx x_start;    /* of the run, from the method's origin */
    cplx k[MAX_ORDER];
    scaled *exponent; /* M over the finished panels */
    dyson_sums sums;

    kernel_panel *panel;
    entry_integral *integrals;
    dyson_panel *series;
} run;

static bool open_run(run *u, double along)
{
    const route *r = u->route;
    const int n = r->eq->order;
    frame f;
    if (!frame_at(r->work, r->eq, u->segment->piece, along, 0, &f))
        return false;
    if (f.degenerate)
        return route_refuse(
            r, along, FAULT_NOT_CONVERGED, NULL,
            "The wavenumbers cannot be told apart at this x, where the kernel should take over. "
            "Use a wider `jump_width`, or the method `auto`.");
    product_to_modes(u->before, f.k, f.k_error);
    memcpy(u->k, f.k, n * sizeof *f.k);
    u->x_start = f.x;
    u->open = true;
    memset(u->exponent, 0, n * n * sizeof *u->exponent);
    scaled_matrix_identity(n, u->sums.sums);
    u->sums.known = 0;
    return workspace_spend(r->work, n);
}

/* Q from the start of the run to t on the panel, where the roots are k; or, if t is NULL, to the end of the
 * finished panels. */
static bool run_matrix(const run *u, const double *t, const cplx *k, scaled *q, scaled *determinant)
{
    workspace *work = u->route->work;
    const int n = u->panel->order;
    if (u->method == METHOD_EXPONENT) {
        scaled exponent[MAX_ENTRIES];
        memcpy(exponent, u->exponent, n * n * sizeof *exponent);
        if (t)
            exponent_add(work->tables, u->panel, u->integrals, *t, k, exponent);
        return scaled_matrix_exp(n, exponent, q, determinant) ||
               fault_set(&work->fault, FAULT_LIMIT, FIELD("method"),
                         "The exponent matrix is so large that its exponential has no correct digit. Use the "
                         "method `kernel` or `auto`, or a shorter domain.");
    }
    if (u->method == METHOD_KERNEL)
        dyson_total(work->tables, u->series, *t, q);
    else
        dyson_extend(work->tables, n, t ? u->series : NULL, t ? *t : 1, &u->sums, q);
    *determinant = scaled_matrix_determinant(n, q);
    return true;
}

/* Takes *out, which has reached the start of the run, on to the place x that `t` and k describe. */
static bool reach(const run *u, const double *t, cplx x, const cplx *k, product *out)
{
    const int n = out->order;
    scaled q[MAX_ENTRIES], determinant;
    if (!workspace_spend(u->route->work, n * n * n) || !run_matrix(u, t, k, q, &determinant))
        return false;
    cplx phase = 0;
    for (int i = 0; i < n; i++)
        phase += x * k[i] - u->x_start * out->k[i];
    scaled_matrix_rephase(n, x, k, u->x_start, out->k, q);
    product_apply(out, q, scaled_multiply(determinant, scaled_exp(phase)));
    memcpy(out->k, k, n * sizeof *k);
    return true;
}

static bool close_run(run *u, double along)
{
    const bool pending = u->open && u->method != METHOD_KERNEL;
    u->open = false;
    return !pending || reach(u, NULL, equation_x(u->route->eq, along), u->k, u->before);
}

static bool report_at(const run *u, const double *t, cplx x, const cplx *k)
{
    product whole;
    product_copy(u->before, &whole);
    return reach(u, t, x, k, &whole) && report_sample(u->report, &whole);
}

static bool report_on_panel(const run *u, cplx zero, double from, double to)
{
    const kernel_panel *p = u->panel;
    while (report_next(u->report) < to) {
        const double along = report_next(u->report), t = ((along - from) - (to - along)) / (to - from);
        double weights[NODES];
        cplx guess[MAX_ORDER], k[MAX_ORDER];
        interpolant_weights(u->route->work->tables, t, weights);
        for (int i = 0; i < p->order; i++)
            guess[i] = interpolant_value(&p->k[i], weights);
        if (!roots_followed_to(u->route, u->segment->piece, along, guess, k) ||
            !report_at(u, &t, p->centre - zero + t * p->half, k))
            return false;
    }
    return true;
}

static bool finish_panel(run *u)
{
    const kernel_panel *p = u->panel;
    workspace *work = u->route->work;
    memcpy(u->k, p->k_to, p->order * sizeof *u->k);
    u->report->result->panels++;
    if (u->method == METHOD_KERNEL)
        return reach(u, &(double){1}, p->half, p->k_to, u->before);
    if (u->method == METHOD_DYSON)
        return dyson_advance(work, u->series, &u->sums);
    exponent_add(work->tables, p, u->integrals, 1, p->k_to, u->exponent);
    return true;
}

static int attempt_panel(void *context, double from, double to, bool last)
{
    run *u = context;
    workspace *work = u->route->work;
    const equation *eq = u->route->eq;
    const bool whole_series = u->method == METHOD_KERNEL;
    work->progress = (from - eq->from) / (eq->to - eq->from);
    int verdict = kernel_sample(u->route, u->segment->piece, from, to, last, u->k, u->panel);
    if (verdict != PANEL_DONE)
        return verdict;
    const cplx zero = whole_series ? u->panel->centre : 0;
    verdict =
        u->method == METHOD_EXPONENT
            ? exponent_fit(work->tables, u->panel, u->integrals)
            : dyson_fit(work, u->panel, zero, whole_series ? MOST_LOCAL_TERMS : u->sums.terms, u->series);
    if (verdict != PANEL_DONE)
        return verdict;
    if (whole_series) {
        dyson_collapse(u->series);
        u->x_start = -u->panel->half;
    }
    return report_on_panel(u, zero, from, to) && finish_panel(u) ? PANEL_DONE : PANEL_FAILED;
}

/* U is 0: the envelopes stay as they are. */
static bool follow_uniform(run *u, double from, double to)
{
    u->report->result->panels++;
    if (u->method == METHOD_KERNEL) {
        medium m;
        return close_run(u, from) && medium_at(u->route, u->segment->piece, from, &m) &&
               report_through(u->report, u->before, &m, from, to, segment_step(u->segment, from, to));
    }
    if (!u->open && !open_run(u, from))
        return false;
    while (report_next(u->report) < to)
        if (!report_at(u, NULL, equation_x(u->route->eq, report_next(u->report)), u->k))
            return false;
    return true;
}

static bool follow(run *u, double from, double to)
{
    const route *r = u->route;
    if (segment_is_uniform(r, u->segment))
        return follow_uniform(u, from, to);
    return (u->open || open_run(u, from)) &&
           mesh_cover(r->work, r->eq, &(mesh){attempt_panel, u, KERNEL_ULPS}, from, to);
}

static bool cross_joint(run *u, size_t index)
{
    joint j;
    if (!route_joint(u->route, index, &j))
        return false;
    if (!j.coefficients_jump && !j.state_jumps)
        return true;
    if (!close_run(u, u->segment->from))
        return false;
    product_cross(u->before, &j);
    return true;
}

/* *gaps moves on to the first gap that is not yet behind. */
static bool cross_segment(run *u, const gap **gaps)
{
    const segment *s = u->segment;
    for (double from = s->from; from < s->to;) {
        while ((*gaps)->to <= from)
            ++*gaps;
        const bool in_gap = (*gaps)->from <= from;
        const double to = smaller(s->to, in_gap ? (*gaps)->to : (*gaps)->from);
        u->report->result->panels += in_gap;
        if (!(in_gap ? close_run(u, from) && gap_cross(u->report, u->before, s, from, to)
                     : follow(u, from, to)))
            return false;
        from = to;
    }
    return true;
}

bool carry_by_kernel(report *p, const gap *gaps, product *t)
{
    const route *r = p->route;
    const problem *asked = r->eq->problem;
    const int n = r->eq->order;
    run u = {.report = p, .route = r, .method = asked->method, .before = t};
    u.sums.terms = u.method == METHOD_DYSON ? asked->terms : 0;
    u.sums.sums = workspace_take(r->work, u.sums.terms + 1, n * n * sizeof(scaled));
    u.exponent = workspace_take(r->work, n * n, sizeof(scaled));
    u.panel = kernel_panel_new(r->work, r->eq);
    if (u.method == METHOD_EXPONENT)
        u.integrals = workspace_take(r->work, n * n, sizeof *u.integrals);
    else
        u.series = dyson_panel_new(r->work, n);
    if (!u.sums.sums || !u.exponent || !u.panel || !(u.integrals || u.series))
        return false;
    p->result->panels = 0;
    for (size_t i = 0; i < r->count; i++) {
        u.segment = &r->segments[i];
        if ((i > 0 && !cross_joint(&u, i)) || !cross_segment(&u, &gaps))
            return false;
    }
    return close_run(&u, r->eq->to);
}
