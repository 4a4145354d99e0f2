/* Follows a factor of the characteristic polynomial from the centre of the panel to every node. */
#include "solver/chain/modes/factor.h"
#include "solver/chain/spectral.h"

/* Newton's method converges within QUICK_PASSES unless noise holds it up, which is then looked into. */
enum { QUICK_PASSES = 6, MOST_TRACKING_PASSES = 24 };

/* A relative step that is small enough to stop at: the root of a rounding. */
static const double LAST_STEP = 1e-8;

/* A first step above this share of the gap may lead to the wrong root. */
static const double SAFE_STEP = 0.3;

/* Where the roots' error is above HUGE_ROOT_ERROR, a crossing is looked for in the gain, whose relative tail
 * is then above CROSSING_TAIL. Both were chosen by experiment. */
static const double HUGE_ROOT_ERROR = 1e-6, CROSSING_TAIL = 1e-3;

/* How errors in the coefficients show in the factor, and its sizes. */
static void inherit_errors(const nodal_equation *e, right_factor *f)
{
    const int n = e->order, m = f->own.order;
    f->scale = 0;
    for (int l = 0; l < m; l++) {
        f->own.size[l] = nodal_size(&f->own.b[l]);
        f->scale = larger(f->scale, m == 1 ? f->own.size[l] : pow(f->own.size[l], 1.0 / (m - l)));
    }
    f->scale += f->shift ? nodal_size(f->shift) : 0;
    /* Node by node, because a root and its gain can each vary severalfold, in opposite senses. */
    for (int l = 0; l < m; l++) {
        vec error = {0}, tail = {0};
        for (int v = 0; v < VECTORS; v++) {
            const cvec root = nodal_get(f->shift ? f->shift : &f->own.b[0], v);
            const vec scale =
                m == 1 || f->shift ? vec_sqrt(root.re * root.re + root.im * root.im) : vec_all(f->scale);
            vec error_here = vec_all(DBL_EPSILON), tail_here = {0};
            for (int j = n - 1; j >= l; j--) {
                error_here = error_here * scale + e->error[j];
                tail_here = tail_here * scale + e->tail[j];
            }
            const vec gain = cvec_norm1(nodal_get(f->gain, v));
            error += error_here * gain;
            tail += tail_here * gain;
        }
        f->own.error[l] = vec_sum(error) / NODES;
        f->own.tail[l] = vec_sum(tail) / NODES;
    }
}

/* One step for the polynomial. Returns its size as a change of the roots, in a cluster of the width `unit`.
 */
static double track_step(const draft *d, right_factor *f, double unit)
{
    nodal step[MAX_ORDER];
    SIMD(factor_step)(d, f, false, step);
    if (f->shift)
        SIMD(factor_recentre)(f);
    double size = 0;
    for (int l = 0; l < f->own.order; l++)
        size = size / unit + nodal_size(&step[l]);
    return size;
}

static void copy_outwards(nodal *f, int node)
{
    for (int i = node; i < NODES; i += HALF) {
        f->re[i - 1] = f->re[i];
        f->im[i - 1] = f->im[i];
    }
}

/* Where roots move by more than their distance, Newton's method from the centre's values would find the wrong
 * ones. Then each node starts from its inner neighbour. */
static void track_outwards(const draft *d, right_factor *f, double unit)
{
    for (int node = HALF - 1; node > 0; node--) {
        for (int l = 0; l < f->own.order; l++)
            copy_outwards(&f->own.b[l], node);
        if (f->shift)
            copy_outwards(f->shift, node);
        track_step(d, f, unit);
        track_step(d, f, unit);
    }
}

/* Roots that cross between the nodes are smooth. Their corrections are not, but huge roots round those away.
 */
static bool hides_a_crossing(const draft *d, const right_factor *f)
{
    if (DBL_EPSILON * f->scale + f->own.error[f->own.order - 1] < HUGE_ROOT_ERROR)
        return false;
    nodal series;
    nodal_merged_series(d->tables, f->gain, false, &series);
    return series_tail(series.re) > CROSSING_TAIL * nodal_size(f->gain);
}

verdict SIMD(factor_track)(const draft *d, right_factor *f)
{
    const nodal_equation *e = &d->sampled;
    const int m = f->own.order;
    const double unit = smaller(f->gap, larger(f->scale, 1));
    for (int pass = 0;; pass++) {
        if (pass == MOST_TRACKING_PASSES)
            return unresolved(WELL_NARROWER);
        const double size = track_step(d, f, unit);
        /* The next step would be about this one squared over the gap, and the correction makes more. */
        if (size <= LAST_STEP * unit || m == e->order)
            break;
        if (pass == 0 && e->order > 2 && !(size < SAFE_STEP * f->gap))
            track_outwards(d, f, unit);
        if (pass < QUICK_PASSES)
            continue;
        inherit_errors(e, f);
        double error = 0;
        for (int l = 0; l < m; l++)
            error = error / unit + f->own.error[l];
        if (size <= 16 * error)
            break;
    }
    inherit_errors(e, f);
    if (hides_a_crossing(d, f))
        return unresolved(MUCH_NARROWER);
    if (m > 1)
        return (verdict){ACCEPTED, INFINITY, INFINITY};
    return SIMD(rate_judge)(d, &f->own.b[0], &f->own, NULL);
}

verdict SIMD(rate_judge)(const draft *d, const nodal *rate, const nodal_equation *errors,
                         double *growth_error)
{
    nodal series;
    nodal_merged_series(d->tables, rate, errors->real, &series);
    const int last = errors->order - 1;
    const double size = nodal_size(rate), tail = series_tail(series.re);
    const double allowed = TAIL_PER_ERROR * d->goal * smaller(size, 1) + DBL_EPSILON * size +
                           2 * errors->error[last] + 4 * errors->tail[last];
    if (growth_error)
        *growth_error = tail / TAIL_PER_ERROR + DBL_EPSILON * size;
    return (verdict){tail <= allowed ? ACCEPTED : UNRESOLVED,
                     SIMD(series_stretch)(d->tables, series.re, size, allowed), INFINITY};
}
