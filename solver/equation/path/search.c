#include "solver/equation/path/search.h"

/* Noise is estimated to first order, so a comparison allows this many times it. */
static const double MARGIN_PER_NOISE = 8;

/* An interval bound within this many margins of a level counts as flat: see stays_on_level. */
static const double FLAT = 1e10;

/* After this many shortest steps in a row without proof, each further one is twice as long. */
enum { BLIND_STEPS = 64 };

/* Every second pass at least halves the bracket, and 2100 halvings pass all doubles. */
enum { MOST_POLISHING_PASSES = 4200 };

/* A stretch of zero that is more roundings of x wide than this belongs to a multiple zero. */
static const double SIMPLE_ZERO_WIDTH = 1e3;

reading_at probe_read(const probe *p, double along)
{
    const int last = p->setting.count - 1;
    scalar_run(&p->setting, along, true, p->registers);
    const double noise = p->registers->noise[last];
    if (!is_finite(p->registers->values[last]))
        wide_run(&p->setting, along, p->registers);
    const cplx v = p->registers->values[last];
    p->work->credit -= 0.02 * p->setting.count;
    return (reading_at){along, p->imaginary_part ? cimag(v) : v,
                        is_finite(v) ? MARGIN_PER_NOISE * usable_noise(noise, v) : 0};
}

/* Progress along the path, in steps that double after a success and halve after a failure. */
typedef struct {
    reading_at here, there;
    double step, limit, finest;
    int blind_steps; /* in a row that were taken at the shortest length, without proof */
    box value, slope;
} stepper;

static stepper stepper_start(const probe *p, double from, double limit)
{
    return (stepper){.here = probe_read(p, from),
                     .step = p->first_step > 0 ? p->first_step : INFINITY,
                     .limit = limit,
                     .finest = larger(finest_step(limit - from), DBL_MIN)};
}

static bool look_ahead(const probe *p, stepper *m)
{
    const double from = m->here.along, to = smaller(from + m->step, m->limit);
    const int last = p->setting.count - 1;
    box *values, *slopes;
    m->there = probe_read(p, larger(to, nextafter(from, m->limit)));
    range_run(&p->setting, from, m->there.along, p->registers, &values, &slopes);
    m->value = p->imaginary_part ? (box){.re = values[last].im} : values[last];
    m->slope = p->imaginary_part ? (box){.re = slopes[last].im} : slopes[last];
    return workspace_spend(p->work, 0.1 * p->setting.count);
}

/* Where bounds stay useless, as they do in overflow, the shortest step grows. Splitting at 0 saves a thousand
 * halvings towards it. */
static bool halve(stepper *m)
{
    const double from = m->here.along, width = m->there.along - from;
    const double shortest = larger(4 * DBL_EPSILON * fabs(from), m->finest);
    if (width <= ldexp(shortest, m->blind_steps > BLIND_STEPS ? m->blind_steps - BLIND_STEPS : 0)) {
        m->blind_steps++;
        return false;
    }
    m->step = from < 0 && m->there.along > 0 ? -from : width / 2;
    return true;
}

static void step_forward(stepper *m, bool proven)
{
    m->step = larger(2 * (m->there.along - m->here.along), m->finest);
    m->here = m->there;
    m->blind_steps = proven ? 0 : m->blind_steps;
}

static bool is_monotone(interval range, interval slope)
{
    return (slope.low >= 0 || slope.high <= 0) && !(range.low == -INFINITY && range.high == INFINITY);
}

/* The first place where sign (part - level) >= 0, between a where it is not and b where it is. Secant steps,
 * with bisection whenever one fails to halve the bracket. */
static double polish(const probe *p, reading_at a, reading_at b, double (*part)(cplx), double level,
                     double sign)
{
    double low = a.along, high = b.along, below = sign * (part(a.value) - level),
           above = sign * (part(b.value) - level);
    if (below >= 0)
        return low;
    bool bisect = false;
    for (int pass = 0; pass < MOST_POLISHING_PASSES && above != 0 && nextafter(low, high) < high; pass++) {
        const double width = high - low, secant = low + width * (below / (below - above));
        double next = low < 0 && high > 0 ? 0 : bisect || !isfinite(secant) ? low + width / 2 : secant;
        next = larger(nextafter(low, high), smaller(next, nextafter(high, low)));
        const double f = sign * (part(probe_read(p, next).value) - level);
        *(f < 0 ? &low : &high) = next;
        *(f < 0 ? &below : &above) = f;
        bisect = !bisect && high - low > width / 2;
    }
    return high;
}

/* How far rounding may have moved the place where the formula meets a level. */
static double crossing_error(const probe *p, const stepper *m, double along, double level)
{
    double step = larger(DBL_EPSILON * fabs(along), m->finest);
    while (step < m->limit - along) {
        const reading_at r = probe_read(p, along + step);
        if (!(fabs(creal(r.value) - level) < r.margin / MARGIN_PER_NOISE))
            break;
        step *= 2;
    }
    return step / 2;
}

static int side_of(reading_at r, interval inside, double leeway)
{
    const double v = creal(r.value), margin = r.margin + leeway;
    return (v > inside.high + margin) - (v < inside.low - margin);
}

static bool encloses(interval inside, double margin, interval range)
{
    return range.low >= inside.low - margin && range.high <= inside.high + margin;
}

/* No bound proves that sin(x)^2 + cos(x)^2 - 1 stays 0. It will do that three samples are 0 but for rounding,
 * and that the bound is a millionth or so of the terms that cancel. */
static bool stays_on_level(const probe *p, const stepper *m, interval inside, double leeway)
{
    const double margin = smaller(m->here.margin, m->there.margin);
    if (!encloses(inside, FLAT * margin, m->value.re))
        return false;
    const reading_at samples[] = {
        m->here, m->there, probe_read(p, m->here.along + ORDINARY_SHARE * (m->there.along - m->here.along))};
    const double level =
        fabs(creal(m->here.value) - inside.low) <= m->here.margin + leeway ? inside.low : inside.high;
    for (int k = 0; k < 3; k++)
        if (!(fabs(creal(samples[k].value) - level) <= samples[k].margin + leeway))
            return false;
    return true;
}

bool find_exit(const probe *p, double from, double limit, interval inside, double leeway, level_crossing *out)
{
    *out = (level_crossing){.along = limit};
    for (stepper m = stepper_start(p, from, limit); m.here.along < limit;) {
        if (!look_ahead(p, &m))
            return false;
        const double margin = smaller(m.here.margin, m.there.margin);
        const bool real = box_largest((box){.im = m.value.im}) <= FLAT * margin;
        const bool proven =
            real && (encloses(inside, leeway, m.value.re) || is_monotone(m.value.re, m.slope.re) ||
                     stays_on_level(p, &m, inside, leeway));
        if (!proven && halve(&m))
            continue;
        out->complex_value = fabs(cimag(m.there.value)) > m.there.margin;
        out->side = side_of(m.there, inside, leeway);
        if (out->side) {
            const double level = out->side > 0 ? inside.high : inside.low;
            out->along = polish(p, m.here, m.there, creal, level, out->side);
            out->error = crossing_error(p, &m, out->along, level);
            return true;
        }
        if (out->complex_value) {
            out->along = m.there.along;
            return true;
        }
        step_forward(&m, proven);
    }
    return true;
}

static bool is_zero(reading_at r)
{
    return norm1(r.value) <= r.margin;
}

/* The first place found from `along` towards `end` that is not zero, or `end`. */
static double edge_of_zero(const probe *p, double along, double end, double finest)
{
    double step = copysign(larger(DBL_EPSILON * fabs(along), finest), end - along);
    while (fabs(step) < fabs(end - along) && is_zero(probe_read(p, along + step)))
        step *= 2;
    return fabs(step) < fabs(end - along) ? along + step : end;
}

static zero zero_around(const probe *p, const stepper *m, double from, double along)
{
    zero z = {true, edge_of_zero(p, along, from, m->finest), edge_of_zero(p, along, m->limit, m->finest),
              along};
    if (z.low == from && is_zero(probe_read(p, from)))
        z.along = from;
    else if (z.high == m->limit && is_zero(probe_read(p, m->limit)))
        z.along = m->limit;
    else if (z.low < 0 && z.high > 0)
        z.along = 0;
    else if (z.high - z.low > SIMPLE_ZERO_WIDTH * DBL_EPSILON * fabs(along)) /* found at its edge */
        z.along = z.low + (z.high - z.low) / 2;
    return z;
}

/* Where a part that is monotone on the step changes sign, or else the end of the step. */
static reading_at sign_change(const probe *p, const stepper *m, double (*part)(cplx))
{
    const double first = part(m->here.value), second = part(m->there.value);
    if (!(first < 0 ? second > 0 : first > 0 && second < 0))
        return m->there;
    return probe_read(p, polish(p, m->here, m->there, part, 0, second > 0 ? 1 : -1));
}

bool find_zero(const probe *p, double from, double limit, zero *out)
{
    stepper m = stepper_start(p, from, limit);
    reading_at candidate = m.here;
    while (!is_zero(candidate) && m.here.along < limit) {
        if (!look_ahead(p, &m))
            return false;
        const double margin = smaller(m.here.margin, m.there.margin);
        const bool clear = box_smallest(m.value) > margin / 2;
        const bool by_re = is_monotone(m.value.re, m.slope.re) && interval_width(m.value.re) > margin;
        const bool by_im = is_monotone(m.value.im, m.slope.im) && interval_width(m.value.im) > margin;
        const bool proven = clear || by_re || by_im;
        if (!proven && halve(&m))
            continue;
        candidate = clear || (by_im && !by_re) ? m.there : sign_change(p, &m, creal);
        if (!clear && !is_zero(candidate) && (by_im || !by_re))
            candidate = sign_change(p, &m, cimag);
        candidate = is_zero(candidate) ? candidate : m.there;
        step_forward(&m, proven);
    }
    *out = is_zero(candidate) ? zero_around(p, &m, from, candidate.along) : (zero){.found = false};
    return true;
}
