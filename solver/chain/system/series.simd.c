/* The Neumann series of Z = I + integral of B Z, a column at a time. Each row takes the newest terms of the
 * others, as in the Gauss-Seidel iteration, and the rows go from the last to the first. So one sweep climbs
 * all the way from an unknown's highest derivative to the unknown, as a term of the series for one equation
 * does.
 *
 * A real system takes two columns at once, as the real and the imaginary part. */
#include "solver/chain/system/series.h"

#include "solver/chain/folded.h"
#include "solver/chain/system/envelope.h"
#include "solver/chain/system/sizes.h"

enum { MOST_SWEEPS = 80 }; /* twice what the largest reach needs, beyond one for each state */

/* The series is cut off at this share of the goal, because that error has the same sign in every panel. */
static const double SERIES_SHARE = 1.0 / 64;

/* Growth by e^g shows as entries of about cosh g, which is less by so much in the logarithm. */
static const double HIDDEN_GROWTH = 0.5;

/* What is known of the series of one column. Its terms are measured twice: against the natural size of each
 * state, and as they stand, against the largest so far. */
typedef struct {
    double last[2], largest;
    double remainder; /* relative to either */
    double total;     /* of the terms in natural sizes, which sets the rounding error */
} progress;

typedef struct {
    const draft *draft;
    const nodal_matrix *matrix;
    fundamental_matrix *out;
    nodal *terms, *slopes; /* for each row: the last term, and the derivative of the sum */
    cvec *totals;          /* for each row: the sum of its terms' sizes */
    double *per_gain;      /* 1 / gain, and 0 for 0; with a column of zeros after the last */
    double *series;        /* for each entry: that of its derivative, in moduli */
    double *roundings;     /* for each entry: what its rounding and the end of the series leave */
    double *natural;       /* for each entry: the size against which it is judged */
    double most_total;     /* the largest of any column so far */
} summation;

/* Row i of B times the terms, with the column of B that starts the series on the first sweep. */
INLINE void row_product(const summation *s, int i, bool real, int start, nodal *out)
{
    const nodal_matrix *m = s->matrix;
    const matrix_link *begin = m->links + m->row_start[i], *end = m->links + m->row_start[i + 1];
    for (int first = 0; first < VECTORS; first += BLOCK) {
        cvec sum[BLOCK] = {0};
        for (const matrix_link *l = begin; l < end; l++) {
            UNROLLED
            for (int k = 0; k < BLOCK; k++) {
                cvec z = nodal_get(&s->terms[l->column], first + k);
                if (start >= 0)
                    z = cvec_add(z, cvec_all(CMPLX(l->column == start, real && l->column == start + 1)));
                sum[k] = real ? cvec_add(sum[k], cvec_scale(z, get(l->values->re, first + k)))
                              : cvec_multiply_add(nodal_get(l->values, first + k), z, sum[k]);
            }
        }
        UNROLLED
        for (int k = 0; k < BLOCK; k++)
            nodal_set(out, first + k, sum[k]);
    }
}

/* `sizes` gets the largest term of each of the two columns, in natural sizes and as it stands. */
INLINE void sweep(const summation *s, int column, bool real, bool first, double (*sizes)[2])
{
    const int n = s->matrix->size;
    const double *per_gain = s->per_gain + n * column;
    cvec natural = cvec_all(0), plain = cvec_all(0);
    for (int i = n - 1 - s->matrix->forced; i >= 0; i--) {
        nodal slope, parts;
        if (per_gain[i] == 0 && (!real || per_gain[i + n] == 0))
            continue;
        row_product(s, i, real, first ? column : -1, &slope);
        EACH_VECTOR (v)
            nodal_set(&s->slopes[i], v, cvec_add(nodal_get(&s->slopes[i], v), nodal_get(&slope, v)));
        fold(slope.re, parts.re);
        fold(slope.im, parts.im);
        apply_to_two(&s->draft->tables->integral[1], &parts, true, &s->terms[i]);
        cvec size = cvec_all(0);
        EACH_VECTOR (v) {
            const cvec z = nodal_get(&s->terms[i], v);
            size = (cvec){vec_max(size.re, real ? vec_abs(z.re) : cvec_norm1(z)),
                          real ? vec_max(size.im, vec_abs(z.im)) : size.im};
        }
        s->totals[i] = cvec_add(s->totals[i], size);
        natural.re = vec_max(natural.re, size.re * per_gain[i]);
        plain.re = vec_max(plain.re, size.re);
        if (real) {
            natural.im = vec_max(natural.im, size.im * per_gain[i + n]);
            plain.im = vec_max(plain.im, size.im);
        }
    }
    for (int k = 0; k < 1 + real; k++) {
        sizes[k][0] = vec_largest(k ? natural.im : natural.re);
        sizes[k][1] = vec_largest(k ? plain.im : plain.re);
    }
}

/* Whether what is left is small enough. The terms fall ever faster. */
static inline bool note_sweep(progress *p, const double *sizes, double enough)
{
    p->largest = larger(sizes[1], p->largest);
    p->total += sizes[0];
    p->remainder = 0;
    for (int k = 0; k < 2; k++) {
        if (sizes[k] != 0)
            p->remainder =
                larger(p->remainder, sizes[k] * smaller(sizes[k] / p->last[k], 1) / (k ? p->largest : 1));
        p->last[k] = sizes[k];
    }
    return p->remainder <= enough + DBL_EPSILON / 4 * p->total;
}

static void store_entry(const summation *s, int i, int column, int part, const nodal *sum,
                        const nodal *series, const progress *p)
{
    const chebyshev *t = s->draft->tables;
    const bool real = s->matrix->real;
    const int k = i + s->matrix->size * column;
    const nodal *slope = &s->slopes[i];
    nodal *values = &s->out->values[k];
    EACH_VECTOR (v) {
        const cvec z = nodal_get(sum, v), c = nodal_get(series, v);
        nodal_set(values, v, (cvec){(part ? z.im : z.re) + (double)(i == column), real ? (vec){0} : z.im});
        set(s->series + (size_t)k * NODES, v, !real ? cvec_norm1(c) : part ? c.im : c.re);
    }
    for (int end = 0; end < 2; end++)
        s->out->ends[end][k] =
            (i == column) + (real ? stream_dot(t->at_end[1][end], part ? slope->im : slope->re)
                                  : nodal_dot(t->at_end[1][end], slope));
    s->out->sizes[k] = larger(nodal_size(values), i == column);
    s->natural[k] = smaller(s->matrix->gains[k], p->largest);
    s->roundings[k] = DBL_EPSILON * (vec_largest(part ? s->totals[i].im : s->totals[i].re) + (i == column)) +
                      p->remainder * s->natural[k];
}

/* Sums this column, and in a real system the next too. False if the terms grow too large or do not fall. */
INLINE bool sum_columns(summation *s, int column, bool real)
{
    const int n = s->matrix->size, members = real && column + 1 < n ? 2 : 1;
    const double enough = SERIES_SHARE * s->draft->goal, most_total = exp(2 * s->draft->reach + 1);
    progress p[2] = {{.largest = !(s->matrix->forced && column == n - 1)},
                     {.largest = !(s->matrix->forced && column == n - 2)}};
    memset(s->terms, 0, 2 * (size_t)n * sizeof *s->terms);
    memset(s->totals, 0, n * sizeof *s->totals);
    bool done = false;
    for (int count = 0; !done; count++) {
        double sizes[2][2];
        if (count == 0)
            sweep(s, column, real, true, sizes);
        else
            sweep(s, column, real, false, sizes);
        done = note_sweep(&p[0], sizes[0], enough);
        done &= !real || note_sweep(&p[1], sizes[1], enough);
        s->most_total = larger(s->most_total, larger(p[0].total, p[1].total));
        if (count == MOST_SWEEPS + n || !(s->most_total <= most_total))
            return false;
    }
    for (int i = 0; i < n; i++) {
        nodal sum, series;
        SIMD(nodal_integral)(s->draft->tables, 1, &s->slopes[i], &sum);
        SIMD(nodal_series)(s->draft->tables, &s->slopes[i], false, &series);
        for (int part = 0; part < members; part++)
            store_entry(s, i, column + part, part, &sum, &series, &p[part]);
    }
    s->out->growth_error = larger(s->out->growth_error, larger(p[0].remainder, p[1].remainder));
    return true;
}

static bool take_room(summation *s)
{
    workspace *work = s->draft->work;
    fundamental_matrix *out = s->out;
    const size_t n = (size_t)s->matrix->size, entries = n * n;
    out->values = workspace_take(work, entries + 2 * n + (entries + 1) / 2 + n, sizeof(nodal));
    out->ends[0] = workspace_take(work, entries + n, 2 * sizeof(cplx) + 5 * sizeof(double));
    if (!out->values || !out->ends[0])
        return false;
    s->terms = out->values + entries;
    s->slopes = s->terms + n;
    s->totals = (cvec *)(s->slopes + n);
    s->series = (double *)(s->slopes + 2 * n);
    out->ends[1] = out->ends[0] + entries;
    out->sizes = (double *)(out->ends[1] + entries);
    out->errors = out->sizes + entries;
    s->roundings = out->errors + entries;
    s->natural = s->roundings + entries;
    s->per_gain = s->natural + entries;
    out->growth_error = 0;
    return true;
}

/* Solutions that grow cost digits twice, in the series and in telling the modes apart. Those that only
 * oscillate cost them once, and may go twice as far. */
static double room_found(const summation *s)
{
    const int n = s->matrix->size;
    double largest = 1;
    for (int k = 0; k < n * (n - s->matrix->forced); k++)
        largest = larger(s->out->sizes[k] * s->per_gain[k], largest);
    const double radius = larger(s->matrix->radius, log1p(s->most_total) - HIDDEN_GROWTH);
    return s->draft->reach / larger(radius / 2, smaller(log(largest) + HIDDEN_GROWTH, radius));
}

/* Every error acts as a source in its row, and spreads from there as a solution does. */
static verdict judge(const summation *s)
{
    const nodal_matrix *m = s->matrix;
    const int n = m->size;
    double *sources = s->per_gain, *spread = s->natural;
    envelope all = {0};
    sizes_multiply(n, m->errors, s->out->sizes, sources);
    for (int k = 0; k < n * n; k++) {
        const double *series = s->series + (size_t)k * NODES;
        const double rounding = 2 * (1 + m->radius) * s->roundings[k];
        envelope_add(&all, series,
                     TAIL_PER_ERROR * s->draft->goal * s->natural[k] + TAIL_PER_BOOKED * sources[k] +
                         rounding);
        sources[k] += series_tail(series) / TAIL_PER_ERROR + s->roundings[k];
        spread[k] = smaller(s->out->sizes[k], m->gains[k]);
    }
    sizes_multiply(n, spread, sources, s->out->errors);
    s->out->growth_error += DBL_EPSILON * (0.25 + m->radius);
    return envelope_judge(s->draft->tables, &all);
}

verdict SIMD(series_solve)(const draft *d, const nodal_matrix *m, fundamental_matrix *out)
{
    const int n = m->size;
    if (!(m->radius <= 2 * d->reach))
        return (verdict){TOO_LONG, INFINITY, 2 * d->reach / m->radius};
    summation s = {.draft = d, .matrix = m, .out = out};
    if (!take_room(&s))
        return (verdict){.outcome = FAILED};
    sizes_gains(n, m->sizes, larger(m->radius, 1), m->gains);
    for (int k = 0; k < n * (n + 1); k++)
        s.per_gain[k] = k < n * n && m->gains[k] > 0 ? 1 / larger(m->gains[k], DBL_MIN) : 0;
    for (int column = 0; column < n; column += 1 + m->real) {
        if (!workspace_spend(d->work, n + 0.1 * m->row_start[n]))
            return (verdict){.outcome = FAILED};
        if (!(m->real ? sum_columns(&s, column, true) : sum_columns(&s, column, false)))
            return (verdict){TOO_LONG, INFINITY, NARROWER};
    }
    const double room = room_found(&s);
    if (!(room >= 1))
        return (verdict){TOO_LONG, INFINITY, room};
    verdict result = judge(&s);
    result.room = room;
    return result;
}
