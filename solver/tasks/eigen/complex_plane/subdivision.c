/* A box is counted, its known zeros are taken off, and it is cut in two until the rest are few enough to
 * polish. With "decaying" conditions the determinant has a cut along the continuum: a box across it is
 * searched once on each analytic continuation, and a box round its end is cut smaller. A box that holds a
 * pole is never counted: it is cut until the pole has a tiny one to itself. */
#include "solver/tasks/eigen/complex_plane/subdivision.h"

#include "solver/equation/ends/ends.h"
#include "solver/tasks/eigen/complex_plane/branch_cut.h"

#include <stdlib.h>

/* Empirical limits on the work. The budget is in evaluations of the determinant, and each eigenvalue that is
 * found adds to it, so only a fruitless search runs out. */
static const double FIRST_BUDGET = 8000, BUDGET_A_ZERO = 600;
enum {
    MOST_RETRIES = 10,     /* halvings of a box that cannot be counted */
    LARGEST_CLUSTER = 1000 /* a higher count in a box that cannot be cut is not believed */
};

/* Safety margins on the reach, so that it takes in ties: in errors of a zero, and relative. */
static const double REACH_ERRORS = 20, REACH_MARGIN = 1e-8;

/* A zero and a pole cancel in the count but not in the moments. Moments below this are put down to the
 * quadrature; empirical. */
static const double EMPTY_MOMENTS = 0.05;

subdivision subdivision_start(workspace *work, const equation *eq, cplx centre, size_t wanted)
{
    return (subdivision){.determinant = {.work = work, .eq = eq, .budget = FIRST_BUDGET},
                         .centre = centre,
                         .wanted = wanted,
                         .furthest = INFINITY,
                         .reach = INFINITY,
                         .unsettled = INFINITY};
}

static double distance_to(const subdivision *s, box b)
{
    return box_distance((box){s->centre, s->centre}, b);
}

static bool is_needed(const subdivision *s, box b)
{
    const cplx below = b.low - s->cleared.low, above = s->cleared.high - b.high;
    const bool cleared = creal(below) >= 0 && cimag(below) >= 0 && creal(above) >= 0 && cimag(above) >= 0;
    return !cleared && distance_to(s, b) <= s->reach;
}

static bool give_up(subdivision *s, box b)
{
    s->unsettled = smaller(s->unsettled, distance_to(s, b));
    return true;
}

/* After a zero has been added to the list. */
static bool note_zero(subdivision *s)
{
    workspace *work = s->determinant.work;
    const zero *last = &s->known.items[s->known.count - 1];
    if (last->unreached)
        return give_up(s, (box){last->at, last->at});
    if (!last->proper)
        return true;
    s->found += (size_t)last->multiplicity;
    s->determinant.budget += BUDGET_A_ZERO;
    work->progress = 0.5 * smaller((double)s->found / (double)s->wanted, 1);
    if (s->found < s->wanted)
        return true;
    const arena_mark mark = arena_here(&work->memory);
    double *distances = workspace_take(work, s->found, sizeof *distances);
    if (!distances)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < s->known.count; i++) {
        const zero *z = &s->known.items[i];
        for (int copy = 0; copy < z->multiplicity && z->proper; copy++)
            distances[count++] = cabs(z->at - s->centre) + REACH_ERRORS * z->error;
    }
    qsort(distances, count, sizeof *distances, compare_doubles);
    s->furthest = distances[s->wanted - 1];
    s->reach = s->furthest * (1 + REACH_MARGIN);
    arena_release(&work->memory, mark);
    return workspace_spend(work, 0.2 * (double)count);
}

/* Across the longer side; the half nearer to the centre comes first. */
static void cut(const subdivision *s, box b, double share, box *halves)
{
    box parts[2];
    box_cut(b, share, parts);
    const bool swap = distance_to(s, parts[1]) < distance_to(s, parts[0]);
    halves[swap] = parts[0];
    halves[!swap] = parts[1];
}

static bool count_unknown(subdivision *s, box b, zero_count *c)
{
    return count_zeros(&s->determinant, b, c) && zeros_discount(&s->determinant, &s->known, b, c);
}

static bool search(subdivision *s, box b, int retries);

static bool search_halves(subdivision *s, const box *halves, int retries)
{
    return search(s, halves[0], retries) && search(s, halves[1], retries);
}

/* On every cut through the box the determinant is lost in its error. So its zeros are one cluster, as far as
 * can be told. */
static bool settle_cluster(subdivision *s, box b, const zero_count *c)
{
    const double radius = box_radius(b);
    if (s->determinant.budget <= 0 || c->count < 1 || c->count > LARGEST_CLUSTER)
        return give_up(s, b);
    const zero z = {.at = box_centre(b) + radius * c->moments[0] / c->count,
                    .error = radius,
                    .multiplicity = (int)c->count};
    return zeros_add(&s->determinant, &s->known, z) && note_zero(s);
}

/* A cut that runs through a zero or a pole is moved aside, to a share that is arbitrary but not round. */
static const double SHARES[] = {0.5, 0.38, 0.64};

static bool divide(subdivision *s, box b, const zero_count *whole, int retries)
{
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        box halves[2];
        zero_count half;
        cut(s, b, SHARES[i], halves);
        if (!count_zeros(&s->determinant, halves[0], &half))
            return false;
        if (half.counted)
            return search_halves(s, halves, retries);
    }
    return settle_cluster(s, b, whole);
}

/* `retries` counts the boxes round this one that were halved without a count: those that could not be
 * counted, or whose count and moments pointed to a pole. */
static bool search(subdivision *s, box b, int retries)
{
    zero_count c;
    bool past = false; /* the continuum, where there is no eigenvalue and the determinant soon drowns */
    if (is_needed(s, b) && !box_is_leaky(&s->determinant, b, &past))
        return false;
    for (bool found = true; found;) {
        if (past || !is_needed(s, b))
            return true;
        if (!count_unknown(s, b, &c))
            return false;
        found = false;
        if (c.counted && c.count > 0 &&
            !(zeros_polish(&s->determinant, &s->known, b, &c, &found) && (!found || note_zero(s))))
            return false;
    }
    if (c.counted && c.count > 0)
        return divide(s, b, &c, retries);
    if (c.counted && c.count == 0 && cabs(c.moments[0]) + cabs(c.moments[1]) < EMPTY_MOMENTS)
        return true;
    if (retries == MOST_RETRIES || s->determinant.budget <= 0)
        return give_up(s, b);
    box halves[2];
    cut(s, b, 0.5, halves);
    return search_halves(s, halves, retries + 1);
}

enum {
    FLAT_POINTS = 8, /* the corners and the middles of the edges */
    FLAT_STRIDE = 5, /* visits far points first, so that a failure shows early */
    FLAT_DEPTH = 4,  /* halvings before flatness is tried; empirical */
    VAIN_DEPTH = 8,  /* halvings beside a cut once the answer is incomplete anyway; empirical */
    MOST_DEPTH = 72  /* halvings round a branch point: each side is then 2^-36, or 1.5e-11, of the first */
};

/* Flat means a relative change below FLAT_CHANGE, with a relative error below FLAT_ERROR. A zero inside would
 * need a change of about 1, so these leave a safety factor. */
static const double FLAT_CHANGE = 0.3, FLAT_ERROR = 0.1;

/* Round the end of a cut the determinant is a constant plus a multiple of kappa. Once the constant is much
 * the larger, there is no zero. */
static bool is_flat(subdivision *s, box b, bool *flat)
{
    determinant_value first, other;
    if (!determinant_read(&s->determinant, perimeter_point(b, 0, FLAT_POINTS), &first))
        return false;
    *flat = first.error < FLAT_ERROR;
    for (int i = 1; i < FLAT_POINTS && *flat; i++) {
        if (!determinant_read(&s->determinant, perimeter_point(b, i * FLAT_STRIDE % FLAT_POINTS, FLAT_POINTS),
                              &other))
            return false;
        *flat = cabs(cexp(other.log - first.log) - 1) < FLAT_CHANGE;
    }
    return true;
}

static void enter_sheets(subdivision *s, const sheet *pair)
{
    s->determinant.sheets[0] = pair ? pair[0] : SHEET_PROPER;
    s->determinant.sheets[1] = pair ? pair[1] : SHEET_PROPER;
    determinant_reframe(&s->determinant);
}

/* A trimmed box goes past the axis by this share of its side, so that what is cut off is clearly past it. */
static const double PAST_AXIS = 1e-8;

/* The part of a box that is past an axis, on side k of the four, and the rest. False if it misses that axis.
 */
static bool cut_at_axis(box b, int k, box *past, box *rest)
{
    const bool real_axis = k < 2, lower = k % 2 == 0;
    const double low = real_axis ? cimag(b.low) : creal(b.low),
                 high = real_axis ? cimag(b.high) : creal(b.high);
    const double at = (lower ? -PAST_AXIS : PAST_AXIS) * (high - low);
    const box below = {b.low, real_axis ? CMPLX(creal(b.high), at) : CMPLX(at, cimag(b.high))};
    const box above = {real_axis ? CMPLX(creal(b.low), at) : CMPLX(at, cimag(b.low)), b.high};
    *past = lower ? below : above;
    *rest = lower ? above : below;
    return low < at && at < high;
}

/* Closing a long tail puts a dense row of false zeros just past the continuum. That mostly lies on an axis,
 * so the box is trimmed there, unless a zero on the continuum itself would then spoil the count. */
static bool trim_at_continuum(subdivision *s, box *b)
{
    for (int k = 0; k < 4; k++) {
        box past, rest;
        bool leaky = false;
        zero_count c;
        if (cut_at_axis(*b, k, &past, &rest) && !box_is_leaky(&s->determinant, past, &leaky))
            return false;
        if (!leaky)
            continue;
        if (!count_zeros(&s->determinant, rest, &c))
            return false;
        *b = c.counted ? rest : *b;
        break;
    }
    return true;
}

static bool search_sheets(subdivision *s, box b, const box_cuts *cuts)
{
    bool done = true;
    for (int i = 0; i < cuts->count && done; i++) {
        enter_sheets(s, cuts->pairs[i]);
        box part = b;
        done = (!s->determinant.eq->system || trim_at_continuum(s, &part)) && search(s, part, 0);
    }
    enter_sheets(s, NULL);
    return done;
}

/* Where another channel is open already, the determinant has one value above the cut and another below. */
static bool are_sheets_flat(subdivision *s, box b, const box_cuts *cuts, bool *flat)
{
    bool done = true;
    *flat = true;
    for (int i = 0; i < cuts->count && done && *flat; i++) {
        enter_sheets(s, cuts->pairs[i]);
        done = is_flat(s, b, flat);
    }
    enter_sheets(s, NULL);
    return done;
}

static bool search_round_cuts(subdivision *s, box b, int depth)
{
    if (!is_needed(s, b))
        return true;
    if (s->determinant.budget <= 0)
        return give_up(s, b);
    box_cuts cuts;
    if (!box_cuts_read(&s->determinant, b, &cuts))
        return false;
    if (cuts.kind == CUTS_COVERED)
        return search_sheets(s, b, &cuts);
    /* Beyond a box that was given up the answer cannot be complete, and a system may have dozens of cuts. */
    const bool in_vain = s->determinant.eq->system && distance_to(s, b) >= s->unsettled;
    if ((in_vain && depth >= VAIN_DEPTH) || (cuts.kind == CUTS_UNCOVERED && depth >= MOST_RETRIES))
        return give_up(s, b);
    /* An eigenvalue as close as this to the continuum is left to it. */
    bool flat = depth == MOST_DEPTH;
    if (!flat && cuts.kind == CUTS_END && depth >= FLAT_DEPTH && !are_sheets_flat(s, b, &cuts, &flat))
        return false;
    box halves[2];
    cut(s, b, 0.5, halves);
    return flat || (search_round_cuts(s, halves[0], depth + 1) && search_round_cuts(s, halves[1], depth + 1));
}

static bool search_analytic(subdivision *s, box b)
{
    const equation *eq = s->determinant.eq;
    determinant_reframe(&s->determinant);
    return has_cuts(eq, 0) || has_cuts(eq, 1) ? search_round_cuts(s, b, 0) : search(s, b, 0);
}

/* Empirical limits on the way down to singularities. Beside a curve it ends at a share CURVE_BOX of the first
 * box. With MOST_PILED more eigenvalues than are wanted, those pile up at a pole. Each box that is split off
 * adds BUDGET_A_BOX, which is about what counting it takes. */
enum { MOST_PILED = 24 };
static const double CURVE_BOX = 1.0 / 256, BUDGET_A_BOX = 40;

/* The most that the slope of the logarithm, times the distance, may differ from that of a pole alone. */
static const double POLE_MISFIT = 0.2;

/* A box is counted with its pole when its radius is down to this share of its place, where rounding leaves
 * the determinant some four digits. Near 0 it is a share of the first box. */
static const double POLE_BOX = 1e-11, POLE_BOX_AT_ZERO = 1e-18;

/* The distance from a box to the nearest singularity. */
static double clearance(const subdivision *s, box b)
{
    return smaller(box_list_distance(&s->singular.points, b),
                   s->avoids_curves ? box_list_distance(&s->singular.curves, b) : INFINITY);
}

/* Beside the eigenvalues that no ray reaches, the search ends at this share of the first box. */
static const double UNREACHED_BOX = 1.0 / 64;

enum { REACH_POINTS = 8 }; /* the corners and the middles of the edges */

static int unreached_points(const subdivision *s, box b)
{
    int count = 0;
    for (int i = 0; i < REACH_POINTS; i++)
        count += !rays_reach(s->determinant.eq, perimeter_point(b, i, REACH_POINTS));
    return count;
}

static bool is_plain(const subdivision *s, box b)
{
    return clearance(s, b) > 0 && unreached_points(s, b) == 0;
}

/* If the determinant is a negative power of the distance all round the tiny box, the pole outweighs all else,
 * and no zero is with it. A negative count alone is not enough: an essential singularity has one too. */
static bool settle_pole(subdivision *s, box b)
{
    zero_count c;
    if (!count_zeros(&s->determinant, b, &c))
        return false;
    bool alone = c.counted && c.count < 0;
    cplx pole = NAN;
    for (size_t i = 0; i < s->singular.points.count; i++)
        if (box_distance(b, s->singular.points.items[i]) == 0)
            pole = box_centre(s->singular.points.items[i]);
    for (int k = 0; k < 4 && alone; k++)
        alone = cabs(c.corners[k].slope * (c.corners[k].at - pole) / c.count - 1) < POLE_MISFIT;
    return alone || give_up(s, b);
}

/* Cuts where the line keeps furthest from the singularities. A half without any is searched at once. */
static bool split_off(subdivision *s, box b, box_list *pending)
{
    box halves[2], tried[2];
    double best = -1;
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        box_cut(b, SHARES[i], tried);
        const double room = clearance(s, (box){tried[1].low, tried[0].high});
        if (room > best)
            cut(s, b, SHARES[i], halves);
        best = larger(best, room);
    }
    s->determinant.budget += BUDGET_A_BOX;
    for (int i = 0; i < 2; i++)
        if (!(is_plain(s, halves[i]) ? search_analytic(s, halves[i])
                                     : box_list_add(s->determinant.work, pending, halves[i])))
            return false;
    return workspace_spend(s->determinant.work,
                           0.1 * (double)(s->singular.points.count + s->singular.curves.count));
}

static bool search_singular(subdivision *s, box b, double whole, box_list *pending)
{
    const double tiny = POLE_BOX * norm1(b.low) + POLE_BOX_AT_ZERO * whole;
    if (!is_needed(s, b))
        return true;
    if (s->determinant.budget <= 0 || (s->found > MOST_PILED && s->found - MOST_PILED > s->wanted))
        return give_up(s, b);
    if (s->avoids_curves && box_radius(b) <= CURVE_BOX * whole &&
        box_list_distance(&s->singular.curves, b) == 0)
        return give_up(s, b);
    const int unreached = unreached_points(s, b);
    if (unreached == REACH_POINTS || (unreached > 0 && box_radius(b) <= UNREACHED_BOX * whole))
        return give_up(s, b);
    return box_radius(b) <= tiny ? settle_pole(s, b) : split_off(s, b, pending);
}

/* All the boxes of one size are done before the next, so that the zeros round a pole are found before those
 * close to it, and the reach may come to leave the pole out. */
static bool search_round_singularities(subdivision *s, box region)
{
    if (is_plain(s, region))
        return search_analytic(s, region);
    const double whole = box_radius(region); /* the list writes over `region` */
    box_list generations[2] = {{&region, 1, 1}};
    for (box_list *now = generations, *next = now + 1; now->count > 0;) {
        next->count = 0;
        for (size_t i = 0; i < now->count; i++)
            if (!search_singular(s, now->items[i], whole, next))
                return false;
        box_list *finished = now;
        now = next;
        next = finished;
    }
    return true;
}

/* Going along a curve in small boxes is dear, and cannot make the answer complete. So curves are first
 * ignored: a box across one mostly cannot be counted, and is halved a few times. Only if they then prove to
 * be out of reach is all within reach counted again, in boxes that keep off them. */
bool subdivision_search(subdivision *s, box b)
{
    const box_list *curves = &s->singular.curves;
    s->avoids_curves = false;
    if (!singular_boxes_find(s->determinant.work, s->determinant.eq, b, &s->singular) ||
        !search_round_singularities(s, b))
        return false;
    if (curves->count == 0) {
        s->cleared = b;
        return true;
    }
    const double nearest = box_list_distance(curves, (box){s->centre, s->centre});
    s->unsettled = smaller(s->unsettled, nearest);
    s->avoids_curves = true;
    return s->unsettled < s->reach || search_round_singularities(s, b);
}
