/* An affine problem has a_0 = u(x) + E v(x). The equation at E = 0 gives u, and that at an enormous E gives v
 * to full precision in any units. Deltas, conditions and the outer media may depend on E in their own way, so
 * a third, ordinary E checks that they are affine too. To "weigh" one of these is to find its weight: its
 * share in the w of -(p y')' + q y = E w y. */
#include "solver/tasks/eigen/real_axis/sturm_liouville.h"

#include "solver/tasks/eigen/common/trial.h"
#include "solver/tasks/eigen/real_axis/matching_point.h"

/* The enormous E. It dwarfs u in any units, its square does not overflow, and dividing by it is exact. */
static const double FAR = 0x1p200;

/* The ordinary E, in units beyond the floor: arbitrary, and not round, to avoid coincidences. */
static const double ORDINARY_UNITS = 7.3;

static const double AFFINE_MARGIN = 1e-13; /* relative: some hundreds of roundings */
static const double SMALL_WEIGHT = 1e-3;   /* of the largest |v|; empirical */

/* Safety margins that keep shots below the edge of a continuum: one relative to the edge and, for an edge at
 * 0, one relative to the depth of the well. */
static const double EDGE_ROUNDING = 16 * DBL_EPSILON, EDGE_CLEARANCE = 1e-20;

static const double SECTOR_SHARE = 0.02; /* of the tolerance, for the sectors' potential: a safety factor */

static const char NOT_AFFINE[] = "it does not have the eigenvalue as a plain factor, as in E w y";
static const char NOT_REAL[] = "its coefficients are not real";
static const char NOT_SELF_ADJOINT[] = "it is not self-adjoint under these conditions";
static const char INDEFINITE[] = "the weight of the eigenvalue changes sign";
static const char P_CHANGES_SIGN[] = "p changes sign";

enum { BASE, DISTANT, ORDINARY, PROBES };

typedef struct {
    workspace *work;
    const equation *probe[PROBES];
    double ordinary; /* the eigenvalue of that probe */
    const chain *chain;
    sturm_liouville *out;

    bool positive, negative; /* weights that were met, in the equation, its deltas or its conditions */
    bool gaps;               /* v vanishes somewhere */
    bool suits_sectors;
    double largest;        /* |v| */
    double optical_length; /* the integral of sqrt|v| */
    double point_unit;     /* the least eigenvalue at which a delta or condition matters */
    double *weights;       /* the |v| of each panel, for sectors */
} inspection;

static bool disqualify(inspection *in, const char *obstacle)
{
    if (!in->out->obstacle)
        in->out->obstacle = obstacle;
    return true;
}

static void note_weight(inspection *in, double weight)
{
    in->positive |= weight > 0;
    in->negative |= weight < 0;
}

/* The slope in E of something that was read at each probe. */
static double slope_of(inspection *in, const double *values)
{
    const double slope = (values[DISTANT] - values[BASE]) / FAR, rise = slope * in->ordinary;
    if (!(fabs(values[BASE] + rise - values[ORDINARY]) <= AFFINE_MARGIN * (fabs(values[BASE]) + fabs(rise))))
        disqualify(in, NOT_AFFINE);
    return slope;
}

static const piece *piece_in(const inspection *in, int probe, const panel *p)
{
    return in->probe[probe]->pieces + (p->piece - in->chain->equation->pieces);
}

static bool sample_panel(inspection *in, const panel *p, double *along, double *u, double *v)
{
    bool damped = false;
    nodes_of(in->work, p, along);
    if (!sample_wavenumbers(in->probe[BASE], piece_in(in, BASE, p), along, u, &damped) ||
        !sample_wavenumbers(in->probe[DISTANT], piece_in(in, DISTANT, p), along, v, &damped)) {
        disqualify(in, NOT_REAL);
        return false;
    }
    for (int i = 0; i < NODES; i++)
        v[i] = (v[i] - u[i]) / FAR;
    in->suits_sectors &= !damped;
    return true;
}

static void weigh_panel(inspection *in, size_t k)
{
    const panel *p = &in->chain->panels[k];
    alignas(64) double along[NODES], u[NODES], v[NODES];
    if (!sample_panel(in, p, along, u, v))
        return;
    for (int i = 0; i < NODES; i++) {
        note_weight(in, v[i]);
        in->gaps |= v[i] == 0;
        in->suits_sectors &= v[i] != 0 && v[i] == v[0];
        in->largest = larger(in->largest, fabs(v[i]));
        in->optical_length += (p->to - p->from) / 2 * in->work->tables->weight[i] * sqrt(fabs(v[i]));
    }
    in->weights[k] = fabs(v[0]);
}

/* A jump adds `strength` times y to the slope, so its weight is -d `strength` / dE. */
static bool weigh_junction(inspection *in, const piece *const *before, const piece *const *after, int probes)
{
    double strength[PROBES] = {0};
    for (int j = 0; j < probes; j++) {
        cplx m[4], offset[2];
        const junction kind = equation_junction(in->work, in->probe[j], before[j], after[j], m, offset);
        if (kind == JUNCTION_FAILED)
            return false;
        if (kind == JUNCTION_SMOOTH)
            continue;
        if (cimag(m[0]) != 0 || cimag(m[1]) != 0 || cimag(m[3]) != 0)
            disqualify(in, NOT_REAL);
        if (!(creal(m[0]) > 0 && creal(m[3]) > 0))
            disqualify(in, P_CHANGES_SIGN);
        strength[j] = creal(after[j]->direction) * creal(m[1]) / creal(m[3]);
    }
    const double weight =
        probes == PROBES ? -slope_of(in, strength) : (strength[BASE] - strength[DISTANT]) / FAR;
    const ends *e = &in->out->shooter.ends;
    note_weight(in, weight);
    in->suits_sectors &= weight == 0;
    in->point_unit = smaller(in->point_unit, 1 / fabs(weight * (e->to - e->from)));
    return true;
}

static bool weigh(inspection *in, int probes)
{
    const chain *c = in->chain;
    in->optical_length = 0;
    in->weights = workspace_take(in->work, c->count, sizeof *in->weights);
    if (!in->weights)
        return false;
    const panel *last = NULL;
    for (size_t k = 0; k < c->count; k++) {
        const panel *p = &c->panels[k];
        if (p->kind == PANEL_JUMP)
            continue;
        weigh_panel(in, k);
        if (last && last->piece != p->piece && (c->equation->may_jump || in->probe[DISTANT]->may_jump)) {
            const piece *before[PROBES], *after[PROBES];
            for (int j = 0; j < probes; j++) {
                before[j] = piece_in(in, j, last);
                after[j] = piece_in(in, j, p);
            }
            if (!weigh_junction(in, before, after, probes))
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
    well best = well_start();
    for (size_t k = 0; k < in->chain->count; k++) {
        const panel *p = &in->chain->panels[k];
        alignas(64) double along[NODES], u[NODES], v[NODES];
        if (p->kind == PANEL_JUMP || !sample_panel(in, p, along, u, v))
            continue;
        for (int i = 0; i < NODES; i++)
            if (fabs(v[i]) > SMALL_WEIGHT * in->largest)
                well_offer(&best, &s->ends, along[i], u[i] / fabs(v[i]));
        if (!workspace_spend(in->work, 1))
            return false;
    }
    s->match = best.share;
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
    ends read[PROBES] = {s->ends};
    for (int j = DISTANT; j < PROBES; j++) {
        if (!ends_read(in->work, in->probe[j], &read[j]))
            return false;
        const ends *e = &read[j];
        if (e->kind != s->ends.kind || e->from != s->ends.from || e->to != s->ends.to)
            return disqualify(in, NOT_AFFINE);
        bool same = e->cosine == s->ends.cosine && e->sine == s->ends.sine;
        for (int i = 0; i < 4; i++)
            same &= e->link[i] == s->ends.link[i];
        if (!same)
            return disqualify(in, "its coupled conditions contain the eigenvalue");
    }
    for (int side = 0; side < 2 && s->ends.kind == ENDS_SEPARATED; side++) {
        const double *state = s->ends.state[side];
        double rate[2];
        for (int r = 0; r < 2; r++)
            rate[r] = slope_of(
                in, (double[]){state[r], read[DISTANT].state[side][r], read[ORDINARY].state[side][r]});
        if (rate[0] == 0 && rate[1] == 0)
            continue;
        const double turning = rate[0] * state[1] - rate[1] * state[0], length = s->ends.to - s->ends.from;
        if (turning == 0)
            disqualify(in, "the eigenvalue is a factor of a whole condition");
        note_weight(in, turning);
        in->point_unit =
            smaller(in->point_unit, hypot(state[0], length * state[1]) / hypot(rate[0], length * rate[1]));
        s->ends_vary = true;
        s->start[side] = start_angle(&s->ends, side);
    }
    return true;
}

/* A solution decays outside while confinement(0) - weight E > 0. So the continuum begins where E, taken with
 * the sign of the weight, reaches confinement(0) / |weight|. Lowers *threshold to that. */
static bool weigh_outside(inspection *in, int side, double *threshold)
{
    double confinement[PROBES];
    const piece *inside[PROBES], *outside[PROBES];
    for (int j = 0; j < PROBES; j++) {
        const equation *eq = in->probe[j];
        outer_medium medium;
        if (!outer_medium_read(in->work, eq, side, SHEET_PROPER, &medium))
            return false;
        if (!medium.real)
            disqualify(in, NOT_REAL);
        confinement[j] = medium.confinement;
        inside[j] = equation_piece_at(eq, side ? eq->to : eq->from);
        outside[j] = equation_outside(in->work, eq, side);
    }
    const double weight = -slope_of(in, confinement);
    note_weight(in, weight);
    const double edge = weight != 0             ? confinement[BASE] / fabs(weight)
                        : confinement[BASE] > 0 ? INFINITY
                                                : -INFINITY;
    *threshold = smaller(*threshold, edge);
    return side ? weigh_junction(in, inside, outside, PROBES) : weigh_junction(in, outside, inside, PROBES);
}

/* An eigenvalue that rounding cannot tell from the edge of the continuum is left to it. */
static bool weigh_decaying(inspection *in)
{
    shooter *s = &in->out->shooter;
    double edge = INFINITY;
    if (!weigh_outside(in, 0, &edge) || !weigh_outside(in, 1, &edge))
        return false;
    s->ends_vary = true;
    s->start[0] = s->start[1] = M_PI_2; /* a solution that decays has no zero outside */
    s->period = M_PI;
    s->highest = edge;
    s->has_edge = isfinite(edge);
    if (s->has_edge)
        s->highest -= EDGE_ROUNDING * fabs(edge) + EDGE_CLEARANCE * (s->unit + fabs(edge - in->out->floor));
    return true;
}

static void check_balance(inspection *in)
{
    scaled computed, closed_form;
    chain_wronskian(in->chain, &computed, &closed_form);
    if (!(ends_imbalance(&in->out->shooter.ends, scaled_log2(closed_form) * M_LN2) <= ENDS_BALANCE))
        disqualify(in, NOT_SELF_ADJOINT);
}

/* The unit is the lowest eigenvalue of a flat well with the same integral of sqrt|v|. */
static void choose_unit(inspection *in)
{
    const double unit = in->optical_length > 0 ? pow(M_PI / in->optical_length, 2) : in->point_unit;
    in->out->shooter.unit = isfinite(unit) ? unit : 1;
    in->out->shooter.sign = in->negative ? -1 : 1;
}

/* The chain at E = 0 does not resolve v, and may miss a narrow feature of it. Where there may be one, we look
 * again with a chain at another E. */
static bool inspect(inspection *in)
{
    sturm_liouville *out = in->out;
    shooter *s = &out->shooter;
    if (!build(in, in->probe[BASE]) || !weigh(in, ORDINARY) || !find_floor(in))
        return false;
    choose_unit(in);
    in->ordinary = s->sign * (fabs(out->floor) + ORDINARY_UNITS * s->unit);
    in->probe[ORDINARY] = equation_rebind(in->work, s->eq, in->ordinary);
    if (!in->probe[ORDINARY])
        return false;
    const equation *distant = in->probe[DISTANT];
    if (distant->may_hide || distant->may_jump) {
        if (!build(in, in->optical_length > 0 ? in->probe[ORDINARY] : distant) || !weigh(in, PROBES) ||
            !find_floor(in))
            return false;
        choose_unit(in);
    }
    if (!in->chain->real)
        disqualify(in, NOT_REAL);
    if (!(s->eq->problem->condition_kind == CONDITIONS_DECAYING ? weigh_decaying(in) : weigh_listed(in)))
        return false;
    choose_unit(in);
    if (in->positive && in->negative)
        disqualify(in, INDEFINITE);
    if (s->ends.kind == ENDS_COUPLED)
        check_balance(in);
    out->finite = in->optical_length == 0;
    out->from_level_zero = s->ends.kind == ENDS_SEPARATED && !in->gaps &&
                           (!s->ends_vary || s->eq->problem->condition_kind == CONDITIONS_DECAYING);
    return true;
}

static bool add_sectors(inspection *in)
{
    shooter *s = &in->out->shooter;
    const double allowed = SECTOR_SHARE * smaller(s->eq->problem->tolerance, SHOOTING_TOLERANCE) * s->unit;
    if (!sectors_build(in->work, in->probe[BASE], in->chain, in->weights, allowed, &s->sectors))
        return false;
    const double match = s->ends.from + s->match * (s->ends.to - s->ends.from);
    while (s->match_sector < s->sectors.count && s->sectors.items[s->match_sector].from < match)
        s->match_sector++;
    return true;
}

bool sturm_liouville_analyse(workspace *work, const equation *eq, bool sectors, sturm_liouville *out)
{
    *out = (sturm_liouville){.shooter = shooter_start(work, eq)};
    inspection in = {.work = work, .out = out, .suits_sectors = sectors, .point_unit = INFINITY};
    if (eq->complex_path || !eq->affine)
        return disqualify(&in, eq->complex_path ? "its path is not real" : NOT_AFFINE);
    in.probe[BASE] = equation_rebind(work, eq, 0);
    in.probe[DISTANT] = in.probe[BASE] ? equation_rebind(work, eq, FAR) : NULL;
    const bool decaying = eq->problem->condition_kind == CONDITIONS_DECAYING;
    if (!in.probe[DISTANT] || (!decaying && !ends_read(work, in.probe[BASE], &out->shooter.ends)))
        return trial_forgiven(work) && disqualify(&in, NOT_AFFINE);
    if (out->shooter.ends.kind == ENDS_OTHER)
        return disqualify(&in, NOT_SELF_ADJOINT);
    if (!inspect(&in))
        return work->fault.code == FAULT_INVALID && trial_forgiven(work) && disqualify(&in, NOT_AFFINE);
    return out->obstacle || !in.suits_sectors || add_sectors(&in);
}
