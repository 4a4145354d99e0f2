#include "solver/tasks/eigen/real_axis/singular_points.h"

#include "solver/equation/eigenvalue/undefined.h"
#include "solver/tasks/eigen/real_axis/bracket.h"

/* Reaching one point takes about a hundred bounds. Where many more make no headway, as where rounding smears
 * a zero, the least step doubles with every BOUNDS_A_DOUBLING after the first FREE_BOUNDS. Steps that have
 * grown by the factor HEADWAY start the count again. */
static const double FREE_BOUNDS = 400, BOUNDS_A_DOUBLING = 100, HEADWAY = 64;

static const double WIDE = 1e-6; /* of the range: more than rounding could make of one point */

/* A singular stretch grows by this share of itself at a time. Beside the double zero of a divisor, a bound
 * over a longer step would still hold 0. */
static const double EXTENSION = 0.125;

static double least_width(const shooter *s, double at)
{
    return LEAST_WIDTH * resolution_at(s, at);
}

/* Rounding may smear a singular point over many least widths. */
static bool extend(const shooter *s, singular_stretch *out)
{
    while (out->high < s->highest) {
        const double step = larger(EXTENSION * (out->high - out->low), least_width(s, out->high));
        const double next = smaller(out->high + step, s->highest);
        variation v;
        if (!equation_variation(s->work, s->eq, out->high, next, &v))
            return false;
        if (v.singularity == SINGULAR_NONE) {
            out->high = smaller(out->high + least_width(s, out->high), s->highest);
            break;
        }
        out->kind = v.singularity > out->kind ? v.singularity : out->kind;
        out->high = next;
    }
    return true;
}

/* Steps are halved where the bounds allow a singularity, and doubled after two in a row that do not. */
bool next_singular_stretch(const shooter *s, double from, singular_stretch *out)
{
    const double length = s->highest - s->lowest;
    double at = from, step = s->highest - from, shortest = step, bounds = 0;
    bool was_clear = false;
    while (at < s->highest) {
        bounds = step > HEADWAY * shortest ? 0 : bounds + 1;
        shortest = bounds == 0 ? step : smaller(shortest, step);
        const double least = least_width(s, at) * exp2(larger(bounds - FREE_BOUNDS, 0) / BOUNDS_A_DOUBLING);
        const double to = smaller(at + larger(step, least), s->highest);
        variation v;
        if (!equation_variation(s->work, s->eq, at, to, &v))
            return false;
        const bool clear = v.singularity == SINGULAR_NONE;
        if (!clear && step <= least) {
            *out = (singular_stretch){v.singularity, .low = larger(at - least, from), .high = to};
            const bool done = extend(s, out);
            out->wide = out->high - out->low > WIDE * length + 4 * least_width(s, at);
            return done;
        }
        step = !clear ? shorter_step(to - at, v.to_next_row, least) : was_clear ? 2 * step : step;
        at = clear ? to : at;
        was_clear = clear;
    }
    *out = (singular_stretch){SINGULAR_NONE, .low = s->highest, .high = s->highest};
    return true;
}

/* Two shots are compared, one RATIO times as far from the pole as the other. A simple pole that outweighs all
 * else makes log_size differ by the logarithm of that, 2.8. LEAST_RISE is what counts as such. */
static const double RATIO = 16, LEAST_RISE = 1.5;

/* Eigenvalues may pile up without end at the pole of a coefficient. The scan stays where the angle changes by
 * less than MOST_TURN between the two shots, which makes some dozens of eigenvalues. Where the pole is a
 * barrier instead, it stays where log_size changes by less than MOST_RISE, beyond which windows get very
 * narrow. */
static const double MOST_TURN = 300, MOST_RISE = 1e5;

static const double MOST_ERROR = 1e-3; /* of the angle, in radians: nearer, the divisor is mostly rounding */

/* Leaves the angle NaN where the problem is undefined, or oscillates too often. */
static bool try_shot(shooter *s, double at, shot *out)
{
    if (shoot_at(s, at, out))
        return true;
    out->angle[0] = out->angle[1] = NAN;
    return !s->no_angle && eigenvalue_forgiven(s->work);
}

/* Whether no angle passes a level between two shots, or would if it changed as much again. */
static bool stays_off_levels(const shot *near, const shot *far)
{
    bool off = true;
    for (int which = 0; which < 2; which++)
        off &= fabs(remainder(near->angle[which], M_PI)) >
               fabs(near->angle[which] - far->angle[which]) + near->angle_error;
    return off;
}

/* If the pole outweighs all else at the edge, it does so nearer too, and the determinant has no zero there.
 * `limit` is where the room on this side ends. */
static bool clear_side(shooter *s, double pole, double limit, double *edge, bool *doubtful)
{
    const double room = fabs(limit - pole);
    shot near, far;
    if (*edge == limit)
        return true;
    if (!try_shot(s, *edge, &near))
        return false;
    for (bool first = true; RATIO * fabs(*edge - pole) < room; first = false) {
        if (!try_shot(s, pole + RATIO * (*edge - pole), &far))
            return false;
        const double rise = near.log_size - far.log_size;
        const bool quiet = stays_off_levels(&near, &far);
        const bool usable = near.angle_error <= MOST_ERROR &&
                            fabs(near.angle[0] - far.angle[0]) <= MOST_TURN &&
                            (fabs(rise) <= MOST_RISE || !quiet);
        if (first || !usable)
            *doubtful |= !quiet || !(rise > LEAST_RISE);
        if (usable)
            return true;
        near = far;
        *edge = far.at;
    }
    *doubtful = true;
    return true;
}

bool keep_clear_of_pole(shooter *s, double from, singular_stretch *pole, bool *doubtful)
{
    const double middle = pole->low == s->lowest     ? pole->low
                          : pole->high == s->highest ? pole->high
                                                     : pole->low / 2 + pole->high / 2;
    return clear_side(s, middle, from, &pole->low, doubtful) &&
           clear_side(s, middle, s->highest, &pole->high, doubtful);
}
