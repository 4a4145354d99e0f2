/* The secant rule inside a bracket. It works on the angle, which is nearly straight when the eigenfunction
 * lives where the two solutions meet. When it lives behind a barrier the angle is a staircase, and the rule
 * changes to exp(log_size) sin(angle), the determinant, which is smooth. Bisection backs up both. */
#include "solver/tasks/eigen/real_axis/bracket.h"

#include "solver/tasks/eigen/real_axis/determinant_error.h"

typedef struct {
    double at, gap, log_size, angle_error, log_size_error;
} point;

typedef struct {
    double level;
    double under, over; /* the bracket */
    point last, before;
    double oldest;   /* the place of the shot before those, or NaN */
    point probe;     /* the last shot that is near the root and yet well clear of rounding; at NaN if none */
    double steps[2]; /* the lengths of the last two */
    int halvings;
    bool done;
    double next; /* the shot to take or, when done, the answer */
} search;

static point point_of(const shot *s, double level)
{
    return (point){s->at, shot_gap(s, level), s->log_size, s->angle_error, s->log_size_error};
}

static search search_start(const bracket *c)
{
    const point under = point_of(c->under, c->level), over = point_of(c->over, c->level);
    const bool closer = -under.gap < over.gap;
    return (search){.level = c->level,
                    .under = under.at,
                    .over = over.at,
                    .last = closer ? under : over,
                    .before = closer ? over : under,
                    .oldest = NAN,
                    .probe.at = NAN,
                    .steps = {INFINITY, INFINITY}};
}

static double secant_step(const search *s, bool steep)
{
    double last = s->last.gap, before = s->before.gap;
    if (steep && fabs(last) < M_PI && fabs(before) < M_PI) {
        last = sin(last);
        before = sin(before) * exp(s->before.log_size - s->last.log_size);
    }
    return last * (s->before.at - s->last.at) / (last - before);
}

enum { HALVINGS_ON_STAIRS = 2 }; /* after so many bisections the angle is taken for a staircase */

/* Empirical limits on the gap between the angle and its level. A step as short as the resolution ends the
 * search only if the last gap is below SETTLED_GAP (with coupled conditions, SETTLED_ROUNDINGS of the angle)
 * and the one before it below SETTLED_GAP_BEFORE. A gap within its own error ends it only below ZERO_GAP. */
static const double SETTLED_GAP = 1e-6, SETTLED_ROUNDINGS = 30, SETTLED_GAP_BEFORE = 1e-2, ZERO_GAP = 1e-9;

static const double FORESIGHT_MARGIN = 30; /* a safety factor on the predicted error of a step */

/* A bracket of more than VAST units, with ends of very different sizes or signs, is halved in the number of
 * decades that it spans. That is so where the floor is far below the eigenvalues, or the domain is huge. */
static const double VAST = 1e6, VERY_DIFFERENT = 1e3;

static double middle_of(const shooter *shooting, double low, double high)
{
    const double unit = shooting->unit;
    if (high - low < VAST * unit || (low * VERY_DIFFERENT > high && low > 0) ||
        (high * VERY_DIFFERENT < low && high < 0))
        return low + (high - low) / 2;
    const double middle = unit * sinh((asinh(low / unit) + asinh(high / unit)) / 2);
    return low < middle && middle < high ? middle : low + (high - low) / 2;
}

static void propose(const shooter *shooting, search *s)
{
    const bool steep = s->halvings >= HALVINGS_ON_STAIRS;
    const double low = smaller(s->under, s->over), high = larger(s->under, s->over);
    const double middle = middle_of(shooting, low, high), resolution = resolution_at(shooting, s->last.at);
    const double step = secant_step(s, steep), gap = fabs(s->last.gap);
    s->next = s->last.at + step;
    const bool inside = s->next >= low && s->next <= high;
    /* A secant across a stair is too steep, and its short step proves nothing. At a double root of coupled
     * conditions or of a system, an angle may be steep on one side only, and far better on the other than its
     * error says. */
    const bool coupled = shooting->ends.kind == ENDS_COUPLED || shooting->matrix;
    const double rounding = angle_rounding(s->level * M_PI);
    /* The secant rule leaves an error of about step^2 over the distance from the shot before its two, or
     * over that from a continuum, at whose edge the angle goes as a square root. */
    const double straight =
        smaller(fabs(s->oldest - s->next), shooting->highest - s->next + (shooting->has_edge ? 0 : INFINITY));
    const bool foreseen = !coupled && s->halvings == 0 &&
                          FORESIGHT_MARGIN * step * (step / straight) <= resolution && !isnan(s->oldest);
    const bool settled = !steep && (fabs(step) <= 2 * resolution || foreseen) &&
                         gap < (coupled ? SETTLED_ROUNDINGS * rounding : SETTLED_GAP) &&
                         fabs(s->before.gap) < SETTLED_GAP_BEFORE;
    s->done = settled || gap <= smaller(s->last.angle_error, coupled ? rounding : ZERO_GAP) ||
              high - low <= 2 * resolution;
    if (s->done) {
        s->next = inside ? s->next : s->last.at;
        return;
    }
    if (!inside || fabs(step) > s->steps[1] / 2 || s->steps[0] <= resolution) {
        s->next = middle;
        s->halvings++;
    } else if (fabs(step) < resolution) { /* step over the answer, to close the bracket */
        s->next = s->last.at + copysign(resolution, middle - s->last.at);
    }
    s->steps[1] = s->steps[0];
    s->steps[0] = fabs(step) < resolution && s->next != middle ? resolution : fabs(s->next - s->last.at);
}

static const double CLEAR_OF_ROUNDING = 1e3; /* times its error: a gap that shows the slope to three digits */

/* A secant step that shrinks the gap by the factor STRAIGHT shows that the angle is a straight line. Then a
 * shot is near enough up to FURTHEST_GAP, where its sine is still of the same size. */
static const double STRAIGHT = 1e-5, FURTHEST_GAP = 2;

static void offer_probe(search *s, point p, double largest_gap)
{
    if (fabs(p.gap) < largest_gap && fabs(p.gap) > CLEAR_OF_ROUNDING * p.angle_error)
        s->probe = p;
}

static void record(search *s, const shot *taken)
{
    s->oldest = s->before.at;
    s->before = s->last;
    s->last = point_of(taken, s->level);
    const bool straight = fabs(s->last.gap) < STRAIGHT * fabs(s->before.gap);
    offer_probe(s, s->before, straight ? FURTHEST_GAP : SETTLED_GAP_BEFORE);
    offer_probe(s, s->last, SETTLED_GAP_BEFORE);
    *(s->last.gap < 0 ? &s->under : &s->over) = taken->at;
}

/* Empirical. The first probe is FIRST_PROBE resolutions from the root, and each is PROBE_GROWTH times further
 * than the last, until the determinant's relative error is below USABLE_PROBE. With coupled conditions they
 * go on until the error is below GOOD_ERROR resolutions, or their relative distance passes FURTHEST_PROBE. */
static const double FIRST_PROBE = 1e4, PROBE_GROWTH = 30, USABLE_PROBE = 0.1, GOOD_ERROR = 100,
                    FURTHEST_PROBE = 1e-4;
enum { MOST_PROBES = 12 }; /* the last is further away than the eigenvalue is large */

/* In units. On the flat of a stair the angle's slope suggests a huge spacing, which would hide the error. So
 * would a probe so far off that the angle has bent, as it may have beyond STRAIGHT_GAP. */
static const double LARGEST_SPACING = 1e3, STRAIGHT_GAP = 0.5;

/* At a small distance d from a simple root the determinant is proportional to d. So if its relative error
 * there is e, the root's error is d e; that of a double root goes as d sqrt(e). This holds on a staircase
 * too, where the angle's slope tells nothing. Beside a double root of coupled conditions, the error of the
 * faster angle hides that of the slower but fades with d, so we take the least over several distances.
 * This keeps the error that one probe gives if it is the least so far, and is false if the probe is of no
 * use. */
static bool error_from(const shooter *s, point probe, double at, bool touches, double straight_gap,
                       eigenvalue *out)
{
    const double distance = fabs(probe.at - at);
    const double relative = probe.angle_error / fabs(sin(probe.gap)) + probe.log_size_error;
    const double error = distance * (touches ? 2 * sqrt(relative) : relative) + resolution_at(s, at);
    if (relative < USABLE_PROBE && error < out->error) {
        out->error = error;
        out->spacing = fabs(probe.gap) < straight_gap
                           ? smaller(M_PI * distance / fabs(probe.gap), LARGEST_SPACING * s->unit)
                           : s->unit;
    }
    return relative < USABLE_PROBE;
}

static bool probe_error(shooter *s, double level, double at, bool touches, eigenvalue *out)
{
    const double side = s->highest - at > at - s->lowest ? 1 : -1;
    const double room = larger(s->highest - at, at - s->lowest);
    double distance = FIRST_PROBE * resolution_at(s, at);
    out->error = INFINITY;
    for (int attempt = 0; attempt < MOST_PROBES && distance <= room; attempt++) {
        shot probe;
        if (!shoot_at(s, at + side * distance, &probe))
            return false;
        if (error_from(s, point_of(&probe, level), at, touches, STRAIGHT_GAP, out) &&
            (s->ends.kind != ENDS_COUPLED || touches || out->error < GOOD_ERROR * resolution_at(s, at) ||
             distance > FURTHEST_PROBE * (s->unit + fabs(at))))
            break;
        distance *= PROBE_GROWTH;
    }
    out->error = smaller(out->error, distance);
    return true;
}

/* The search stops within 2 resolutions of the root, and the root is rounded once more. */
static const double SEARCH_RESOLUTIONS = 3;
static const double SECTOR_ROUNDING = 2 * DBL_EPSILON; /* of the angle in one sector: an estimate */

/* In a flat well, level k lies at (k + 1)^2 units, so the next is 2 k + 3 units above it. The sectors'
 * roundings are independent, so they give the angle an error that grows with the square root of their number.
 */
static void sector_error(const shooter *s, double level, double at, eigenvalue *out)
{
    out->spacing = s->unit * (2 * fabs(level) + 3);
    out->error = sectors_error(&s->sectors, at, unit_at(s, at)) + SEARCH_RESOLUTIONS * resolution_at(s, at) +
                 SECTOR_ROUNDING * sqrt((double)s->sectors.count) * unit_at(s, at) * (2 * fabs(level) + 3);
}

/* A search that needed no bisection was on no staircase, so one of its own shots can serve as the probe. */
static bool probed_already(const shooter *s, const search *done, eigenvalue *out)
{
    out->error = INFINITY;
    return done && done->halvings == 0 && s->ends.kind != ENDS_COUPLED &&
           fabs(done->probe.at - done->next) >= CLEAR_OF_ROUNDING * resolution_at(s, done->next) &&
           error_from(s, done->probe, done->next, false, FURTHEST_GAP, out);
}

static bool matrix_error(shooter *s, double level, double at, eigenvalue *out)
{
    const double resolution = resolution_at(s, at);
    out->spacing = s->unit * s->power * pow(fabs(level) / s->channels + 1, s->power - 1);
    if (!determinant_error(s, level, at, FIRST_PROBE * resolution, PROBE_GROWTH, &out->error))
        return false;
    out->error += resolution;
    return true;
}

static bool add(shooter *s, double level, double at, bool touches, const search *done, spectrum *out)
{
    eigenvalue found = {.value = s->sign * at + 0.0};
    if (s->sectors.count)
        sector_error(s, level, at, &found);
    else if (!(s->matrix ? matrix_error(s, level, at, &found)
                         : probed_already(s, done, &found) || probe_error(s, level, at, touches, &found)))
        return false;
    out->panels = s->panels;
    return spectrum_add(s->work, out, found);
}

bool real_eigenvalue_add(shooter *s, double level, double at, bool touches, spectrum *out)
{
    return add(s, level, at, touches, NULL, out);
}

bool brackets_refine(shooter *s, const bracket *brackets, int count, spectrum *out)
{
    search searches[MAX_SHOTS], *open[MAX_SHOTS];
    for (int i = 0; i < count; i++) {
        searches[i] = search_start(&brackets[i]);
        open[i] = &searches[i];
    }
    for (int left = count; left > 0;) {
        shot shots[MAX_SHOTS];
        int taken = 0;
        for (int i = 0; i < left; i++) {
            propose(s, open[i]);
            if (!open[i]->done) {
                shots[taken].at = open[i]->next;
                shots[taken].level = open[i]->level;
                open[taken++] = open[i];
            }
        }
        if (taken && !shoot(s, shots, taken))
            return false;
        for (int i = 0; i < taken; i++)
            record(open[i], &shots[i]);
        left = taken;
    }
    for (int i = 0; i < count; i++)
        if (!add(s, searches[i].level, searches[i].next, false, &searches[i], out))
            return false;
    return true;
}
