/* The secant rule inside a bracket. It works on the angle, which is nearly straight when the eigenfunction
 * lives where the rays meet. When it lives behind a barrier the angle is a staircase, and the rule changes to
 * exp(log_size) sin(angle), the determinant, which is smooth. Halving backs up both. */
#include "solver/tasks/eigen/axis/crossing.h"

typedef struct {
    double at, gap, log_size, error;
} point;

typedef struct {
    double level;
    double under, over; /* the bracket */
    point last, before;
    double steps[2]; /* the lengths of the last two */
    int halvings;
    bool done;
    double next; /* the shot to take or, when done, the answer */
} search;

static point point_of(const shot *s, double level)
{
    return (point){s->at, shot_gap(s, level), s->log_size, s->error};
}

static search search_start(const crossing *c)
{
    const point under = point_of(c->under, c->level), over = point_of(c->over, c->level);
    const bool closer = -under.gap < over.gap;
    return (search){.level = c->level,
                    .under = under.at,
                    .over = over.at,
                    .last = closer ? under : over,
                    .before = closer ? over : under,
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

static void propose(const shooter *aim, search *s)
{
    const bool steep = s->halvings >= 2;
    const double low = smaller(s->under, s->over), high = larger(s->under, s->over);
    const double middle = low + (high - low) / 2, resolution = resolution_at(aim, s->last.at);
    const double step = secant_step(s, steep), gap = fabs(s->last.gap);
    s->next = s->last.at + step;
    const bool inside = s->next >= low && s->next <= high;
    /* A secant across a stair is too steep, and its short step proves nothing. At a double root of coupled
     * conditions, an angle may be steep on one side only, and far better on the other than its error says. */
    const bool coupled = aim->ends.kind == ENDS_COUPLED;
    const double rounding = angle_rounding(s->level * M_PI);
    const bool settled = !steep && fabs(step) <= 2 * resolution && gap < (coupled ? 30 * rounding : 1e-6) &&
                         fabs(s->before.gap) < 1e-2;
    s->done =
        settled || gap <= smaller(s->last.error, coupled ? rounding : 1e-9) || high - low <= 2 * resolution;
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

static void record(search *s, const shot *taken)
{
    s->before = s->last;
    s->last = point_of(taken, s->level);
    *(s->last.gap < 0 ? &s->under : &s->over) = taken->at;
}

/* At a small distance from a root, the relative error of the determinant is the root's own error over that
 * distance. This holds on a staircase too, where the angle's slope tells nothing. Beside a double root of
 * coupled conditions, the error of the faster angle hides that of the slower, but fades with the distance. */
static bool probe_error(shooter *s, double level, double at, bool touches, eigenvalue *out)
{
    const double side = s->highest - at > at - s->lowest ? 1 : -1;
    const double room = larger(s->highest - at, at - s->lowest);
    double distance = 1e4 * resolution_at(s, at);
    out->error = INFINITY;
    for (int attempt = 0; attempt < 12 && distance <= room; attempt++) {
        shot probe;
        if (!shoot_at(s, at + side * distance, &probe))
            return false;
        const double gap = shot_gap(&probe, level), relative = probe.error / fabs(sin(gap)) + probe.drift;
        if (relative < 0.1) {
            const double error = distance * (touches ? 2 * sqrt(relative) : relative) + resolution_at(s, at);
            if (error < out->error) {
                out->error = error;
                out->spacing = smaller(M_PI * distance / fabs(gap), 1e3 * s->unit);
            }
            if (s->ends.kind != ENDS_COUPLED || touches || error < 100 * resolution_at(s, at) ||
                distance > 1e-4 * (s->unit + fabs(at)))
                break;
        }
        distance *= 30;
    }
    out->error = smaller(out->error, distance);
    return true;
}

/* The sectors' rounding acts as an error of the angle that grows with the root of their number. */
static void sector_error(const shooter *s, double level, double at, eigenvalue *out)
{
    out->spacing = s->unit * (2 * fabs(level) + 3);
    out->error = sectors_error(&s->sectors, at, unit_at(s, at)) + 3 * resolution_at(s, at) +
                 2 * DBL_EPSILON * sqrt((double)s->sectors.count) * unit_at(s, at) * (2 * fabs(level) + 3);
}

bool crossing_add(shooter *s, double level, double at, bool touches, spectrum *out)
{
    eigenvalue found = {.value = s->sign * at + 0.0};
    if (s->sectors.count)
        sector_error(s, level, at, &found);
    else if (!probe_error(s, level, at, touches, &found))
        return false;
    out->panels = s->panels;
    return spectrum_add(s->work, out, found);
}

bool crossings_find(shooter *s, const crossing *crossings, int count, spectrum *out)
{
    search searches[MAX_SHOTS], *open[MAX_SHOTS];
    for (int i = 0; i < count; i++) {
        searches[i] = search_start(&crossings[i]);
        open[i] = &searches[i];
    }
    for (int left = count; left > 0;) {
        shot shots[MAX_SHOTS];
        int taken = 0;
        for (int i = 0; i < left; i++) {
            propose(s, open[i]);
            if (!open[i]->done) {
                shots[taken].at = open[i]->next;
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
        if (!crossing_add(s, searches[i].level, searches[i].next, false, out))
            return false;
    return true;
}
