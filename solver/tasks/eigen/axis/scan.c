/* The angle may rise and fall, so counting at the two ends is not enough. We march through the range in
 * windows, each so narrow that a polynomial follows the angles and the logarithm of the size. A rise and a
 * fall could hide between two shots, but the size dips like a logarithm around them, which shows from afar.
 */
#include "solver/tasks/eigen/axis/scan.h"

#include "solver/tasks/eigen/axis/crossing.h"
#include "solver/tasks/eigen/axis/survey.h"
#include "solver/tasks/eigen/conditions.h"

enum { DEGREE = 6, FINE = 48, CONTINUUM_SAMPLES = 200 };

static const double FIT = 0.01; /* how well the polynomials must follow, in radians */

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
    shooter aim;
    spectrum *out;
    int angles; /* 1: the levels are all on angle[0]; 2: they alternate */
    track tracks[2];
} scan;

static double noise_of(const shot *s)
{
    return 4 * s->error;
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

static double cell(const scan *s, int which, double angle)
{
    return floor(height(s, which, angle));
}

/* Returns the size of the last two terms. */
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

/* Whether the angle may turn round beyond a level that the shots on either side stay short of. */
static bool may_graze(const scan *s, int which, const shot *window, const double *series, double misfit)
{
    int left = 0;
    for (int i = 0; i <= FINE; i++) {
        const double place = (double)i / FINE, here = evaluate(series, place);
        const double before = evaluate(series, place - 1.0 / FINE);
        const double after = evaluate(series, place + 1.0 / FINE), bend = fabs(after - 2 * here + before);
        left += left + 1 < DEGREE && place > PLACES[left + 1];
        const shot *a = &window[left], *b = a + 1;
        if (fabs(after - before) / 2 > bend + misfit || clearance(s, which, a) <= noise_of(a) ||
            clearance(s, which, b) <= noise_of(b))
            continue;
        const double margin = bend + 2 * misfit;
        const double first = cell(s, which, a->angle[which]), second = cell(s, which, b->angle[which]);
        if (cell(s, which, here + margin) > larger(first, second) ||
            cell(s, which, here - margin) < smaller(first, second))
            return true;
    }
    return false;
}

/* The misfit over what is allowed: the window is good up to 1. */
static double judge(const scan *s, const shot *window)
{
    double values[DEGREE + 1], series[DEGREE + 1], allowed = FIT;
    for (int j = 0; j <= DEGREE; j++) {
        values[j] = window[j].log_size;
        allowed = larger(allowed, smaller(noise_of(&window[j]) + 4 * window[j].drift, 4));
    }
    const double rounding = 100 * DBL_EPSILON * fabs(values[0]);
    double worst = fit(values, series) / (allowed + rounding);
    for (int which = 0; which < s->angles; which++) {
        for (int j = 0; j <= DEGREE; j++)
            values[j] = window[j].angle[which];
        const double misfit = fit(values, series);
        worst = larger(worst, misfit / allowed);
        if (worst <= 1 && may_graze(s, which, window, series, misfit))
            worst = 2;
    }
    return worst;
}

/* The levels between two shots, without those that either is touching. */
static bool add_crossings(scan *s, int which, const shot *a, const shot *b, bool b_touches)
{
    const double from = cell(s, which, a->angle[which]), to = cell(s, which, b->angle[which]);
    if (!spectrum_expect(s->aim.work, s->aim.eq->problem, s->out, fabs(to - from)))
        return false;
    for (size_t i = 1; (double)i <= fabs(to - from); i++) {
        const double level = level_at(s, which, smaller(from, to) + (double)i);
        const bool touched = (s->tracks[which].touching && level == nearest_level(s, which, a)) ||
                             (b_touches && level == nearest_level(s, which, b));
        const crossing c = {level, from < to ? a : b, from < to ? b : a};
        if (!touched && !crossings_find(&s->aim, &c, 1, s->out))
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
        const crossing c = {level, from < to ? &t->before : next, from < to ? next : &t->before};
        if (from * to < 0)
            return crossings_find(&s->aim, &c, 1, s->out);
        if (closest > smaller(fabs(from), fabs(to)) / 2)
            return true;
        s->out->incomplete = true;
    }
    if (t->last.at == 0 && closest <= 8 * DBL_EPSILON) /* a frequency of 0, which nothing has rounded */
        return spectrum_add(s->aim.work, s->out, (eigenvalue){0});
    return crossing_add(&s->aim, level, t->last.at, true, s->out);
}

/* Where a part of the domain resonates by itself, the angle climbs a step and the size dips, both too sharply
 * to be followed. A shot there may seem to touch a level, but only those on either side can tell. */
static bool is_blurred(const scan *s, const shot *p)
{
    return p->drift > 0.05 && p->at > s->aim.lowest && p->at < s->aim.highest;
}

static bool follow(scan *s, int which, const shot *next)
{
    track *t = &s->tracks[which];
    const double level = nearest_level(s, which, next);
    const bool on_level = clearance(s, which, next) <= noise_of(next);
    if (on_level && is_blurred(s, next))
        return true;
    if (on_level && t->touching && level == nearest_level(s, which, &t->last)) {
        if (clearance(s, which, next) < clearance(s, which, &t->last))
            t->last = *next;
        return true;
    }
    if (t->touching && !leave_level(s, which, next))
        return false;
    if (t->started && !add_crossings(s, which, &t->last, next, on_level))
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

/* A window too narrow to cut holds a steep step of the angle, where the size dips, or else a discontinuity or
 * pole in the eigenvalue, across which levels mean nothing. */
static bool pass_unresolved(scan *s, const shot *window)
{
    const shot *last = &window[DEGREE];
    double change = 0;
    for (int which = 0; which < s->angles; which++)
        change += fabs(cell(s, which, last->angle[which]) - cell(s, which, window->angle[which]));
    if (change == 0)
        return true;
    shot away;
    if (!shoot_at(&s->aim, larger(window->at - 1e3 * (last->at - window->at), s->aim.lowest), &away))
        return false;
    if (away.log_size > window->log_size + 2)
        return true;
    s->out->incomplete = true;
    return close_tracks(s);
}

static bool accept_window(scan *s, shot *window, bool resolved)
{
    if (!resolved && !pass_unresolved(s, window))
        return false;
    for (int j = resolved ? 1 : DEGREE; j <= DEGREE; j++)
        for (int which = 0; which < s->angles; which++)
            if (!follow(s, which, &window[j]))
                return false;
    window[0] = window[DEGREE];
    return true;
}

/* A formula may be undefined at an end of the range, as 1 / E is at 0; then the end moves inward. */
static bool shoot_end(scan *s, double *at, double inward, shot *out)
{
    if (shoot_at(&s->aim, *at, out))
        return true;
    if (s->aim.unfit || !trial_forgiven(s->aim.work))
        return false;
    *at += 1e-9 * inward;
    s->out->incomplete = true;
    return shoot_at(&s->aim, *at, out);
}

static bool march_through(scan *s)
{
    shooter *aim = &s->aim;
    const double length = aim->highest - aim->lowest;
    shot window[DEGREE + 1];
    if (!shoot_end(s, &aim->highest, -length, &window[1]) || !shoot_end(s, &aim->lowest, length, window) ||
        !spectrum_expect(aim->work, aim->eq->problem, s->out,
                         fabs(window[1].angle[0] - window->angle[0]) / M_PI - 4))
        return false;
    for (int which = 0; which < s->angles; which++)
        if (!follow(s, which, window))
            return false;
    for (double width = length / 4.3; window->at < aim->highest;) {
        const double from = window->at, least = 32 * resolution_at(aim, from);
        const double to = from + 1.2 * width < aim->highest ? from + width : aim->highest;
        aim->start[0] = window->start[0];
        aim->start[1] = window->start[1];
        for (int j = 1; j <= DEGREE; j++)
            window[j].at = j == DEGREE ? to : from + (to - from) * PLACES[j];
        if (!shoot(aim, window + 1, DEGREE))
            return false;
        const double misfit = judge(s, window);
        if ((misfit <= 1 || width <= least) && !accept_window(s, window, misfit <= 1))
            return false;
        const double change = misfit <= 1 ? smaller(0.9 * pow(misfit + 1e-9, -0.2), 3) : 0.4;
        width = larger((to - from) * change, least);
        aim->work->progress = larger(aim->work->progress, 0.5 * (from - aim->lowest) / length);
    }
    return close_tracks(s);
}

static bool scan_stretch(workspace *work, const equation *eq, double low, double high, bool *unfit,
                         spectrum *out)
{
    scan s = {.out = out};
    if (!survey_aim(work, eq, low + (high - low) * 0.4877, &s.aim))
        return false;
    s.aim.lowest = low;
    s.aim.highest = high;
    s.aim.unit = 1e-6 * (high - low) + DBL_MIN / DBL_EPSILON;
    s.angles = s.aim.ends.kind == ENDS_COUPLED ? 2 : 1;
    const bool done = !s.aim.unfit && march_through(&s);
    *unfit = s.aim.unfit;
    return done || *unfit;
}

/* Whether a solution decays on both sides. Where the outside is undefined, none does. */
static bool is_bound(workspace *work, const equation *eq, double at, bool *bound)
{
    const arena_mark mark = arena_here(&work->memory);
    const equation *there = equation_rebind(work, eq, at);
    bool defined = there != NULL;
    *bound = true;
    for (int side = 0; side < 2 && defined; side++) {
        tail t;
        defined = tail_read(work, there, side, SHEET_PROPER, &t);
        *bound &= defined && (t.margin > 0 || !t.real);
    }
    *bound &= defined;
    arena_release(&work->memory, mark);
    return defined ? workspace_spend(work, 2) : work->fault.code != FAULT_INVALID && trial_forgiven(work);
}

/* The edge of the continuum between two values, a little to the side of the bound one. */
static bool find_edge(workspace *work, const equation *eq, double bound, double unbound, double *edge)
{
    const double nudge = copysign(16 * DBL_EPSILON * (fabs(bound) + fabs(unbound)), bound - unbound);
    const double limit = bound;
    while (fabs(bound - unbound) > fabs(nudge) / 4) {
        const double middle = (bound + unbound) / 2;
        bool holds;
        if (!is_bound(work, eq, middle, &holds))
            return false;
        *(holds ? &bound : &unbound) = middle;
    }
    *edge = fabs(limit - bound) > fabs(nudge) ? bound + nudge : limit;
    return true;
}

/* Scans each part of the range that lies outside the continuum. */
static bool scan_gaps(workspace *work, const equation *eq, double low, double high, bool *unfit,
                      spectrum *out)
{
    double start = low, previous = low;
    bool was_bound = false;
    for (int i = 0; i <= CONTINUUM_SAMPLES && !*unfit; i++) {
        const double at = i == CONTINUUM_SAMPLES ? high : low + (high - low) * i / CONTINUUM_SAMPLES;
        bool bound;
        double end;
        if (!is_bound(work, eq, at, &bound) ||
            (bound && !was_bound && i > 0 && !find_edge(work, eq, at, previous, &start)))
            return false;
        if (was_bound && !bound &&
            !(find_edge(work, eq, previous, at, &end) && scan_stretch(work, eq, start, end, unfit, out)))
            return false;
        out->fewer |= !bound;
        was_bound = bound;
        previous = at;
    }
    return !was_bound || *unfit || scan_stretch(work, eq, start, high, unfit, out);
}

bool scan_range(workspace *work, const equation *eq, double low, double high, bool *unfit, spectrum *out)
{
    *unfit = false;
    const bool decaying = eq->problem->condition_kind == CONDITIONS_DECAYING;
    if (!(decaying ? scan_gaps : scan_stretch)(work, eq, low, high, unfit, out))
        return false;
    if (*unfit)
        *out = (spectrum){0};
    spectrum_show_between(out, low, high);
    return true;
}
