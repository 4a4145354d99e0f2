/* Forcing beside fast modes. The operator is (a left factor) times (the factor of the small roots), and all
 * roots of the left factor are large. So it has a solution g that varies as slowly as the forcing, which the
 * same defect correction finds, and what is left is a slow equation forced by g. */
#include "solver/chain/modes/factor.h"
#include "solver/chain/spectral.h"

enum { MOST_CORRECTIONS = 30 };

/* A pass has stalled if its change is above this share of the one before. Chosen by experiment. */
static const double STALLED_RATIO = 0.7;

/* extra[m] is g. Fills in the higher ones, and leaves in *defect what is missing from the forcing. */
static void find_defect(const draft *d, const right_factor *f, nodal *extra, double *error,
                        double noise_floor, nodal *defect)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order, m = f->own.order;
    SIMD(nodal_smooth)(d->tables, &extra[m], e->real, noise_floor);
    for (int j = m; j < n; j++) {
        const double cut = DBL_EPSILON * nodal_size(&extra[j]);
        SIMD(nodal_derivative)(d->tables, &extra[j], e->real, cut, &extra[j + 1]);
        error[j] = 2 * cut;
        if (m > 0)
            nodal_add_product(&extra[j + 1], &f->rows[j * m + m - 1], &extra[m]);
    }
    *defect = extra[n];
    for (int j = n - 1; j >= m; j--)
        if (has_term(e, j))
            nodal_add_product(defect, &e->b[j], &extra[j]);
    EACH_VECTOR (v)
        nodal_set(defect, v, cvec_subtract(nodal_get(&e->b[n], v), nodal_get(defect, v)));
}

/* Whether g is resolved. Without slow modes it is the solution itself, and nothing integrates its tail away.
 */
static verdict judge_source(const draft *d, nodal_equation *own, double inherited)
{
    const int m = own->order;
    nodal series;
    nodal_merged_series(d->tables, &own->b[m], own->real, &series);
    const double tail = series_tail(series.re);
    const double allowed = (4 * d->goal + 2 * DBL_EPSILON) * own->size[m] + 4 * inherited + 2 * own->error[m];
    own->tail[m] = tail;
    own->error[m] += m > 0 ? tail / TAIL_PER_ERROR : tail;
    return (verdict){tail <= allowed ? ACCEPTED : UNRESOLVED,
                     SIMD(series_stretch)(d->tables, series.re, own->size[m], allowed), INFINITY};
}

verdict SIMD(factor_source)(const draft *d, right_factor *f, nodal *extra, double *extra_error)
{
    const nodal_equation *e = &d->sampled;
    nodal_equation *own = &f->own;
    const int n = e->order, m = own->order;
    nodal *g = &extra[m], defect, step;
    nodal_fill(g, 0);
    nodal_add_product(g, &e->b[n], f->gain);
    const double size = nodal_size(g), gain = nodal_mean_size(d->tables, f->gain);
    const double noise_floor = (e->error[n] + e->error[m] * size) * gain + DBL_EPSILON * size;
    const double enough = d->goal * size + 2 * noise_floor;
    double last = INFINITY;
    for (int pass = 0;; pass++) {
        find_defect(d, f, extra, extra_error, noise_floor, &defect);
        nodal_fill(&step, 0);
        nodal_add_product(&step, &defect, f->gain);
        const double change =
            m > 0 ? nodal_mean_size(d->tables, &step) + nodal_size(&step) / f->gap : nodal_size(&step);
        const bool stalled = pass == MOST_CORRECTIONS || (pass > 1 && !(change < STALLED_RATIO * last));
        if (change <= enough || (stalled && change <= 16 * enough)) {
            own->error[m] = noise_floor + change;
            break;
        }
        if (stalled)
            return unresolved(NARROWER);
        EACH_VECTOR (v)
            nodal_set(g, v, cvec_add(nodal_get(g, v), nodal_get(&step, v)));
        last = change;
    }
    /* The defect excites the fast modes by itself over their roots. */
    if (m < n)
        extra_error[n - 1] += (nodal_size(&step) + noise_floor) / (gain * f->gap);
    own->present |= 1U << m;
    own->b[m] = *g;
    own->size[m] = nodal_size(g);
    return judge_source(d, own, (e->tail[n] + e->tail[m] * size) * gain);
}

verdict SIMD(particular_without_slow_modes)(const draft *d, panel *p)
{
    const nodal_equation *e = &d->sampled;
    const int n = e->order;
    nodal gain, g, *extra = d->scratch;
    EACH_VECTOR (v)
        nodal_set(&gain, v, cvec_reciprocal(nodal_get(&e->b[0], v)));
    right_factor none;
    none.own = (nodal_equation){.real = e->real, .b = &g};
    none.gain = &gain;
    none.gap = larger(pow(nodal_size(&gain), -1.0 / n), 1);
    double error[MAX_ORDER + 1];
    const verdict result = SIMD(factor_source)(d, &none, extra, error);
    if (result.outcome != ACCEPTED)
        return result;
    for (int j = 0; j < n; j++) {
        for (int end = 0; end < 2; end++)
            p->forced[end * n + j] = nodal_dot(d->tables->at_end[0][end], &extra[j]);
        p->state_error[n * n + j] = error[j] + (j ? 0 : none.own.error[0]);
        if (p->interior && j < d->rows)
            p->interior->rows[n * d->rows + j] = extra[j];
    }
    return result;
}
