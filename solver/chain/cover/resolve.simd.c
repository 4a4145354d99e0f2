/* When is a panel narrow enough for its coefficients? When each one's series has decayed, or has reached the
 * formula's own rounding noise, or when what is left cannot affect the solution. Interval bounds add what
 * falls between the nodes. Whatever is let pass on any of these grounds is booked as an error. */
#include "solver/base/perron.h"
#include "solver/chain/cover/booking.h"
#include "solver/chain/modes/slow.h"
#include "solver/chain/spectral.h"

/* A flat tail below this share of the coefficient is likely to be noise, and worth an estimate of that. So is
 * any tail after this many failures. */
static const double LIKELY_NOISE = 1e-5;
enum { FAILURES_BEFORE_NOISE = 2 };

/* The shares of a panel's goal that an unresolved coefficient and an unresolved forcing may use up, and the
 * share of the path below which a panel is narrow enough for the second. */
static const double COEFFICIENT_SHARE = 0.1, FORCING_SHARE = 1e-3, NARROW_SHARE = 1e-6;

/* Errors below this are within a few roundings of underflow. */
static const double UNDERFLOWING = 1e-290;

/* The narrowest panel: in roundings of its place, or, at 0, as a share of the path or of 1. A huge
 * domain usually stands for an infinite one, and its features are no larger for that. */
static const double LEAST_ROUNDINGS = 16, LEAST_SHARE = 0x1p-100;

/* The widest sliver beside an integrable singularity: as a share of its place, where narrower panels would
 * have little but the rounding of x, or of the piece or 1. */
static const double SLIVER_OF_PLACE = 1e-8, SLIVER_SHARE = 1e-14;

/* Multiplies an entry by a power of half, and makes sure that its imaginary part is set. */
static inline void scale_entry(const sampling *s, int m, cplx factor, bool sampled_real)
{
    nodal *b = &s->entries.b[m];
    if (sampled_real)
        EACH_VECTOR (v)
            nodal_set(b, v, cvec_scale(cvec_all(factor), get(b->re, v)));
    else
        nodal_scale(b, factor, b);
    s->entries.unit[m] = norm1(factor);
    s->entries.size[m] = nodal_size(b);
}

/* However small its roots are, a solution changes over no more than the whole path. */
static void measure_system(sampling *s)
{
    draft *d = s->draft;
    nodal_matrix *matrix = &d->system;
    for (int m = 0; m < s->entries.count; m++) {
        matrix->sizes[place_of(d, m).row + matrix->size * place_of(d, m).column] = s->entries.size[m];
        s->entries.seen[m] = larger(s->entries.size[m], s->entries.seen[m]);
    }
    matrix->real = d->sampled.real;
    s->radius = matrix->radius = matrix_typical_root(matrix->size, matrix->sizes);
    d->radius_seen = larger(s->radius, d->radius_seen);
    const double least = smaller(s->width / 2 / (d->equation->to - d->equation->from), 1);
    sizes_gains(matrix->size, matrix->sizes, larger(s->radius, larger(least, DBL_EPSILON)), matrix->gains);
}

static inline void clear_entry(const sampling *s, int m)
{
    const entry_table *t = &s->entries;
    t->size[m] = t->error[m] = t->tail[m] = t->unresolved[m] = t->unit[m] = t->hidden[m] = t->truncation[m] =
        0;
    t->flat[m] = t->noisy[m] = false;
}

static void change_variable(sampling *s, bool sampled_real)
{
    draft *d = s->draft;
    const int n = d->sampled.order;
    d->sampled.real = sampled_real && cimag(d->half) == 0;
    if (d->equation->system) {
        for (int m = 0; m < s->entries.count; m++) {
            clear_entry(s, m);
            scale_entry(s, m, d->half, sampled_real);
        }
        measure_system(s);
        return;
    }
    cplx power[MAX_ORDER + 1];
    power[1] = d->half;
    for (int p = 2; p <= n; p++)
        power[p] = power[p - 1] * d->half;
    for (int m = 0; m <= n; m++) {
        clear_entry(s, m);
        if (has_term(&d->sampled, m))
            scale_entry(s, m, power[m < n ? n - m : n], sampled_real);
    }
    s->radius = root_radius(&d->sampled);
}

static void note_forcing(const sampling *s)
{
    draft *d = s->draft;
    const int n = d->sampled.order;
    if (!d->equation->system && has_term(&d->sampled, n) && s->entries.unit[n] > 0 &&
        d->forcing_exponent == 0)
        d->forcing_seen = larger(d->forcing_seen, d->sampled.size[n] / s->entries.unit[n] * s->width);
}

static verdict fill_constants(sampling *s, const cplx *a, const double *noise)
{
    bool real = true;
    for (int m = 0; m < s->entries.count; m++)
        if (has(s, m)) {
            nodal_fill(&s->entries.b[m], a[m]);
            real = real && cimag(a[m]) == 0;
        }
    change_variable(s, real);
    note_forcing(s);
    book_constants(s, noise);
    return (verdict){ACCEPTED, INFINITY, INFINITY};
}

static verdict sample_constant(sampling *s)
{
    const draft *d = s->draft;
    cplx *a = s->entries.values;
    double *noise = s->entries.noise;
    return equation_at(d->equation, d->piece, d->piece->from, a, noise) ? fill_constants(s, a, noise)
                                                                        : (verdict){.outcome = FAILED};
}

/* The state of a system changes at the rate of its largest root. That matters only to the part of an entry
 * that varies, which shows as the distance of its mean from its value at the inner end. */
static void add_moment_errors(sampling *s, double inner_end, double length, const cplx *means, double *errors)
{
    draft *d = s->draft;
    cplx *inner = (cplx *)s->entries.nodal_noise; /* idle here, and larger */
    const bool known = equation_at(d->equation, d->piece, inner_end, inner, NULL);
    fill_constants(s, means, errors); /* for the radius */
    d->account = (error_account){0};
    d->bias = 0;
    for (int m = 0; m < s->entries.count; m++)
        errors[m] += norm1(means[m] - (known ? inner[m] : 0)) * (s->width / length + 2 * s->radius);
}

/* On a sliver that ends in an integrable singularity, the coefficients are replaced by their means. That is
 * right to first order, and leaves out their product with the change of the state across the sliver. */
static bool sample_means(sampling *s, double from, double to)
{
    const draft *d = s->draft;
    const piece *p = d->piece;
    const int n = d->sampled.order, side = p->unbounded[1] && to == p->to;
    const double length = smaller(p->length, larger(fabs(from), 1));
    cplx *a = s->entries.values;
    double *errors = s->entries.noise;
    if (!(side || (p->unbounded[0] && from == p->from)) || d->holds_point ||
        s->width > larger(SLIVER_OF_PLACE * fabs(from), SLIVER_SHARE * length) ||
        !equation_means(d->work, d->equation, p, side, s->width, a, errors))
        return false;
    if (d->equation->system) {
        add_moment_errors(s, side ? from : to, length, a, errors);
    } else {
        for (int m = 0; m <= n; m++)
            errors[m] += norm1(a[m]) * s->width * (1 / length + (m != n - 1) * norm1(a[n - 1]));
    }
    fill_constants(s, a, errors);
    return true;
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
    if (d->equation->system) /* small beside the state, and beside what the entry is elsewhere */
        return error * larger(system_effect(d, m), larger(d->radius_seen, 1) / s->entries.seen[m]) <=
               (m < s->first_forcing ? COEFFICIENT_SHARE
                                     : FORCING_SHARE * (s->width < NARROW_SHARE * length)) *
                   d->goal;
    double effect = error / s->entries.unit[m] * s->width;
    if (m == n && d->forcing_exponent != 0)
        return log2(error) + d->forcing_exponent < level_after(d, s->width) - NEGLIGIBLE_BITS;
    if (m == n)
        return s->width < NARROW_SHARE * length && effect <= FORCING_SHARE * d->goal * d->forcing_seen;
    for (int p = m + 1; p < n; p++)
        effect *= length;
    return effect <= COEFFICIENT_SHARE * d->goal;
}

/* The mean noise of entry m with the rounding of the nodes' places, if that explains its tail; otherwise 0.
 */
static double noise_behind(sampling *s, int m, double tail)
{
    const draft *d = s->draft;
    double(*noise)[NODES] = s->entries.nodal_noise, total = 0, mean = 0;
    if (!s->has_nodal_noise)
        equation_noise(d->equation, d->piece, s->along, noise);
    s->has_nodal_noise = true;
    for (int i = 0; i < NODES; i++) {
        total += noise[m][i] * s->entries.unit[m];
        mean += noise[m][i] * s->entries.unit[m] * d->tables->weight[i] / 2;
    }
    if (is_scaled_up(s, m))
        return tail <= 2 * faint_noise(d) ? faint_noise(d) : 0;
    return isfinite(total) && tail <= 2 * total / NODES ? mean : 0;
}

/* A formula that cancels may be little more than its roundings, a staircase, whose steps must not be resolved
 * one by one. This is the cheap look that any flat tail gets. */
static bool may_be_a_staircase(sampling *s, int m, double tail)
{
    const draft *d = s->draft;
    if (tail > 2 * d->bounds.noise[m] * s->entries.unit[m])
        return false;
    equation_mean_noise(d->equation, d->piece, s->along, s->entries.noise);
    return tail <= 2 * noise_of(s, m);
}

/* Sets the tail and truncation of entry m. False if its series is not resolved. */
static bool resolve_series(sampling *s, int m, double allowed, double *stretch)
{
    const chebyshev *t = s->draft->tables;
    nodal series;
    nodal_merged_series(t, &s->entries.b[m], s->draft->sampled.real, &series);
    const double size = s->entries.size[m], tail = series_tail(series.re);
    const bool decaying = series_decays(series.re);
    s->entries.tail[m] = tail;
    s->entries.truncation[m] = decaying ? tail / TAIL_PER_ERROR : tail;
    s->entries.flat[m] = !decaying;
    /* Of a system's many entries, one always has noise that is just below what is allowed. */
    const bool in_noise = s->draft->equation->system && !decaying && tail <= allowed;
    *stretch = SIMD(series_stretch)(t, series.re, size, in_noise ? larger(allowed, 8 * tail) : allowed);
    if (tail <= allowed)
        return true;
    if (is_harmless(s, m, 4 * tail) || s->last_resort) {
        s->entries.truncation[m] += 3 * tail;
        *stretch = 3;
        return true;
    }
    const double noise =
        !decaying && (tail < LIKELY_NOISE * size || s->suspects_noise || may_be_a_staircase(s, m, tail))
            ? noise_behind(s, m, tail)
            : 0;
    if (!(noise > 0))
        return false;
    s->entries.truncation[m] = larger(tail, smaller(noise, 8 * tail));
    s->entries.noisy[m] = true;
    *stretch = SIMD(series_stretch)(t, series.re, size, 8 * tail);
    s->draft->noisy = true;
    return true;
}

/* Sets what each entry may hide. False if that is too much. A ripple in the forcing may be in resonance, and
 * then its effect grows with the phase as that of a coefficient does, so all entries have the same goal. It
 * is stricter than that for a tail, which oscillates and counts only in part. */
static bool resolve_hidden(sampling *s, double from, double to)
{
    const draft *d = s->draft;
    const double goal = larger(d->goal / larger(s->radius, 1), 2 * DBL_EPSILON);
    equation_hidden(d->equation, d->piece, from, to, s->entries.hidden);
    for (int m = 0; m < s->entries.count; m++) {
        const bool scaled_up = is_scaled_up(s, m);
        s->entries.hidden[m] = has(s, m) && !(scaled_up && s->entries.hidden[m] < FAINT)
                                   ? s->entries.hidden[m] * s->entries.unit[m]
                                   : 0;
        if (s->entries.hidden[m] <= goal * s->entries.size[m] && !(scaled_up && s->entries.hidden[m] > 0))
            continue;
        if ((scaled_up || !is_harmless(s, m, s->entries.hidden[m])) && !s->last_resort)
            return false;
        s->entries.hidden[m] = smaller(s->entries.hidden[m], 1);
    }
    return true;
}

static verdict resolve(sampling *s, double from, double to)
{
    draft *d = s->draft;
    /* A relative error in a coefficient is one in the phase, so fast panels need more, down to rounding. */
    const double relative_goal = larger(TAIL_PER_ERROR * d->goal / larger(s->radius, 1), 2 * DBL_EPSILON);
    note_forcing(s);
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    for (int m = 0; m < s->entries.count; m++) {
        const double goal = m < s->first_forcing ? relative_goal : larger(d->goal, 2 * DBL_EPSILON);
        double stretch = INFINITY;
        if (has(s, m) && (!d->equation->system || equation_entry_varies(d->piece, m)) &&
            !resolve_series(s, m, goal * s->entries.size[m], &stretch))
            return unresolved(stretch);
        result.stretch = smaller(result.stretch, stretch);
    }
    if (d->equation->may_hide && !(s->width < d->bounds.plain_width) && !resolve_hidden(s, from, to))
        return unresolved(MUCH_NARROWER);
    book_samples(s, from, to);
    return result;
}

/* Samples the forcing again with an exponent, if it is faint and the solution is expected to be so too. */
static sampled sample_faint_forcing(const sampling *s, sampled kind)
{
    draft *d = s->draft;
    const int n = d->sampled.order;
    if (d->equation->system || !has_term(&d->sampled, n) || !is_low(level_after(d, s->width)))
        return kind;
    nodal *f = &d->sampled.b[n], wide;
    double exponent;
    if ((kind == SAMPLED_REAL ? stream_size(f->re) : nodal_size(f)) >= FAINT ||
        !equation_sample_faint_forcing(d->equation, d->piece, s->along, &wide, &exponent))
        return kind;
    *f = wide;
    d->forcing_exponent = exponent;
    if (kind == SAMPLED_COMPLEX || stream_size(wide.im) == 0)
        return kind;
    for (int m = 0; m < n; m++) /* only now is there an imaginary part */
        EACH_VECTOR (v)
            set(d->sampled.b[m].im, v, (vec){0});
    return SAMPLED_COMPLEX;
}

static verdict not_finite(const sampling *s, double along)
{
    fault *f = &s->draft->work->fault;
    fault_set(f, FAULT_SINGULAR_COEFFICIENT, NULL,
              "A coefficient is infinite, undefined or beyond the range of a double here. If the point is "
              "singular, make it an end of the domain. If a wall has overflowed, make that end infinite.");
    f->has_x = true;
    f->x = equation_x(s->draft->equation, along);
    return (verdict){.outcome = FAILED};
}

verdict SIMD(draft_sample)(draft *d, double from, double to, int failures)
{
    sampling s;
    s.draft = d;
    s.entries = d->entries;
    if (!d->equation->system) {
        s.entries.size = d->sampled.size;
        s.entries.error = d->sampled.error;
        s.entries.tail = d->sampled.tail;
    }
    s.present = d->equation->system ? ~0U : d->sampled.present;
    s.first_forcing = first_forcing(d->equation);
    s.has_nodal_noise = false;
    s.width = to - from;
    d->account = (error_account){0};
    d->forcing_exponent = d->bias = 0;
    d->forcing_underflows = false;
    if (d->piece->constant) {
        const verdict result = sample_constant(&s);
        return result.outcome == FAILED ? not_finite(&s, d->piece->from) : result;
    }
    if ((d->piece->unbounded[0] || d->piece->unbounded[1]) && sample_means(&s, from, to))
        return (verdict){ACCEPTED, 3, INFINITY};
    const equation *eq = d->equation;
    s.suspects_noise = failures > FAILURES_BEFORE_NOISE || d->noisy;
    d->noisy = false;
    s.last_resort = s.width <= LEAST_ROUNDINGS * DBL_EPSILON * larger(fabs(from), fabs(to)) ||
                    (from <= 0 && to >= 0 && s.width <= LEAST_SHARE * smaller(eq->to - eq->from, 1));
    /* Each node is measured from its nearer end, so that no rounding is common to all. */
    for (int v = 0; v < HALF_VECTORS; v++) {
        const vec inward = (1 + get(d->tables->node, v)) * (s.width / 2);
        set(s.along, v, from + inward);
        set(s.along, HALF_VECTORS + v, to - inward);
    }
    const sampled kind = equation_sample(eq, d->piece, s.along, d->entries.b);
    if (kind == SAMPLED_NOT_FINITE)
        return s.last_resort ? not_finite(&s, from) : unresolved(WELL_NARROWER);
    change_variable(&s, sample_faint_forcing(&s, kind) == SAMPLED_REAL);
    return resolve(&s, from, to);
}
