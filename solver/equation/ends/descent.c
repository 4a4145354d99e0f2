/* Steps outward along a tail, until what is left of it can no longer matter. */
#include "solver/equation/ends/tail.h"

/* A step of a descent adds at most STEP_DEPTH e-folds, or doubles the depth. Where solutions turn
 * MOST_RADIANS times as fast as they part, going on would only gather rounding. */
static const double STEP_DEPTH = 8, MOST_RADIANS = 500;

/* The e-folds of a system's steepest channel beyond which a chain would have no digits left for the others.
 */
static const double MOST_GROWTH = 1e11;

/* Of a sine in a coefficient: some thousands of panels. */
static const double MOST_TURNS = 3e4;

enum { MOST_STEPS = 4000 }; /* of one descent; doublings pass all doubles in half as many */

static const double ROUGHLY = 0.1; /* of the way: how well the start of a uniform part is found */

static double sine_arguments(const tail *t, double q)
{
    const setting s = setting_of(t->eq, t->piece, t->piece->branch->program->main_count);
    const registers *r = &t->eq->state->registers;
    double sum = 0;
    bool evaluated = false;
    for (const instruction *in = s.code; in < s.code + s.count; in++) {
        if (!(in->flags & VARIES) || !(in->op == OP_SIN || in->op == OP_COS || in->op == OP_SINC ||
                                       is_bessel(in->op) || in->op == OP_EXPM1 || in->op == OP_EXP))
            continue;
        if (!evaluated)
            scalar_run(&s, tail_along(t, q), false, r);
        evaluated = true;
        sum +=
            fabs(in->op == OP_EXP || in->op == OP_EXPM1 ? cimag(r->values[in->a]) : creal(r->values[in->a]));
    }
    return sum;
}

bool tail_is_endless(const tail *t, double from, double to)
{
    return sine_arguments(t, to) - sine_arguments(t, from) > MOST_TURNS;
}

/* A step never more than halves the distance to a singular end. */
static double step_from(const tail *t, double q, double step, double limit)
{
    const double next = larger(q + step, nextafter(q, INFINITY));
    return smaller(is_infinite(t) ? next : smaller(next, q / 2), limit);
}

static double first_step(double q, double rate)
{
    static const double SHORTEST = 1e-30; /* in any units */
    return rate > 0 && isfinite(rate) ? smaller(1 / rate, q != 0 ? fabs(q) : INFINITY)
                                      : larger(1e-6 * fabs(q), SHORTEST);
}

/* In a system any channel may be the one that turns. */
static double turning_rate(const tail *t, const cplx *rates)
{
    const int n = t->eq->order;
    double rate = fabs(cimag(rates[n - 1] - rates[0]));
    for (int j = 1; t->eq->system && j < n; j++)
        rate = larger(rate, fabs(cimag(rates[j] - rates[j - 1])));
    return rate;
}

/* A descent that is cut short by a steeper channel loses little if the others have levelled off. The angle by
 * which a coupling mixes two channels is about the root of what it does to their rates. */
static double depth_of_level(const tail *t, double gap)
{
    return larger(-log(fabs(tail_gap(t, t->horizon) / gap - 1) + DBL_EPSILON) / 2, 0);
}

descent tail_descend(const tail *t, double from, double goal, double limit)
{
    descent d = {from, 0};
    cplx rates[MAX_STATES], before = NAN;
    double gap = tail_gap(t, from), step = first_step(from, gap), radians = 0;
    /* In a well the waves may hardly part, and yet they show the length on which it changes. */
    const double first = t->eq->system ? smaller(step, first_step(from, tail_largest_rate(t, from))) : step;
    gap = isfinite(gap) ? gap : 0;
    for (int steps = 0; steps < MOST_STEPS && d.depth < goal && d.place < limit; steps++) {
        const double next = step_from(t, d.place, step, limit), width = next - d.place;
        const bool finite = tail_rates(t, next, rates);
        const double there = finite ? tail_gap_of(t, rates) : INFINITY;
        const double turning = finite ? turning_rate(t, rates) * width : 0;
        const double excess =
            larger(there * width / larger(STEP_DEPTH, d.depth), turning / (MOST_RADIANS * goal));
        const double growth = finite && t->eq->system ? creal(rates[t->eq->order - 1] - rates[0]) * width : 0;
        if (growth > MOST_GROWTH && gap > 0 && gap * width < 1)
            return (descent){d.place, d.depth + depth_of_level(t, gap)};
        if ((excess > 1 || (growth > MOST_GROWTH && gap * width >= 1)) &&
            next > nextafter(d.place, INFINITY)) {
            step = width / smaller(larger(excess, 2), 16);
            continue;
        }
        if (!finite || tail_is_endless(t, from, next))
            break;
        d = (descent){next, d.depth + width * (2 * smaller(gap, there) + larger(gap, there)) / 3};
        if (!t->goes_on && (rates[0] == before || t->piece->constant) && tail_is_uniform(t, next))
            break;
        radians += turning;
        if (radians > MOST_RADIANS * goal)
            break;
        before = rates[0];
        gap = there;
        step = width * (excess < 0.01 ? 8 : 2);
    }
    if (t->goes_on || d.place == from || !tail_is_uniform(t, d.place))
        return d;
    /* Beside a continuum every further step would cost digits, so this comes back to where that begins. */
    for (double inner = from; d.place - inner > ROUGHLY * (d.place - from) && !t->piece->constant;) {
        const double middle = inner / 2 + d.place / 2;
        if (!(inner < middle && middle < d.place) || d.place - from < first / 8)
            break;
        *(tail_is_uniform(t, middle) ? &d.place : &inner) = middle;
    }
    return (descent){d.place, INFINITY};
}

/* How fast the least of the excluded solutions grows, which is how fast the effect of far forcing fades. */
static double fading_rate(const tail *t, double q)
{
    cplx rates[MAX_STATES];
    const int n = t->eq->order;
    return t->split < n && tail_rates(t, q, rates) && is_fast_root(n, rates, t->split, t->slow)
               ? creal(rates[t->split])
               : 0;
}

/* Where nothing makes it fade, forcing at the distance d is integrated up to n times. */
descent tail_pass_forcing(const tail *t, double from, double goal)
{
    const int n = t->eq->order;
    double size, q = from, rate = fading_rate(t, from), step = first_step(from, fabs(rate));
    double weight = 0, best = tail_forcing(t, from, &size) ? log(size) : -INFINITY, below = -INFINITY;
    const double length = is_infinite(t) ? larger(fabs(from), step) : -from;
    for (int steps = 0; steps < MOST_STEPS && q < t->horizon; steps++) {
        const double left = tail_largest_forcing(t, q, t->horizon);
        const double lever = rate > 0 || !is_infinite(t) || t->goes_on ? 0 : n * log(1 + (q - from) / length);
        below = left == 0 ? INFINITY : best - (log(left) + weight + lever);
        const double next = step_from(t, q, step, t->horizon), there = fading_rate(t, next);
        if (below >= goal || tail_is_endless(t, from, next))
            break;
        if (fabs(there) * (next - q) > larger(STEP_DEPTH, fabs(weight)) && next > nextafter(q, INFINITY)) {
            step = (next - q) / 4;
            continue;
        }
        weight -= (next - q) * smaller(rate, there);
        if (tail_forcing(t, next, &size))
            best = larger(log(size) + weight, best);
        step = 2 * (next - q);
        q = next;
        rate = there;
    }
    return (descent){q, below};
}
