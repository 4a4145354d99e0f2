/* Beyond a closure the waves are not plane, but each is a solution. The medium that stands in for them has
 * plane waves of the same wavenumber, and the state passes into it by the matrix that takes one pair to the
 * other. A wall keeps one solution, which passes into a wave that decays. */
#include "solver/tasks/scatter/surface.h"

#include "solver/base/sums.h"
#include "solver/equation/conditions/implied.h"
#include "solver/equation/ends/system/horizon.h"

static bool refuse_near(workspace *work, const equation *eq, const media *m)
{
    return fault_set(
        &work->fault, FAULT_INVALID, FIELD("incident"),
        "No plane wave can arrive from the %s: %s. Let the wave arrive from the %s, or change the equation.",
        m->near ? "right" : "left",
        eq->ends[m->near].nature == SINGULAR_END
            ? eq->system ? "that end is a singular point, and no horizon at which the channels are uncoupled"
                         : "that end is a singular point"
            : "k^2 must have a positive limit there, and near it at least as fast as 1/x",
        m->near ? "left" : "right");
}

/* to_outside = (1, 1; ik, -ik) over the matrix whose columns are the two states. */
static void pass_into_waves(const estimate *states, cplx k, surface *s)
{
    const cplx wronskian = states[0].value * states[3].value - states[1].value * states[2].value;
    const estimate inverse[4] = {
        states[3], {-states[1].value, states[1].error}, {-states[2].value, states[2].error}, states[0]};
    s->error = 0;
    for (int i = 0; i < 4; i++)
        s->error += norm1(states[i].value) *
                    (states[3 - i].error + DBL_EPSILON * norm1(states[3 - i].value)) / norm1(wronskian);
    for (int j = 0; j < 2; j++) {
        const estimate *column = inverse + 2 * j;
        const double error = (column[0].error + column[1].error +
                              DBL_EPSILON * (norm1(column[0].value) + norm1(column[1].value))) /
                             modulus(wronskian);
        s->to_outside[2 * j] = (estimate){(column[0].value + column[1].value) / wronskian, error};
        s->to_outside[2 * j + 1] =
            (estimate){I * k * (column[0].value - column[1].value) / wronskian, norm1(k) * error};
    }
    s->determinant = -2 * I * k / wronskian;
}

static bool refuse_wall(workspace *work, const equation *eq)
{
    const char *far = eq->problem->from_right ? "left" : "right";
    if (problem_is_system(eq->problem))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("conditions"),
            "The task scatter takes as many conditions as unknowns, here %d, without constant terms, "
            "and all at the end from which no wave arrives: now the %s. For the other end, change "
            "`incident`.",
            unknown_count(eq), far);
    return fault_set(
        &work->fault, FAULT_INVALID, FIELD("conditions"),
        "The task scatter takes one condition, without a constant term, at the end from which "
        "no wave arrives: now the %s. It must leave one solution there. For the other end, change "
        "`incident`.",
        far);
}

const condition *wall_conditions(workspace *work, const equation *eq)
{
    /* The near end is no condition here, so it is left out. */
    const bool from_right = eq->problem->from_right;
    equation far_only = *eq;
    far_only.ends[from_right] = (domain_end){0};
    condition_list all;
    if (!conditions_gather(work, &far_only, &all))
        return NULL;
    bool fits = all.count == unknown_count(eq);
    for (const condition *c = all.rows; fits && c < all.rows + all.count; c++) {
        fits = c->value == 0;
        for (size_t k = 0; k < c->term_count; k++)
            fits &= c->terms[k].along == (from_right ? eq->from : eq->to);
    }
    return fits || refuse_wall(work, eq) ? all.rows : NULL;
}

/* The one state that is kept passes into a wave that decays at the rate k, which may be any. */
static void pass_into_decay(const estimate kept[2], double k, int side, media *m)
{
    /* The second state is of no account, and is kept small so that it cancels without loss. */
    static const double SMALL = 1e-3;
    const estimate other[2] = {{kept[0].value == 0 ? SMALL * kept[1].value / k : 0, 0},
                               {SMALL * k * kept[0].value, 0}};
    const estimate *first = side ? kept : other, *second = side ? other : kept;
    surface *s = &m->surfaces[side];
    s->kind = SURFACE_WALL;
    pass_into_waves((estimate[]){first[0], first[1], second[0], second[1]}, I * k, s);
    m->sides[side] = (medium){-k * k, 0, 1};
}

static bool read_wall(workspace *work, const equation *eq, media *m)
{
    const condition *wall = wall_conditions(work, eq);
    if (!wall)
        return false;
    estimate weights[2] = {0};
    for (const condition_term *term = wall->terms; term < wall->terms + wall->term_count; term++)
        weights[term->derivative] = (estimate){weights[term->derivative].value + term->weight,
                                               weights[term->derivative].error + term->weight_error};
    if (weights[0].value == 0 && weights[1].value == 0)
        return refuse_wall(work, eq);
    pass_into_decay((estimate[]){weights[1], {-weights[0].value, weights[0].error}},
                    sqrt(modulus(m->sides[m->near].square)), m->far, m);
    return true;
}

static void use_waves(int side, media *m)
{
    surface *s = &m->surfaces[side];
    s->kind = SURFACE_WAVES;
    pass_into_waves(s->waves.states, s->waves.k, s);
    m->sides[side] = (medium){s->waves.square.value, s->waves.square.error, s->waves.p};
}

/* The couplings are negligible at the closure, so each channel passes by itself. */
static void pass_each_channel(int n, const media *channels, int side, junction_matrix *j)
{
    for (int channel = 0; channel < n / 2; channel++)
        for (int k = 0; k < 4; k++) {
            const estimate z = channels[channel].surfaces[side].to_outside[k];
            j->matrix[2 * channel * (n + 1) + k % 2 + n * (k / 2)] = z.value;
            j->errors[2 * channel * (n + 1) + k % 2 + n * (k / 2)] = z.error;
        }
}

/* Waves with the amplitudes a and b stand in as u = a + b and u' = ik (a - b). */
static void pass_into_horizon(int n, const end_waves *waves, const estimate *amplitudes, junction_matrix *j)
{
    for (int m = 0; m < n * n; m += 2) {
        const estimate a = amplitudes[m], b = amplitudes[m + 1];
        const cplx k = waves[m % n / 2].k;
        j->matrix[m] = a.value + b.value;
        j->matrix[m + 1] = I * k * (a.value - b.value);
        j->errors[m] = a.error + b.error + DBL_EPSILON * (norm1(a.value) + norm1(b.value));
        j->errors[m + 1] = norm1(k) * j->errors[m];
    }
}

bool surfaces_read_channels(workspace *work, const equation *eq, int side, media *channels,
                            junction_matrix *to_outside)
{
    const int count = unknown_count(eq);
    const bool listed = side == channels->far && equation_condition_count(eq) > 0;
    end_waves *waves = workspace_take_zeros(work, count, sizeof *waves);
    estimate *amplitudes = NULL;
    if (!waves || (!listed && !(end_channel_waves_read(work, eq, side, waves) &&
                                horizon_amplitudes(work, eq, side, waves, &amplitudes))))
        return false;
    bool any_waves = false;
    for (int j = 0; j < count; j++)
        any_waves |= waves[j].kind != NO_WAVES;
    if (!any_waves && side == channels->near)
        return refuse_near(work, eq, channels);
    for (int j = 0; j < count; j++) {
        media *m = &channels[j];
        m->surfaces[side] = (surface){.kind = SURFACE_WALL, .waves = waves[j]};
        m->sides[side] = (medium){-1, 0, 1};
        if (waves[j].kind != NO_WAVES)
            use_waves(side, m);
        else if (any_waves)
            pass_into_decay(waves[j].states, modulus(waves[j].k), side, m);
    }
    if (amplitudes)
        pass_into_horizon(eq->order, waves, amplitudes, to_outside);
    else if (any_waves)
        pass_each_channel(eq->order, channels, side, to_outside);
    return true;
}

/* Nothing passes a wall, and the phase of a wave at a horizon has no origin. Nor has that of one from there.
 */
bool surfaces_omit_outputs(workspace *work, const problem *p, const media *m, bool wall, result *out)
{
    output_set missing = wall ? PASSING_OUTPUTS : 0;
    for (int side = 0; side < 2; side++)
        if (m->surfaces[side].kind == SURFACE_WAVES && m->surfaces[side].waves.kind == HORIZON_WAVES)
            missing |= OUTPUT_BIT(OUT_TRANSMISSION) | (side == m->near ? OUTPUT_BIT(OUT_REFLECTION) : 0);
    out->omitted = p->outputs & missing;
    return !out->omitted || !p->outputs_listed ||
           fault_set(&work->fault, FAULT_INVALID, FIELD("outputs"), "%s",
                     wall
                         ? "No wave leaves at the far end, so there are only `reflection`, `reflectance` and "
                           "`absorptance`."
                         : "A wave at a horizon has no phase to measure from. Ask for `transmittance` and "
                           "`reflectance`.");
}

bool surfaces_read(workspace *work, const equation *eq, media *m)
{
    for (int side = 0; side < 2; side++) {
        surface *s = &m->surfaces[side];
        if (m->outside[side])
            continue;
        if (!end_waves_read(work, eq, side, &s->waves))
            return false;
        if (side == m->far && equation_condition_count(eq) > 0)
            s->waves.kind = NO_WAVES;
        if (s->waves.kind == NO_WAVES && side == m->near)
            return refuse_near(work, eq, m);
        s->kind = SURFACE_WALL;
        if (s->waves.kind != NO_WAVES)
            use_waves(side, m);
    }
    return media_check(work, m) && (m->surfaces[m->far].kind != SURFACE_WALL || read_wall(work, eq, m));
}

static void multiply(const amplitude *a, const amplitude *b, amplitude *out)
{
    amplitude sums[4] = {0};
    for (int i = 0; i < 4; i++)
        for (int k = 0; k < 2; k++)
            add_amplitude(&sums[i], amplitude_product(tidy_amplitude(a[i % 2 + 2 * k]),
                                                      tidy_amplitude(b[k + i / 2 * 2])));
    for (int i = 0; i < 4; i++)
        out[i] = tidy_amplitude(sums[i]);
}

bool surfaces_include(workspace *work, const media *m, propagator *across)
{
    for (int side = 0; side < 2; side++) {
        const surface *s = &m->surfaces[side];
        if (s->kind == SURFACE_MEDIUM)
            continue;
        amplitude step[4];
        for (int i = 0; i < 4; i++) {
            /* Into the path, the matrix is the inverse. */
            const estimate z = s->to_outside[side || i == 1 || i == 2 ? i : 3 - i];
            const cplx factor = side ? 1 : (i == 1 || i == 2 ? -1 : 1) / s->determinant;
            step[i] = (amplitude){factor * z.value, norm1(factor) * z.error, 0};
            (side ? across->exit : across->entry)[i] = step[i].mantissa;
        }
        multiply(side ? step : across->matrix, side ? across->matrix : step, across->matrix);
        across->determinant = scaled_times(across->determinant, side ? s->determinant : 1 / s->determinant);
        across->determinant_error += s->error;
    }
    return workspace_spend(work, 0.2);
}

scaled surface_multiple(const media *m, int side, bool leaving)
{
    const surface *s = &m->surfaces[side];
    if (s->kind != SURFACE_WAVES)
        return scaled_from(1);
    const bool same_root = creal(m->k[side] * conj(s->waves.k)) > 0;
    return s->waves.multiples[(leaving == side) != same_root];
}

double surface_error(const media *m, int side)
{
    return m->surfaces[side].kind == SURFACE_WAVES ? m->surfaces[side].waves.multiple_error : 0;
}

void surfaces_measure_flux(media *m, double error)
{
    scaled ratio = quotient(product(surface_multiple(m, m->far, true), surface_multiple(m, m->far, false)),
                            product(surface_multiple(m, m->near, false), surface_multiple(m, m->near, true)));
    if (fabs(cimag(ratio.mantissa)) <= error * norm1(ratio.mantissa))
        ratio.mantissa = creal(ratio.mantissa);
    m->p[m->far] = product(m->p[m->far], ratio);
}
