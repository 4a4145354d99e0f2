#include "solver/equation/ends/system/wall.h"

/* A feature is too small to matter if it is below this share of what it takes to close the gap. */
static const double NARROW = 0.1;

static const double INTERVAL_ROUNDING = 1e-12; /* of an entry: what its bounds may add */

/* A rate follows a law if its logarithm is this close to it in the middle. The slope at the inner end is
 * tried over this share of that end's place. */
static const double LAWFUL = 0.1, SLOPE_STEP = 0.25;

enum { MOST_BOUNDS = 2000, MOST_HALVINGS = 40 }; /* for one stretch */

/* The logarithms of the gap, and then of each rate of decay. */
typedef struct {
    double place, largest;
    double logs[MAX_STATES + 1];
} wall_rates;

static bool read_rates(const tail *t, double q, wall_rates *out)
{
    cplx rates[MAX_STATES];
    if (!tail_rates(t, q, rates))
        return false;
    out->place = q;
    out->largest = 0;
    out->logs[0] = log(tail_gap_of(t, rates));
    for (int j = 0; j < t->eq->order; j++) {
        out->largest = larger(out->largest, modulus(rates[j]));
        out->logs[1 + j] = log(fabs(creal(rates[j])));
    }
    return isfinite(out->logs[0]);
}

/* A power of the place, or an exponential. */
static bool follows_law(const tail *t, const wall_rates ends[2], double q, double tolerance)
{
    wall_rates here = {0};
    if (!read_rates(t, q, &here))
        return false;
    const double inner = ends[0].place, outer = ends[1].place;
    const double shares[2] = {log(q / inner) / log(outer / inner), (q - inner) / (outer - inner)};
    for (int j = 0; j <= t->split; j++) {
        const double rise = ends[1].logs[j] - ends[0].logs[j], own = here.logs[j] - ends[0].logs[j];
        if (!(fabs(own - shares[0] * rise) <= tolerance || fabs(own - shares[1] * rise) <= tolerance ||
              larger(fabs(own), fabs(rise)) <= tolerance))
            return false;
    }
    return true;
}

/* Widens the bounds of each entry to hold its value at one end, and what is too little to matter there. */
static bool allow_end(const tail *t, const wall_rates *end, bool first, box *allowed)
{
    const equation *eq = t->eq;
    frozen_system s;
    double units[MAX_STATES];
    if (!tail_system(t, end->place, &s) || !frozen_units(t->work, &s, units))
        return false;
    const double gap = exp(end->logs[0]) / 2, scale = NARROW * gap * smaller(gap / end->largest, 1);
    for (int m = 0; m < first_forcing(eq); m++) {
        const cplx z = s.matrix[eq->system->places[m].row + eq->order * eq->system->places[m].column];
        const cplx margin = (entry_size(eq, m, scale, units) + INTERVAL_ROUNDING * norm1(z)) * CMPLX(1, 1);
        const box own = box_between(z - margin, z + margin), old = first ? own : allowed[m];
        allowed[m] = (box){{smaller(own.re.low, old.re.low), larger(own.re.high, old.re.high)},
                           {smaller(own.im.low, old.im.low), larger(own.im.high, old.im.high)}};
    }
    return true;
}

static bool lies_within(interval i, interval bounds)
{
    return i.low >= bounds.low && i.high <= bounds.high;
}

static bool keeps_sign(interval i)
{
    return i.low >= 0 || i.high <= 0;
}

/* An entry that is monotone on the whole stretch needs no more bounds. */
static bool stays_allowed(const tail *t, box *allowed, double inner, double outer, int halvings, int *left)
{
    const int *results = t->piece->branch->program->results;
    const box *slopes, *values = tail_enclose(t, inner, outer, &slopes);
    bool within = true;
    for (int m = 0; m < first_forcing(t->eq); m++) {
        const box own = values[results[m]], slope = slopes[results[m]];
        if (halvings == 0 && keeps_sign(slope.re) && keeps_sign(slope.im))
            allowed[m] = (box){{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
        within &= lies_within(own.re, allowed[m].re) && lies_within(own.im, allowed[m].im);
    }
    if (within || halvings == MOST_HALVINGS || --*left < 0 || !workspace_spend(t->work, 0))
        return within;
    const double middle = middle_double(inner, outer);
    return stays_allowed(t, allowed, inner, middle, halvings + 1, left) &&
           stays_allowed(t, allowed, middle, outer, halvings + 1, left);
}

bool system_parts_between(const tail *t, double inner, double outer)
{
    wall_rates ends[2] = {0};
    const double middle = middle_double(inner, outer), beside = inner + SLOPE_STEP * fabs(inner);
    if (!read_rates(t, inner, &ends[0]) || !read_rates(t, outer, &ends[1]) ||
        !follows_law(t, ends, middle, LAWFUL) ||
        (beside < middle && !follows_law(t, ends, beside, LAWFUL / 2)))
        return false;
    const arena_mark mark = arena_here(&t->work->memory);
    box *allowed = workspace_take(t->work, first_forcing(t->eq) + 1, sizeof *allowed);
    int left = MOST_BOUNDS;
    const bool plain = allowed && allow_end(t, &ends[0], true, allowed) &&
                       allow_end(t, &ends[1], false, allowed) &&
                       stays_allowed(t, allowed, inner, outer, 0, &left);
    arena_release(&t->work->memory, mark);
    return plain;
}
