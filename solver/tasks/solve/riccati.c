#include "solver/tasks/solve/riccati.h"

#include "solver/base/sums.h"

enum { NUMERATOR, DENOMINATOR };

/* The denominator is looked at in this many places on each panel, and as many again within its first wave,
 * where a fast panel would have them too far apart. */
enum { PROBES = 48 };

/* It has a zero where it falls to this share of its size at the probes on either side. */
static const double ZERO_SHARE = 1e-9;

typedef struct {
    workspace *work;
    const chain *chain;
    trajectory pair;
} quotient_solution;

static bool sample_at(const quotient_solution *s, int row, double along, amplitude *out)
{
    double re, im;
    if (!chain_sample(s->work, s->chain, &s->pair, row, &along, 1,
                      (sample_row){&re, &im, &out->exponent, &out->error}))
        return false;
    out->mantissa = CMPLX(re, im);
    *out = tidy_amplitude(*out);
    return true;
}

static bool are_opposed(amplitude a, amplitude b)
{
    return creal(a.mantissa * conj(b.mantissa)) <= 0;
}

/* Between two places where the denominator points in opposite ways, a complex one may still go round 0. */
static bool bisect(const quotient_solution *s, double from, double to, amplitude first, amplitude last,
                   bool *found)
{
    const double size = smaller(magnitude(amplitude_value(first)), magnitude(amplitude_value(last)));
    for (double middle; !*found && (middle = middle_double(from, to)) > from && middle < to;) {
        amplitude v;
        if (!sample_at(s, DENOMINATOR, middle, &v))
            return false;
        *found = norm1(v.mantissa) <= v.error || magnitude(amplitude_value(v)) <= size + log2(ZERO_SHARE);
        *(are_opposed(first, v) ? &to : &from) = middle;
    }
    return true;
}

static bool search(const quotient_solution *s, double from, double to, bool *found)
{
    double along[PROBES + 1], re[PROBES + 1], im[PROBES + 1], exponent[PROBES + 1], error[PROBES + 1];
    for (int k = 0; k <= PROBES; k++)
        along[k] = k == PROBES ? to : from + (to - from) * k / PROBES;
    if (!chain_sample(s->work, s->chain, &s->pair, DENOMINATOR, along, PROBES + 1,
                      (sample_row){re, im, exponent, error}))
        return false;
    for (int k = 0; k < PROBES && !*found; k++) {
        const amplitude first = tidy_amplitude((amplitude){CMPLX(re[k], im[k]), 0, exponent[k]});
        const amplitude last = tidy_amplitude((amplitude){CMPLX(re[k + 1], im[k + 1]), 0, exponent[k + 1]});
        *found = are_opposed(first, last) && (s->pair.real || last.mantissa == 0);
        if (are_opposed(first, last) && !bisect(s, along[k], along[k + 1], first, last, found))
            return false;
    }
    return true;
}

static bool find_pole(const quotient_solution *s, bool *found)
{
    for (const panel *p = s->chain->panels; p < s->chain->panels + s->chain->count && !*found; p++) {
        const double waves = norm1(p->growth[0] - p->growth[1]) / (4 * M_PI);
        if (!search(s, p->from, p->to, found) ||
            (waves > 1 && !search(s, p->from, p->from + (p->to - p->from) / waves, found)))
            return false;
    }
    return true;
}

static bool set_quotient(const quotient_solution *s, const sample_set *samples, quantity *q,
                         double *relative_error)
{
    const size_t count = samples->count;
    double *room = workspace_take(s->work, 8 * count, sizeof *room);
    if (!room)
        return false;
    sample_row rows[2];
    for (int row = 0; row < 2; row++, room += 4 * count) {
        rows[row] = (sample_row){room, room + count, room + 2 * count, room + 3 * count};
        if (!chain_sample(s->work, s->chain, &s->pair, row, samples->along, count, rows[row]))
            return false;
    }
    accuracy a = ACCURACY_START;
    for (size_t i = 0; i < count; i++) {
        amplitude z[2];
        for (int row = 0; row < 2; row++)
            z[row] = tidy_amplitude((amplitude){CMPLX(rows[row].re[i], rows[row].im[i]), rows[row].error[i],
                                                rows[row].exponent[i]});
        const scaled per_v = {reciprocal(z[DENOMINATOR].mantissa), -z[DENOMINATOR].exponent};
        const amplitude y =
            amplitude_times(z[NUMERATOR], per_v, z[DENOMINATOR].error * norm1(per_v.mantissa));
        const bool exists = is_finite(y.mantissa); /* not on a pole */
        quantity_set(q, sample_index(samples, i), exists ? amplitude_value(y) : (scaled){NAN, 0});
        if (exists)
            accuracy_add(&a, y);
    }
    *relative_error = accuracy_relative(a);
    return workspace_spend(s->work, 0.05 * (double)count);
}

/* An error in the growth of both modes alike cancels in the quotient. So the mode that grows more is taken as
 * exact, and the other carries both errors. */
static void drop_common_errors(const chain *c)
{
    for (panel *p = c->panels; p < c->panels + c->count; p++) {
        const int lesser = creal(p->growth[0]) > creal(p->growth[1]);
        if (p->growth[0] == p->growth[1])
            continue;
        p->growth_error[lesser] += p->growth_error[1 - lesser];
        p->growth_error[1 - lesser] = 0;
    }
}

static bool check_request(workspace *work, const equation *eq, result *out)
{
    const problem *p = eq->problem;
    out->omitted = p->outputs & ~(OUTPUT_BIT(OUT_SAMPLES_X) | OUTPUT_BIT(OUT_SAMPLES_Y));
    if (has_open_end(eq))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("domain"),
            "Riccati's equation needs a finite domain with no singular end. Move the end, or give its "
            "linear pair as `equations`.");
    if ((out->omitted && p->outputs_listed) || !problem_wants(p, OUT_SAMPLES_Y))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD(p->outputs_listed ? "outputs" : "samples"),
            "Riccati's equation is not linear, so it has no matrices and no basis. Give `samples`, and ask "
            "only for `samples.y`.");
    return true;
}

bool solve_riccati(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    if (!check_request(work, eq, out))
        return false;
    const chain_options options = {.tolerance = eq->problem->tolerance,
                                   .points = samples->along,
                                   .point_count = samples->count,
                                   .everywhere = true,
                                   .progress = true};
    const value *given = eq->problem->initial.items;
    const cplx y = equation_value(eq, given);
    const amplitude start[2] = {tidy_amplitude((amplitude){y, equation_value_noise(eq, given), 0}),
                                {1, 0, 0}};
    amplitude end[2];
    quotient_solution s = {.work = work, .chain = chain_build(work, eq, &options)};
    quantity *q = out->fields[OUT_SAMPLES_Y] = s.chain ? quantity_new(work, 1, samples->count, 0, 0) : NULL;
    if (q)
        drop_common_errors(s.chain);
    double error = 0;
    bool has_pole = false;
    if (!q || !chain_march(work, s.chain, &(march){start, false, end, &s.pair}, 1) ||
        !set_quotient(&s, samples, q, &error) || !find_pole(&s, &has_pole))
        return false;
    for (size_t i = 0; i < samples->count && samples->along[i] == eq->from; i++)
        quantity_set(q, sample_index(samples, i), scaled_from(y));
    out->panels = s.chain->count;
    result_book_error(out, OUT_SAMPLES_Y, error);
    if (has_pole)
        result_warn(out, "passes_pole",
                    "The solution becomes infinite within the domain. Beyond that pole it is continued as an "
                    "analytic "
                    "function, as tan(x) is, which may have no meaning in your problem.");
    return true;
}
