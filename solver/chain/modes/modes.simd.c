/* From factors to modes: a single root is a mode as it stands, and a larger cluster is a slow equation. */
#include "solver/chain/modes/modes.h"

#include "solver/base/roots.h"
#include "solver/chain/modes/clusters.h"
#include "solver/chain/modes/factor.h"
#include "solver/chain/modes/slow.h"
#include "solver/chain/spectral.h"

/* Roots within this many times the square root of their size may be one multiple root: see modes_by_factors.
 */
static const double MULTIPLE_ROOT_WIDENING = 6;

verdict SIMD(modes_of_slow_panel)(draft *d, panel *p)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order;
    slow_solutions s;
    s.top = d->scratch;
    const verdict result = SIMD(slow_solve)(d, e, 0, &s);
    interior_draft inside;
    if (result.outcome != ACCEPTED)
        return result;
    if (!interior_start(d, p, 1, false, &inside))
        return (verdict){.outcome = FAILED};
    for (int c = 0; c < n + has_term(e, n); c++) {
        for (int j = 0; j < n; j++) {
            state_of(p, n, c, 0)[j] = s.ends[0][j + n * c];
            state_of(p, n, c, 1)[j] = s.ends[1][j + n * c];
            p->state_error[j + n * c] = s.state_error[j + n * c];
        }
        for (int j = 0; inside.interior && j < d->rows; j++)
            SIMD(slow_row)(d->tables, e, &s, c, j, &inside.rows[c * d->rows + j]);
    }
    for (int c = 0; c < n; c++) {
        p->growth[c] = 0;
        p->growth_error[c] = s.growth_error;
    }
    if (inside.interior)
        inside.clusters[0] = (cluster){0, n, false, NULL};
    p->kind = PANEL_SLOW;
    return result;
}

typedef struct {
    draft *draft;
    panel *panel;
    interior_draft inside;
    grouping grouping;
    right_factor factors[MAX_ORDER];
    nodal *rates;         /* one a group: its shift or corrected root */
    nodal *rows, *top;    /* room for whichever factor is being finished */
    int first[MAX_ORDER]; /* each group's first mode */
} assembly;

/* Lays the factors out in the draft's scratch memory, each with its value at the centre in all nodes. */
static void start_factors(assembly *a)
{
    const draft *d = a->draft;
    const int n = d->sampled.order;
    nodal *next = d->scratch;
    a->rates = next;
    a->top = a->rates + n;
    a->rows = a->top + n + 1;
    next = a->rows + (n + 1) * n;
    for (int i = 0, first = 0; i < a->grouping.count; i++) {
        const root_group *g = &a->grouping.groups[i];
        right_factor *f = &a->factors[i];
        const int m = g->count;
        a->first[i] = first;
        first += m;
        if (g->mirror)
            continue;
        f->own.order = m;
        f->own.present = (1U << m) - 1;
        f->own.real = g->real;
        f->own.b = next;
        f->gain = next + m + 1;
        next += m + 2;
        f->shift = g->shifted ? &a->rates[i] : NULL;
        f->rows = a->rows;
        f->scale = norm1(g->mean);
        f->gap = g->gap;
        nodal_fill(&a->rates[i], g->shifted ? g->mean : 0);
        cplx q[MAX_ORDER];
        group_polynomial(g, g->shifted ? g->mean : 0, q);
        for (int l = 0; l < m; l++)
            nodal_fill(&f->own.b[l], q[l]);
    }
}

static void set_rate(const assembly *a, int i, const nodal *rate, double growth_error)
{
    const cluster c = {a->first[i], a->grouping.groups[i].count, a->grouping.groups[i].mirror, rate};
    const cplx growth = rate ? nodal_dot(a->draft->tables->weight, rate) : 0;
    enter_cluster(a->panel, &a->inside, i, c, growth, growth_error);
}

static verdict finish_root(assembly *a, int i)
{
    const draft *d = a->draft;
    const right_factor *f = &a->factors[i];
    const int n = d->sampled.order, mode = a->first[i];
    double growth_error = 0;
    nodal_scale(&f->own.b[0], -1, &a->rates[i]);
    const verdict result = SIMD(rate_judge)(d, &a->rates[i], &f->own, &growth_error);
    set_rate(a, i, &a->rates[i], growth_error + f->own.error[0]);
    for (int j = 0; j < n; j++) {
        for (int end = 0; end < 2; end++)
            state_of(a->panel, n, mode, end)[j] = j ? nodal_dot(d->tables->at_end[0][end], &f->rows[j]) : 1;
        a->panel->state_error[j + n * mode] = j ? f->row_error[j] : DBL_EPSILON;
        if (a->inside.interior && j < d->rows)
            a->inside.rows[mode * d->rows + j] = f->rows[j];
    }
    return result;
}

/* The ends of a cluster's modes, and of the particular solution if it is this cluster's: rows times
 * solutions. */
static void set_cluster_ends(const assembly *a, int i, const slow_solutions *s)
{
    const right_factor *f = &a->factors[i];
    const int n = a->draft->sampled.order, m = f->own.order;
    for (int j = 0; j < n; j++) {
        cplx row[2][MAX_ORDER];
        for (int l = 0; l < m; l++)
            for (int end = 0; end < 2; end++) /* extrapolation would not give a 1 exactly */
                row[end][l] = !f->shift && j < m
                                  ? l == j
                                  : nodal_dot(a->draft->tables->at_end[0][end], &f->rows[j * m + l]);
        for (int c = 0; c < m + has_term(&f->own, m); c++) {
            const int mode = c < m ? a->first[i] + c : n;
            cplx state[2] = {0, 0};
            double error = 0;
            for (int l = 0; l < m; l++) {
                const cplx left = s->ends[0][l + m * c], right = s->ends[1][l + m * c];
                state[0] += row[0][l] * left;
                state[1] += row[1][l] * right;
                error += larger(norm1(row[0][l]), norm1(row[1][l])) * s->state_error[l + m * c] +
                         f->row_error[j * m + l] * larger(norm1(left), norm1(right));
            }
            state_of(a->panel, n, mode, 0)[j] = state[0];
            state_of(a->panel, n, mode, 1)[j] = state[1];
            a->panel->state_error[j + n * mode] = error;
        }
    }
}

static void set_cluster_interior(const assembly *a, int i, const slow_solutions *s)
{
    const draft *d = a->draft;
    const right_factor *f = &a->factors[i];
    const int m = f->own.order;
    for (int c = 0; c < m + has_term(&f->own, m); c++) {
        nodal *rows = a->inside.rows + (c < m ? a->first[i] + c : d->sampled.order) * d->rows;
        for (int j = 0; j < d->rows; j++)
            nodal_fill(&rows[j], 0);
        for (int l = 0; l < m && l < d->rows; l++) {
            nodal derivative;
            SIMD(slow_row)(d->tables, &f->own, s, c, l, &derivative);
            for (int j = l; j < d->rows; j++)
                nodal_add_product(&rows[j], &f->rows[j * m + l], &derivative);
        }
    }
}

static void add_source(const assembly *a, int m, const nodal *extra, const double *error)
{
    const draft *d = a->draft;
    const int n = d->sampled.order;
    for (int j = m; j < n; j++) {
        for (int end = 0; end < 2; end++)
            a->panel->forced[end * n + j] += nodal_dot(d->tables->at_end[0][end], &extra[j]);
        a->panel->state_error[n * n + j] += error[j];
        if (!a->inside.interior || j >= d->rows)
            continue;
        nodal *row = &a->inside.rows[n * d->rows + j];
        EACH_VECTOR (v)
            nodal_set(row, v, cvec_add(nodal_get(row, v), nodal_get(&extra[j], v)));
    }
}

static verdict finish_cluster(assembly *a, int i)
{
    const draft *d = a->draft;
    right_factor *f = &a->factors[i];
    const bool forced = a->grouping.groups[i].forced;
    nodal extra[MAX_ORDER + 1];
    double extra_error[MAX_ORDER + 1], growth_error = 0;
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    if (f->shift)
        result = SIMD(rate_judge)(d, f->shift, &f->own, &growth_error);
    else if (forced)
        result = SIMD(factor_source)(d, f, extra, extra_error);
    slow_solutions s;
    s.top = a->top;
    if (result.outcome == ACCEPTED)
        result = combined(result, SIMD(slow_solve)(d, &f->own, f->shift ? f->scale : 0, &s));
    if (result.outcome != ACCEPTED)
        return result;
    set_rate(a, i, f->shift, growth_error + s.growth_error);
    set_cluster_ends(a, i, &s);
    if (a->inside.interior)
        set_cluster_interior(a, i, &s);
    if (forced)
        add_source(a, f->own.order, extra, extra_error);
    return result;
}

static void finish_mirror(assembly *a, int i)
{
    nodal_conjugate(&a->rates[i - 1], &a->rates[i]);
    set_rate(a, i, &a->rates[i], a->panel->growth_error[a->first[i] - 1]);
    mirror_modes(a->draft, a->panel, &a->inside, a->first[i], a->grouping.groups[i].count);
}

/* Two clusters must stay apart all over the panel. Nor may one gain much on the other and then lose it again:
 * an error made at the turn would grow more than the errors at the ends account for. `second` NULL stands for
 * the particular solution. */
static bool keep_apart(const draft *d, const nodal *first, const nodal *second)
{
    vec nearest = vec_all(INFINITY), gained = {0}, lost = {0};
    EACH_VECTOR (v) {
        const cvec gap = cvec_subtract(nodal_get(first, v), second ? nodal_get(second, v) : cvec_all(0));
        nearest = vec_min(nearest, cvec_norm1(gap));
        gained += get(d->tables->weight, v) * vec_max(gap.re, (vec){0});
        lost += get(d->tables->weight, v) * vec_max(-gap.re, (vec){0});
    }
    return vec_smallest(nearest) >= least_gap(d) / 4 &&
           smaller(vec_sum(gained), vec_sum(lost)) <= MOST_REGAINED;
}

static bool all_apart(const assembly *a)
{
    const draft *d = a->draft;
    const bool forced = has_term(&d->sampled, d->sampled.order);
    for (int i = 0; i < a->grouping.count; i++) {
        if (forced && !a->grouping.groups[i].forced && !keep_apart(d, &a->rates[i], NULL))
            return false;
        for (int j = 0; j < i; j++)
            if (!keep_apart(d, &a->rates[i], &a->rates[j]))
                return false;
    }
    return true;
}

static bool is_single(const root_group *g)
{
    return g->count == 1 && !g->forced;
}

/* Everything that is cheap to find wrong, for all clusters, before any is corrected. */
static verdict track_factors(assembly *a)
{
    const draft *d = a->draft;
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    for (int i = 0; i < a->grouping.count && result.outcome == ACCEPTED; i++) {
        const root_group *g = &a->grouping.groups[i];
        right_factor *f = &a->factors[i];
        if (g->mirror)
            continue;
        const double room = g->shifted ? room_near_peak(d, g->mean) : INFINITY;
        if (room < 1)
            return (verdict){TOO_LONG, INFINITY, room};
        result = combined(result, SIMD(factor_track)(d, f));
        /* A shifted factor is judged later: much of its spread may go with the shift's derivative. */
        if (result.outcome == ACCEPTED && !is_single(g) && !f->shift &&
            root_radius(&f->own) > HOPELESS_REACH * d->reach)
            return (verdict){TOO_LONG, INFINITY, SIMD(slow_room)(d, &f->own)};
    }
    return result;
}

static verdict assemble(assembly *a)
{
    draft *d = a->draft;
    start_factors(a);
    verdict result = track_factors(a);
    if (result.outcome != ACCEPTED)
        return result;
    result.stretch = INFINITY;
    if (!interior_start(d, a->panel, a->grouping.count, true, &a->inside))
        return (verdict){.outcome = FAILED};
    bool needs_particular = has_term(&d->sampled, d->sampled.order);
    for (int i = 0; i < a->grouping.count && result.outcome == ACCEPTED; i++) {
        const root_group *g = &a->grouping.groups[i];
        needs_particular = needs_particular && !g->forced;
        if (g->mirror) {
            finish_mirror(a, i);
            continue;
        }
        result = combined(result, SIMD(factor_correct)(d, &a->factors[i]));
        if (result.outcome == ACCEPTED)
            result = combined(result, is_single(g) ? finish_root(a, i) : finish_cluster(a, i));
    }
    if (result.outcome != ACCEPTED)
        return result;
    if (!all_apart(a))
        return unresolved(WELL_NARROWER);
    a->panel->kind = a->grouping.count == 1 && d->sampled.order > 1 ? PANEL_SLOW : PANEL_FAST;
    return needs_particular ? combined(result, SIMD(particular_without_slow_modes)(d, a->panel)) : result;
}

/* The roots at the node next to the centre. Also sets the absent coefficients, for loops that read them all.
 */
static bool find_roots(draft *d, cplx *roots)
{
    const nodal_equation *e = &d->sampled;
    cplx b[MAX_ORDER];
    for (int m = 0; m < e->order; m++) {
        if (!has_term(e, m))
            nodal_fill(&e->b[m], 0);
        b[m] = CMPLX(e->b[m].re[HALF - 1], e->b[m].im[HALF - 1]);
        roots[m] = d->has_roots ? d->roots[m] * d->half : 0;
    }
    d->has_roots = roots_find(e->order, b, d->has_roots, roots);
    const cplx per_length = 1 / d->half;
    for (int m = 0; m < e->order; m++)
        d->roots[m] = roots[m] * per_length;
    return d->has_roots;
}

static verdict try_grouping(assembly *a)
{
    const root_group *only = &a->grouping.groups[0];
    if (a->grouping.count == 1 && (only->forced || (a->draft->sampled.order > 1 && !only->shifted)))
        return (verdict){TOO_LONG, INFINITY, 0};
    return assemble(a);
}

verdict SIMD(modes_by_factors)(draft *d, panel *p)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order;
    cplx roots[MAX_ORDER];
    if (!find_roots(d, roots))
        return unresolved(NARROWER * MUCH_NARROWER);
    assembly a;
    a.draft = d;
    a.panel = p;
    group_roots(n, roots, least_gap(d), 0, e->real, has_term(e, n), &a.grouping);
    const int usual_count = a.grouping.count;
    const verdict usual = try_grouping(&a);
    if (usual.outcome == UNRESOLVED) {
        /* (D - k(x))^2 has one double mode, yet its polynomial's roots are 2 sqrt|k'| apart. */
        group_roots(n, roots, least_gap(d), MULTIPLE_ROOT_WIDENING, e->real, has_term(e, n), &a.grouping);
    } else if (usual.outcome == TOO_LONG && n > 2 && !d->piece->constant) {
        /* A narrower panel would only merge more clusters. */
        group_roots(n, roots, CLOSE_SHARE * least_gap(d), 0, e->real, has_term(e, n), &a.grouping);
    }
    if (a.grouping.count == usual_count)
        return usual;
    const verdict other = try_grouping(&a);
    return other.outcome == ACCEPTED || other.outcome == FAILED ? other : usual;
}
