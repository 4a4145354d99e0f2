/* The task `scatter`: reflection and transmission from the state matrix across the scatterer. */
#include "solver/base/sums.h"
#include "solver/tasks/scatter/field.h"
#include "solver/tasks/scatter/gain.h"
#include "solver/tasks/scatter/surface.h"
#include "solver/tasks/scatter/system.h"
#include "solver/tasks/tasks.h"

typedef struct {
    cplx reflection;
    double reflectance;
    double reflection_error, reflectance_error; /* absolute */
    scaled transmission;
    double transmission_error; /* relative */
} waves;

/* A numerator this many times its error is clearly not 0: it has three digits. Chosen by experiment. */
static const double CLEARLY_NONZERO = 1e3;

static bool check_system(workspace *work, const equation *eq)
{
    if (eq->order > shown_order(eq))
        return fault_set(&work->fault, FAULT_INVALID, FIELD("task"),
                         "The task scatter takes no integral. Use the task solve, with conditions for the "
                         "incoming and outgoing waves.");
    for (int j = 0; j < unknown_count(eq); j++)
        if (unknown_of(eq, j).order != 2)
            return fault_set(
                &work->fault, FAULT_INVALID, FIELD("task"),
                "The task scatter needs order 2 in every unknown, and `%.40s` has order %d. Use the "
                "task solve, with conditions for the incoming and outgoing waves.",
                unknown_of(eq, j).name, unknown_of(eq, j).order);
    return true;
}

static bool check_request(workspace *work, const equation *eq)
{
    const problem *p = eq->problem;
    if (eq->system && !check_system(work, eq))
        return false;
    if (!eq->system && eq->order != 2)
        return fault_set(&work->fault, FAULT_INVALID, FIELD("task"),
                         "The task scatter needs an equation of order 2, and this one has order %d. Use the "
                         "task solve, with conditions for the incoming and outgoing waves.",
                         eq->order);
    if (eq->forced)
        return fault_set(
            &work->fault, FAULT_INVALID, model_forcing_field(eq->model),
            "The task scatter takes no forcing: the incident wave is the only source. Remove the "
            "terms without the unknown.");
    if (eq->complex_path || creal(eq->end) < creal(eq->start))
        return fault_set(&work->fault, FAULT_INVALID, FIELD("domain"),
                         "The task scatter needs a real, ascending domain [left, right]. For a wave from the "
                         "other side, set incident to \"right\".");
    for (int side = 0; side < 2; side++)
        if (eq->ends[side].word && eq->ends[side].word != WORD_OUTGOING && side == p->from_right)
            return fault_set(
                &work->fault, FAULT_INVALID, FIELD("conditions"),
                "The wave arrives from the %s, so that end takes no condition. Name the other end, or "
                "change `incident`.",
                side ? "right" : "left");
    return true;
}

/* ik on one side times an entry */
static amplitude times_ik(const media *m, int side, amplitude entry)
{
    const cplx k = m->k[side];
    amplitude z = amplitude_times(entry, (scaled){CMPLX(-cimag(k), creal(k)), 0}, DBL_EPSILON);
    z.error += m->k_error[side] * norm1(entry.mantissa);
    return tidy_amplitude(z);
}

static amplitude signed_sum(const amplitude *terms, const double *signs)
{
    amplitude sum = {0};
    for (int i = 0; i < 4; i++)
        add_amplitude(&sum, (amplitude){signs[i] * terms[i].mantissa, terms[i].error, terms[i].exponent});
    return sum;
}

/* A denominator that is 0 to within its error, under a numerator that is not. A passive resonance too sharp
 * for a double loses both, and gets an answer whose error estimate says so. */
static bool is_pole(amplitude numerator, amplitude d)
{
    return d.mantissa == 0 ||
           (norm1(d.mantissa) <= d.error && norm1(numerator.mantissa) > CLEARLY_NONZERO * numerator.error);
}

/* With the state matrix [a b; c d], u = ik on the left and v = ik on the right, let D = va - c - uvb + ud.
 *     From the left:   r = (-va + c - uvb + ud) / D,   t = 2u det / D.
 *     From the right:  r = ( va + c - uvb - ud) / D,   t = 2v / D.
 * Only the dominant part of the matrix enters, so an opaque scatterer costs no digits. */
static bool find_waves(workspace *work, const propagator *across, const media *m, waves *out)
{
    static const double DENOMINATOR[4] = {1, -1, -1, 1}, NUMERATOR[2][4] = {{-1, 1, -1, 1}, {1, 1, -1, -1}};
    const amplitude *t = across->matrix;
    const amplitude terms[4] = {times_ik(m, 1, t[0]), t[1], times_ik(m, 0, times_ik(m, 1, t[2])),
                                times_ik(m, 0, t[3])};
    const amplitude d = signed_sum(terms, DENOMINATOR), numerator = signed_sum(terms, NUMERATOR[m->near]);
    if (is_pole(numerator, d))
        return fault_set(&work->fault, FAULT_NO_UNIQUE_SOLUTION, NULL,
                         "The structure holds a wave with nothing incident on it, as a laser does at its "
                         "threshold. Move a parameter off this resonance.");
    const scaled over_d = tidy(reciprocal(d.mantissa), -d.exponent);
    const double error = d.error / modulus(d.mantissa);
    out->reflection = plain(product(amplitude_value(numerator), over_d));
    const double r = modulus(out->reflection);
    out->reflection_error = error * (1 + r);
    out->reflectance = r * r;
    out->reflectance_error = (2 * r + out->reflection_error) * out->reflection_error;
    out->transmission = product(tidy(2 * I * m->k[m->near], 0), over_d);
    out->transmission_error = error + m->k_error[m->near] / modulus(m->k[m->near]);
    if (m->near == 0) {
        out->transmission = product(out->transmission, across->determinant);
        out->transmission_error += across->determinant_error;
    }
    return true;
}

static bool report(workspace *work, const problem *p, result *out, output o, scaled z, double error)
{
    if (!problem_wants(p, o) || out->omitted & OUTPUT_BIT(o))
        return true;
    result_book_error(out, o, error);
    return result_set_number(work, out, o, z);
}

/* A number whose error counts relative to at least 1. */
static bool report_fraction(workspace *work, const problem *p, result *out, output o, cplx z, double error)
{
    return report(work, p, out, o, tidy(z, 0), error / larger(modulus(z), 1));
}

static bool report_reflection(workspace *work, const problem *p, const waves *w, result *out)
{
    return report_fraction(work, p, out, OUT_REFLECTION, w->reflection, w->reflection_error) &&
           report_fraction(work, p, out, OUT_REFLECTANCE, w->reflectance, w->reflectance_error);
}

typedef struct {
    scaled transmittance;
    double relative_error; /* without that of the far k */
    double error;          /* absolute, with it */
} power;

static inline power transmitted_power(const media *m, const waves *w, double p_error)
{
    const cplx t = w->transmission.mantissa;
    const scaled intensity = tidy(creal(times(t, conj(t))), 2 * w->transmission.exponent);
    const scaled per_flux = quotient(intensity, media_flux(m, m->near));
    const scaled transmittance = product(per_flux, media_flux(m, m->far));
    const double relative = 2 * w->transmission_error + p_error;
    const double from_k = m->k_error[m->far] * norm1(plain(product(per_flux, m->p[m->far])));
    return (power){transmittance, relative, relative * fabs(creal(plain(transmittance))) + from_k};
}

/* Without loss R + T = 1. So behind a deep barrier the reflectance is known as well as the tiny transmittance
 * is, although the matrix that both come from has the error of all its growth. Noise, or what the nodes miss,
 * could hide a loss, so those stay. */
static void use_conservation(const workspace *work, const propagator *across, const media *m, waves *w)
{
    for (int side = 0; side < 2; side++)
        if (!across->real || cimag(m->sides[side].square) != 0 || cimag(m->sides[side].p) != 0)
            return;
    const power passed = m->surfaces[m->far].kind == SURFACE_WALL
                             ? (power){0}
                             : transmitted_power(m, w, across->determinant_error);
    const double defect = fabs(1 - w->reflectance - creal(plain(passed.transmittance))) + DBL_EPSILON;
    const double unseen = work->account.booked[SOURCE_NOISE] + work->account.booked[SOURCE_UNRESOLVED];
    w->reflectance_error = smaller(defect + passed.error + unseen, w->reflectance_error);
}

static bool report_transmission(workspace *work, const problem *p, const media *m, const waves *w,
                                double p_error, result *out)
{
    if (!(p->outputs & ~(OUTPUT_BIT(OUT_REFLECTION) | OUTPUT_BIT(OUT_REFLECTANCE))))
        return true;
    const power passed = transmitted_power(m, w, p_error);
    const scaled transmittance = passed.transmittance;
    const cplx k = m->k[m->far];
    const double fraction = creal(plain(transmittance));

    if (creal(transmittance.mantissa) > 0 && problem_wants(p, OUT_LOG10_TRANSMITTANCE)) {
        const double decades =
            log10(creal(transmittance.mantissa)) + transmittance.exponent * (M_LN2 / M_LN10);
        const double error = (passed.relative_error + m->k_error[m->far] / modulus(k)) / M_LN10;
        if (!report_fraction(work, p, out, OUT_LOG10_TRANSMITTANCE, decades, error))
            return false;
    }
    return report(work, p, out, OUT_TRANSMISSION, w->transmission, w->transmission_error) &&
           report(work, p, out, OUT_TRANSMITTANCE, transmittance, passed.error / larger(fabs(fraction), 1)) &&
           report_fraction(work, p, out, OUT_ABSORPTANCE, 1 - w->reflectance - fraction,
                           w->reflectance_error + passed.error);
}

static bool cross_by_panels(workspace *work, const equation *eq, const sample_set *samples, media *m,
                            propagator *across, result *out)
{
    const bool field = eq->problem->outputs & FIELD_OUTPUTS;
    const chain_options options = {.tolerance = eq->problem->tolerance,
                                   .points = samples->along,
                                   .point_count = field ? samples->count : 0,
                                   .rows = eq->problem->outputs & SLOPE_OUTPUTS ? 2 : 1,
                                   .products = !field,
                                   .progress = true};
    if (!media_sample(work, eq, m) || !surfaces_read(work, eq, m))
        return false;
    const chain *c = chain_build(work, eq, &options);
    return c && propagator_of_chain(work, c, m->outside, across) && surfaces_include(work, m, across) &&
           media_find_wavenumbers(work, across->determinant, across->determinant_error, m) &&
           (!field || field_outputs(work, c, across, m, samples, out));
}

static bool cross(workspace *work, const equation *eq, const sample_set *samples, media *m,
                  propagator *across, result *out)
{
    stack s;
    const stack_outcome outcome = eq->problem->outputs & FIELD_OUTPUTS || !m->outside[0] || !m->outside[1]
                                      ? STACK_UNSUITED
                                      : SIMD_PICK(work->simd, stack_solve)(work, eq, m->outside, &s);
    if (outcome != STACK_DONE)
        return outcome == STACK_UNSUITED && cross_by_panels(work, eq, samples, m, across, out);
    memcpy(m->sides, s.sides, sizeof m->sides);
    propagator_of_stack(&s, across);
    return media_check(work, m) &&
           media_find_wavenumbers(work, across->determinant, across->determinant_error, m);
}

/* From the plane waves that stand in at a closure to the true ones. */
static void measure_from_origin(const equation *eq, media *m, waves *w)
{
    const scaled arriving = surface_multiple(m, m->near, false),
                 reflected = surface_multiple(m, m->near, true);
    const scaled passed = surface_multiple(m, m->far, true);
    const cplx turn = plain(quotient(arriving, reflected));
    double errors[2];
    for (int side = 0; side < 2; side++)
        errors[side] = surface_error(m, side) + closure_error(eq);
    const double gain = creal(turn * conj(turn));
    w->reflection *= turn;
    w->reflection_error = w->reflection_error * modulus(turn) +
                          (2 * errors[m->near]) * modulus(w->reflection) + closure_error(eq);
    w->reflectance *= gain;
    w->reflectance_error = w->reflectance_error * gain + closure_error(eq);
    w->transmission = product(w->transmission, quotient(arriving, passed));
    w->transmission_error += errors[0] + errors[1];
    surfaces_measure_flux(m, w->transmission_error);
}

bool task_scatter(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    media m;
    propagator across;
    waves w = {0};
    if (!check_request(work, eq))
        return false;
    eq = has_open_end(eq) ? samples_close_ends(work, eq, samples) : eq;
    if (eq && eq->system)
        return scatter_system(work, eq, samples, out);
    if (!eq || !media_locate(work, eq, &m) || !cross(work, eq, samples, &m, &across, out) ||
        !find_waves(work, &across, &m, &w))
        return false;
    const bool wall = m.surfaces[m.far].kind == SURFACE_WALL;
    if (!surfaces_omit_outputs(work, p, &m, wall, out))
        return false;
    warn_of_gain_and_loss(eq, &m, out);
    if (w.reflectance_error > p->tolerance)
        use_conservation(work, &across, &m, &w);
    if (is_closed(eq))
        measure_from_origin(eq, &m, &w);
    out->panels = across.panels;
    return report_reflection(work, p, &w, out) &&
           (wall ? report_fraction(work, p, out, OUT_ABSORPTANCE, 1 - w.reflectance, w.reflectance_error)
                 : report_transmission(work, p, &m, &w, across.determinant_error, out));
}
