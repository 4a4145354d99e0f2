#include "solver/tasks/eigen/real_axis/self_adjoint.h"

#include "solver/equation/eigenvalue/pencil.h"
#include "solver/tasks/eigen/real_axis/matching_point.h"
#include "solver/tasks/eigen/self_adjoint/definite.h"
#include "solver/tasks/eigen/self_adjoint/symbol.h"

/* An eigenvalue at which the weight matters, in units: arbitrary, and not round, to avoid coincidences. */
static const double ORDINARY_UNITS = 7.3;

static const double SMALL_WEIGHT = 1e-3;    /* of a channel's largest; empirical */
static const double FAINT_CHANNEL = 1e10;   /* in units: a channel whose own unit is larger has no say */
static const double EDGE_CLEARANCE = 1e-14; /* of the sizes at the edge of a continuum: some 50 roundings */

enum { SURVEY_STRIDE = 2 }; /* the scales are only guesses, so every other node will do */

/* What the diagonal of F shows, as if the channels were not coupled. */
typedef struct {
    workspace *work;
    pencil pencil;
    const chain *chain;
    const ends *ends;
    double lengths[MAX_STATES];   /* for each term of F, the integral of the wavenumber at the eigenvalue 1 */
    double balances[MAX_STATES];  /* the same with the sign of the weight */
    double largest[MAX_CHANNELS]; /* of the weight of each unknown itself */
    bool matters[MAX_CHANNELS];
    well deepest;
} survey;

static bool read_place(const survey *s, const panel *p, double along, energy_form *form, dense *weight)
{
    return pencil_read(s->work, &s->pencil, same_piece(s->pencil.base, s->chain, p),
                       same_piece(s->pencil.huge, s->chain, p), along, form, weight);
}

static bool measure_weights(void *context, const panel *p, double along, double length)
{
    survey *s = context;
    const channel_layout *l = s->pencil.layout;
    energy_form form;
    dense weight;
    if (!read_place(s, p, along, &form, &weight))
        return false;
    for (int i = 0; i < l->count; i++)
        for (int a = 0, term = l->channels[i].term; a < l->channels[i].half; a++, term++) {
            const double w = creal(*dense_entry(weight, term, term));
            const double phase = isfinite(w) ? length * pow(fabs(w), 0.5 / (l->channels[i].half - a)) : 0;
            s->lengths[term] += phase;
            s->balances[term] += copysign(phase, w);
            s->largest[i] = larger(a == 0 && phase > 0 ? fabs(w) : 0, s->largest[i]);
        }
    return true;
}

/* A changing factor D lifts the potential: by (D' / 2 D)^2 at order 2, and at higher orders by enough to keep
 * the floor away from a singular end. */
static bool find_well(void *context, const panel *p, double along, double length)
{
    survey *s = context;
    const channel_layout *l = s->pencil.layout;
    energy_form form;
    dense weight;
    (void)length;
    if (!read_place(s, p, along, &form, &weight))
        return false;
    for (int i = 0; i < l->count && !is_beside_singularity(p); i++) {
        const int term = l->channels[i].term, half = l->channels[i].half;
        const double w = fabs(creal(*dense_entry(weight, term, term)));
        const double potential =
            creal(*dense_entry(form.energy, term, term)) + pow(half * half * form.slopes[i] / 2, 2 * half);
        if (s->matters[i] && w > SMALL_WEIGHT * s->largest[i])
            well_offer(&s->deepest, s->ends, along, -potential / w);
    }
    return true;
}

/* The unit is the least eigenvalue at which one term of the weight makes half a wave. */
static void choose_unit(survey *s, shooter *out)
{
    const channel_layout *l = s->pencil.layout;
    double units[MAX_CHANNELS] = {0};
    out->unit = INFINITY;
    for (int i = 0; i < l->count; i++) {
        units[i] = INFINITY;
        for (int a = 0, term = l->channels[i].term; a < l->channels[i].half; a++, term++) {
            const int power = 2 * (l->channels[i].half - a);
            const double unit = pow(M_PI / s->lengths[term], power);
            units[i] = smaller(unit, units[i]);
            if (unit < out->unit) {
                out->unit = unit;
                out->power = power;
                out->sign = s->balances[term] < 0 ? -1 : 1;
            }
        }
    }
    double channels = 0;
    for (int i = 0; i < l->count; i++) {
        s->matters[i] = units[i] < FAINT_CHANNEL * out->unit;
        channels += s->matters[i] ? pow(out->unit / units[i], 1 / out->power) : 0;
    }
    out->channels = larger(channels, 1);
}

/* Couplings put the floor lower than the diagonal shows. Beyond a uniform end the same is the edge of the
 * continuum. */
static bool find_limits(const survey *s, sturm_liouville *out)
{
    shooter *shooting = &out->shooter;
    const equation *eq = shooting->eq;
    lowest_wave lowest = {0};
    double edge = INFINITY;
    if (isfinite(s->deepest.depth) &&
        !pencil_lowest(s->work, &s->pencil, shooting->match, false, shooting->sign, &lowest))
        return false;
    out->floor = isfinite(s->deepest.depth) ? smaller(lowest.value, -s->deepest.depth) : 0;
    for (int side = 0; side < 2; side++) {
        if (!goes_on(eq, side) || eq->ends[side].regular)
            continue;
        if (!pencil_lowest(s->work, &s->pencil, side ? eq->to : eq->from, !is_open(eq, side), shooting->sign,
                           &lowest))
            return false;
        out->floor = smaller(lowest.value, out->floor);
        edge = is_open(eq, side) ? edge : smaller(lowest.value - lowest.error, edge);
    }
    shooting->has_edge = isfinite(edge);
    if (shooting->has_edge)
        shooting->highest = edge - EDGE_CLEARANCE * (fabs(edge) + fabs(out->floor) + shooting->unit);
    return true;
}

static bool find_scales(workspace *work, const matrix_setup *setup, const pencil *p, sturm_liouville *out)
{
    shooter *shooting = &out->shooter;
    survey s = {work, *p, setup->table.chain, &shooting->ends, .deepest = well_start(&shooting->ends)};
    if (!visit_places(work, s.chain, SURVEY_STRIDE, measure_weights, &s))
        return false;
    choose_unit(&s, shooting);
    out->finite = !isfinite(shooting->unit);
    if (!(out->finite ? definite_point_unit(work, setup, &shooting->unit)
                      : visit_places(work, s.chain, SURVEY_STRIDE, find_well, &s)))
        return false;
    shooting->match = s.deepest.place;
    return find_limits(&s, out);
}

static bool count_below(shooter *s, double at, double *count)
{
    shot there;
    if (!shoot_at(s, at, &there))
        return false;
    *count = shot_next_level(&there, 0);
    return true;
}

/* The unit of a domain that reaches towards a continuum says nothing of how deep a level may be that a delta
 * or a shallow well binds. That of its narrowest panel does. */
static double local_unit(const shooter *s)
{
    const chain *c = s->matrix->table.chain;
    double narrowest = s->ends.length;
    for (const panel *p = c->panels; p < c->panels + c->count; p++)
        narrowest = p->kind == PANEL_JUMP ? narrowest : smaller(p->to - p->from, narrowest);
    return s->unit * pow(s->ends.length / narrowest, s->power);
}

/* No count is negative, so one of 0 shows that the lowest eigenvalue has level 0, and lies higher. */
static bool find_bottom(sturm_liouville *s)
{
    static const double STRIDE = 16;
    enum { TRIES = 4, MOST_TRIES = 60 };
    const double deepest = has_infinite_end(s->shooter.eq) ? pow(STRIDE, TRIES) * local_unit(&s->shooter) : 0;
    double depth = M_1_PI * (s->shooter.unit + fabs(s->floor)), count;
    for (int tried = 0; tried < (depth < deepest ? MOST_TRIES : TRIES) && !s->from_level_zero;
         tried++, depth *= STRIDE) {
        if (!count_below(&s->shooter, s->floor - depth, &count))
            return false;
        s->from_level_zero = count == 0;
        s->shooter.lowest = count == 0 ? s->floor - depth : -INFINITY;
    }
    return true;
}

/* Couplings can make a system far softer than any channel by itself, as a slender Timoshenko beam is. That
 * shows as more levels just above 0 than there are channels. Then the unit shrinks until it is about the
 * lowest of them, rigid motions aside. */
static bool shrink_unit(sturm_liouville *s, int channels)
{
    static const double STRIDE = 6, RIGID = 1e-10; /* in units: well above the rounding of an eigenvalue 0 */
    shooter *shooting = &s->shooter;
    const double least = RIGID * shooting->unit;
    double rigid, within;
    if (!count_below(shooting, least, &rigid))
        return false;
    for (int allowed = channels; shooting->unit / STRIDE > least; allowed = 0) {
        if (!count_below(shooting, shooting->unit / STRIDE, &within))
            return false;
        if (within - rigid <= allowed)
            break;
        shooting->unit /= STRIDE;
        s->floor = 0;
    }
    return true;
}

bool self_adjoint_screen(workspace *work, const equation *eq, channel_layout *layout, const char **obstacle)
{
    *obstacle = eq->complex_path ? "its path is not real"
                : eq->ends[0].word == WORD_OUTGOING || eq->ends[1].word == WORD_OUTGOING ? NOT_SELF_ADJOINT
                : !(eq->from < eq->to) ? "its domain has no length"
                                       : NULL;
    if (!*obstacle && !channel_layout_find(work, eq, layout, obstacle))
        return false;
    if (!*obstacle && !equation_is_pencil(eq))
        *obstacle = NOT_AFFINE;
    return true;
}

static bool check(workspace *work, matrix_setup *setup, const pencil *p, sturm_liouville *out)
{
    shooter *s = &out->shooter;
    if (!find_scales(work, setup, p, out))
        return false;
    const double size = fabs(out->floor) + ORDINARY_UNITS * s->unit;
    const probe_values probes = {s->sign * size,
                                 {s->sign * (out->floor - size), s->sign * (out->floor - 2 * size)}};
    joint_verdict verdict;
    if (!definite_check(work, setup, probes, &verdict))
        return false;
    const weight_signs signs = verdict.signs;
    out->obstacle = verdict.obstacle                   ? verdict.obstacle
                    : signs.positive && signs.negative ? INDEFINITE
                                                       : NULL;
    /* A loss within the rounding of that check would go unseen, and `near` is asked for just such things. */
    if (!out->obstacle && !verdict.real && s->eq->problem->eigen.near.given)
        out->obstacle = NOT_REAL;
    s->sign = signs.negative ? -1 : signs.positive ? 1 : s->sign;
    return true;
}

bool self_adjoint_analyse(workspace *work, const equation *eq, bool sectors, sturm_liouville *out)
{
    if (is_second_order(eq))
        return sturm_liouville_analyse(work, eq, sectors, out);
    *out = (sturm_liouville){.shooter = shooter_start(work, eq), .top.at = NAN};
    shooter *s = &out->shooter;
    matrix_setup *setup = workspace_take_zeros(work, 1, sizeof *setup);
    pencil p;
    if (!setup || !self_adjoint_screen(work, eq, &setup->table.layout, &out->obstacle))
        return false;
    if (!out->obstacle && !(pencil_start(work, &setup->table.layout, eq, &p) &&
                            definite_read_conditions(work, p.base, setup, &out->obstacle)))
        return false;
    if (out->obstacle)
        return true;
    setup->table.chain = chain_between_ends(work, p.base, &s->ends);
    if (!setup->table.chain || !factors_integrate(work, &setup->table, &out->obstacle) ||
        (!out->obstacle && !check(work, setup, &p, out)))
        return false;
    if (out->obstacle)
        return true;
    s->matrix = setup;
    s->saturates = !out->finite;
    out->stepped = equation_rebind(work, eq, I);
    const bool softened = setup->table.layout.count > 1 && !out->finite && !goes_on(eq, 0) && !goes_on(eq, 1);
    return out->stepped && find_bottom(out) && (!softened || shrink_unit(out, setup->table.layout.count));
}
