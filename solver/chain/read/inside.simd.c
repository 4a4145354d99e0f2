/* Evaluates modes between the nodes, one place a lane. */
#include "solver/chain/read/powers.h"
#include "solver/chain/read/read.h"
#include "solver/chain/spectral.h"

/* Below this rate a mode changes by less than exp(256) over a panel, which a double holds with room to spare.
 */
static const double PLAIN_RATE = 128;

/* A complex series with its parts' lengths, in pairs of an even and an odd coefficient. */
typedef struct {
    nodal coefficient;
    int pairs[2];
} polynomial;

static void from_values(const chebyshev *t, const nodal *values, polynomial *out)
{
    SIMD(nodal_series)(t, values, false, &out->coefficient);
    const double level = DBL_EPSILON / 4 * nodal_size(&out->coefficient);
    out->pairs[0] = ((int)series_degree(t, out->coefficient.re, level) + 2) / 2;
    out->pairs[1] = ((int)series_degree(t, out->coefficient.im, level) + 2) / 2;
}

/* f(t), seen from `end`: f(-t) from the right one. */
static void seen_from(const nodal *f, int end, nodal *out)
{
    EACH_VECTOR (v)
        nodal_set(out, v, nodal_get(f, end ? (v + HALF_VECTORS) % VECTORS : v));
}

/* The mean of f between `end` and t. The integral is this times the distance, to full relative precision. */
static void mean_from_end(const chebyshev *t, const nodal *f, int end, polynomial *out)
{
    /* Without the mean over the whole, the sums' rounding is relative to the variation alone. */
    const cplx whole = nodal_dot(t->weight, f) / 2;
    nodal seen, mean;
    seen_from(f, end, &seen);
    cvec sum[VECTORS] = {0};
    for (int i = 0; i < NODES; i++) {
        const cvec entry = cvec_all(CMPLX(seen.re[i], seen.im[i]) - whole);
        EACH_VECTOR (v)
            sum[v] = cvec_add(sum[v], cvec_scale(entry, get(t->mean_from[i], v)));
    }
    EACH_VECTOR (v)
        nodal_set(&mean, v, cvec_add(sum[v], cvec_all(whole)));
    from_values(t, &mean, out);
}

/* Clenshaw's recurrence in T_2(t), on the even and the odd coefficients side by side. */
static inline vec clenshaw(const double *series, int pairs, vec t)
{
    const vec twice = 4 * t * t - 2;
    vec even = {0}, even_before = {0}, odd = {0}, odd_before = {0};
    for (int k = pairs - 1; k >= 0; k--) {
        const vec next_even = twice * even + (series[k] - even_before);
        const vec next_odd = twice * odd + (series[HALF + k] - odd_before);
        even_before = even;
        odd_before = odd;
        even = next_even;
        odd = next_odd;
    }
    return even - twice / 2 * even_before + t * (odd - odd_before);
}

static inline cvec evaluate(const polynomial *p, vec t)
{
    return (cvec){clenshaw(p->coefficient.re, p->pairs[0], t), clenshaw(p->coefficient.im, p->pairs[1], t)};
}

typedef struct {
    polynomial values, mean_rate;
    const term *term;
} prepared_term;

/* The term at the distances `inward` from the end, in t. With `wide`, *exponent takes the bulk of its size.
 */
static inline cvec term_at(const prepared_term *p, int end, vec inward, bool wide, vec *error, vec *exponent)
{
    const term *source = p->term;
    cvec z = cvec_all(source->weight.mantissa);
    if (source->values)
        z = cvec_multiply(z, evaluate(&p->values, inward - 1));
    *error = source->weight.error + cvec_norm1(z) * inward * (source->growth_error / 2);
    *exponent = vec_all(source->weight.exponent);
    if (!source->rate)
        return z;
    cvec phase = cvec_scale(evaluate(&p->mean_rate, inward - 1), end ? -inward : inward);
    if (wide) {
        const vec doublings = SLEEF_EXACT(rint)(phase.re * M_LOG2E);
        phase.re = vec_min(vec_max(phase.re - doublings * M_LN2, vec_all(-1)), vec_all(1));
        *exponent += doublings;
    }
    if (p->mean_rate.pairs[0]) {
        const vec size = SLEEF(exp, u10)(phase.re);
        z = cvec_scale(z, size);
        *error *= size;
    }
    if (p->mean_rate.pairs[1]) {
        const vec_pair turn = SLEEF(sincos, u35)(phase.im);
        z = cvec_multiply(z, (cvec){turn.y, turn.x});
    }
    return z;
}

static inline void store_some(double *to, vec v, size_t count)
{
    if (count == LANES)
        vec_store(to, v);
    else
        for (size_t lane = 0; lane < count; lane++)
            to[lane] = v[lane];
}

static inline vec load_some(const double *from, size_t count)
{
    if (count == LANES)
        return vec_load(from);
    vec v = vec_all(from[0]);
    for (size_t lane = 1; lane < count; lane++)
        v[lane] = from[lane];
    return v;
}

void SIMD(sum_terms)(const chebyshev *t, const panel *p, int end, const term *terms, int term_count,
                     const double *along, size_t count, sample_row out)
{
    prepared_term prepared[MOST_SUMMED];
    bool wide = false;
    for (int k = 0; k < term_count; k++) {
        nodal seen;
        prepared[k].term = &terms[k];
        if (terms[k].values) {
            seen_from(terms[k].values, end, &seen);
            from_values(t, &seen, &prepared[k].values);
        }
        if (terms[k].rate)
            mean_from_end(t, terms[k].rate, end, &prepared[k].mean_rate);
        wide = wide || terms[k].weight.exponent != 0 ||
               (terms[k].rate && stream_size(terms[k].rate->re) > PLAIN_RATE);
    }
    const double per_length = 2 / (p->to - p->from);
    for (size_t i = 0; i < count; i += LANES) {
        const size_t lanes = count - i < LANES ? count - i : LANES;
        const vec x = load_some(along + i, lanes), inward = (end ? p->to - x : x - p->from) * per_length;
        cvec sum = cvec_all(0);
        vec sum_error = {0}, sum_exponent = {0};
        for (int k = 0; k < term_count; k++) {
            vec error, exponent;
            cvec z = term_at(&prepared[k], end, inward, wide, &error, &exponent);
            if (wide) {
                const vec top = k ? vec_max(sum_exponent, exponent) : exponent;
                const vec old = vec_power_of_two(sum_exponent - top),
                          fresh = vec_power_of_two(exponent - top);
                sum = cvec_scale(sum, old);
                sum_error *= old;
                sum_exponent = top;
                z = cvec_scale(z, fresh);
                error *= fresh;
            }
            sum = cvec_add(sum, z);
            sum_error += error;
        }
        store_some(out.re + i, sum.re, lanes);
        store_some(out.im + i, sum.im, lanes);
        store_some(out.error + i, sum_error, lanes);
        store_some(out.exponent + i, sum_exponent, lanes);
    }
}

static cplx first_lane(cvec z)
{
    return CMPLX(z.re[0], z.im[0]);
}

cplx SIMD(value_inside)(const chebyshev *t, const panel *p, const nodal *f, double along)
{
    polynomial series;
    from_values(t, f, &series);
    return first_lane(evaluate(&series, vec_all(((along - p->from) - (p->to - along)) / (p->to - p->from))));
}

void SIMD(integrals_inside)(const chebyshev *t, const panel *p, const nodal *f, double along, cplx *from_ends)
{
    for (int end = 0; end < 2; end++) {
        polynomial mean;
        mean_from_end(t, f, end, &mean);
        const double inward = 2 * (end ? p->to - along : along - p->from) / (p->to - p->from);
        from_ends[end] = first_lane(evaluate(&mean, vec_all(inward - 1))) * (end ? -inward : inward);
    }
}
