/* An affine problem has a_0 = u(x) + E v(x), and deltas, conditions and outer media that are affine in E as
 * well. To "weigh" one of these is to find its weight: its share in the w of -(p y')' + q y = E w y. Weights
 * are read by the complex step, which solver/equation/eigenvalue/weight.h explains. */
#include "solver/tasks/eigen/real_axis/sturm_liouville.h"

#include "solver/equation/eigenvalue/weight.h"
#include "solver/tasks/eigen/common/trial.h"
#include "solver/tasks/eigen/real_axis/matching_point.h"

/* An E at which v matters, in units beyond the floor: arbitrary, and not round, to avoid coincidences. */
static const double ORDINARY_UNITS = 7.3;

static const double SMALL_WEIGHT = 1e-3; /* of the largest |v|; empirical */

/* Safety margins that keep shots below the edge of a continuum: one relative to the edge and, for an edge at
 * 0, one relative to the depth of the well. */
static const double EDGE_ROUNDING = 16 * DBL_EPSILON, EDGE_CLEARANCE = 1e-20;

static const double EDGE_ERRORS = 8; /* the same, in errors of the outer medium */

static const double LONGEST = 1e150; /* domain: the square of its lowest wavenumber is still a double */

static const double SECTOR_SHARE = 0.02; /* of the tolerance, for the sectors' potential: a safety factor */

/* The equation is bound at 0, at i, and at 1. If it is real at both 0 and 1, then u and v are real. */
enum { BASE, STEPPED, AT_ONE, PROBES };
static const cplx PROBED[PROBES] = {0, I, 1};

/* The deepest place of one panel, and the |v| there. */
typedef struct {
    well deepest;
    double weight;
} panel_floor;

typedef struct {
    workspace *work;
    const equation *probe[PROBES];
    const chain *chain;
    sturm_liouville *out;

    weight_signs signs; /* of the weights that were met, in the equation, its deltas or its conditions */
    bool varies;        /* v does, within a piece */
    bool may_hide;      /* a narrow feature of v */
    bool gaps;          /* v vanishes somewhere */
    bool suits_sectors;
    double largest;                  /* |v| */
    double optical_length;           /* the integral of sqrt|v| */
    double point_unit;               /* the least eigenvalue at which a delta or condition matters */
    double point_error, outer_error; /* as the sectors have them */
    double strongest;                /* of the deltas, at E = 0 */
    double *weights;                 /* the |v| of each panel, for sectors */
    panel_floor *floors;
} inspection;

static bool disqualify(inspection *in, const char *obstacle)
{
    if (!in->out->obstacle)
        in->out->obstacle = obstacle;
    return true;
}

static void note_weight(inspection *in, double weight)
{
    in->signs.positive |= weight > 0;
    in->signs.negative |= weight < 0;
}

static const piece *piece_in(const inspection *in, int probe, const panel *p)
{
    return in->probe[probe]->pieces + (p->piece - in->chain->equation->pieces);
}

/* Here u is less a_1^2 / 4, which makes it the square of the local wavenumber at E = 0. */
static bool sample_panel(inspection *in, const panel *p, double *along, double *u, double *v)
{
    const equation *eq = in->probe[STEPPED];
    nodal a[3];
    nodes_of(in->work, p, along);
    const sampled kind = equation_sample(eq, piece_in(in, STEPPED, p), along, a);
    if (kind == SAMPLED_NOT_FINITE) {
        disqualify(in, NOT_REAL);
        return false;
    }
    for (int i = 0; i < NODES; i++) {
        const double damping = eq->present & 2 ? a[1].re[i] : 0;
        u[i] = (eq->present & 1 ? a[0].re[i] : 0) - damping * damping / 4;
        v[i] = eq->present & 1 && kind == SAMPLED_COMPLEX ? a[0].im[i] : 0;
        in->suits_sectors &= damping == 0;
    }
    return true;
}

/* Only the sizes come from the samples. The signs of a v that varies come from bounds, in weigh_piece. */
static void weigh_panel(inspection *in, size_t k, bool first_of_piece)
{
    const panel *p = &in->chain->panels[k];
    const weight_shape shape = weight_shape_of(in->probe[BASE], p->piece);
    const bool varies = shape != WEIGHT_CONSTANT;
    alignas(64) double along[NODES], u[NODES], v[NODES];
    nodal unused[3];
    if (!sample_panel(in, p, along, u, v))
        return;
    if ((varies || first_of_piece) &&
        equation_sample(in->probe[AT_ONE], piece_in(in, AT_ONE, p), along, unused) == SAMPLED_COMPLEX)
        disqualify(in, NOT_REAL);
    double largest = 0;
    for (int i = 0; i < NODES; i++) {
        in->gaps |= v[i] == 0;
        in->suits_sectors &= v[i] != 0 && !varies;
        largest = larger(largest, fabs(v[i]));
        in->optical_length += (p->to - p->from) / 2 * in->work->tables->weight[i] * sqrt(fabs(v[i]));
    }
    panel_floor *f = &in->floors[k];
    f->deepest = well_start(&in->out->shooter.ends);
    for (int i = 0; i < NODES; i++)
        if (fabs(v[i]) > SMALL_WEIGHT * largest &&
            well_offer(&f->deepest, &in->out->shooter.ends, along[i], u[i] / fabs(v[i])))
            f->weight = fabs(v[i]);
    in->largest = larger(in->largest, largest);
    note_weight(in, varies ? 0 : v[0]);
    in->varies |= varies;
    in->may_hide |= shape == WEIGHT_MAY_HIDE;
    in->weights[k] = fabs(v[0]);
}

static bool weigh_piece(inspection *in, const piece *p)
{
    const ends *e = &in->out->shooter.ends;
    return weight_shape_of(in->probe[STEPPED], p) == WEIGHT_CONSTANT ||
           weight_find_signs(in->work, in->probe[STEPPED], p, larger(p->from, e->from), smaller(p->to, e->to),
                             &in->signs);
}

/* A jump adds `strength` times y to the slope, so its weight is -d `strength` / dE. */
static bool weigh_junction(inspection *in, const piece *const *before, const piece *const *after)
{
    const ends *e = &in->out->shooter.ends;
    double weight = 0;
    for (int j = 0; j < PROBES; j++) {
        cplx m[4], offset[2];
        double errors[6];
        const junction kind =
            equation_junction_with_errors(in->work, in->probe[j], before[j], after[j], m, offset, errors);
        if (kind == JUNCTION_FAILED)
            return false;
        if (kind == JUNCTION_SMOOTH)
            continue;
        if (cimag(m[0]) != 0 || (j != STEPPED && cimag(m[1]) != 0) || cimag(m[3]) != 0)
            disqualify(in, NOT_REAL);
        if (!(creal(m[0]) > 0 && creal(m[3]) > 0))
            disqualify(in, P_CHANGES_SIGN);
        if (j == BASE)
            in->point_error = larger(in->point_error, errors[0] / norm1(m[0]) + errors[3] / norm1(m[3]) +
                                                          errors[1] / (norm1(m[1]) + 1 / e->length));
        in->strongest = larger(j == BASE ? norm1(m[1]) : 0, in->strongest);
        if (j == STEPPED)
            weight = -creal(after[j]->direction) * cimag(m[1]) / creal(m[3]);
    }
    note_weight(in, weight);
    in->suits_sectors &= weight == 0;
    in->point_unit = smaller(in->point_unit, 1 / fabs(weight * e->length));
    return true;
}

/* The signs of the weights do not depend on the chain, so they are needed with the first alone. */
static bool weigh(inspection *in, bool with_signs)
{
    const chain *c = in->chain;
    in->optical_length = 0;
    in->weights = workspace_take(in->work, c->count, sizeof *in->weights);
    in->floors = workspace_take_zeros(in->work, c->count, sizeof *in->floors);
    if (!in->weights || !in->floors)
        return false;
    if (!c->real)
        disqualify(in, NOT_REAL);
    const panel *last = NULL;
    for (size_t k = 0; k < c->count && !in->out->obstacle; k++) {
        const panel *p = &c->panels[k];
        if (p->kind == PANEL_JUMP)
            continue;
        const bool first_of_piece = !last || last->piece != p->piece;
        weigh_panel(in, k, first_of_piece);
        if (with_signs && first_of_piece && !in->out->obstacle && !weigh_piece(in, piece_in(in, STEPPED, p)))
            return false;
        if (with_signs && last && first_of_piece && c->equation->may_jump) {
            const piece *before[PROBES], *after[PROBES];
            for (int j = 0; j < PROBES; j++) {
                before[j] = piece_in(in, j, last);
                after[j] = piece_in(in, j, p);
            }
            if (!weigh_junction(in, before, after))
                return false;
        }
        last = p;
        if (!workspace_spend(in->work, 1))
            return false;
    }
    return true;
}

/* Where v is tiny, u / v is huge and means little, so such places are passed over. */
static bool find_floor(inspection *in)
{
    shooter *s = &in->out->shooter;
    well best = well_start(&s->ends);
    for (size_t k = 0; k < in->chain->count; k++) {
        const panel_floor *f = &in->floors[k];
        if (f->weight > SMALL_WEIGHT * in->largest && !is_beside_singularity(&in->chain->panels[k]))
            well_offer(&best, &s->ends, f->deepest.place, f->deepest.depth);
        if (!workspace_spend(in->work, 0.01))
            return false;
    }
    s->match = best.place;
    in->out->floor = isfinite(best.depth) ? -best.depth : 0;
    return true;
}

static bool build(inspection *in, const equation *eq)
{
    in->chain = chain_between_ends(in->work, eq, &in->out->shooter.ends);
    return in->chain != NULL;
}

/* A condition has a weight too: the rate at which its angle turns with E. If the condition is affine, that
 * rate keeps its sign. */
static bool weigh_listed(inspection *in)
{
    shooter *s = &in->out->shooter;
    double rates[2][2];
    bool plain;
    if (!ends_read_rates(in->work, in->probe[BASE], in->probe[STEPPED], &s->ends, rates, &plain))
        return false;
    if (!plain)
        return disqualify(in, s->ends.kind == ENDS_COUPLED ? "its coupled conditions contain the eigenvalue"
                                                           : NOT_SELF_ADJOINT);
    in->point_error = larger(in->point_error, s->ends.link_error);
    for (int side = 0; side < 2; side++) {
        const double *state = s->ends.state[side], *rate = rates[side];
        const double cross = fabs(state[0]) * (fabs(state[1]) + fabs(state[0]) / s->ends.length);
        if (s->ends.state_error[side] > 0)
            in->point_error = larger(in->point_error, s->ends.state_error[side] / cross);
        if (rate[0] == 0 && rate[1] == 0)
            continue;
        const double turning = rate[0] * state[1] - rate[1] * state[0], length = s->ends.length;
        if (turning == 0)
            disqualify(in, "the eigenvalue is a factor of a whole condition");
        note_weight(in, turning);
        in->point_unit =
            smaller(in->point_unit, hypot(state[0], length * state[1]) / hypot(rate[0], length * rate[1]));
        s->ends_vary = true;
        /* As E runs over the line, the state turns through pi and ends up parallel to its rate. */
        const double sense = copysign(1, turning);
        s->start[side] = atan2(sense * rate[0], sense * rate[1] * length) - M_PI_2;
    }
    return true;
}

/* A solution decays outside while confinement(0) - weight E > 0. So the continuum begins where E, taken with
 * the sign of the weight, reaches confinement(0) / |weight|. Lowers *threshold to that. */
static bool weigh_outside(inspection *in, int side, double *threshold)
{
    outer_medium media[PROBES];
    const piece *inside[PROBES], *outside[PROBES];
    for (int j = 0; j < PROBES; j++) {
        const equation *eq = in->probe[j];
        if (!outer_medium_read(in->work, eq, side, SHEET_PROPER, &media[j]))
            return false;
        if (j != STEPPED && !media[j].real)
            disqualify(in, NOT_REAL);
        inside[j] = equation_piece_at(eq, side ? eq->to : eq->from);
        outside[j] = equation_outside(in->work, eq, side);
    }
    const double weight = -cimag(media[STEPPED].square), at_zero = media[BASE].confinement;
    note_weight(in, weight);
    if (weight != 0)
        in->outer_error = larger(in->outer_error, media[BASE].noise[0] / fabs(weight));
    const double edge = weight != 0 ? at_zero / fabs(weight) : at_zero > 0 ? INFINITY : -INFINITY;
    *threshold = smaller(*threshold, edge);
    if (!(side ? weigh_junction(in, inside, outside) : weigh_junction(in, outside, inside)))
        return false;
    /* A bare interface has no length to give a unit, but its wavenumbers do. */
    const double unit = (in->strongest * in->strongest + fabs(at_zero)) / fabs(weight);
    if (in->probe[BASE]->from == in->probe[BASE]->to && unit > 0)
        in->point_unit = smaller(in->point_unit, unit);
    return true;
}

/* The unit is the lowest eigenvalue of a flat well with the same integral of sqrt|v|. */
static void choose_unit(inspection *in)
{
    const double unit = in->optical_length > 0 ? pow(M_PI / in->optical_length, 2) : in->point_unit;
    in->out->shooter.unit = isfinite(unit) ? unit : 1;
    in->out->shooter.sign = in->signs.negative ? -1 : 1;
}

/* A solution that goes on past an end has no zero there. An eigenvalue that rounding cannot tell from the
 * edge of a uniform medium's continuum is left to it; that of an open end is for whoever closed it to keep.
 */
static bool weigh_ends(inspection *in)
{
    shooter *s = &in->out->shooter;
    const equation *eq = s->eq;
    double edge = INFINITY;
    if (!(goes_on(eq, 0) && goes_on(eq, 1)) && !weigh_listed(in))
        return false;
    const bool listed_vary = s->ends_vary;
    in->out->from_level_zero = s->ends.kind == ENDS_SEPARATED && !in->gaps && !listed_vary;
    for (int side = 0; side < 2; side++) {
        if (goes_on(eq, side) && !is_open(eq, side) && !weigh_outside(in, side, &edge))
            return false;
        s->ends_vary |= goes_on(eq, side);
        if (goes_on(eq, side) || !listed_vary) {
            s->start[side] = M_PI_2;
            s->period[side] = M_PI;
        }
    }
    choose_unit(in);
    s->highest = edge;
    s->has_edge = isfinite(edge);
    if (s->has_edge)
        s->highest -= EDGE_ERRORS * in->outer_error + EDGE_ROUNDING * fabs(edge) +
                      EDGE_CLEARANCE * (s->unit + fabs(edge - in->out->floor));
    return true;
}

static void check_balance(inspection *in)
{
    scaled computed, closed_form;
    chain_wronskian(in->chain, &computed, &closed_form);
    if (!(ends_imbalance(&in->out->shooter.ends, scaled_log2(closed_form) * M_LN2) <= ENDS_BALANCE))
        disqualify(in, NOT_SELF_ADJOINT);
}

/* The chain at E = 0 does not resolve v, and may miss a narrow feature of it. Where there may be one, we look
 * again with a chain at an E that makes v matter. */
static bool look_again(inspection *in)
{
    const shooter *s = &in->out->shooter;
    const equation *ordinary =
        equation_rebind(in->work, s->eq, s->sign * (fabs(in->out->floor) + ORDINARY_UNITS * s->unit));
    return ordinary && build(in, ordinary) && weigh(in, false) && find_floor(in);
}

static bool inspect(inspection *in)
{
    sturm_liouville *out = in->out;
    shooter *s = &out->shooter;
    if (!build(in, in->probe[BASE]) || !weigh(in, true))
        return false;
    if (out->obstacle)
        return true;
    if (!find_floor(in))
        return false;
    choose_unit(in);
    if (in->may_hide && !(in->signs.positive && in->signs.negative) && !look_again(in))
        return false;
    choose_unit(in);
    out->finite = in->optical_length == 0 && !in->varies;
    if (!weigh_ends(in))
        return false;
    if (in->signs.positive && in->signs.negative)
        disqualify(in, INDEFINITE);
    if (s->ends.kind == ENDS_COUPLED)
        check_balance(in);
    out->unproven = in->signs.unproven;
    return true;
}

static bool add_sectors(inspection *in)
{
    shooter *s = &in->out->shooter;
    const double allowed = SECTOR_SHARE * smaller(s->eq->problem->tolerance, SHOOTING_TOLERANCE) * s->unit;
    if (!sectors_build(in->work, in->probe[BASE], in->chain, in->weights, allowed, &s->sectors))
        return false;
    s->sectors.point_error = in->point_error;
    s->sectors.outer_error = in->outer_error;
    while (s->match_sector < s->sectors.count && s->sectors.items[s->match_sector].from < s->match)
        s->match_sector++;
    return true;
}

bool sturm_liouville_analyse(workspace *work, const equation *eq, bool sectors, sturm_liouville *out)
{
    *out = (sturm_liouville){.shooter = shooter_start(work, eq), .top.at = NAN};
    out->shooter.saturates = true;
    inspection in = {.work = work, .out = out, .suits_sectors = sectors, .point_unit = INFINITY};
    if (eq->complex_path || !eq->affine)
        return disqualify(&in, eq->complex_path ? "its path is not real" : NOT_AFFINE);
    for (int j = 0; j < PROBES; j++) {
        in.probe[j] = equation_rebind(work, eq, PROBED[j]);
        if (!in.probe[j])
            return false;
    }
    if (eq->ends[0].outgoing || eq->ends[1].outgoing)
        return disqualify(&in, NOT_SELF_ADJOINT);
    if ((!goes_on(eq, 0) || !goes_on(eq, 1) || equation_condition_count(eq) > 0) &&
        !ends_read_listed(work, in.probe[BASE], &out->shooter.ends))
        return false;
    if (out->shooter.ends.length > LONGEST)
        return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("domain"),
                         "The domain is too long for the eigenvalues that fill it. Change the units, or ask "
                         "only for those that are bound in a well.");
    if (out->shooter.ends.kind == ENDS_OTHER)
        return disqualify(&in, NOT_SELF_ADJOINT);
    out->stepped = in.probe[STEPPED];
    if (!inspect(&in))
        return false;
    return out->obstacle || !in.suits_sectors || add_sectors(&in);
}
