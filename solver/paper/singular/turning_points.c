/* The discriminant is fitted on panels, and a panel is cut until its fit proves that it holds no zero, or
 * that it is monotone or convex, so that bracketing finds them all. Looking for changes of sign alone would
 * miss close pairs, tangencies and complex coefficients. */
#include "solver/paper/singular/turning_points.h"

#include "solver/base/list.h"
#include "solver/paper/path/interpolant.h"
#include "solver/paper/path/mesh.h"
#include "solver/paper/singular/discriminant.h"

enum { NARROWEST_ULPS = 16 }; /* the narrowest panel, in roundings of its place */

/* The safety factor wherever a distance or a value is compared with its error. */
static const double MARGIN = 4;

/* Two finds are one if the discriminant vanishes at the first three multiples of this share of the way
 * between them. It is no simple fraction, so that evenly spaced zeros do not pass for one. */
static const double PROBE_SHARE = 0.27;

/* A series cannot change sign if its other terms sum to less than its constant term. These shares of that
 * term leave a margin for the error of the fit, which each derivative amplifies. */
static const double MONOTONE_SHARE = 0.99, CONVEX_SHARE = 0.9;

/* The rest are chosen by experiment. */
static const double RESOLVED = 1e-10;     /* the tail of a fit, over its size */
static const double LOG_RESOLVED = 1e-8;  /* the tail of a fit of the logarithm */
static const double CLEAR_OF_ZERO = 1e-5; /* the largest relative error at which the logarithm is trusted */
static const double ZOOM = 1e-5; /* the share of a convex panel, round its extreme, that is fitted anew */
static const double NEAR_ZERO = 0.25;     /* on the narrowest panel, of the change across it */
static const double STRETCH_SHARE = 0.05; /* of the path: anything wider is no point */

typedef struct {
    const route *route;
    const segment *segment;
    turning_point_list *list;
    mesh mesh;
    cplx k[MAX_ORDER];
    bool warm;
} search;

static bool joins_last(const search *s, double from, bool *joins)
{
    const turning_point *last = &s->list->items[s->list->count - 1];
    *joins = from - last->to <= MARGIN * mesh_narrowest(s->route->eq, NARROWEST_ULPS, from);
    if (*joins || last->to < s->segment->from)
        return true;
    *joins = true;
    for (int part = 1; part < 4 && *joins; part++) {
        discriminant d;
        if (!discriminant_at(s->route, s->segment, last->to + PROBE_SHARE * part * (from - last->to), &d))
            return false;
        *joins = norm1(d.value) <= MARGIN * d.error;
    }
    return true;
}

/* Finds come in ascending order, and those that rounding cannot tell apart are one. */
static bool record(search *s, turning_point found)
{
    turning_point_list *list = s->list;
    bool joins = false;
    if (list->count > 0 && !joins_last(s, found.from, &joins))
        return false;
    if (joins) {
        turning_point *last = &list->items[list->count - 1];
        last->to = larger(last->to, found.to);
        last->stretch |= found.stretch;
        last->jump &= found.jump;
        return true;
    }
    turning_point *items = list_extend(s->route->work, list->items, list->count, &list->room, sizeof *items);
    if (!items)
        return false;
    list->items = items;
    found.error = INFINITY;
    list->items[list->count++] = found;
    return true;
}

static bool record_between(search *s, double from, double to)
{
    return record(s, (turning_point){.from = from, .to = to});
}

/* Offers a place to the latest turning point, if it lies there. */
static void refine_place(search *s, double place, double error)
{
    turning_point *last = s->list->count ? &s->list->items[s->list->count - 1] : NULL;
    if (last && place >= last->from && place <= last->to && error < last->error) {
        last->place = place;
        last->error = error;
    }
}

static bool record_point(search *s, double place, double error)
{
    if (!record_between(s, place, place))
        return false;
    refine_place(s, place, error);
    return true;
}

/* A panel's discriminant, in units of 2^exponent. */
typedef struct {
    interpolant values, logarithm; /* the second, of the modulus */
    double exponent, error;
    double relative_error; /* the largest, each taken relative to its own value */
    int vanishing;
    bool real, hiding;
} fit;

static bool fit_panel(search *s, double from, double to, fit *out)
{
    const route *r = s->route;
    coefficient_panel coefficients;
    discriminant d[NODES];
    if (!mesh_sample(r->work, r->eq, s->segment->piece, from, to, &coefficients))
        return false;
    *out = (fit){.exponent = -INFINITY, .real = true, .hiding = coefficients.hiding};
    for (int place = 0; place < NODES; place++) {
        const int j = node_index(place);
        characteristic c;
        if (!workspace_spend(r->work, 0.2 * r->eq->order) ||
            !mesh_characteristic(r->work, r->eq, s->segment->piece, &coefficients, j, false, &c))
            return false;
        d[j] = discriminant_of(&c, s->warm, s->k);
        s->warm = true;
        out->exponent =
            larger(out->exponent, d[j].exponent + logb(norm1(d[j].value) + d[j].error + DBL_TRUE_MIN));
    }
    for (int j = 0; j < NODES; j++) {
        out->values.at[j] = times_power_of_two(d[j].value, d[j].exponent - out->exponent);
        out->logarithm.at[j] = log2(modulus(d[j].value)) + (d[j].exponent - out->exponent);
        out->error = larger(out->error, creal(times_power_of_two(d[j].error, d[j].exponent - out->exponent)));
        out->relative_error = larger(out->relative_error, d[j].error / norm1(d[j].value));
        out->vanishing += discriminant_vanishes(d[j]);
        out->real &= d[j].real;
    }
    return true;
}

typedef struct {
    double along;
    cplx value; /* rotated so that the real part is the monotone one */
    double error;
} probe;

static bool probe_at(const search *s, const fit *f, cplx rotation, double along, probe *out)
{
    discriminant d;
    if (!discriminant_at(s->route, s->segment, along, &d))
        return false;
    *out = (probe){along, rotation * times_power_of_two(d.value, d.exponent - f->exponent),
                   creal(times_power_of_two(d.error, d.exponent - f->exponent))};
    return true;
}

static bool is_zero(probe p)
{
    return fabs(creal(p.value)) <= p.error && fabs(cimag(p.value)) <= MARGIN * p.error;
}

/* The one zero, if any, where the real part of rotation * discriminant is monotone: false position, with
 * bisection whenever that has not halved the bracket. */
static bool bracket(search *s, const fit *f, cplx rotation, double from, double to)
{
    probe low, high, inner;
    if (!probe_at(s, f, rotation, from, &low) || !probe_at(s, f, rotation, to, &high))
        return false;
    if (is_zero(low) || is_zero(high))
        return record_between(s, is_zero(low) ? from : to, is_zero(high) ? to : from);
    if ((creal(low.value) > 0) == (creal(high.value) > 0))
        return true;
    for (double before = INFINITY;;) {
        const double width = high.along - low.along;
        const double share = width < 0.5 * before ? creal(low.value) / creal(low.value - high.value) : 0.5;
        double along = low.along + share * width;
        if (!(along > low.along && along < high.along))
            along = low.along + 0.5 * width;
        /* With no number left between the ends, the imaginary part too must be within reach of 0. */
        if (width <= mesh_narrowest(s->route->eq, 2, along))
            return norm1(low.value) > 2 * norm1(high.value - low.value) + MARGIN * low.error ||
                   record_between(s, low.along, high.along);
        if (!probe_at(s, f, rotation, along, &inner))
            return false;
        if (fabs(creal(inner.value)) <= inner.error)
            return !is_zero(inner) ||
                   record_point(s, along, inner.error * width / norm1(high.value - low.value));
        *((creal(inner.value) > 0) == (creal(low.value) > 0) ? &low : &high) = inner;
        before = width;
    }
}

static void differentiate_series(const cplx *series, cplx *out)
{
    out[NODES - 1] = 0;
    for (int degree = NODES - 1; degree > 0; degree--)
        out[degree - 1] = (degree + 1 < NODES ? out[degree + 1] : 0) + 2 * degree * series[degree];
    out[0] /= 2;
}

/* The sum of all terms but the constant one, which bounds how far the series strays from that. */
static double variation(const cplx *series)
{
    double sum = 0;
    for (int degree = 1; degree < NODES; degree++)
        sum += modulus(series[degree]);
    return sum;
}

/* Where a real, monotone series passes 0, or else the nearer end of [-1, 1]. */
static double series_root(const cplx *series, bool rising)
{
    enum { BISECTIONS = 50 }; /* to a few roundings of 1 */
    double t = 0;
    for (int halvings = 1; halvings <= BISECTIONS; halvings++) {
        double later = 0, latest = 0; /* Clenshaw's recurrence */
        for (int degree = NODES - 1; degree > 0; degree--) {
            const double own = creal(series[degree]) + 2 * t * later - latest;
            latest = later;
            later = own;
        }
        t += ldexp((creal(series[0]) + t * later - latest > 0) == rising ? -1 : 1, -halvings);
    }
    return t;
}

/* A convex discriminant is monotone on each side of its extreme, so each side is bracketed. The middle is
 * fitted again, on its own much smaller scale. An error e moves a double zero by sqrt(e) but the extreme only
 * by about e, so the extreme gives the place of a tangency. */
static bool search_convex(search *s, const fit *f, double from, double to, const cplx *slope,
                          const cplx *curvature)
{
    const double centre = from + (to - from) * (1 + series_root(slope, creal(curvature[0]) > 0)) / 2;
    const double reach =
        larger(ZOOM * (to - from), 0.5 * mesh_narrowest(s->route->eq, NARROWEST_ULPS, centre));
    const double left = larger(centre - reach, from), right = smaller(centre + reach, to);
    if (!bracket(s, f, 1, from, left) || !mesh_cover(s->route->work, s->route->eq, &s->mesh, left, right) ||
        !bracket(s, f, 1, right, to))
        return false;
    refine_place(s, centre,
                 MARGIN * (to - from) * (f->error + interpolant_tail(s->route->work->tables, &f->values)) /
                     norm1(curvature[0]));
    return true;
}

/* A continuous function that changes by as much as itself within a few roundings of x has a zero there. */
static bool search_narrowest(search *s, const fit *f, double from, double to)
{
    double least = INFINITY, spread = 0;
    for (int j = 0; j < NODES; j++) {
        least = smaller(least, norm1(f->values.at[j]));
        spread = larger(spread, norm1(f->values.at[j] - f->values.at[0]));
    }
    return (f->vanishing == 0 && least > NEAR_ZERO * spread) || record_between(s, from, to);
}

static int verdict_of(bool succeeded)
{
    return succeeded ? PANEL_DONE : PANEL_FAILED;
}

static int search_resolved(search *s, const fit *f, double from, double to)
{
    cplx series[NODES], slope[NODES], curvature[NODES];
    interpolant_series(s->route->work->tables, &f->values, 0, series);
    for (int degree = 1; degree < NODES; degree++)
        if (norm1(series[degree]) <= f->error)
            series[degree] = 0;
    if (variation(series) == 0)
        return verdict_of(f->vanishing == 0 || record_between(s, from, to));
    differentiate_series(series, slope);
    if (variation(slope) < MONOTONE_SHARE * modulus(slope[0]))
        return verdict_of(bracket(s, f, conj(slope[0]) / modulus(slope[0]), from, to));
    differentiate_series(slope, curvature);
    if (f->real && variation(curvature) < CONVEX_SHARE * modulus(curvature[0]))
        return verdict_of(search_convex(s, f, from, to, slope, curvature));
    return PANEL_HALVE;
}

static int search_panel(void *context, double from, double to, bool last)
{
    search *s = context;
    const chebyshev *tables = s->route->work->tables;
    fit f;
    if (!fit_panel(s, from, to, &f))
        return PANEL_FAILED;
    if (last)
        return verdict_of(search_narrowest(s, &f, from, to));
    if (f.hiding)
        return PANEL_HALVE;
    if (f.vanishing == NODES)
        return verdict_of(record(
            s, (turning_point){
                   .from = from, .to = to, .stretch = from == s->segment->from && to == s->segment->to}));
    if (f.relative_error < CLEAR_OF_ZERO &&
        interpolant_tail(tables, &f.logarithm) < LOG_RESOLVED + 2 * f.relative_error)
        return PANEL_DONE; /* a zero anywhere near would show in the logarithm */
    if (interpolant_tail(tables, &f.values) > RESOLVED * interpolant_size(&f.values) + f.error)
        return PANEL_HALVE;
    return search_resolved(s, &f, from, to);
}

/* *before is the discriminant at the end of the last segment, and then of this one. */
static bool search_segment(search *s, discriminant *before)
{
    const route *r = s->route;
    const segment *g = s->segment;
    discriminant first;
    if (!discriminant_at(r, g, g->from, &first))
        return false;
    if (discriminant_sign(first) * discriminant_sign(*before) < 0 &&
        !record(s, (turning_point){.from = g->from, .to = g->from, .jump = true}))
        return false;
    *before = first;
    if (segment_is_uniform(r, g) || g->to == g->from)
        return !discriminant_vanishes(first) ||
               record(s, (turning_point){.from = g->from, .to = g->to, .stretch = g->to > g->from});
    return (!discriminant_vanishes(first) || record_point(s, g->from, 0)) &&
           mesh_cover(r->work, r->eq, &s->mesh, g->from, g->to) && discriminant_at(r, g, g->to, before) &&
           (!discriminant_vanishes(*before) || record_point(s, g->to, 0));
}

/* Without a better place, a turning point lies at an end of the path or at 0 if it reaches there, else at its
 * middle. */
static void choose_place(const equation *eq, turning_point *m)
{
    const double width = m->to - m->from, margin = MARGIN * mesh_narrowest(eq, NARROWEST_ULPS, 0);
    m->stretch |= width > STRETCH_SHARE * (eq->to - eq->from);
    if (isinf(m->error)) {
        m->place = m->from + width / 2;
        m->error = width / 2;
    }
    if (m->from == eq->from || m->to == eq->to)
        m->place = m->from == eq->from ? eq->from : eq->to;
    else if (fabs(m->place) <= m->error + margin)
        m->place = 0;
}

bool turning_points_find(const route *r, turning_point_list *out)
{
    *out = (turning_point_list){0};
    search s = {.route = r, .list = out, .mesh = {search_panel, &s, NARROWEST_ULPS}};
    discriminant before = {0};
    for (size_t i = 0; i < r->count && r->eq->order > 1; i++) {
        s.segment = &r->segments[i];
        if (!search_segment(&s, &before))
            return false;
    }
    for (size_t i = 0; i < out->count; i++)
        choose_place(r->eq, &out->items[i]);
    return true;
}
