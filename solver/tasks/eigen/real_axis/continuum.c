/* Interval bounds show how far the outer media stay as they are. Only within a few roundings of an edge are
 * they sampled. */
#include "solver/tasks/eigen/real_axis/continuum.h"

#include "solver/equation/conditions/implied.h"
#include "solver/equation/eigenvalue/undefined.h"
#include "solver/equation/eigenvalue/variation.h"

/* The shortest step is a few roundings of the eigenvalue or, near 0, LEAST_SHARE of the range. */
static const double LEAST_STEP = 16 * DBL_EPSILON, LEAST_SHARE = 1e-30;

/* The distance that is kept from an edge, relative to the edge and, for an edge at 0, to the gap. They are
 * safety factors on rounding. */
static const double EDGE_MARGIN = 32 * DBL_EPSILON, GAP_MARGIN = DBL_EPSILON / 12;

/* Reaching an edge takes about a hundred bounds. If this many do not get
 * through a share POOR_BOUNDS of the range, that share is taken in one step. */
enum { MOST_BOUNDS = 20000 };
static const double POOR_BOUNDS = 1.0 / 200;

gap_finder gap_finder_start(workspace *work, const equation *eq, double low, double high)
{
    return (gap_finder){work, eq, low, high, .at = low, .step = high - low};
}

static bool read_media(const gap_finder *f, double at, bool *confined)
{
    const arena_mark mark = arena_here(&f->work->memory);
    const equation *there = equation_rebind(f->work, f->eq, at);
    bool defined = there != NULL;
    *confined = true;
    for (int side = 0; side < 2 && defined; side++) {
        outer_medium medium;
        if (!decays_outside(there, side))
            continue;
        defined = outer_medium_read(f->work, there, side, SHEET_PROPER, &medium);
        *confined &= defined && (medium.confinement > 0 || !medium.real);
    }
    *confined &= defined;
    arena_release(&f->work->memory, mark);
    return defined && workspace_spend(f->work, 2);
}

/* At a pole the media are undefined. If they are so a little further inside the range as well, as beyond the
 * end of a table, the job is at fault. */
static bool is_confined(const gap_finder *f, double at, bool *confined)
{
    static const double FURTHER = 1e-7; /* of the range: arbitrary, and well above rounding */
    const double inward = (at - f->low < f->high - at ? FURTHER : -FURTHER) * (f->high - f->low);
    bool unused;
    return read_media(f, at, confined) ||
           (eigenvalue_forgiven(f->work) && read_media(f, at + inward, &unused));
}

bool is_in_continuum(const gap_finder *f, double at, bool *inside)
{
    bool confined;
    const bool defined = read_media(f, at, &confined);
    *inside = defined && !confined;
    return defined || eigenvalue_forgiven(f->work);
}

/* Moves on while solutions are confined, or while they are not. *last is the last value of that kind, and
 * f->at the first of the other kind, or infinite if the range has ended. */
static bool pass(gap_finder *f, bool confined, double *last)
{
    const double length = f->high - f->low;
    double milestone = f->at;
    int bounds = 0;
    for (bool was_known = false; f->at < f->high;) {
        const bool poor = bounds++ >= MOST_BOUNDS;
        const double least =
            poor ? POOR_BOUNDS * length : LEAST_STEP * fabs(f->at) + LEAST_SHARE * length + DBL_MIN;
        const double to = smaller(f->at + larger(f->step, least), f->high);
        confinement verdict;
        double to_next_row;
        if (!equation_confinement(f->work, f->eq, f->at, to, &verdict, &to_next_row))
            return false;
        const bool known = verdict != CONFINED_UNKNOWN, shortest = f->step <= least;
        f->step = known ? (was_known ? 2 : 1) * (to - f->at) : shorter_step(to - f->at, to_next_row, least);
        was_known = known;
        if (!known && !shortest)
            continue;
        bool there = verdict == CONFINED_ALWAYS;
        if (!known && !is_confined(f, to, &there))
            return false;
        if (!known && isfinite(to_next_row)) /* that was no edge, so long steps may follow */
            f->step = length;
        f->unproven |= poor && !known;
        *last = f->at;
        f->at = to;
        if (there != confined)
            return true;
        if (!(poor && !known) && f->at - milestone > POOR_BOUNDS * length) {
            milestone = f->at;
            bounds = 0;
        }
    }
    *last = f->high;
    f->at = INFINITY;
    return true;
}

bool next_gap(gap_finder *f, double *start, double *end, bool *found)
{
    *found = false;
    while (!*found && f->at <= f->high) {
        bool confined;
        if (!is_confined(f, f->at, &confined) || (!confined && !pass(f, false, end)))
            return false;
        f->met_continuum |= !confined;
        *start = f->at;
        if (!(f->at <= f->high))
            return true;
        if (!pass(f, true, end))
            return false;
        const double margin = GAP_MARGIN * (*end - *start);
        *start += *start > f->low ? margin + EDGE_MARGIN * fabs(*start) : 0;
        *end -= f->at <= f->high ? margin + EDGE_MARGIN * fabs(*end) : 0;
        *found = *start <= *end;
    }
    return true;
}
