/* Corrects a factor of the polynomial until it divides the differential operator. */
#include "solver/chain/modes/factor.h"
#include "solver/chain/spectral.h"

enum { MOST_CORRECTIONS = 24 };

/* The goal of the correction at the default tolerance. A looser one counts only once it has stalled. */
static const double TIGHT_GOAL = 3e-14;

/* A pass has stalled if it leaves more than this share of the excess. While the excess is above FAR_EXCESS,
 * it must do twice as well to be worth going on. Both were chosen by experiment. */
static const double STALLED_RATIO = 0.6, FAR_EXCESS = 1e4;

/* Row j + 1 from row j: the derivative of the sum of row[l] v^(l) exp(...), with v^(m) taken from the factor.
 * Noise that a derivative amplifies is no error, for the rows after it are made to fit: only what is chopped
 * from a row sets it apart from the derivative of the row before. */
INLINE void next_row(const draft *d, right_factor *f, int m, int j)
{
    const nodal *row = f->rows + j * m;
    nodal *next = f->rows + (j + 1) * m;
    for (int l = 0; l < m; l++) {
        const bool constant = j == 0 || (!f->shift && j < m);
        const double noise_floor = constant ? 0 : DBL_EPSILON * nodal_size(&row[l]);
        f->row_error[j * m + l] = 2 * noise_floor;
        if (constant)
            nodal_fill(&next[l], 0);
        else
            SIMD(nodal_derivative)(d->tables, &row[l], f->own.real, noise_floor, &next[l]);
        EACH_VECTOR (v) {
            cvec sum = cvec_subtract(nodal_get(&next[l], v),
                                     cvec_multiply(nodal_get(&row[m - 1], v), nodal_get(&f->own.b[l], v)));
            if (l > 0)
                sum = cvec_add(sum, nodal_get(&row[l - 1], v));
            if (m > 1 && f->shift)
                sum = cvec_multiply_add(nodal_get(f->shift, v), nodal_get(&row[l], v), sum);
            nodal_set(&next[l], v, sum);
        }
    }
}

/* The rows, and what is left of the operator when they are put into it. */
INLINE void divide_operator(const draft *d, right_factor *f, int m, nodal *remainder)
{
    const nodal_equation *e = &d->sampled;
    for (int l = 0; l < m; l++) {
        nodal_fill(&f->rows[l], l == 0);
        /* The factor's own noise would rise above what is chopped from the rows, once it is clearly more
         * than a rounding. */
        if (m < e->order && f->own.error[l] > 1.5 * DBL_EPSILON * f->own.size[l])
            SIMD(nodal_smooth)(d->tables, &f->own.b[l], f->own.real, f->own.error[l]);
    }
    for (int j = 0; j < e->order; j++)
        next_row(d, f, m, j);
    for (int l = 0; l < m; l++) {
        remainder[l] = f->rows[e->order * m + l];
        for (int j = e->order - 1; j >= 0; j--)
            if (has_term(e, j))
                nodal_add_product(&remainder[l], &e->b[j], &f->rows[j * m + l]);
    }
}

typedef struct {
    double mean, largest;
} step_size;

/* The rows belong to the factor before its last step, which leaves a defect in the highest derivative alone.
 * The step removes all but the share `left` of its effect on the cluster itself. On the others it acts
 * divided by the gap. */
static void add_last_step(const draft *d, right_factor *f, const step_size *step, double left)
{
    const int n = d->sampled.order, m = f->own.order;
    const double per_step = 1 / (nodal_mean_size(d->tables, f->gain) * f->gap);
    for (int l = 0; l < m; l++) {
        if (m < n) {
            f->row_error[(n - 1) * m + l] += (step[l].largest + f->own.error[l]) * per_step;
            f->own.error[l] += step[l].mean * left;
        }
        f->own.size[l] = nodal_size(&f->own.b[l]);
    }
}

/* How many times those errors are more than the goal and the factor's own errors allow. */
static double excess_of(const right_factor *f, const step_size *step, double left, double goal)
{
    double excess = 0;
    for (int l = f->own.order - 1; l >= 0; l--) {
        goal *= smaller(f->scale, 1);
        if (step[l].largest != 0)
            excess += step[l].mean * left / (goal + 2 * f->own.error[l]) +
                      step[l].largest / (goal * f->gap + 8 * f->own.error[l]);
    }
    return excess;
}

static void correct_once(const draft *d, right_factor *f, step_size *size)
{
    const int m = f->own.order;
    nodal step[MAX_ORDER];
    if (m == 1)
        divide_operator(d, f, 1, step);
    else
        divide_operator(d, f, m, step);
    SIMD(factor_step)(d, f, true, step);
    for (int l = 0; l < m; l++)
        size[l] = (step_size){nodal_mean_size(d->tables, &step[l]), nodal_size(&step[l])};
}

/* The highest row goes as a power of the roots, which can need more nodes than they do. */
static verdict judge_rows(const draft *d, right_factor *f)
{
    const int n = d->sampled.order, m = f->own.order;
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    for (int k = (n - 1) * m; n > 2 && k < n * m; k++) {
        nodal series;
        nodal_merged_series(d->tables, &f->rows[k], f->own.real, &series);
        const double size = nodal_size(&f->rows[k]), tail = series_tail(series.re);
        const double allowed = 4 * d->goal * size + 8 * f->row_error[k];
        result.stretch = smaller(result.stretch, SIMD(series_stretch)(d->tables, series.re, size, allowed));
        if (!(tail <= allowed))
            return unresolved(result.stretch);
        f->row_error[k] += tail;
    }
    return result;
}

/* Slow modes can be very sensitive to a defect in fast ones, so a loose tolerance counts only once the
 * iteration has stalled. */
verdict SIMD(factor_correct)(const draft *d, right_factor *f)
{
    const int n = d->sampled.order, m = f->own.order;
    const double tight = smaller(d->goal, TIGHT_GOAL);
    double last = INFINITY;
    if (f->shift) {
        const double noise_floor = larger(f->own.error[m - 1], DBL_EPSILON * f->scale);
        SIMD(nodal_smooth)(d->tables, f->shift, f->own.real, noise_floor);
    }
    for (int pass = 0; pass < MOST_CORRECTIONS; pass++) {
        step_size step[MAX_ORDER] = {0};
        correct_once(d, f, step);
        const double excess = m < n ? excess_of(f, step, 1, tight) : 0;
        const double left = pass ? smaller(4 * excess / last, 1) : 1;
        const bool stalled =
            pass > 1 && !(excess < (excess > FAR_EXCESS ? STALLED_RATIO / 2 : STALLED_RATIO) * last);
        if (m == n || excess_of(f, step, left, stalled ? d->goal : tight) <= (stalled ? 8 * n : 1)) {
            add_last_step(d, f, step, left);
            return judge_rows(d, f);
        }
        if (stalled)
            break;
        last = excess;
    }
    return unresolved(NARROWER);
}
