/* When is a panel narrow enough for its coefficients? When each one's series has decayed, or has reached the
 * formula's own rounding noise, or when what is left cannot affect the solution. Interval bounds add what
 * falls between the nodes. */
#include "solver/chain/draft.h"
#include "solver/chain/modes/slow.h"
#include "solver/chain/spectral.h"

/* A series still decays if its tail is below this share of its level 8 degrees earlier. */
static const double DECAYING = 0.05;

/* A flat tail below this share of the coefficient is likely to be noise, and worth an estimate of that. So is
 * any tail after this many failures. */
static const double LIKELY_NOISE = 1e-5;
enum { FAILURES_BEFORE_NOISE = 2 };

/* The shares of a panel's goal that an unresolved coefficient and an unresolved forcing may use up, and the
 * share of the path below which a panel is narrow enough for the second. */
static const double COEFFICIENT_SHARE = 0.1, FORCING_SHARE = 1e-3, NARROW_SHARE = 1e-6;

/* Errors below this are within a few roundings of underflow. */
static const double UNDERFLOWING = 1e-290;

/* The narrowest panel: in roundings of its place, or, at 0, as a share of the path. */
static const double LEAST_ROUNDINGS = 16, LEAST_SHARE = 0x1p-100;

typedef struct {
    alignas(64) double along[NODES];
    double noise[MAX_ORDER + 1][NODES];
    double hidden[MAX_ORDER + 1];
    double unit[MAX_ORDER + 1]; /* |b_m / a_m| */
    draft *draft;
    double width;
    bool has_noise;
    bool suspects_noise; /* even in a tail as large as the coefficient */
    bool last_resort;    /* the panel cannot get narrower */
} sampling;

/* Multiplies by the powers of half, and makes sure that imaginary parts are set. */
static void change_variable(sampling *s, bool sampled_real)
{
    draft *d = s->draft;
    nodal_equation *e = &d->sampled;
    const int n = e->order;
    e->real = sampled_real && cimag(d->half) == 0;
    cplx power[MAX_ORDER + 1];
    power[0] = 1;
    for (int p = 1; p <= n; p++)
        power[p] = power[p - 1] * d->half;
    for (int m = 0; m <= n; m++) {
        e->size[m] = e->error[m] = e->tail[m] = 0;
        s->unit[m] = 0;
        if (!has_term(e, m))
            continue;
        const cplx factor = power[m < n ? n - m : n];
        nodal *b = &e->b[m];
        if (sampled_real)
            EACH_VECTOR (v)
                nodal_set(b, v, cvec_scale(cvec_all(factor), get(b->re, v)));
        else
            nodal_scale(b, factor, b);
        s->unit[m] = norm1(factor);
        e->size[m] = nodal_size(b);
    }
}

static verdict sample_constant(sampling *s)
{
    draft *d = s->draft;
    nodal_equation *e = &d->sampled;
    cplx a[MAX_ORDER + 1];
    double noise[MAX_ORDER + 1];
    if (!equation_at(d->equation, d->piece, d->piece->from, a, noise))
        return (verdict){.outcome = FAILED};
    bool real = true;
    for (int m = 0; m <= e->order; m++)
        if (has_term(e, m)) {
            nodal_fill(&e->b[m], a[m]);
            real = real && cimag(a[m]) == 0;
        }
    change_variable(s, real);
    for (int m = 0; m <= e->order; m++)
        if (has_term(e, m))
            e->error[m] = larger(noise[m] * s->unit[m], DBL_EPSILON * e->size[m]);
    return (verdict){ACCEPTED, INFINITY, INFINITY};
}

/* An error in a_m changes y^(n-1) by error x width x y^(m), and y^(m) is at most about y^(n-1) times the
 * length of the path to the power n - 1 - m. The forcing has no such scale but its own integral, and only
 * very narrow panels are excused by that, so that a small tail of it keeps its relative accuracy. */
static bool is_harmless(const sampling *s, int m, double error)
{
    const draft *d = s->draft;
    const int n = d->sampled.order;
    const double length = d->equation->to - d->equation->from;
    if (error < UNDERFLOWING)
        return true;
    double effect = error / s->unit[m] * s->width;
    if (m == n)
        return s->width < NARROW_SHARE * length && effect <= FORCING_SHARE * d->goal * d->forcing_seen;
    for (int p = m + 1; p < n; p++)
        effect *= length;
    return effect <= COEFFICIENT_SHARE * d->goal;
}

/* The mean of the rounding errors of entry m, if they explain a tail of this size; otherwise 0. */
static double noise_behind(sampling *s, int m, double tail)
{
    const draft *d = s->draft;
    if (!s->has_noise)
        equation_noise(d->equation, d->piece, s->along, s->noise);
    s->has_noise = true;
    double total = 0, mean = 0;
    for (int i = 0; i < NODES; i++) {
        total += s->noise[m][i] * s->unit[m];
        mean += s->noise[m][i] * s->unit[m] * d->tables->weight[i] / 2;
    }
    return isfinite(total) && tail <= 2 * total / NODES ? mean : 0;
}

/* Sets the error and tail of entry m. False if it is not resolved. */
static bool resolve_entry(sampling *s, int m, double relative_goal, double *stretch)
{
    nodal_equation *e = &s->draft->sampled;
    const chebyshev *t = s->draft->tables;
    nodal series;
    nodal_merged_series(t, &e->b[m], e->real, &series);
    const double size = e->size[m], tail = series_tail(series.re), allowed = relative_goal * size;
    const double hidden = s->hidden[m] * s->unit[m];
    const bool decaying = tail < DECAYING * series_level(series.re, NODES - 8);
    e->tail[m] = tail;
    e->error[m] =
        (DBL_EPSILON + s->draft->piece->jump_error) * size + (decaying ? tail / TAIL_PER_ERROR : tail);
    if (!(hidden <= allowed)) {
        if (!is_harmless(s, m, hidden) && !s->last_resort) {
            *stretch = MUCH_NARROWER;
            return false;
        }
        e->error[m] += smaller(hidden, 1);
    }
    *stretch = SIMD(series_stretch)(t, series.re, size, allowed);
    if (tail <= allowed)
        return true;
    if (is_harmless(s, m, 4 * tail) || s->last_resort) {
        e->error[m] += 3 * tail;
        *stretch = 3;
        return true;
    }
    const double noise =
        !decaying && (tail < LIKELY_NOISE * size || s->suspects_noise) ? noise_behind(s, m, tail) : 0;
    if (noise > 0) {
        e->error[m] = larger(e->error[m], smaller(noise, 8 * tail));
        *stretch = SIMD(series_stretch)(t, series.re, size, 8 * tail);
        s->draft->noisy = true;
    }
    return noise > 0;
}

static verdict resolve(sampling *s)
{
    draft *d = s->draft;
    const nodal_equation *e = &d->sampled;
    const int n = e->order;
    /* A relative error in a coefficient is one in the phase, so fast panels need more, down to rounding. */
    const double phase = larger(root_radius(e), 1);
    const double relative_goal = larger(TAIL_PER_ERROR * d->goal / phase, 2 * DBL_EPSILON);
    if (has_term(e, n) && s->unit[n] > 0)
        d->forcing_seen = larger(d->forcing_seen, e->size[n] / s->unit[n] * s->width);
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    for (int m = 0; m <= n; m++) {
        double stretch = INFINITY;
        if (has_term(e, m) &&
            !resolve_entry(s, m, m < n ? relative_goal : larger(d->goal, 2 * DBL_EPSILON), &stretch))
            return unresolved(stretch);
        result.stretch = smaller(result.stretch, stretch);
    }
    return result;
}

static verdict not_finite(const sampling *s, double along)
{
    fault *f = &s->draft->work->fault;
    fault_set(f, FAULT_SINGULAR_COEFFICIENT, NULL,
              "A coefficient is infinite, undefined or beyond the range of a double here. End the domain "
              "before this point, or go round it on a complex path.");
    f->has_x = true;
    f->x = equation_x(s->draft->equation, along);
    return (verdict){.outcome = FAILED};
}

verdict SIMD(draft_sample)(draft *d, double from, double to, int failures)
{
    sampling s;
    s.draft = d;
    if (d->piece->constant) {
        const verdict result = sample_constant(&s);
        return result.outcome == FAILED ? not_finite(&s, d->piece->from) : result;
    }
    const equation *eq = d->equation;
    s.width = to - from;
    s.suspects_noise = failures > FAILURES_BEFORE_NOISE || d->noisy;
    d->noisy = false;
    s.has_noise = false;
    s.last_resort = s.width <= LEAST_ROUNDINGS * DBL_EPSILON * larger(fabs(from), fabs(to)) ||
                    (from <= 0 && to >= 0 && s.width <= LEAST_SHARE * (eq->to - eq->from));
    /* Each node is measured from its nearer end, so that no rounding is common to all. */
    for (int v = 0; v < HALF_VECTORS; v++) {
        const vec inward = (1 + get(d->tables->node, v)) * (s.width / 2);
        set(s.along, v, from + inward);
        set(s.along, HALF_VECTORS + v, to - inward);
    }
    const sampled kind = equation_sample(eq, d->piece, s.along, d->sampled.b);
    if (kind == SAMPLED_NOT_FINITE)
        return s.last_resort ? not_finite(&s, from) : unresolved(WELL_NARROWER);
    if (eq->may_hide)
        equation_hidden(eq, d->piece, from, to, s.hidden);
    else
        for (int m = 0; m <= eq->order; m++)
            s.hidden[m] = 0;
    change_variable(&s, kind == SAMPLED_REAL);
    return resolve(&s);
}
