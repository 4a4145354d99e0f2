/* Solutions on infinite domains, in random frames: limits, decay, and sources made to fit a chosen answer. */
#include "tests/solver/tasks/trials.h"

enum { PLACES = 5 };

Test(infinite_ends, an_error_function_joins_two_limits)
{
    unsigned short rng[3] = {2501, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double start = trial % 2 ? -INFINITY : 0, from = uniform(rng, -3, 3), to = uniform(rng, -3, 3);
        const double t[PLACES] = {0, uniform(rng, 0, 1), 2, 5, 1e3};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = to + (from - (long double)to) * erfcl(frame_sampled(f, t[k])) / erfcl(start);
        attempt a = attempt_job(
            "`equation`: `L*y'' + 2*t(x)*y' = 0`, %s, %s, `conditions`: [`y(%s) = %.17g`, `y(%s) = %.17g`]",
            frame_members(f, start, INFINITY).text, frame_samples(f, t, PLACES).text,
            frame_place(f, start).text, from, frame_place(f, INFINITY).text, to);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(infinite_ends, a_limit_that_is_approached_as_a_power)
{
    unsigned short rng[3] = {2502, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double power = trial % 2 ? uniform(rng, 0.1, 4) : 1 + trial % 3, limit = uniform(rng, -3, 3);
        const double t[PLACES] = {1, uniform(rng, 1, 3), 50, 1e6, 1e15};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = limit + (5.0L - limit) * powl(frame_sampled(f, 1) / frame_sampled(f, t[k]), power);
        attempt a = attempt_job("`equation`: `L*y'' + (%.17g + 1)/t(x)*y' = 0`, %s, %s, `conditions`: "
                                "[`y(%s) = 5`, `y(%s) = %.17g`]",
                                power, frame_members(f, 1, INFINITY).text, frame_samples(f, t, PLACES).text,
                                frame_place(f, 1).text, frame_place(f, INFINITY).text, limit);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

typedef struct {
    const char *y, *second, *fourth; /* a function and two of its derivatives in t */
    long double (*at)(long double t);
} bump;

static long double gaussian(long double t)
{
    return expl(-t * t);
}

static long double soliton(long double t)
{
    return 1 / coshl(t);
}

static long double lorentzian(long double t)
{
    return 1 / (1 + t * t);
}

static const bump GAUSSIAN = {"exp(-t(x)^2)", "(4*t(x)^2 - 2)*exp(-t(x)^2)",
                              "(16*t(x)^4 - 48*t(x)^2 + 12)*exp(-t(x)^2)", gaussian};
static const bump SOLITON = {"sech(t(x))", "sech(t(x)) - 2*sech(t(x))^3",
                             "sech(t(x)) - 20*sech(t(x))^3 + 24*sech(t(x))^5", soliton};
static const bump LORENTZIAN = {"1/(1 + t(x)^2)", "(6*t(x)^2 - 2)/(1 + t(x)^2)^3",
                                "24*(5*t(x)^4 - 10*t(x)^2 + 1)/(1 + t(x)^2)^5", lorentzian};

/* y'' - k^2 y = f and y'''' + k^4 y = f, with the f that makes the bump their decaying solution. The bump
 * lies up to 400 widths from the origin, and the free solutions may decay faster or more slowly than it does.
 */
static void expect_bump(const bump *b, unsigned short seed)
{
    unsigned short rng[3] = {seed, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        frame f = random_frame(rng);
        f.shift *= trial % 4 < 2 ? 1 : 20;
        const double k = pow(10, uniform(rng, -0.5, 1)), t[PLACES] = {-30, -1, 0, uniform(rng, 0, 3), 8};
        const phrase equation =
            trial % 2 ? phrase_of("L^4*y'''' + %.17g^4*y = U*(%s + %.17g^4*%s)", k, b->fourth, k, b->y)
                      : phrase_of("L^2*y'' - %.17g^2*y = U*(%s - %.17g^2*%s)", k, b->second, k, b->y);
        long double complex expected[PLACES];
        for (int j = 0; j < PLACES; j++)
            expected[j] = f.unit * b->at(frame_sampled(f, t[j]));
        attempt a = attempt_job("`equation`: `%s`, %s, %s, `conditions`: `decaying`", equation.text,
                                frame_members(f, -INFINITY, INFINITY).text, frame_samples(f, t, PLACES).text);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(infinite_ends, a_source_that_fades_as_a_gaussian)
{
    expect_bump(&GAUSSIAN, 2503);
}

Test(infinite_ends, a_source_that_fades_exponentially)
{
    expect_bump(&SOLITON, 2504);
}

Test(infinite_ends, a_source_that_fades_as_a_power)
{
    expect_bump(&LORENTZIAN, 2505);
}

/* The response of a rail on an elastic bed to a point load: y'''' + 4 y = 8 delta(t). */
static long double rail(long double t)
{
    return expl(-fabsl(t)) * (cosl(t) + sinl(fabsl(t)));
}

/* And of a string on one: y'' - y = -2 delta(t). */
static long double string(long double t)
{
    return expl(-fabsl(t));
}

Test(infinite_ends, a_count_of_samples_covers_the_response_to_a_point_load)
{
    enum { SAMPLES = 41 };
    unsigned short rng[3] = {2506, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        attempt a =
            attempt_job("`equation`: `%s*U*abs(L)*delta(x - a)`, %s, `samples`: %d, `conditions`: `decaying`",
                        trial % 2 ? "L^4*y'''' + 4*y = 8" : "L^2*y'' - y = -2",
                        frame_members(f, -INFINITY, INFINITY).text, SAMPLES);
        if (!a.reply)
            continue;
        long double t[SAMPLES];
        long double complex expected[SAMPLES];
        for (int k = 0; k < SAMPLES; k++) {
            t[k] = frame_t(f, creal(entry(a.reply, "samples.x", k)));
            expected[k] = f.unit * (trial % 2 ? rail : string)(t[k]);
        }
        const long double before = f.backward ? t[0] : -t[0],
                          after = f.backward ? -t[SAMPLES - 1] : t[SAMPLES - 1];
        attempt_claim(&a, before > 3 && after > 3, "a window of at least 3 decay lengths on each side");
        attempt_claim(&a, before < 50 && after < 50, "a window that is not mostly empty");
        attempt_expect(&a, "samples.y", expected, SAMPLES, 0);
        attempt_finish(&a, NULL);
    }
}

/* A spherical wave: exp(ikt)/t. */
Test(infinite_ends, a_radiating_sphere)
{
    unsigned short rng[3] = {2507, 0, 0};
    for (int trial = 0; trial < draw_count(16); trial++) {
        const frame f = random_frame(rng);
        const double k = pow(10, uniform(rng, -2, 1.5)), t[PLACES] = {1, uniform(rng, 1, 3), 10, 100, 1e4};
        long double complex expected[PLACES];
        for (int j = 0; j < PLACES; j++) {
            const long double r = frame_sampled(f, t[j]), radius = frame_sampled(f, 1);
            expected[j] = cexpl(I * k * (r - radius)) * radius / r;
        }
        attempt a = attempt_job("`equation`: `L^2*y'' + 2*L/t(x)*y' + %.17g^2*y = 0`, %s, %s, "
                                "`conditions`: [`y(%s) = 1`, `outgoing at %s`]",
                                k, frame_members(f, 1, INFINITY).text, frame_samples(f, t, PLACES).text,
                                frame_place(f, 1).text, frame_place(f, INFINITY).text);
        attempt_expect(&a, "samples.y", expected, PLACES, 0);
        attempt_finish(&a, NULL);
    }
}
