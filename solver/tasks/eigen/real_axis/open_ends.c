#include "solver/tasks/eigen/real_axis/open_ends.h"

#include "solver/equation/eigenvalue/undefined.h"
#include "solver/equation/ends/ends.h"
#include "solver/tasks/eigen/real_axis/index.h"
#include "solver/tasks/eigen/real_axis/self_adjoint.h"
#include "solver/tasks/eigen/real_axis/semiclassical.h"
#include "solver/tasks/eigen/self_adjoint/symbol.h"

/* Values of the eigenvalue are taken times the sign of its weight, as a shooter takes them. */

/* The highest ceiling keeps clear of the continuum by some roundings of its edge, and by a share of the depth
 * of the well. Without a well that depth is a guess, and the share is smaller. */
static const double EDGE_ROUNDING = 32 * DBL_EPSILON, EDGE_CLEARANCE = 1e-20, BLIND_CLEARANCE = 1e-36;

static const double ENDLESS = 1e150; /* stands for no continuum, and is far from overflow */

/* In semiclassical levels: where the lowest eigenvalue is expected to lie above, and the room that a ceiling
 * leaves over the highest that is wanted, as a share and as a number. */
static const double BELOW_LOWEST = 0.1, SPARE_SHARE = 1.1, SPARE_LEVELS = 0.5;

/* A ceiling with this many times the levels that are wanted, and so many more, is lowered. */
static const double WASTEFUL_SHARE = 4, WASTEFUL_LEVELS = 30;

/* With this many levels below the highest ceiling, they accumulate at the continuum. */
static const double COUNTLESS = 1e7;

static const double LAST_APPROACH = 3e-2; /* of the distance to an edge that cannot be reached; empirical */

static const double DOUBTFUL_END = 1e-3; /* an error of the closures at which a level may be miscounted */

static const double WELL_BELOW = 1e-9; /* of the edge and the depth: far above the rounding of either */

enum { MOST_CEILINGS = 200, MOST_LOWERINGS = 6 };

typedef struct {
    workspace *work;
    const equation *eq;
    potential_table table;
    double sign;
    double edge;    /* of the continuum, or ENDLESS */
    bool unsettled; /* the potential has no limit there, so the true edge may be higher */
    double blur;    /* the most by which rounding may have lowered the edge */
    double top;     /* the highest ceiling */
    double bottom;  /* no eigenvalue is expected below it */
    double depth;   /* of the well, or a guess at one */
} ladder;

/* The problem as it is closed for one ceiling. */
typedef struct {
    double ceiling;
    bool last; /* it has met a continuum */
    sturm_liouville problem;
    double levels; /* below the ceiling */
} rung;

enum { PLACES = 7 };

/* The potential at a few places near the horizon, from there inward. Of a system or a higher order, with its
 * `waves`, that is the lowest eigenvalue of a plane wave. */
static bool read_heights(const ladder *l, const equation *stepped, const pencil *waves, int side,
                         lowest_wave *heights)
{
    static const double SHARES[PLACES] = {1,    0.93, 0.81, 0.77,
                                          0.62, 0.59, 0.5}; /* of the way out; no pattern */
    const bool infinite = stepped->ends[side].nature == INFINITE_END;
    const double horizon = end_horizon(stepped, side), end = equation_domain_end(stepped, side);
    const piece *p = equation_piece_at(stepped, horizon);
    const double outward = side ? 1 : -1;
    double length = smaller(fabs(horizon), fabs(horizon - (side ? p->from : p->to)));
    if (infinite && is_open(stepped, 1 - side)) /* between walls that overflow, the well is close by */
        length = smaller(length, fabs(horizon - end_horizon(stepped, 1 - side)) / 4);
    for (int k = 0; k < PLACES; k++) {
        const double along =
            infinite ? horizon - outward * (1 - SHARES[k]) * length : end + (horizon - end) / SHARES[k];
        if (!waves)
            heights[k] = (lowest_wave){potential_height(stepped, along), 0};
        else if (!pencil_lowest(l->work, waves, along, false, l->sign, &heights[k]))
            return false;
    }
    return true;
}

/* They show whether the potential rises, levels off, falls or oscillates. */
static double irregular_edge(ladder *l, const lowest_wave *heights)
{
    double least = INFINITY, most = -INFINITY;
    int rises = 0, falls = 0;
    for (int k = 0; k < PLACES; k++) {
        least = smaller(heights[k].value, least);
        most = larger(heights[k].value, most);
        rises += k > 0 && heights[k - 1].value > heights[k].value;
        falls += k > 0 && heights[k - 1].value < heights[k].value;
    }
    const double spread = most - least, last = heights->value - heights->error;
    if (!(spread > EDGE_ROUNDING * fabs(least) + heights->error) || falls == 0)
        return isnan(last) ? ENDLESS : last;
    if (rises == 0)
        return last < 0 && spread > 1e-3 * -last ? -INFINITY : last;
    l->unsettled |= spread > DBL_EPSILON * l->depth;
    return least - spread - heights->error;
}

/* The exponents of a regular end are real while their square is positive, which is affine in the eigenvalue.
 * With `waves` they are taken to be free of it. */
static bool find_edge(ladder *l, const equation *stepped, const pencil *waves, int side)
{
    cplx square = 1;
    lowest_wave heights[PLACES];
    if (!(stepped->ends[side].regular ? waves || end_square(l->work, stepped, side, &square)
                                      : read_heights(l, stepped, waves, side, heights)))
        return false;
    const double edge = !stepped->ends[side].regular ? irregular_edge(l, heights)
                        : cimag(square) != 0         ? creal(square) / fabs(cimag(square))
                        : creal(square) < 0          ? -INFINITY
                                                     : ENDLESS;
    if (edge < l->edge)
        l->blur = stepped->ends[side].regular ? 0 : heights->error;
    l->edge = smaller(edge, l->edge);
    return edge > -INFINITY || refuse_oscillation(l->work, stepped, side);
}

/* Where nothing shows a well, a delta or a condition may still bind a state. */
static double guess_depth(const ladder *l)
{
    const equation *eq = l->eq;
    const double from = eq->ends[0].nature == INFINITE_END ? eq->pieces->to : eq->from;
    const double to = eq->ends[1].nature == INFINITE_END ? eq->pieces[eq->piece_count - 1].from : eq->to;
    const double length = to > from ? to - from : 1;
    return 1 / (length * length * (l->table.weight > 0 ? l->table.weight : 1));
}

static const char *obstacle_at_ends(const equation *eq)
{
    if (!eq->affine)
        return NOT_AFFINE;
    return eq->ends[0].outgoing || eq->ends[1].outgoing ? NOT_SELF_ADJOINT : NULL;
}

static bool is_real_far_out(workspace *work, const equation *eq, bool *real)
{
    const equation *at_one = equation_rebind(work, eq, 1);
    for (int side = 0; at_one && side < 2; side++) {
        cplx square = 0;
        if (is_open(eq, side) && !end_square(work, at_one, side, &square))
            return false;
        *real &= cimag(square) == 0;
    }
    return at_one != NULL;
}

/* `waves` is NULL for one equation of order 2. */
static bool ladder_start(workspace *work, const equation *eq, const pencil *waves, const char **obstacle,
                         ladder *l)
{
    *l = (ladder){work, eq, .edge = ENDLESS};
    const equation *stepped = equation_rebind(work, eq, I);
    bool real = true;
    if (!stepped || !potential_tabulate(work, stepped, &l->table) ||
        (!waves && !is_real_far_out(work, eq, &real)))
        return false;
    *obstacle = !real ? NOT_REAL : l->table.signs.positive && l->table.signs.negative ? INDEFINITE : NULL;
    if (*obstacle)
        return true;
    l->sign = l->table.signs.negative ? -1 : 1;
    l->depth = guess_depth(l);
    for (int side = 0; side < 2; side++)
        if (is_open(eq, side) && !find_edge(l, stepped, waves, side))
            return false;
    const double levels = semiclassical_count(&l->table, l->edge - EDGE_ROUNDING * fabs(l->edge));
    const bool has_well = levels > BELOW_LOWEST / 2;
    l->bottom = has_well ? semiclassical_level(&l->table, smaller(BELOW_LOWEST, levels / 2), l->edge) : 0;
    l->depth = has_well && l->bottom < l->edge
                   ? l->edge - l->bottom
                   : larger(l->depth, 1e3 * EDGE_ROUNDING * (l->edge < ENDLESS ? fabs(l->edge) : 0));
    l->bottom = has_well ? l->bottom : l->edge < ENDLESS ? l->edge - l->depth : -l->depth;
    l->top =
        l->edge - EDGE_ROUNDING * fabs(l->edge) - (has_well ? EDGE_CLEARANCE : BLIND_CLEARANCE) * l->depth;
    return true;
}

/* Sectors grow in number as the count of levels to the power 2/3, and the panels of a chain as its logarithm.
 * So for a few high levels chains are cheaper: empirically, for m of them above SECTOR_LEVELS m^1.5. Nor do
 * sectors suit the highest ceiling, which takes in a vast and empty domain. */
static bool suits_sectors(const ladder *l, const rung *r)
{
    static const double SECTOR_LEVELS = 100;
    const double wanted = (double)l->eq->problem->eigen.count;
    return !r->last && (wanted == 0 ||
                        semiclassical_count(&l->table, r->ceiling) < SECTOR_LEVELS * wanted * sqrt(wanted));
}

static bool climb_to(ladder *l, double ceiling, rung *r)
{
    r->ceiling = smaller(ceiling, l->top);
    r->last = r->ceiling == l->top;
    closing request = {{l->sign * r->ceiling, l->sign * smaller(l->bottom, r->ceiling)},
                       2,
                       INFINITY,
                       -INFINITY,
                       .depth = CLOSING_DEPTH};
    const equation *closed = equation_close(l->work, l->eq, &request);
    if (!closed || !self_adjoint_analyse(l->work, closed, suits_sectors(l, r), &r->problem))
        return false;
    shooter *s = &r->problem.shooter;
    if (r->problem.obstacle)
        return true;
    if (s->sign != l->sign && l->table.count == 0) { /* the weight is all in deltas or conditions */
        l->sign = s->sign;
        return climb_to(l, ceiling, r);
    }
    if (s->sign != l->sign) {
        r->problem.obstacle = INDEFINITE;
        return true;
    }
    s->has_edge = s->highest <= r->ceiling || (r->last && l->edge < ENDLESS);
    r->last |= s->highest <= r->ceiling;
    s->highest = smaller(s->highest, r->ceiling);
    s->open_edge = l->edge;
    s->unclosed = l->eq;
    r->problem.guide = workspace_take(l->work, 1, sizeof *r->problem.guide);
    return r->problem.guide && potential_tabulate(l->work, r->problem.stepped, r->problem.guide) &&
           index_total(&r->problem, &r->levels);
}

/* For about this many levels, and surely above the last ceiling. A well that has fewer is first tried with
 * nearly all it has. */
static double next_ceiling(ladder *l, double levels, const rung *last)
{
    const double most = semiclassical_count(&l->table, l->top);
    if (!last && most < BELOW_LOWEST)
        return l->edge < ENDLESS ? l->edge - l->depth : l->depth;
    if (!last)
        return semiclassical_level(&l->table, smaller(levels, 0.98 * most), l->top);
    if (levels >= most && l->edge < ENDLESS)
        return l->top;
    const double rise = larger(last->ceiling - l->bottom, last->problem.shooter.unit);
    /* A weight on the derivatives, as a buckling load has, does not show in the table. */
    const bool blind = l->table.count == 0 && last->problem.shooter.matrix && !last->problem.finite;
    return larger(
        blind ? -INFINITY : semiclassical_level(&l->table, levels, l->top),
        smaller(last->ceiling + rise * (levels >= most ? 15 : 0.5), last->ceiling / 2 + l->edge / 2));
}

/* The first table is too coarse for a well far from 0. One of the closed domain shows it. */
static bool come_down(ladder *l, double levels, rung *r)
{
    for (int k = 0;
         k < MOST_LOWERINGS && !r->problem.obstacle && r->levels > WASTEFUL_SHARE * levels + WASTEFUL_LEVELS;
         k++) {
        potential_table *finer = r->problem.guide;
        rung lower;
        const double ceiling = semiclassical_level(finer, 2 * levels, r->ceiling), bottom = l->bottom;
        l->bottom = smaller(semiclassical_level(finer, BELOW_LOWEST, ceiling), bottom);
        if (!(ceiling < r->ceiling))
            return true;
        if (!climb_to(l, ceiling, &lower))
            return false;
        if (!lower.problem.obstacle && lower.levels < levels / SPARE_SHARE - SPARE_LEVELS)
            return true;
        *r = lower;
    }
    return true;
}

static bool search_rung(const ladder *l, const double *range, rung *r, spectrum *out)
{
    const eigen_request *request = &l->eq->problem->eigen;
    *out = (spectrum){0};
    const bool done =
        range ? index_range(&r->problem, range[0], range[1], out) : index_requested(&r->problem, out);
    if (range)
        out->fewer = r->last && larger(l->sign * range[0], l->sign * range[1]) > r->problem.shooter.highest;
    return done ||
           (r->problem.shooter.no_angle &&
            fault_set(&l->work->fault, FAULT_INVALID, FIELD("conditions"),
                      "The conditions at an open end are not real, so the eigenvalues have no index. %s",
                      request->near.given ? "Multiply the eigenvalue by i." : "Use `near`."));
}

/* Closes the ends again if an eigenvalue lies below those for which their series were made. */
static bool search_down(ladder *l, const double *range, rung *r, spectrum *out)
{
    if (!search_rung(l, range, r, out))
        return false;
    double lowest = l->bottom;
    for (size_t k = 0; k < out->count; k++)
        lowest = smaller(l->sign * creal(out->items[k].value), lowest);
    if (lowest == l->bottom || !(l->eq->ends[0].regular || l->eq->ends[1].regular))
        return true;
    l->bottom = lowest - (l->bottom - lowest);
    return climb_to(l, r->ceiling, r) && search_down(l, range, r, out);
}

/* A level that its error cannot tell from the edge is left to the continuum. One that the angles of a system
 * have counted well below the edge is there, however little the determinant confirms of it. */
static void finish(const ladder *l, const rung *r, spectrum *out)
{
    const double error = closure_error(r->problem.shooter.eq);
    size_t kept = 0;
    const size_t first = out->first, end = first + out->shown;
    for (size_t k = 0; k < out->count; k++) {
        eigenvalue item = out->items[k];
        const double at = l->sign * creal(item.value);
        item.spacing = smaller(item.spacing, l->edge - at);
        item.error += error * larger(item.spacing, smaller(r->ceiling - at, at - smaller(l->bottom, at)));
        const bool counted =
            l->eq->system && error <= DOUBTFUL_END && l->edge - at > WELL_BELOW * (fabs(l->edge) + l->depth);
        if (counted || item.error < (l->edge - at) / 2) {
            out->items[kept++] = item;
        } else {
            out->first -= k < first;
            out->shown -= k >= first && k < end;
            out->fewer |= k >= first && k < end;
        }
    }
    out->count = kept;
    out->incomplete |=
        error > DOUBTFUL_END || (out->fewer && (l->unsettled || l->blur > WELL_BELOW * l->depth));
}

static bool refuse_countless(const ladder *l)
{
    return refuse_accumulation(l->work, l->eq->problem,
                               fabs(l->edge) < EDGE_CLEARANCE * l->depth ? 0 : l->sign * l->edge);
}

/* How many levels, from the lowest, the answer is expected to need. */
static bool levels_needed(ladder *l, double *levels)
{
    const eigen_request *request = &l->eq->problem->eigen;
    *levels = (double)(request->first + request->count);
    if (!request->near.given)
        return true;
    const double centre = l->sign * creal(equation_value(l->eq, &request->near));
    *levels += 1 + semiclassical_count(&l->table, smaller(centre, l->top));
    return centre < l->top || *levels < COUNTLESS || refuse_countless(l);
}

static bool find_counted(ladder *l, const char **obstacle, spectrum *out)
{
    const bool by_index = !l->eq->problem->eigen.near.given;
    double needed;
    if (!levels_needed(l, &needed))
        return false;
    rung r, below = {.levels = -1};
    double levels = SPARE_SHARE * needed + SPARE_LEVELS;
    for (int step = 0;; step++, levels *= 2) {
        const double ceiling = step == MOST_CEILINGS ? l->top : next_ceiling(l, levels, step ? &below : NULL);
        if (!climb_to(l, ceiling, &r) || (by_index && !come_down(l, levels, &r))) {
            /* What the last ceiling showed still stands. One more is tried, well short of the edge. */
            if (step == 0 || !eigenvalue_forgiven(l->work))
                return false;
            r = below;
            r.last = l->unsettled;
            l->unsettled = true;
            l->top = l->edge - (l->edge - below.ceiling) * LAST_APPROACH;
        }
        *obstacle = r.problem.obstacle;
        if (*obstacle)
            return true;
        const bool last = r.last;
        if (last && r.levels <= below.levels)
            r = below;
        if (last || r.levels >= needed || !by_index) {
            if (!search_down(l, NULL, &r, out))
                return false;
            if (last || (!out->fewer && highest_needed(&r.problem, out) <= r.ceiling))
                break;
        }
        below = r;
    }
    finish(l, &r, out);
    return true;
}

/* A range that ends high above a deep well is searched on a ladder's first rung if that holds all its levels.
 */
static bool find_in_range(ladder *l, const double *range, const char **obstacle, spectrum *out)
{
    const double high = larger(l->sign * range[0], l->sign * range[1]);
    rung r, lower;
    if (!climb_to(l, high + 1e-9 * (fabs(high) + smaller(fabs(high - l->bottom), l->edge - high)), &r))
        return false;
    *obstacle = r.problem.obstacle;
    if (*obstacle)
        return true;
    if (r.last && r.levels >= COUNTLESS && r.problem.shooter.has_edge &&
        smaller(l->sign * range[0], l->sign * range[1]) < l->top)
        return refuse_countless(l);
    if (r.last && r.levels < COUNTLESS) {
        if (!climb_to(l, next_ceiling(l, INFINITY, NULL), &lower))
            return false;
        lower.last = true;
        r = !lower.problem.obstacle && lower.levels >= r.levels ? lower : r;
    }
    if (!search_down(l, range, &r, out))
        return false;
    finish(l, &r, out);
    return true;
}

bool index_with_open_ends(workspace *work, const equation *eq, const double *range, const char **obstacle,
                          spectrum *out)
{
    ladder l;
    channel_layout layout;
    pencil waves;
    const bool plain = is_second_order(eq);
    *obstacle = plain ? obstacle_at_ends(eq) : NULL;
    if (!plain && !(self_adjoint_screen(work, eq, &layout, obstacle) &&
                    (*obstacle || pencil_start(work, &layout, eq, &waves))))
        return false;
    if (*obstacle || !ladder_start(work, eq, plain ? NULL : &waves, obstacle, &l))
        return *obstacle != NULL;
    return *obstacle || (range ? find_in_range(&l, range, obstacle, out) : find_counted(&l, obstacle, out));
}
