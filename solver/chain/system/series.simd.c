/* The Neumann series of Z = I + integral of B Z, a column at a time. Each row takes the newest terms of the
 * others, as in the Gauss-Seidel iteration, and the rows go from the last to the first. So one sweep climbs
 * all the way from an unknown's highest derivative to the unknown, as a term of the series for one equation
 * does. A derivative that nothing else needs is passed over with a double integral.
 *
 * A real system takes two columns at once, as the real and the imaginary part. */
#include "solver/chain/system/series.h"

#include "solver/chain/folded.h"
#include "solver/chain/system/envelope.h"
#include "solver/chain/system/sizes.h"

enum { MOST_SWEEPS = 80 }; /* twice what the largest reach needs, beyond one for each state */

/* The series is cut off at this share of the goal, because that error has the same sign in every panel. */
static const double SERIES_SHARE = 1.0 / 64;

/* Terms that add up to this many times their natural size are far beyond any reach. */
static const double HOPELESS_TOTAL = 1e7;

/* From end to end, what the nodes miss cancels better than to a place inside: T_32 has the integral 1 / 500
 * over the panel, and up to 1 / 32 over a part. */
static const double BETTER_AT_ENDS = 8;

/* Growth by e^g shows as entries of about cosh g, which is less by so much in the logarithm. */
static const double HIDDEN_GROWTH = 0.5;

/* What is known of the series of one column. Its terms are measured twice: against the natural size of each
 * state, and in the user's units, against the largest so far. */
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
    double *spread; /* for each entry: how a source in the state of its column shows in that of its row */
    double cancellation; /* the largest total of any entry so far, over its size */
} summation;

static inline double length_of(const nodal_matrix *m, int i)
{
    return m->lengths ? m->lengths[i] : 1;
}

/* Of a column's first term. The constant state is none of the user's. */
static double first_length(const nodal_matrix *m, int column)
{
    return column < m->size - m->forced ? length_of(m, column) : 0;
}

/* Entry i of the column, or the two columns, with which a series starts. */
static inline cplx start_of(int i, int column, bool real)
{
    return CMPLX(i == column, real && i == column + 1);
}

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
                    z = cvec_add(z, cvec_all(start_of(l->column, start, real)));
                sum[k] = real ? cvec_add(sum[k], cvec_scale(z, get(l->values->re, first + k)))
                              : cvec_multiply_add(nodal_get(l->values, first + k), z, sum[k]);
            }
        }
        UNROLLED
        for (int k = 0; k < BLOCK; k++)
            nodal_set(out, first + k, sum[k]);
    }
}

static inline bool is_passed_over(const nodal_matrix *m, int i)
{
    return i < MAX_STATES && m->passed_over >> i & 1;
}

/* out = step (f + start shape), where `step` is the one entry of row i - 1. */
INLINE void pass_on(const nodal_matrix *m, int i, bool real, const nodal *f, const double *shape, cplx start,
                    nodal *out)
{
    const nodal *step = m->links[m->row_start[i - 1]].values;
    EACH_VECTOR (v) {
        const cvec z = cvec_add(nodal_get(f, v), cvec_scale(cvec_all(start), get(shape, v)));
        nodal_set(out, v, real ? cvec_scale(z, get(step->re, v)) : cvec_multiply(z, nodal_get(step, v)));
    }
}

/* Of each of two columns in a real system. */
INLINE cvec size_of(const nodal *f, bool real)
{
    cvec size = cvec_all(0);
    EACH_VECTOR (v) {
        const cvec z = nodal_get(f, v);
        size = (cvec){vec_max(size.re, real ? vec_abs(z.re) : cvec_norm1(z)),
                      real ? vec_max(size.im, vec_abs(z.im)) : size.im};
    }
    return size;
}

INLINE void note_term(const summation *s, int i, int column, bool real, cvec size, cvec *largest)
{
    const double *per_gain = s->per_gain + i + s->matrix->size * column;
    const double length = length_of(s->matrix, i);
    s->totals[i] = cvec_add(s->totals[i], size);
    largest[0].re = vec_max(largest[0].re, size.re * *per_gain);
    largest[1].re = vec_max(largest[1].re, size.re * length);
    if (real) {
        largest[0].im = vec_max(largest[0].im, size.im * per_gain[s->matrix->size]);
        largest[1].im = vec_max(largest[1].im, size.im * length);
    }
}

/* `sizes` gets the largest term of each of the two columns, in both measures. */
INLINE void sweep(const summation *s, int column, bool real, bool first, int count, double (*sizes)[2])
{
    const int n = s->matrix->size;
    const chebyshev *t = s->draft->tables;
    const double *per_gain = s->per_gain + n * column;
    cvec largest[2] = {0};
    for (int i = n - 1 - s->matrix->forced; i >= 0; i--) {
        nodal slope, parts;
        const bool twice = is_passed_over(s->matrix, i);
        if (per_gain[i - twice] == 0 && (!real || per_gain[i - twice + n] == 0)) {
            i -= twice;
            continue;
        }
        row_product(s, i, real, first ? column : -1, &slope);
        EACH_VECTOR (v)
            nodal_set(&s->slopes[i], v, cvec_add(nodal_get(&s->slopes[i], v), nodal_get(&slope, v)));
        fold(slope.re, parts.re);
        fold(slope.im, parts.im);
        apply_to_two(&t->integral[1 + twice], &parts, !twice, &s->terms[i - twice]);
        if (twice) { /* its term is the integral of about t^(2 count) */
            note_term(s, i, column, real, cvec_scale(size_of(&slope, real), vec_all(1.0 / (2 * count + 1))),
                      largest);
            pass_on(s->matrix, i, real, &s->terms[i - 1], t->node, first ? start_of(i, column, real) : 0,
                    &s->terms[i - 1]);
            i--;
        }
        note_term(s, i, column, real, size_of(&s->terms[i], real), largest);
    }
    for (int k = 0; k < 1 + real; k++) {
        sizes[k][0] = vec_largest(k ? largest[0].im : largest[0].re);
        sizes[k][1] = vec_largest(k ? largest[1].im : largest[1].re);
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

static void store_entry(summation *s, int i, int column, int part, const nodal *sum, const nodal *series,
                        const progress *p)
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
    const double total = vec_largest(part ? s->totals[i].im : s->totals[i].re) + (i == column);
    const double natural = smaller(p->largest / length_of(s->matrix, i), s->matrix->gains[k]);
    s->natural[k] = larger(natural, s->out->sizes[k]);
    s->spread[k] = smaller(s->out->sizes[k], s->matrix->gains[k]);
    s->roundings[k] = DBL_EPSILON * total + p->remainder * natural;
    if (total > s->cancellation * larger(s->matrix->gains[k], s->out->sizes[k]))
        s->cancellation = total / larger(s->matrix->gains[k], s->out->sizes[k]);
}

/* Sums this column, and in a real system the next too. False if the terms grow too large or do not fall. */
INLINE bool sum_columns(summation *s, int column, bool real)
{
    const int n = s->matrix->size, members = real && column + 1 < n ? 2 : 1;
    const double enough = SERIES_SHARE * s->draft->goal;
    progress p[2] = {{.largest = first_length(s->matrix, column)},
                     {.largest = first_length(s->matrix, column + 1)}};
    memset(s->terms, 0, 2 * (size_t)n * sizeof *s->terms);
    memset(s->totals, 0, n * sizeof *s->totals);
    bool done = false;
    for (int count = 0; !done; count++) {
        double sizes[2][2];
        if (count == 0)
            sweep(s, column, real, true, 0, sizes);
        else
            sweep(s, column, real, false, count, sizes);
        done = note_sweep(&p[0], sizes[0], enough);
        done &= !real || note_sweep(&p[1], sizes[1], enough);
        if (count == MOST_SWEEPS + n || !(p[0].total + p[1].total <= HOPELESS_TOTAL))
            return false;
    }
    for (int i = n - 1; i >= 0; i--) {
        nodal sum, series;
        SIMD(nodal_integral)(s->draft->tables, 1, &s->slopes[i], &sum);
        SIMD(nodal_series)(s->draft->tables, &s->slopes[i], false, &series);
        if (is_passed_over(s->matrix, i))
            pass_on(s->matrix, i, real, &sum, s->draft->tables->monomial[0], start_of(i, column, real),
                    &s->slopes[i - 1]);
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
    out->ends[0] = workspace_take(work, entries + n, 2 * sizeof(cplx) + 6 * sizeof(double));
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
    s->spread = s->natural + entries;
    s->per_gain = s->spread + entries;
    out->growth_error = 0;
    return true;
}

/* Down a chain of d states, as in a Jordan block, the solutions are t^d / d! even where every root is 0.
 * Going to the centre and on from there multiplies their errors by 2^d, and no fewer states than this can
 * make that matter. */
static double chain_loss(const summation *s)
{
    enum { LONG_CHAIN = 8 };
    const int n = s->matrix->size;
    double loss = 1, *through = s->out->errors;
    if (n < LONG_CHAIN)
        return loss;
    sizes_multiply(n, s->spread, s->out->sizes, through);
    for (int k = 0; k < n * n; k++)
        loss = through[k] > loss * s->natural[k] && s->natural[k] > 0 ? through[k] / s->natural[k] : loss;
    return loss;
}

/* Solutions that grow cost digits twice, in the series and in telling the modes apart. Those that only
 * oscillate cost them once, and may go twice as far. Growth shows in the product of two opposite entries,
 * which has no units. */
static double room_found(const summation *s)
{
    const int n = s->matrix->size;
    double largest = 1;
    for (int j = 0; j < n; j++)
        for (int i = 0; i <= j; i++)
            largest = larger(s->out->sizes[i + n * j] * s->out->sizes[j + n * i], largest);
    const double radius = larger(s->matrix->radius, log(larger(s->cancellation, chain_loss(s))));
    return s->draft->reach / larger(radius / 2, smaller(log(largest) / 2 + HIDDEN_GROWTH, radius));
}

/* Every error acts as a source in its row, and spreads from there as a solution does. */
static verdict judge(const summation *s)
{
    const nodal_matrix *m = s->matrix;
    const int n = m->size;
    const double tail_per_error = TAIL_PER_ERROR * (s->draft->wants_interior ? 1 : BETTER_AT_ENDS);
    double *sources = s->per_gain, *spread = s->spread, *inherited = s->out->errors;
    sizes_multiply(n, m->errors, s->out->sizes, sources);
    sizes_multiply(n, spread, sources, inherited);
    envelope all = {0};
    for (int k = 0; k < n * n; k++) {
        const double *series = s->series + (size_t)k * NODES;
        const double rounding = 2 * (1 + m->radius) * s->roundings[k];
        envelope_add(&all, series,
                     tail_per_error * s->draft->goal * s->natural[k] + TAIL_PER_BOOKED * inherited[k] +
                         rounding);
        sources[k] += series_tail(series) / tail_per_error + s->roundings[k];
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
    summation s = {.draft = d, .matrix = m, .out = out, .cancellation = 1};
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
