/* The Neumann series. With v = u^(m) and I the integral from the centre, the equation is
 *     v = v_0 - sum over l of b_l I^(m-l) v,
 * where v_0 holds the state at the centre. Its terms fall as radius^k / k!, so a few dozen small matrix
 * products reach rounding, several times sooner than a factorisation of the same collocation system. They
 * first rise to about exp(radius), and that cancellation is what limits the reach of a slow panel. */
#include "solver/chain/modes/slow.h"

#include "solver/chain/folded.h"
#include "solver/chain/spectral.h"

enum { MOST_TERMS = 80 }; /* twice what the largest reach needs */

/* The series is cut off at this share of the goal, because that error has the same sign in every panel. */
static const double SERIES_SHARE = 1.0 / 64;

/* The errors of a shifted factor are sums over all coefficients, each at its worst and magnified by powers of
 * the shift. On nearly double roots estimates from them are 4 to 10,000 times the true error, so this share
 * of them counts. */
static const double SHIFTED_SHARE = 0.4;

/* A term that is this many times too large cannot be the last. */
static const double FAR_FROM_DONE = 1e6;

static double *packed_stream(const slow_solutions *s, int solution)
{
    return solution % 2 ? s->top[solution / 2].im : s->top[solution / 2].re;
}

static void first_term(const chebyshev *t, const nodal_equation *e, int solution, nodal *out)
{
    if (solution == e->order) {
        *out = e->b[solution];
        return;
    }
    nodal_fill(out, 0);
    for (int l = 0; l <= solution; l++)
        if (has_term(e, l))
            EACH_VECTOR (v) {
                const cvec term = cvec_scale(nodal_get(&e->b[l], v), get(t->monomial[solution - l], v));
                nodal_set(out, v, cvec_subtract(nodal_get(out, v), term));
            }
}

INLINE void next_term(const chebyshev *t, const nodal_equation *e, bool real, cvec *term)
{
    nodal parts;
    EACH_HALF_VECTOR (v) {
        nodal_set(&parts, v, cvec_add(term[v], term[HALF_VECTORS + v]));
        nodal_set(&parts, HALF_VECTORS + v, cvec_subtract(term[v], term[HALF_VECTORS + v]));
    }

    EACH_VECTOR (v)
        term[v] = cvec_all(0);
    for (unsigned left = e->present & ((1U << e->order) - 1); left; left &= left - 1) {
        const int l = __builtin_ctz(left), times = e->order - l;
        nodal integral;
        THROUGH_MEMORY(&parts);
        apply_to_two(&t->integral[times], &parts, times % 2, &integral);
        EACH_VECTOR (v) {
            const cvec z = nodal_get(&integral, v);
            term[v] = cvec_subtract(term[v], real ? cvec_scale(z, get(e->b[l].re, v))
                                                  : cvec_multiply(z, nodal_get(&e->b[l], v)));
        }
    }
}

/* Of one solution's series. */
typedef struct {
    double total;        /* the sum of the terms' sizes, which sets the rounding error */
    double last, before; /* the sizes of the last two terms */
    int count;
} series_sizes;

/* The integral of the first term left out. Terms fall ever faster, and term k rises towards the ends as t^k
 * or more steeply. */
static double remainder_of(const series_sizes *s)
{
    return s->last * smaller(s->last / s->before, 1) / (s->count + 1);
}

/* Whether the remainder is now small enough. Few terms come near enough to need the division. */
static inline bool note_term(series_sizes *s, double size, double enough)
{
    *s = (series_sizes){s->total + size, size, s->last, s->count + 1};
    enough += DBL_EPSILON / 4 * s->total;
    return !(size > FAR_FROM_DONE * enough) && !(remainder_of(s) > enough);
}

/* Sums the series that starts with *top, in place: of two real solutions, or of one complex one. */
INLINE void sum_series(const draft *d, const nodal_equation *e, bool real, nodal *top, series_sizes *sizes)
{
    cvec term[VECTORS];
    EACH_VECTOR (v)
        term[v] = nodal_get(top, v);
    const double first[2] = {real ? stream_size(top->re) : nodal_size(top), real ? stream_size(top->im) : 0};
    series_sizes own[2] = {{first[0], first[0], 0, 1}, {first[1], first[1], 0, 1}};
    for (int k = 1; k < MOST_TERMS; k++) {
        next_term(d->tables, e, real, term);
        vec re = {0}, im = {0};
        EACH_VECTOR (v) {
            nodal_set(top, v, cvec_add(nodal_get(top, v), term[v]));
            re = vec_max(re, vec_abs(term[v].re));
            im = vec_max(im, vec_abs(term[v].im));
        }
        const bool done = note_term(&own[0], real ? vec_largest(re) : vec_largest(re + im),
                                    d->goal * SERIES_SHARE * first[0]);
        if ((!real || note_term(&own[1], vec_largest(im), d->goal * SERIES_SHARE * first[1])) && done)
            break;
    }
    sizes[0] = own[0];
    sizes[1] = own[1];
}

static void find_ends(const chebyshev *t, const nodal_equation *e, slow_solutions *s, int solution)
{
    const int m = e->order;
    for (int l = 0; l < m; l++) {
        double start = solution < m && solution >= l;
        for (int p = 2; p <= solution - l; p++)
            start /= p;
        for (int end = 0; end < 2; end++) {
            const double *weights = t->at_end[m - l][end];
            const cplx gain = e->real ? stream_dot(weights, packed_stream(s, solution))
                                      : nodal_dot(weights, &s->top[solution]);
            s->ends[end][l + m * solution] = (end == 0 && (solution - l) % 2 ? -start : start) + gain;
        }
    }
}

/* The sizes of a solution's derivatives. Where it oscillates, both ends can lie on zeros of one, but the next
 * derivative then shows its size. */
static void derivative_sizes(const slow_solutions *s, int m, int solution, double top, double radius,
                             double *size)
{
    double next = top;
    for (int l = m - 1; l >= 0; l--) {
        const double at_ends =
            larger(norm1(s->ends[0][l + m * solution]), norm1(s->ends[1][l + m * solution]));
        next = size[l] = larger(larger(at_ends, l == solution), next / larger(radius, m - l));
    }
}

/* Whether one solution is resolved, given the series of its top derivative. Sets its errors. */
static verdict judge(const draft *d, const nodal_equation *e, slow_solutions *s, int solution, double radius,
                     double shift, const double *series, series_sizes terms)
{
    const int m = e->order;
    double size[MAX_ORDER];
    const double top = stream_size(series), tail = series_tail(series), scale = larger(radius, 1);
    derivative_sizes(s, m, solution, top, radius, size);
    double inherited = solution == m ? e->tail[m] : 0, error = solution == m ? e->error[m] : 0;
    for (int l = 0; l < m; l++) {
        inherited += e->tail[l] * size[l];
        error += e->error[l] * size[l];
    }
    error *= shift > 0 ? SHIFTED_SHARE : 1;
    const double allowed =
        TAIL_PER_ERROR * d->goal * top / scale + 4 * inherited + 2 * DBL_EPSILON * terms.total;
    const double left_out = remainder_of(&terms);
    /* All these act as a source in u^(m-1). That is spread over the panel, so at an end it has reached the
     * lower derivatives too, each smaller by the size of the roots. Without their share a resonance between
     * two values of y would not feel it at all. */
    error += tail / TAIL_PER_ERROR + DBL_EPSILON * terms.total / scale + left_out;
    if (top > 0 && solution < m)
        s->growth_error = larger(s->growth_error, left_out / top * smaller(radius, 1));
    double rounding = DBL_EPSILON * top / 2;
    for (int l = m - 1; l >= 0; l--) {
        rounding /= m - l;
        s->state_error[l + m * solution] = error + rounding + DBL_EPSILON * size[l];
        error /= larger(radius + shift, m - l + 1);
    }
    return (verdict){tail <= allowed ? ACCEPTED : UNRESOLVED,
                     SIMD(series_stretch)(d->tables, series, top, allowed), INFINITY};
}

/* Growing solutions cost digits twice, in the series and in telling the modes apart. Those that only
 * oscillate cost them once, and may go twice as far. */
static double room_for(const draft *d, const nodal_equation *e, double radius)
{
    if (e->order != 2 || !e->real || !has_term(e, 0))
        return d->reach / radius;
    vec lowest = {0};
    EACH_VECTOR (v)
        lowest = vec_min(lowest, get(e->b[0].re, v));
    const double growth = e->size[1] / 2 + sqrt(e->size[1] * e->size[1] / 4 - vec_smallest(lowest));
    return d->reach / larger(growth, radius / 2);
}

double SIMD(slow_room)(const draft *d, const nodal_equation *e)
{
    return room_for(d, e, root_radius(e));
}

verdict SIMD(slow_solve)(const draft *d, const nodal_equation *e, double shift, slow_solutions *out)
{
    const chebyshev *t = d->tables;
    const double radius = root_radius(e);
    verdict result = {ACCEPTED, INFINITY, room_for(d, e, radius)};
    if (!(result.room >= 1))
        return (verdict){TOO_LONG, INFINITY, result.room};
    out->growth_error = 0;
    const int count = e->order + has_term(e, e->order), together = e->real ? 2 : 1;
    for (int first = 0; first < count; first += together) {
        nodal *top = &out->top[first / together], series;
        const int members = count - first < together ? 1 : together;
        first_term(t, e, first, top);
        if (members == 2) {
            first_term(t, e, first + 1, &series);
            EACH_VECTOR (v)
                set(top->im, v, get(series.re, v));
        }
        series_sizes terms[2];
        if (e->real)
            sum_series(d, e, true, top, terms);
        else
            sum_series(d, e, false, top, terms);
        SIMD(nodal_series)(t, top, false, &series);
        if (!e->real)
            series_merge(&series);
        for (int i = 0; i < members; i++) {
            find_ends(t, e, out, first + i);
            const verdict own =
                judge(d, e, out, first + i, radius, shift, i ? series.im : series.re, terms[i]);
            if (own.outcome != ACCEPTED)
                return own;
            result.stretch = smaller(result.stretch, own.stretch);
        }
    }
    out->growth_error += DBL_EPSILON * (0.25 + radius);
    return result;
}

void SIMD(slow_row)(const chebyshev *t, const nodal_equation *e, const slow_solutions *s, int solution,
                    int row, nodal *out)
{
    SIMD(nodal_integral)(t, e->order - row, &s->top[e->real ? solution / 2 : solution], out);
    if (e->real)
        EACH_VECTOR (v)
            nodal_set(out, v, (cvec){get(solution % 2 ? out->im : out->re, v), {0}});
    if (solution < e->order && solution >= row)
        EACH_VECTOR (v)
            set(out->re, v, get(out->re, v) + get(t->monomial[solution - row], v));
}
