#include "solver/paper/outputs/envelopes.h"

#include "solver/base/sums.h"

/* Entry s of the rows, brought to one exponent, which is returned. */
static double read_state(int n, const sample_row *rows, size_t s, cplx *state, double *error)
{
    double exponent = -INFINITY;
    for (int r = 0; r < n; r++)
        if (rows[r].re[s] != 0 || rows[r].im[s] != 0 || rows[r].error[s] != 0)
            exponent = larger(exponent, rows[r].exponent[s]);
    exponent = isfinite(exponent) ? exponent : 0;
    for (int r = 0; r < n; r++) {
        state[r] = times_power_of_two(CMPLX(rows[r].re[s], rows[r].im[s]), rows[r].exponent[s] - exponent);
        error[r] = creal(times_power_of_two(rows[r].error[s], rows[r].exponent[s] - exponent));
    }
    return exponent;
}

/* F = exp(-x K) D^-1 state at sample s. An error e in k_i changes exp(-x k_i) by the share |x| e, and row i
 * of D^-1 by the share e / |k_i - k_j| for each other root. */
static void take_envelopes(int n, const frame *f, const sample_row *rows, size_t s, amplitude *out)
{
    double error[MAX_STATES];
    cplx state[MAX_STATES], waves[MAX_STATES];
    const double exponent = read_state(n, rows, s, state, error) - f->exponent;
    matrix_apply(n, f->inverse, state, waves);
    for (int i = 0; i < n; i++) {
        double inverse_error = DBL_EPSILON, sum = norm1(waves[i]) * norm1(f->x) * f->k_error[i];
        for (int j = 0; j < n; j++)
            inverse_error += j == i ? 0 : (f->k_error[i] + f->k_error[j]) / norm1(f->k[i] - f->k[j]);
        for (int r = 0; r < n; r++)
            sum += norm1(f->inverse[i + n * r]) * (error[r] + inverse_error * norm1(state[r]));
        const scaled factor = scaled_exp(-f->x * f->k[i]);
        out[i] =
            (amplitude){waves[i] * factor.mantissa, sum * norm1(factor.mantissa), exponent + factor.exponent};
    }
}

static void take_envelopes_of_system(int n, const frame *f, const sample_row *rows, size_t s, amplitude *out)
{
    double error[MAX_STATES];
    cplx values[MAX_STATES];
    amplitude state[MAX_STATES];
    const double exponent = read_state(n, rows, s, values, error);
    for (int r = 0; r < n; r++)
        state[r] = (amplitude){values[r], error[r], exponent};
    frame_waves(f, n, state, out);
    for (int i = 0; i < n; i++)
        out[i] = amplitude_times(out[i], scaled_exp(-f->x * f->k[i]), norm1(f->x) * f->k_error[i]);
}

/* The n envelopes of samples [first, end) are those of one sample, or all lie where the envelopes are
 * constant. Each is then taken from the sample that knows it best: a wave that is lost in rounding beside
 * another at one end of a layer is the larger at the other end. */
static bool find_envelopes(route *r, int n, const sample_row *rows, const double *along, size_t first,
                           size_t end, amplitude *best)
{
    for (size_t s = first; s < end; s++) {
        const arena_mark mark = arena_here(&r->work->memory);
        cplx integral;
        frame f;
        amplitude here[MAX_STATES];
        if (!workspace_spend(r->work, n) || !route_integral(r, along[s], &integral) ||
            !frame_at(r->work, r->eq, route_find(r, along[s])->piece, along[s], integral, &f))
            return false;
        if (!f.degenerate)
            (f.eigen ? take_envelopes_of_system : take_envelopes)(n, &f, rows, s, here);
        arena_release(&r->work->memory, mark);
        for (int i = 0; i < n; i++)
            if (f.degenerate)
                best[i] = (amplitude){NAN, 0, 0};
            else if (s == first || log2(here[i].error / best[i].error) < best[i].exponent - here[i].exponent)
                best[i] = here[i];
    }
    return true;
}

/* The first sample after `first` whose envelopes may differ from its own. */
static size_t end_of_constancy(const route *r, const sample_set *samples, size_t first)
{
    const segment *s = route_find(r, samples->along[first]);
    size_t end = first + 1;
    while (!r->eq->forced && segment_is_uniform(r, s) && end < samples->count &&
           route_find(r, samples->along[end]) == s)
        end++;
    return end;
}

bool envelopes_output(route *r, const chain *c, const trajectory *solution, const sample_set *samples,
                      result *out)
{
    const int n = r->eq->order;
    const size_t count = samples->count;
    quantity *q = out->fields[OUT_SAMPLES_ENVELOPES] = quantity_new(r->work, 2, n, count, 0);
    if (!q)
        return false;
    sample_row rows[MAX_STATES];
    for (int row = 0; row < n; row++) {
        double *parts = workspace_take_zeros(r->work, count, 4 * sizeof *parts);
        if (!parts)
            return false;
        rows[row] = (sample_row){parts, parts + count, parts + 2 * count, parts + 3 * count};
        if (!chain_sample(r->work, c, solution, row, samples->along, count, rows[row]))
            return false;
    }
    accuracy a = ACCURACY_START;
    for (size_t first = 0, end; first < count; first = end) {
        amplitude envelopes[MAX_STATES] = {0};
        end = end_of_constancy(r, samples, first);
        if (!find_envelopes(r, n, rows, samples->along, first, end, envelopes))
            return false;
        for (int i = 0; i < n; i++) {
            if (!isnan(creal(envelopes[i].mantissa)))
                accuracy_add(&a, envelopes[i]);
            for (size_t s = first; s < end; s++)
                quantity_set(q, i * count + sample_index(samples, s),
                             scaled_make(envelopes[i].mantissa, envelopes[i].exponent));
        }
    }
    result_book_error(out, OUT_SAMPLES_ENVELOPES, accuracy_relative(a));
    return true;
}
