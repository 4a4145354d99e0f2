/* The state matrix of a system holds only its fastest growing channel to full accuracy, and so cannot give
 * the amplitudes as that of one equation does. Instead each incoming wave is a boundary value problem, whose
 * solution keeps its relative accuracy where it has decayed. */
#include "solver/tasks/scatter/system.h"

#include "solver/base/sums.h"
#include "solver/boundary/boundary.h"
#include "solver/tasks/diagnosis.h"
#include "solver/tasks/scatter/field.h"
#include "solver/tasks/scatter/flux.h"
#include "solver/tasks/scatter/gain.h"
#include "solver/tasks/scatter/hermitian.h"
#include "solver/tasks/scatter/surface.h"

#define AMPLITUDE_OUTPUTS (OUTPUT_BIT(OUT_REFLECTION) | OUTPUT_BIT(OUT_TRANSMISSION))

typedef struct {
    workspace *work;
    const equation *eq;
    result *out;
    const chain *chain;
    channels all;
    trajectory *solutions; /* for each incoming channel; without amplitudes if it is not solved */
    amplitude *leaving[2]; /* on each side, [out][in]; NaN where there is no such wave */
    amplitude *shares[2];  /* their flux, over the incident one */
} scattering;

/* ik u + u' on the left and ik u - u' on the right are 2ik times the amplitude of the wave that comes in. */
static condition nothing_arrives(const scattering *s, int side, int channel, condition_term *terms)
{
    const int n = s->eq->order;
    const media *m = &s->all.of[channel];
    const junction_matrix *j = &s->all.to_outside[side];
    size_t count = 0;
    for (int column = 0, k = 2 * channel; column < n; column++, k += n) {
        const cplx weight = I * m->k[side] * j->matrix[k] + (side ? -1 : 1) * j->matrix[k + 1];
        const double error =
            m->k_error[side] * norm1(j->matrix[k]) + norm1(m->k[side]) * j->errors[k] + j->errors[k + 1];
        if (weight != 0 || error != 0)
            terms[count++] = (condition_term){side ? s->eq->to : s->eq->from, column, weight, error};
    }
    return (condition){terms, count, 0, 0};
}

/* Those of the near side come first. */
static condition *write_conditions(const scattering *s)
{
    const int n = s->eq->order, k = s->all.count;
    condition *rows = workspace_take(s->work, n, sizeof *rows);
    condition_term *terms = workspace_take(s->work, (size_t)n * n, sizeof *terms);
    const condition *wall = rows && terms && s->all.wall ? wall_conditions(s->work, s->eq) : NULL;
    if (!rows || !terms || (s->all.wall && !wall))
        return NULL;
    for (int i = 0; i < n; i++)
        rows[i] = i >= k && wall ? wall[i - k]
                                 : nothing_arrives(s, i < k ? s->all.near : s->all.far, i % k, terms + n * i);
    return rows;
}

static bool is_needed(const scattering *s, const media *in)
{
    return channel_has_waves(in, in->near) &&
           (channel_is_open(in) || s->eq->problem->outputs & (AMPLITUDE_OUTPUTS | FIELD_OUTPUTS));
}

/* The wave that arrives has amplitude 1, which at a closure is some other in the medium that stands in. */
static bool solve_each_source(scattering *s)
{
    const condition *rows = write_conditions(s);
    s->solutions = workspace_take_zeros(s->work, s->all.count, sizeof *s->solutions);
    if (!rows || !s->solutions)
        return false;
    boundary_source sources[MAX_STATES / 2];
    int count = 0;
    for (int in = 0; in < s->all.count; in++) {
        const media *m = &s->all.of[in];
        const cplx arriving = scaled_value(surface_multiple(m, m->near, false));
        if (is_needed(s, m))
            sources[count++] = (boundary_source){in, 2 * I * m->k[m->near] * arriving, &s->solutions[in]};
    }
    return boundary_solve_each(s->work, s->chain, rows, sources, count) || field_refuse(s->work);
}

/* Where no wave arrives, u outside is the wave that leaves. */
static bool read_waves(scattering *s, int side)
{
    const int k = s->all.count;
    for (int in = 0; in < k; in++) {
        amplitude state[MAX_STATES];
        const media *source = &s->all.of[in];
        const bool solved = s->solutions[in].at_from;
        if (solved && !channels_state_outside(s->work, s->chain, &s->all, &s->solutions[in], side, state))
            return false;
        for (int to = 0; to < k; to++) {
            const media *m = &s->all.of[to];
            amplitude *wave = &s->leaving[side][to * k + in];
            *wave = (amplitude){NAN, 0, 0};
            if (!solved || !channel_has_waves(m, side))
                continue;
            const scaled arriving = surface_multiple(m, side, false);
            if (side == m->near && to == in)
                add_amplitude(&state[2 * to], (amplitude){-arriving.mantissa, 0, arriving.exponent});
            *wave = tidy_amplitude(amplitude_times(
                tidy_amplitude(state[2 * to]), quotient((scaled){1, 0}, surface_multiple(m, side, true)),
                surface_error(m, side) + surface_error(source, source->near)));
        }
    }
    return true;
}

/* A channel that is closed on the near side carries no flux there. */
static amplitude share_of_flux(const media *source, const media *m, int side, amplitude wave)
{
    if (isnan(creal(wave.mantissa)) || !channel_is_open(source) || (side == m->near && !channel_is_open(m)))
        return (amplitude){0};
    const double size = modulus(wave.mantissa);
    const amplitude intensity = {size * size, (2 * size + wave.error) * wave.error, 2 * wave.exponent};
    const scaled incident = media_flux(source, source->near), p = quotient(m->p[side], incident);
    const bool same = m == source && side == m->near,
               travels = creal(m->sides[side].square) > -m->sides[side].square_error ||
                         cimag(m->sides[side].square) != 0;
    const double flux = creal(times(p.mantissa, m->k[side]));
    const double error =
        same || !travels ? 0
                         : m->k_error[side] * norm1(p.mantissa) +
                               fabs(flux) * source->k_error[source->near] / modulus(source->k[source->near]);
    return tidy_amplitude(
        amplitude_product(tidy_amplitude(intensity), tidy_amplitude((amplitude){flux, error, p.exponent})));
}

/* A channel's p is that at the closure of the near end. This takes it to the p of the true waves. */
static scaled unit_of_flux(const media *m)
{
    const surface *s = &m->surfaces[m->near];
    if (s->kind != SURFACE_WAVES)
        return scaled_from(1);
    const scaled both = product(s->waves.multiples[0], s->waves.multiples[1]);
    return tidy(modulus(both.mantissa / s->determinant), both.exponent);
}

/* Converts a share from the unit of the channel that it leaves by to that of its source. */
static amplitude in_unit_of_source(const channels *all, const media *source, const media *m, amplitude share)
{
    if (m == source)
        return share;
    double error = all->factor_error;
    if (!m->outside[m->near])
        error += m->surfaces[m->near].error + source->surfaces[m->near].error;
    return tidy_amplitude(amplitude_times(share, quotient(unit_of_flux(m), unit_of_flux(source)), error));
}

static bool find_waves(scattering *s)
{
    const int k = s->all.count;
    amplitude *room = workspace_take_zeros(s->work, 4 * (size_t)k * k, sizeof *room);
    for (int side = 0; side < 2; side++) {
        if (!room)
            return false;
        s->leaving[side] = room + 2 * side * k * k;
        s->shares[side] = s->leaving[side] + k * k;
        if (!read_waves(s, side))
            return false;
    }
    for (int j = 0; j < k; j++)
        surfaces_measure_flux(&s->all.of[j], surface_error(&s->all.of[j], 0) +
                                                 surface_error(&s->all.of[j], 1) +
                                                 s->eq->order * DBL_EPSILON);
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < k * k; i++) {
            const media *source = &s->all.of[i % k], *m = &s->all.of[i / k];
            s->shares[side][i] =
                in_unit_of_source(&s->all, source, m, share_of_flux(source, m, side, s->leaving[side][i]));
        }
    return true;
}

static bool is_wanted(const scattering *s, output o)
{
    return problem_wants(s->eq->problem, o) && !(s->out->omitted & OUTPUT_BIT(o));
}

/* The error is relative to the largest entry and, but for the transmission, to at least 1. */
static bool report(const scattering *s, output o, const amplitude *entries)
{
    if (!is_wanted(s, o))
        return true;
    const size_t k = (size_t)s->all.count;
    quantity *q = s->out->fields[o] = quantity_new(s->work, o == OUT_ABSORPTANCE ? 1 : 2, k, k, 0);
    if (!q)
        return false;
    accuracy a = {o == OUT_TRANSMISSION ? -INFINITY : 0, -INFINITY};
    for (size_t i = 0; i < q->count; i++) {
        const bool exists = !isnan(creal(entries[i].mantissa));
        quantity_set(q, i, exists ? amplitude_value(entries[i]) : (scaled){NAN, 0});
        if (exists)
            accuracy_add(&a, entries[i]);
    }
    result_book_error(s->out, o, accuracy_relative(a) + closure_error(s->eq));
    return true;
}

static bool report_absorptance(const scattering *s)
{
    const int k = s->all.count;
    amplitude lost[MAX_STATES / 2] = {0};
    for (int in = 0; in < k; in++) {
        lost[in] = (amplitude){channel_is_open(&s->all.of[in]), DBL_EPSILON, 0};
        for (int i = 0; i < 2 * k; i++) {
            const amplitude share = s->shares[i / k][i % k * k + in];
            add_amplitude(&lost[in], (amplitude){-share.mantissa, share.error, share.exponent});
        }
    }
    return report(s, OUT_ABSORPTANCE, lost);
}

/* A share that is lost in the rounding of a larger one has no logarithm, like one that is 0. */
static bool report_decades(const scattering *s)
{
    if (!is_wanted(s, OUT_LOG10_TRANSMITTANCE))
        return true;
    const size_t k = (size_t)s->all.count;
    quantity *q = s->out->fields[OUT_LOG10_TRANSMITTANCE] = quantity_new(s->work, 2, k, k, 0);
    const double so_far = s->out->error_estimate;
    for (size_t i = 0; q && i < q->count; i++) {
        const amplitude share = s->shares[s->all.far][i];
        const double size = creal(share.mantissa);
        q->re[i] = NAN;
        if (!(size > share.error))
            continue;
        const double decades = log10(size) + share.exponent * (M_LN2 / M_LN10);
        const double error =
            (share.error / size + 2 * closure_error(s->eq)) / M_LN10 / larger(fabs(decades), 1);
        if (!is_worth_giving(s->eq->problem, so_far, error))
            continue;
        q->re[i] = decades;
        result_book_error(s->out, OUT_LOG10_TRANSMITTANCE, error + DBL_EPSILON);
    }
    return q != NULL;
}

static bool report_all(const scattering *s, const sample_set *samples)
{
    const int near = s->all.near, far = s->all.far;
    return report(s, OUT_REFLECTION, s->leaving[near]) && report(s, OUT_TRANSMISSION, s->leaving[far]) &&
           report(s, OUT_REFLECTANCE, s->shares[near]) && report(s, OUT_TRANSMITTANCE, s->shares[far]) &&
           report_absorptance(s) && report_decades(s) &&
           field_sample(s->work, s->chain, s->solutions, samples, s->out) &&
           (!is_wanted(s, OUT_LAYER_ABSORPTANCE) ||
            channels_absorb_by_layer(s->work, s->chain, &s->all, s->solutions, s->out));
}

static void book_what_is_neglected(const scattering *s)
{
    const problem *p = s->eq->problem;
    const output first = first_wanted(p, ~OUTPUT_BIT(OUT_SAMPLES_X));
    result_book_error(s->out, first, s->all.neglected + closure_error(s->eq));
    if (misses_tolerance(p, s->all.neglected))
        result_warn_of(
            s->out, "tolerance_not_met", first,
            "The cause is a coupling that has not quite died away at an end of the domain. Widen the "
            "domain, or confine the coupling with a factor such as (0 < x < 1).");
}

bool scatter_system(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    scattering s = {.work = work, .eq = eq, .out = out};
    if (!channels_read(work, eq, &s.all) || !surfaces_omit_outputs(work, p, s.all.of, s.all.wall, out))
        return false;
    const chain_options options = {.tolerance = p->tolerance,
                                   .points = samples->along,
                                   .point_count = p->outputs & FIELD_OUTPUTS ? samples->count : 0,
                                   .progress = true};
    s.chain = chain_build(work, eq, &options);
    if (!s.chain || !channels_find_wavenumbers(work, s.chain, &s.all) ||
        !channels_make_hermitian(work, s.chain, &s.all) || !solve_each_source(&s))
        return false;
    out->panels = s.chain->count;
    for (int j = 0; j < s.all.count; j++)
        warn_of_gain_and_loss(eq, &s.all.of[j], out);
    book_what_is_neglected(&s);
    return find_waves(&s) && report_all(&s, samples);
}
