#include "solver/chain/system/interaction.h"

#include "solver/base/perron.h"
#include "solver/chain/system/algebra.h"
#include "solver/chain/system/envelope.h"
#include "solver/chain/system/sizes.h"

/* The couplings turn at the difference of two roots, which the nodes follow only up to about twice this
 * radius. The picture pays if the couplings' own radius is below that share. Both were chosen by experiment.
 */
static const double MOST_RADIUS = 3.5, WEAK_SHARE = 0.5;

/* A diagonal with no larger real part changes no size by more than a quarter. */
static const double MOST_GROWTH = 0.1;

static const nodal *diagonal_of(const nodal_matrix *m, int i)
{
    for (const matrix_link *l = m->links + m->row_start[i]; l < m->links + m->row_start[i + 1]; l++)
        if (l->column == i)
            return l->values;
    return NULL;
}

/* Sets the sizes and the radius of the couplings. False if the picture is of no use. */
static bool measure_couplings(const nodal_matrix *m, nodal_matrix *couplings)
{
    const int n = m->size;
    for (int i = 0; i < n; i++)
        if (diagonal_of(m, i) && stream_size(diagonal_of(m, i)->re) > MOST_GROWTH)
            return false;
    for (int k = 0; k < n * n; k++)
        couplings->sizes[k] = m->sizes[k];
    for (int i = 0; i < n; i++)
        couplings->sizes[i + n * i] = 0;
    couplings->radius = matrix_typical_root(n, couplings->sizes);
    return couplings->radius < WEAK_SHARE * m->radius;
}

/* exp(integral of the diagonal), and its reciprocal. */
static void find_phase(const chebyshev *t, const nodal *diagonal, nodal *forth, nodal *back)
{
    if (!diagonal) {
        nodal_fill(forth, 1);
        nodal_fill(back, 1);
        return;
    }
    SIMD(nodal_integral)(t, 1, diagonal, forth);
    const bool grows = stream_size(forth->re) > 0;
    for (int v = 0; v < VECTORS; v++) {
        const vec_pair turn = SLEEF(sincos, u35)(get(forth->im, v));
        const vec size = grows ? SLEEF(exp, u10)(get(forth->re, v)) : vec_all(1);
        nodal_set(forth, v, cvec_scale((cvec){turn.y, turn.x}, size));
        nodal_set(back, v, cvec_scale((cvec){turn.y, -turn.x}, 1 / size));
    }
}

static void turn_couplings(const nodal_matrix *m, const nodal *forth, const nodal *back, nodal *values,
                           nodal_matrix *couplings)
{
    int count = couplings->row_start[0] = 0;
    for (int i = 0; i < m->size; couplings->row_start[++i] = count)
        for (const matrix_link *l = m->links + m->row_start[i]; l < m->links + m->row_start[i + 1]; l++) {
            if (l->column == i)
                continue;
            nodal_multiply(l->values, &forth[l->column], &values[count]);
            nodal_multiply(&values[count], &back[i], &values[count]);
            couplings->links[count] = (matrix_link){&values[count], l->column};
            count++;
        }
}

/* Takes the solutions back. Where they will be sampled, the nodes must resolve them in this picture too. */
static verdict turn_back(const draft *d, const nodal_matrix *m, const nodal *forth, fundamental_matrix *out)
{
    const int n = m->size;
    envelope all = {0};
    for (int i = 0; i < n; i++) {
        const nodal *diagonal = diagonal_of(m, i);
        const cplx ends[2] = {diagonal ? cexp(nodal_dot(d->tables->at_end[1][0], diagonal)) : 1,
                              diagonal ? cexp(nodal_dot(d->tables->at_end[1][1], diagonal)) : 1};
        for (int k = i; k < n * n; k += n) {
            out->ends[0][k] *= ends[0];
            out->ends[1][k] *= ends[1];
            out->errors[k] += DBL_EPSILON * (1 + m->radius) * out->sizes[k];
            if (!d->wants_interior)
                continue;
            nodal series;
            nodal_multiply(&out->values[k], &forth[i], &out->values[k]);
            nodal_merged_series(d->tables, &out->values[k], false, &series);
            envelope_add(&all, series.re, d->goal * larger(out->sizes[k], m->gains[k]) + 4 * out->errors[k]);
            out->errors[k] += series_tail(series.re);
        }
    }
    out->growth_error += DBL_EPSILON * m->radius;
    return d->wants_interior ? envelope_judge(d->tables, &all) : (verdict){ACCEPTED, INFINITY, INFINITY};
}

verdict SIMD(slow_system_solve)(const draft *d, const nodal_matrix *m, fundamental_matrix *out)
{
    const size_t n = (size_t)m->size, count = (size_t)m->row_start[n];
    if (m->real || !(m->radius <= smaller(MOST_RADIUS, 2 * d->reach)))
        return SIMD(series_solve)(d, m, out);
    nodal_matrix couplings = *m;
    couplings.passed_over = 0;
    couplings.links = workspace_take(d->work, n * n + 1, sizeof(matrix_link) + sizeof(double) + sizeof(int));
    if (!couplings.links)
        return (verdict){.outcome = FAILED};
    couplings.sizes = (double *)(couplings.links + n * n);
    couplings.row_start = (int *)(couplings.sizes + n * n);
    if (!measure_couplings(m, &couplings))
        return SIMD(series_solve)(d, m, out);
    nodal *forth = workspace_take(d->work, 2 * n + count, sizeof *forth);
    if (!forth)
        return (verdict){.outcome = FAILED};
    for (size_t i = 0; i < n; i++)
        find_phase(d->tables, diagonal_of(m, (int)i), &forth[i], &forth[n + i]);
    turn_couplings(m, forth, forth + n, forth + 2 * n, &couplings);
    verdict result = SIMD(series_solve)(d, &couplings, out);
    result.room = smaller(result.room, 2 * d->reach / m->radius);
    return result.outcome == ACCEPTED ? combined(result, turn_back(d, m, forth, out)) : result;
}
