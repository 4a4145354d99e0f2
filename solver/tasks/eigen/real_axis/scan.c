/* The angle may rise and fall, so counting at the two ends is not enough. We march through the range in
 * windows, each so narrow that a polynomial follows the angles and the logarithm of the size. A rise and a
 * fall could hide between two shots. But around them log_size dips like the logarithm of the distance, which
 * spoils the fit even of a wide window. And a line or a pole in the problem's own dependence on the
 * eigenvalue cannot hide, since no window is wider than interval bounds show that dependence to be smooth. */
#include "solver/tasks/eigen/real_axis/scan.h"

#include "solver/equation/eigenvalue/shorten.h"
#include "solver/equation/ends/ends.h"
#include "solver/tasks/eigen/common/trial.h"
#include "solver/tasks/eigen/real_axis/bracket.h"
#include "solver/tasks/eigen/real_axis/continuum.h"
#include "solver/tasks/eigen/real_axis/matching_point.h"
#include "solver/tasks/eigen/real_axis/singular_points.h"

enum {
    DEGREE = 6, /* of the polynomials; a window takes that many new shots */
    FINE = 48   /* steps in which a polynomial is searched for turning points */
};

/* How well the polynomials must follow, in radians: a small share of the pi between levels. The shots' errors
 * may loosen it up to LOOSEST_FIT. Both are empirical. */
static const double FIT = 0.01, LOOSEST_FIT = 4;

/* Safety factors: on the errors of a shot, on the rounding of log_size, and on that of an angle at E = 0. */
static const double ERROR_MARGIN = 4, SIZE_ROUNDING = 100 * DBL_EPSILON, ZERO_ROUNDING = 8 * DBL_EPSILON;

/* The Chebyshev extreme points, from 0 to 1. */
static const double PLACES[DEGREE + 1] = {0, 0.066987298107780677, 0.25, 0.5, 0.75, 0.93301270189221932, 1};

/* What is known of one angle behind the march. */
typedef struct {
    bool started;
    bool touching; /* the last shots were within their error of a level */
    bool arrived;  /* there was a shot `before` them */
    shot before;
    shot last; /* or, while touching, the closest */
} track;

typedef struct {
    shooter shooting;
    spectrum *out;
    int angles; /* 1: the levels are all on angle[0]; 2: they alternate */
    track tracks[2];

    shot window[DEGREE + 1]; /* the first is where the march stands */
    double width;            /* of the next window */
    double widest;           /* that any may be */
    double exempt_until;     /* up to here the windows are not held to the bounds */
} scan;

static double angle_margin(const shot *s)
{
    return ERROR_MARGIN * s->angle_error;
}

/* The angle in units in which the levels of one of the two are the whole numbers. */
static double height(const scan *s, int which, double angle)
{
    return (angle / M_PI - which) / s->angles;
}

static double level_at(const scan *s, int which, double whole)
{
    return whole * s->angles + which;
}

static double nearest_level(const scan *s, int which, const shot *p)
{
    return level_at(s, which, rint(height(s, which, p->angle[which])));
}

static double clearance(const scan *s, int which, const shot *p)
{
    return fabs(shot_gap(p, nearest_level(s, which, p)));
}

/* The whole number that stays the same between two neighbouring levels. */
static double cell(const scan *s, int which, double angle)
{
    return floor(height(s, which, angle));
}

/* The Chebyshev series through the values at PLACES. Returns its tail: the size of the last two terms. */
static double fit(const double *values, double *series)
{
    static const double COSINES[] = {1, 0.8660254037844386, 0.5, 0, -0.5, -0.8660254037844386, -1};
    for (int k = 0; k <= DEGREE; k++) {
        series[k] = 0;
        for (int j = 0; j <= DEGREE; j++) {
            const int turn = k * (DEGREE - j) % (2 * DEGREE);
            series[k] += (values[j] - values[0]) * COSINES[turn > DEGREE ? 2 * DEGREE - turn : turn] /
                         (j % DEGREE ? DEGREE / 2 : DEGREE);
        }
        series[k] /= k % DEGREE ? 1 : 2;
    }
    series[0] += values[0];
    return fabs(series[DEGREE - 1]) + fabs(series[DEGREE]);
}

static double evaluate(const double *series, double place)
{
    const double t = 2 * place - 1;
    double sum = 0, later = 0;
    for (int k = DEGREE; k > 0; k--) {
        const double next = series[k] + 2 * t * sum - later;
        later = sum;
        sum = next;
    }
    return series[0] + t * sum - later;
}

/* Whether the angle may pass a level and turn back between two shots, which would hide two eigenvalues. We
 * look at each turning point of its polynomial, with a margin for the grid and for the polynomial's tail. */
static bool may_graze(const scan *s, int which, const shot *window, const double *series, double tail)
{
    int left = 0;
    for (int i = 0; i <= FINE; i++) {
        const double place = (double)i / FINE, here = evaluate(series, place);
        const double before = evaluate(series, place - 1.0 / FINE);
        const double after = evaluate(series, place + 1.0 / FINE), bend = fabs(after - 2 * here + before);
        left += left + 1 < DEGREE && place > PLACES[left + 1];
        const shot *a = &window[left], *b = a + 1;
        if (fabs(after - before) / 2 > bend + tail || clearance(s, which, a) <= angle_margin(a) ||
            clearance(s, which, b) <= angle_margin(b))
            continue;
        const double margin = bend + 2 * tail;
        const double first = cell(s, which, a->angle[which]), second = cell(s, which, b->angle[which]);
        if (cell(s, which, here + margin) > larger(first, second) ||
            cell(s, which, here - margin) < smaller(first, second))
            return true;
    }
    return false;
}

/* The misfit: the largest tail over what is allowed. The window is good up to 1. */
static double misfit_of(const scan *s, const shot *window)
{
    double values[DEGREE + 1], series[DEGREE + 1], allowed = FIT;
    for (int j = 0; j <= DEGREE; j++) {
        values[j] = window[j].log_size;
        allowed = larger(allowed, smaller(angle_margin(&window[j]) + ERROR_MARGIN * window[j].log_size_error,
                                          LOOSEST_FIT));
    }
    const double rounding = SIZE_ROUNDING * fabs(values[0]);
    double worst = fit(values, series) / (allowed + rounding);
    for (int which = 0; which < s->angles; which++) {
        for (int j = 0; j <= DEGREE; j++)
            values[j] = window[j].angle[which];
        const double tail = fit(values, series);
        worst = larger(worst, tail / allowed);
        if (worst <= 1 && may_graze(s, which, window, series, tail))
            worst = 2;
    }
    return worst;
}

/* The levels between two shots, without those that either is touching. */
static bool add_levels_between(scan *s, int which, const shot *a, const shot *b, bool b_touches)
{
    const double from = cell(s, which, a->angle[which]), to = cell(s, which, b->angle[which]);
    if (!spectrum_expect(s->shooting.work, s->shooting.eq->problem, s->out, fabs(to - from)))
        return false;
    for (size_t i = 1; (double)i <= fabs(to - from); i++) {
        const double level = level_at(s, which, smaller(from, to) + (double)i);
        const bool touched = (s->tracks[which].touching && level == nearest_level(s, which, a)) ||
                             (b_touches && level == nearest_level(s, which, b));
        const bracket c = {level, from < to ? a : b, from < to ? b : a};
        if (!touched && !brackets_refine(&s->shooting, &c, 1, s->out))
            return false;
    }
    return true;
}

/* An angle that goes on to the other side has crossed the level. If it goes back the way it came, there may
 * be two eigenvalues or none, unless it never came nearer and only its error grew. */
static bool leave_level(scan *s, int which, const shot *next)
{
    const track *t = &s->tracks[which];
    const double level = nearest_level(s, which, &t->last), closest = fabs(shot_gap(&t->last, level));
    if (t->arrived && next) {
        const double from = shot_gap(&t->before, level), to = shot_gap(next, level);
        const bracket c = {level, from < to ? &t->before : next, from < to ? next : &t->before};
        if (from * to < 0)
            return brackets_refine(&s->shooting, &c, 1, s->out);
        if (closest > smaller(fabs(from), fabs(to)) / 2)
            return true;
        s->out->incomplete = true;
    }
    if (t->last.at == 0 && closest <= ZERO_ROUNDING) /* a frequency of 0, which nothing has rounded */
        return spectrum_add(s->shooting.work, s->out, (eigenvalue){0});
    return real_eigenvalue_add(&s->shooting, level, t->last.at, true, s->out);
}

static const double RESONANT_ERROR = 0.05; /* of log_size; empirical */

/* Where a part of the domain resonates by itself, the angle climbs a step and the size dips, both too sharply
 * to be followed. A shot there may seem to touch a level, but only those on either side can tell. */
static bool is_resonant(const scan *s, const shot *p)
{
    return p->log_size_error > RESONANT_ERROR && p->at > s->shooting.lowest && p->at < s->shooting.highest;
}

static bool follow(scan *s, int which, const shot *next)
{
    track *t = &s->tracks[which];
    const double level = nearest_level(s, which, next);
    const bool on_level = clearance(s, which, next) <= angle_margin(next);
    if (on_level && is_resonant(s, next))
        return true;
    if (on_level && t->touching && level == nearest_level(s, which, &t->last)) {
        if (clearance(s, which, next) < clearance(s, which, &t->last))
            t->last = *next;
        return true;
    }
    if (t->touching && !leave_level(s, which, next))
        return false;
    if (t->started && !add_levels_between(s, which, &t->last, next, on_level))
        return false;
    *t = (track){
        .started = true, .touching = on_level, .arrived = t->started, .before = t->last, .last = *next};
    return true;
}

/* At the end of the range, or of a stretch on which the angle is continuous. */
static bool close_tracks(scan *s)
{
    for (int which = 0; which < s->angles; which++) {
        if (s->tracks[which].touching && !leave_level(s, which, NULL))
            return false;
        s->tracks[which] = (track){0};
    }
    return true;
}

/* At DIP_DISTANCE widths from a dip, log_size is higher by about the logarithm of that, 6.9. DIP_DEPTH is the
 * least rise that counts as one. */
static const double DIP_DISTANCE = 1e3, DIP_DEPTH = 2;

/* In radians. An angle that changes by less across a corner or a branch point is continuous there: a square
 * root changes by 1e-7 over the least width. */
static const double CONTINUOUS = 1e-5;

/* A window too narrow to cut holds a steep step of the angle, where the size dips, or else a discontinuity in
 * the eigenvalue, across which levels mean nothing. */
static bool pass_unresolved(scan *s)
{
    const shot *first = s->window, *last = &s->window[DEGREE];
    double levels = 0, change = 0;
    for (int which = 0; which < s->angles; which++) {
        levels += fabs(cell(s, which, last->angle[which]) - cell(s, which, first->angle[which]));
        change += fabs(last->angle[which] - first->angle[which]);
    }
    if (levels == 0 || change < CONTINUOUS)
        return true;
    shot away;
    if (!shoot_at(&s->shooting, larger(first->at - DIP_DISTANCE * (last->at - first->at), s->shooting.lowest),
                  &away))
        return false;
    if (away.log_size > first->log_size + DIP_DEPTH)
        return true;
    s->out->incomplete = true;
    return close_tracks(s);
}

static bool follow_all(scan *s, const shot *next)
{
    for (int which = 0; which < s->angles; which++)
        if (!follow(s, which, next))
            return false;
    return true;
}

static bool accept_window(scan *s, bool resolved)
{
    if (!resolved && !pass_unresolved(s))
        return false;
    for (int j = resolved ? 1 : DEGREE; j <= DEGREE; j++) {
        /* A condition that has turned round unseen has all but vanished, and so has the determinant. */
        s->out->incomplete |= s->window[j].reversed != s->window->reversed;
        if (!follow_all(s, &s->window[j]))
            return false;
    }
    s->window[0] = s->window[DEGREE];
    return true;
}

static const double END_SHIFT = 1e-9; /* of the range: well above rounding, yet it leaves out little */

/* A formula may be undefined at an end of the range, as sin(E) / E is at 0; then the end moves inward. */
static bool shoot_end(scan *s, double at, double inward, shot *out)
{
    shooter *shooting = &s->shooting;
    if (shoot_at(shooting, at, out))
        return true;
    if (shooting->no_angle || !eigenvalue_forgiven(shooting->work))
        return false;
    s->out->incomplete = true;
    return shoot_at(shooting, at + inward * END_SHIFT * (shooting->highest - shooting->lowest), out);
}

/* The width is controlled like the step of an integrator. The tail goes as width^(DEGREE - 1), which gives
 * the exponent, and LEAST_MISFIT keeps the power finite. The other three are empirical. */
static const double SAFETY = 0.9, MOST_GROWTH = 3, SHRINKAGE = 0.4, LEAST_MISFIT = 1e-9;

static const double FIRST_WINDOWS = 4.3; /* in the range; not whole, so that shots miss round values */
static const double LAST_STRETCH = 1.2; /* a window may widen by this to reach the end, and leave no sliver */
static const double SPARE_LEVELS = 4;   /* keeps the count from the two ends a lower bound */

/* Shortens a window until the problem is smooth over it. Bounds tighten as it shrinks, so it is cut by at
 * most MOST_SHORTENING at a time, and by at least LEAST_SHORTENING so that this ends soon. */
static bool hold_to_bounds(scan *s, double from, double least, double *to)
{
    static const double MOST_SHORTENING = 0.25, LEAST_SHORTENING = 0.8;
    if (from < s->exempt_until) {
        *to = smaller(*to, s->exempt_until);
        return true;
    }
    while (*to - from > least) {
        variation v;
        if (!equation_variation(s->shooting.work, s->shooting.eq, from, *to, &v))
            return false;
        const double share = v.smooth_length / (*to - from);
        if (share >= 1)
            break;
        *to = from + (*to - from) * larger(smaller(share, LEAST_SHORTENING), MOST_SHORTENING);
    }
    return true;
}

/* Shoots the window's places from `first` on. */
static bool shoot_window(scan *s, double to, int first)
{
    shot *window = s->window;
    s->shooting.start[0] = window->start[0];
    s->shooting.start[1] = window->start[1];
    for (int j = first; j <= DEGREE; j++)
        window[j].at = j == DEGREE ? to : window->at + (to - window->at) * PLACES[j];
    return shoot(&s->shooting, window + first, DEGREE + 1 - first);
}

static bool march_to(scan *s, double end)
{
    shooter *shooting = &s->shooting;
    shot last;
    if (!(s->window->at < end))
        return true;
    if (!shoot_end(s, end, -1, &last) ||
        !spectrum_expect(shooting->work, shooting->eq->problem, s->out,
                         fabs(last.angle[0] - s->window->angle[0]) / M_PI - SPARE_LEVELS))
        return false;
    while (s->window->at < last.at) {
        const double from = s->window->at, least = LEAST_WIDTH * resolution_at(shooting, from);
        const double width = larger(smaller(s->width, s->widest), least);
        double to = from + LAST_STRETCH * width < last.at ? from + width : last.at;
        if (!hold_to_bounds(s, from, least, &to) || !shoot_window(s, to, 1))
            return false;
        const double misfit = misfit_of(s, s->window);
        if ((misfit <= 1 || width <= least) && !accept_window(s, misfit <= 1))
            return false;
        const double change =
            misfit <= 1 ? smaller(SAFETY * pow(misfit + LEAST_MISFIT, -1.0 / (DEGREE - 1)), MOST_GROWTH)
                        : SHRINKAGE;
        const bool cut_short = misfit <= 1 && (to == last.at || to == s->exempt_until);
        s->width = larger((to - from) * change, cut_short ? width : 0);
        shooting->work->progress =
            larger(shooting->work->progress,
                   0.5 * (from - shooting->lowest) / (shooting->highest - shooting->lowest));
    }
    return true;
}

static bool start_at(scan *s, double at)
{
    return shoot_end(s, at, 1, s->window) && follow_all(s, s->window);
}

/* Shares of the range that one window takes in, before and after a removable singularity. Nearer to it the
 * formula would cancel. They differ, so that the middle shot misses it. */
static const double BEFORE_REMOVABLE = 1e-5, AFTER_REMOVABLE = 1.3e-5;

/* Marches up to a singular stretch, and over it or to its other side. *from is where the search for the next
 * begins. At a pole the levels lose their meaning, so the march starts anew beyond it. */
static bool march_past(scan *s, singular_stretch singular, bool *started, double *from)
{
    shooter *shooting = &s->shooting;
    const double length = shooting->highest - shooting->lowest;
    const singular_kind kind = singular.wide ? SINGULAR_NONE : singular.kind;
    if (kind == SINGULAR_POLE && !keep_clear_of_pole(shooting, *from, &singular, &s->out->incomplete))
        return false;
    const bool nothing_before = kind == SINGULAR_POLE && singular.low == *from;
    if (!*started && !nothing_before && !start_at(s, *from))
        return false;
    *from = singular.high;
    if ((*started || !nothing_before) &&
        !march_to(s, singular.low - (kind == SINGULAR_REMOVABLE ? BEFORE_REMOVABLE * length : 0)))
        return false;
    *started = kind != SINGULAR_POLE;
    s->out->incomplete |= singular.wide;
    if (singular.wide || kind == SINGULAR_REMOVABLE)
        s->exempt_until = singular.high + AFTER_REMOVABLE * length;
    if (kind == SINGULAR_BREAK && s->window->at < singular.high && singular.high < shooting->highest)
        return shoot_window(s, singular.high, DEGREE) && accept_window(s, false);
    if (kind == SINGULAR_POLE)
        return close_tracks(s);
    return singular.high < shooting->highest || march_to(s, shooting->highest);
}

static bool march_through(scan *s)
{
    shooter *shooting = &s->shooting;
    const double length = shooting->highest - shooting->lowest;
    variation whole;
    if (!equation_variation(shooting->work, shooting->eq, shooting->lowest, shooting->highest, &whole))
        return false;
    s->width = length / FIRST_WINDOWS;
    s->widest = whole.degree > 1 ? s->width / whole.degree : INFINITY;
    s->exempt_until = whole.smooth_length >= length ? INFINITY : -INFINITY;
    bool started = false;
    double from = shooting->lowest;
    do {
        singular_stretch singular = {SINGULAR_NONE, .low = shooting->highest, .high = shooting->highest};
        if ((whole.singularity != SINGULAR_NONE && !next_singular_stretch(shooting, from, &singular)) ||
            !march_past(s, singular, &started, &from))
            return false;
    } while (from < shooting->highest);
    return close_tracks(s);
}

static const double OFF_CENTRE =
    0.4877;                            /* near the middle of the range, but not at a round value such as 0 */
static const double UNIT_SHARE = 1e-6; /* of the range; it sets the resolution near 0 */

static bool scan_stretch(workspace *work, const equation *eq, double low, double high, bool *no_angle,
                         spectrum *out)
{
    scan s = {.out = out};
    if (!shooter_match_at(work, eq, low + (high - low) * OFF_CENTRE, &s.shooting))
        return false;
    s.shooting.lowest = low;
    s.shooting.highest = high;
    s.shooting.unit = UNIT_SHARE * (high - low) + DBL_MIN / DBL_EPSILON;
    s.angles = s.shooting.ends.kind == ENDS_COUPLED ? 2 : 1;
    const bool done = !s.shooting.no_angle && march_through(&s);
    *no_angle = s.shooting.no_angle;
    return done || *no_angle;
}

/* A stretch beside a continuum that is shorter than so many roundings of the range, and yet holds CROWD
 * levels, shows that they accumulate. */
static const double BESIDE_EDGE = 1e6, CROWD = 100;

static bool check_sparse(workspace *work, const equation *eq, double low, double high)
{
    shooter s;
    shot ends_of_range[2] = {{.at = low}, {.at = high}};
    if (!shooter_match_at(work, eq, low, &s) || (!s.no_angle && !shoot(&s, ends_of_range, 2)))
        return s.no_angle;
    return s.no_angle || fabs(ends_of_range[1].angle[0] - ends_of_range[0].angle[0]) < CROWD * M_PI ||
           refuse_accumulation(work, eq->problem, fabs(low) < BESIDE_EDGE * (high - low) ? 0 : low);
}

/* Towards a continuum solutions reach ever further, and a domain that suits one end of a range may be so long
 * that at the other the size of a solution is no longer smooth. Then the range is divided, down to a
 * length of `least`, which is left to the continuum. */
static bool scan_closed(workspace *work, const equation *eq, double low, double high, double least,
                        bool *no_angle, spectrum *out)
{
    static const double MUCH_LONGER = 8, NEAR_THAT_END = 0.0213; /* a share that is not round */
    double lengths[2] = {1, 1};
    for (int end = 0; end < 2 && has_infinite_end(eq); end++) {
        const equation *part = within_walls_for(work, eq, end ? high : low, end ? high : low);
        if (!part && !eigenvalue_forgiven(work))
            return false;
        lengths[end] = part ? part->to - part->from : NAN;
    }
    const double middle = low + (high - low) * (lengths[0] > lengths[1] ? NEAR_THAT_END : 1 - NEAR_THAT_END);
    if (fabs(log(lengths[0] / lengths[1])) > log(MUCH_LONGER) && low < middle && middle < high) {
        /* The part beside the continuum comes first, since it may show that there is no end to the work. */
        const double parts[2][2] = {{low, middle}, {nextafter(middle, high), high}};
        const double *first = parts[lengths[0] < lengths[1]], *second = parts[lengths[0] > lengths[1]];
        return high - low < least ||
               (scan_closed(work, eq, first[0], first[1], least, no_angle, out) &&
                (*no_angle || scan_closed(work, eq, second[0], second[1], least, no_angle, out)));
    }
    const size_t before = out->count;
    eq = within_walls_for(work, eq, low, high);
    if (!eq || (has_open_end(eq) && high - low < BESIDE_EDGE * least && !check_sparse(work, eq, low, high)) ||
        !scan_stretch(work, eq, low, high, no_angle, out))
        return false;
    for (size_t k = before; k < out->count; k++)
        out->items[k].error += closure_error(eq) * (high - low);
    return true;
}

/* Drops those from `first` on that their errors cannot tell from an edge of the continuum. An end of the gap
 * is one, unless it is an end of the range. But a range often ends at the very edge, and then only rounding
 * says which side of it that is. */
static bool leave_to_continuum(const gap_finder *f, size_t first, double start, double end, spectrum *out)
{
    size_t kept = first;
    for (size_t k = first; k < out->count; k++) {
        const double at = creal(out->items[k].value), margin = ERROR_MARGIN * out->items[k].error;
        const bool below = at - start <= margin, above = end - at <= margin;
        bool at_edge = (below && start > f->low) || (above && end < f->high);
        if (!at_edge && (below || above) &&
            !is_in_continuum(f, below ? start - margin : end + margin, &at_edge))
            return false;
        if (!at_edge)
            out->items[kept++] = out->items[k];
    }
    out->count = kept;
    return true;
}

/* Scans each part of the range that lies outside the continuum. */
static bool scan_gaps(workspace *work, const equation *eq, double low, double high, bool *no_angle,
                      spectrum *out)
{
    gap_finder finder = gap_finder_start(work, eq, low, high);
    for (bool found = true; found && !*no_angle;) {
        const size_t before = out->count;
        double start, end;
        if (!next_gap(&finder, &start, &end, &found) ||
            (found && !scan_closed(work, eq, start, end, DBL_EPSILON * (end - start), no_angle, out)))
            return false;
        if (found && has_open_end(eq) && !leave_to_continuum(&finder, before, start, end, out))
            return false;
    }
    out->fewer = finder.met_continuum;
    out->incomplete |= finder.unproven;
    return true;
}

bool scan_range(workspace *work, const equation *eq, double low, double high, bool *no_angle, spectrum *out)
{
    *no_angle = false;
    const bool decaying = decays_outside(eq, 0) || decays_outside(eq, 1);
    if (!(decaying ? scan_gaps(work, eq, low, high, no_angle, out)
                   : scan_closed(work, eq, low, high, 0, no_angle, out)))
        return false;
    if (*no_angle)
        *out = (spectrum){0};
    spectrum_show_between(out, low, high);
    return true;
}
