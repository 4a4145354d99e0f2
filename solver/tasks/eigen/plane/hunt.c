/* A box is counted, its known zeros are taken off, and it is cut in two until the rest are few enough to
 * polish. With "decaying" conditions the determinant has a cut along the continuum: a box across it is hunted
 * once on each analytic continuation, and a box round its end is cut smaller. */
#include "solver/tasks/eigen/plane/hunt.h"

#include "solver/tasks/eigen/plane/rim.h"

#include <stdlib.h>

enum { MOST_SETBACKS = 10 };

static const double READINGS_AT_FIRST = 8000, READINGS_A_ZERO = 600;

hunt hunt_start(workspace *work, const equation *eq, cplx centre, size_t wanted)
{
    return (hunt){.determinant = {.work = work, .eq = eq, .budget = READINGS_AT_FIRST},
                  .centre = centre,
                  .wanted = wanted,
                  .reach = INFINITY,
                  .doubt = INFINITY};
}

static double distance_to(const hunt *h, box b)
{
    const cplx below = b.low - h->centre, above = h->centre - b.high;
    return hypot(larger(larger(creal(below), creal(above)), 0),
                 larger(larger(cimag(below), cimag(above)), 0));
}

static bool is_needed(const hunt *h, box b)
{
    const cplx below = b.low - h->cleared.low, above = h->cleared.high - b.high;
    const bool cleared = creal(below) >= 0 && cimag(below) >= 0 && creal(above) >= 0 && cimag(above) >= 0;
    return !cleared && distance_to(h, b) <= h->reach;
}

static bool give_up(hunt *h, box b)
{
    h->doubt = smaller(h->doubt, distance_to(h, b));
    return true;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* After a zero has been added to the list. */
static bool note_zero(hunt *h)
{
    workspace *work = h->determinant.work;
    const zero *last = &h->known.items[h->known.count - 1];
    if (!last->proper)
        return true;
    h->found += (size_t)last->multiplicity;
    h->determinant.budget += READINGS_A_ZERO;
    work->progress = 0.5 * smaller((double)h->found / (double)h->wanted, 1);
    if (h->found < h->wanted)
        return true;
    const arena_mark mark = arena_here(&work->memory);
    double *distances = workspace_take(work, h->found, sizeof *distances);
    if (!distances)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < h->known.count; i++) {
        const zero *z = &h->known.items[i];
        for (int copy = 0; copy < z->multiplicity && z->proper; copy++)
            distances[count++] = cabs(z->at - h->centre) + 20 * z->error;
    }
    qsort(distances, count, sizeof *distances, ascending);
    h->reach = distances[h->wanted - 1] * (1 + 1e-8);
    arena_release(&work->memory, mark);
    return workspace_spend(work, 0.2 * (double)count);
}

/* Across the longer side; the half nearer to the centre comes first. */
static void cut(const hunt *h, box b, double share, box *halves)
{
    const cplx size = b.high - b.low, middle = share == 0.5 ? box_centre(b) : b.low + share * size;
    const bool wide = creal(size) >= cimag(size);
    const box first = {b.low,
                       wide ? CMPLX(creal(middle), cimag(b.high)) : CMPLX(creal(b.high), cimag(middle))};
    const box second = {wide ? CMPLX(creal(middle), cimag(b.low)) : CMPLX(creal(b.low), cimag(middle)),
                        b.high};
    const bool swap = distance_to(h, second) < distance_to(h, first);
    halves[swap] = first;
    halves[!swap] = second;
}

static bool take_census(hunt *h, box b, census *c)
{
    return contour_census(&h->determinant, b, c) && zeros_discount(&h->determinant, &h->known, b, c);
}

static bool search(hunt *h, box b, int setbacks);

static bool search_halves(hunt *h, const box *halves, int setbacks)
{
    return search(h, halves[0], setbacks) && search(h, halves[1], setbacks);
}

/* No line through the box stays clear of the noise: its zeros are one cluster, as far as can be told. */
static bool settle_cluster(hunt *h, box b, const census *c)
{
    const double radius = box_radius(b);
    if (h->determinant.budget <= 0 || c->count < 1 || c->count > 1000)
        return give_up(h, b);
    const zero z = {.at = box_centre(b) + radius * c->moments[0] / c->count,
                    .error = radius,
                    .multiplicity = (int)c->count};
    return zeros_add(&h->determinant, &h->known, z) && note_zero(h);
}

/* A cut that runs through a zero is moved aside. */
static bool divide(hunt *h, box b, const census *whole, int setbacks)
{
    static const double SHARES[] = {0.5, 0.38, 0.64};
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        box halves[2];
        census half;
        cut(h, b, SHARES[i], halves);
        if (!contour_census(&h->determinant, halves[0], &half))
            return false;
        if (half.counted)
            return search_halves(h, halves, setbacks);
    }
    return settle_cluster(h, b, whole);
}

/* Past the continuum there is no eigenvalue, and the determinant soon drowns in rounding. */
static bool is_past_continuum(hunt *h, box b, bool *past)
{
    const sheet *sheets = h->determinant.sheets;
    rim edge;
    *past = false;
    if (sheets[0] == SHEET_PROPER && sheets[1] == SHEET_PROPER)
        return true;
    if (!rim_read(&h->determinant, b, &edge))
        return false;
    *past = rim_is_leaky(&edge, sheets);
    return true;
}

/* A setback is a box that cannot be counted, or whose count and moments point to a pole. */
static bool search(hunt *h, box b, int setbacks)
{
    census c;
    bool past = false;
    if (is_needed(h, b) && !is_past_continuum(h, b, &past))
        return false;
    for (bool found = true; found;) {
        if (past || !is_needed(h, b))
            return true;
        if (!take_census(h, b, &c))
            return false;
        found = false;
        if (c.counted && c.count > 0 &&
            !(zeros_polish(&h->determinant, &h->known, b, &c, &found) && (!found || note_zero(h))))
            return false;
    }
    if (c.counted && c.count > 0)
        return divide(h, b, &c, setbacks);
    if (c.counted && c.count == 0 && cabs(c.moments[0]) + cabs(c.moments[1]) < 0.05)
        return true;
    if (setbacks == MOST_SETBACKS || h->determinant.budget <= 0)
        return give_up(h, b);
    box halves[2];
    cut(h, b, 0.5, halves);
    return search_halves(h, halves, setbacks + 1);
}

/* Round the end of a cut the determinant is a constant plus a multiple of kappa. Once the constant is much
 * the larger, there is no zero. */
static bool is_flat(hunt *h, box b, bool *flat)
{
    reading first, other;
    if (!determinant_read(&h->determinant, rim_point(b, 0, 8), &first))
        return false;
    *flat = first.error < 0.1;
    for (int i = 1; i < 8 && *flat; i++) {
        if (!determinant_read(&h->determinant, rim_point(b, i * 5 % 8, 8), &other))
            return false;
        *flat = cabs(cexp(other.log - first.log) - 1) < 0.3;
    }
    return true;
}

/* Each pair of sheets that is the proper one somewhere on the rim. */
static bool search_sheets(hunt *h, box b, const rim *edge, const bool *across)
{
    sheet *sheets = h->determinant.sheets;
    bool searched[3][3] = {0}, done = true;
    for (int i = 0; i < RIM_POINTS && done; i++) {
        for (int side = 0; side < 2; side++)
            sheets[side] = !across[side]                       ? SHEET_PROPER
                           : cimag(edge->squares[i][side]) < 0 ? SHEET_BELOW
                                                               : SHEET_ABOVE;
        if (!searched[sheets[0]][sheets[1]])
            done = search(h, b, 0);
        searched[sheets[0]][sheets[1]] = true;
    }
    sheets[0] = sheets[1] = SHEET_PROPER;
    return done;
}

static bool search_round_cuts(hunt *h, box b, int depth)
{
    if (!is_needed(h, b))
        return true;
    if (h->determinant.budget <= 0)
        return give_up(h, b);
    rim edge;
    if (!rim_read(&h->determinant, b, &edge))
        return false;
    const bool across[2] = {rim_crosses(&edge, 0, -1), rim_crosses(&edge, 1, -1)};
    if (!(across[0] && rim_crosses(&edge, 0, 1)) && !(across[1] && rim_crosses(&edge, 1, 1)))
        return search_sheets(h, b, &edge, across);
    /* An eigenvalue as close as this to the continuum is left to it. */
    bool flat = depth == 72;
    if (!flat && depth >= 4 && !is_flat(h, b, &flat))
        return false;
    box halves[2];
    cut(h, b, 0.5, halves);
    return flat || (search_round_cuts(h, halves[0], depth + 1) && search_round_cuts(h, halves[1], depth + 1));
}

bool hunt_through(hunt *h, box b)
{
    const equation *eq = h->determinant.eq;
    const bool cuts = eq->problem->condition_kind == CONDITIONS_DECAYING && eq->order == 2;
    if (!(cuts ? search_round_cuts(h, b, 0) : search(h, b, 0)))
        return false;
    h->cleared = b;
    return true;
}
