/* Exactly solvable families with singular and infinite ends, in random frames. However the levels are asked
 * for, each is found and none is invented. */
#include "tests/solver/tasks/special_functions.h"
#include "tests/solver/tasks/trials.h"

enum { MOST_LEVELS = 24, MOST_ASKED = 8 };

typedef struct {
    phrase members; /* all but `task` and `eigen` */
    long double levels[MOST_LEVELS];
    int count;
    bool complete; /* there are no more, and a continuum starts at 0 */
} spectrum;

/* The larger of the gaps on the two sides of a level, but no more than its distance from a continuum. */
static double spacing_at(const spectrum *s, int k)
{
    const long double above = k + 1 < s->count ? s->levels[k + 1] : s->complete ? 0 : s->levels[k];
    const long double gap = fmaxl(above - s->levels[k], k ? s->levels[k] - s->levels[k - 1] : 0);
    return (double)(s->complete ? fminl(gap, -s->levels[k]) : gap);
}

static void expect_chosen(const spectrum *s, phrase choice, const int *indices, int count, const char *code)
{
    attempt a =
        attempt_job("`task`: `eigen`, %s, `eigen`: {`parameter`: `E`, %s}", s->members.text, choice.text);
    long double complex expected[MOST_LEVELS];
    double spacing = 0;
    for (int k = 0; k < count; k++) {
        expected[k] = s->levels[indices[k]];
        spacing = larger(spacing, spacing_at(s, indices[k]));
    }
    attempt_expect(&a, "eigenvalues", expected, count, spacing);
    /* A rounding of the well moves a level's wavenumber by as much, however small that is. */
    const double conditioning =
        s->complete && count == 1 ? sqrt((double)(s->levels[0] / s->levels[indices[0]])) : 1;
    if (conditioning > 1e3 && !code)
        attempt_finish_within(&a, 1e-13 * conditioning);
    else
        attempt_finish(&a, code);
}

static void expect_run(const spectrum *s, phrase choice, int first, int count, const char *code)
{
    int indices[MOST_LEVELS] = {0};
    for (int k = 0; k < count; k++)
        indices[k] = first + k;
    expect_chosen(s, choice, indices, count, code);
}

/* A value in the gap below level k, which for k = count is the gap below the continuum. */
static double in_gap_below(const spectrum *s, int k, unsigned short *rng)
{
    const double high = k < s->count ? (double)s->levels[k] : 0;
    const double low = k ? (double)s->levels[k - 1] : high - 3 * spacing_at(s, 0);
    return uniform(rng, 0.95 * low + 0.05 * high, 0.05 * low + 0.95 * high);
}

static void expect_nearest(const spectrum *s, double target, int asked)
{
    int indices[MOST_LEVELS], above = 0;
    while (above < s->count && s->levels[above] < target)
        above++;
    const int count = asked < s->count ? asked : s->count;
    for (int k = 0, below = above - 1; k < count; k++) {
        const bool down =
            above == s->count || (below >= 0 && target - s->levels[below] < s->levels[above] - target);
        indices[k] = down ? below-- : above++;
    }
    expect_chosen(s, phrase_of("`near`: %.17g, `count`: %d", target, asked), indices, count,
                  count < asked ? "fewer_eigenvalues" : NULL);
}

static void expect_no_more(const spectrum *s, unsigned short *rng)
{
    const int all = s->count;
    const double bottom = in_gap_below(s, 0, rng), top = in_gap_below(s, all, rng);
    expect_run(s, phrase_of("`count`: %d", all + 3), 0, all, "fewer_eigenvalues");
    expect_run(s, phrase_of("`first`: %d, `count`: 1", all), 0, 0, "fewer_eigenvalues");
    expect_run(s, phrase_of("`range`: [%.17g, %.17g]", bottom, -bottom), 0, all, "fewer_eigenvalues");
    expect_run(s, phrase_of("`range`: [%.17g, %.17g]", top, top / 1000), 0, 0, NULL);
    expect_nearest(s, top, all + 1);
}

static void expect_spectrum(const spectrum *s, unsigned short *rng)
{
    const int most = s->complete ? s->count : MOST_ASKED;
    const int first = (int)uniform(rng, 0, most), count = 1 + (int)uniform(rng, 0, most - first);
    const double low = in_gap_below(s, first, rng), high = in_gap_below(s, first + count, rng);
    expect_run(s, phrase_of("`count`: %d", most), 0, most, NULL);
    expect_run(s, phrase_of("`first`: %d, `count`: %d", first, count), first, count, NULL);
    expect_run(s, phrase_of("`range`: [%.17g, %.17g]", low, high), first, count, NULL);
    expect_nearest(s, low, 2);
    if (s->complete)
        expect_no_more(s, rng);
}

/* -y'' + V(t) y = E y, for t from `low` to infinity. */
static spectrum schroedinger(frame f, phrase potential, double low)
{
    return (spectrum){.members = phrase_of("`equation`: `-U*L^2*y'' + U*(%s)*y = E*y`, %s", potential.text,
                                           frame_members(f, low, INFINITY).text)};
}

static spectrum coulomb(frame f, double l, double charge)
{
    return schroedinger(f, phrase_of("%.17g*(%.17g + 1)/t(x)^2 - 2*%.17g/t(x)", l, l, charge), 0);
}

/* The wells of Morse and of Poeschl and Teller both have the levels -(depth - n)^2, for n < depth. */
static void expect_well(frame f, phrase potential, long double depth, unsigned short *rng)
{
    spectrum s = schroedinger(f, potential, -INFINITY);
    s.complete = true;
    for (; s.count < depth; s.count++)
        s.levels[s.count] = -f.unit * (depth - s.count) * (depth - s.count);
    expect_spectrum(&s, rng);
}

static void expect_morse(double depth, unsigned short *rng)
{
    const double s = depth + 0.5;
    expect_well(random_frame(rng), phrase_of("%.17g^2*(exp(-2*t(x)) - 2*exp(-t(x)))", s), s - 0.5L, rng);
}

static void expect_poeschl_teller(double depth, unsigned short *rng)
{
    expect_well(random_frame(rng), phrase_of("-%.17g*(%.17g + 1)*sech(t(x))^2", depth, depth), depth, rng);
}

Test(solvable_spectra, coulomb)
{
    unsigned short rng[3] = {2101, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double l = trial % 3 ? uniform(rng, 0, trial % 3 == 1 ? 1 : 12) : floor(uniform(rng, 0, 3));
        const double charge = pow(10, uniform(rng, -1, 2));
        spectrum s = coulomb(f, l, charge);
        for (; s.count < MOST_LEVELS; s.count++)
            s.levels[s.count] = -f.unit * powl(charge / (s.count + 1.0L + l), 2);
        expect_spectrum(&s, rng);
    }
}

Test(solvable_spectra, rydberg_levels)
{
    unsigned short rng[3] = {2102, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const frame f = random_frame(rng);
        const double l = uniform(rng, 0, 5);
        const int first = (int)pow(10, uniform(rng, 1.5, 3.5));
        spectrum s = coulomb(f, l, 1);
        for (; s.count < 4; s.count++)
            s.levels[s.count] = -f.unit / powl(first + s.count + 1.0L + l, 2);
        const double low = in_gap_below(&s, 1, rng), high = in_gap_below(&s, 3, rng);
        expect_run(&s, phrase_of("`first`: %d, `count`: 2", first), 0, 2, NULL);
        expect_run(&s, phrase_of("`range`: [%.17g, %.17g]", low, high), 1, 2, NULL);
    }
}

Test(solvable_spectra, a_repulsive_charge_binds_nothing)
{
    unsigned short rng[3] = {2103, 0, 0};
    for (int trial = 0; trial < draw_count(8); trial++) {
        const frame f = random_frame(rng);
        const spectrum s = coulomb(f, uniform(rng, 0, 3), -1);
        expect_run(&s, phrase_of("`count`: 2"), 0, 0, "fewer_eigenvalues");
    }
}

Test(solvable_spectra, morse)
{
    unsigned short rng[3] = {2104, 0, 0};
    for (int trial = 0; trial < draw_count(8); trial++)
        expect_morse(trial % 8 + uniform(rng, 0.05, 1), rng);
}

Test(solvable_spectra, poeschl_teller)
{
    unsigned short rng[3] = {2105, 0, 0};
    for (int trial = 0; trial < draw_count(8); trial++)
        expect_poeschl_teller(trial % 8 + uniform(rng, 0.05, 1), rng);
}

/* A well just deeper than a whole number holds one more level, from 1e-4 to 1e-12 below the continuum. */
Test(solvable_spectra, a_level_that_is_barely_bound)
{
    unsigned short rng[3] = {2106, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++)
        (trial % 2 ? expect_morse : expect_poeschl_teller)(1 + trial % 3 + pow(10, uniform(rng, -6, -2)),
                                                           rng);
}

Test(solvable_spectra, a_level_that_is_barely_lost)
{
    unsigned short rng[3] = {2107, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++)
        (trial % 2 ? expect_morse : expect_poeschl_teller)(1 + trial % 3 - pow(10, uniform(rng, -8, -2)),
                                                           rng);
}

/* The same eigenvalues in Sturm-Liouville form and in normal form, where below order 1 both solutions vanish
 * at the centre. */
Test(solvable_spectra, bessel)
{
    unsigned short rng[3] = {2108, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double order = trial % 3 ? uniform(rng, 0, trial % 3 == 1 ? 1 : 20) : floor(uniform(rng, 0, 3));
        const phrase equation = trial % 2
                                    ? phrase_of("-U*L^2*(t(x)*y')' + U*%.17g^2/t(x)*y = E*t(x)*y", order)
                                    : phrase_of("-U*L^2*y'' + U*(%.17g^2 - 1/4)/t(x)^2*y = E*y", order);
        spectrum s = {phrase_of("`equation`: `%s`, %s, `conditions`: [`y(%s) = 0`]", equation.text,
                                frame_members(f, 0, 1).text, frame_place(f, 1).text),
                      .count = MOST_ASKED + 2};
        bessel_zeros(order, s.levels, s.count);
        for (int k = 0; k < s.count; k++)
            s.levels[k] = f.unit * powl(s.levels[k] / frame_sampled(f, 1), 2);
        expect_spectrum(&s, rng);
    }
}

Test(solvable_spectra, jacobi)
{
    unsigned short rng[3] = {2109, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double alpha = trial % 3 ? uniform(rng, 0, 5) : floor(uniform(rng, 0, 3));
        const double beta = trial % 4 ? uniform(rng, 0, 2) : floor(uniform(rng, 0, 3));
        const phrase weight = phrase_of("(1 - t(x))^%.17g*(1 + t(x))^%.17g", alpha, beta);
        spectrum s = {.members = phrase_of("`equation`: `-U*L^2*((1 - t(x)^2)*%s*y')' = E*%s*y`, %s",
                                           weight.text, weight.text, frame_members(f, -1, 1).text)};
        for (; s.count < MOST_LEVELS; s.count++)
            s.levels[s.count] = (s.count + 1.0L + alpha + beta) * s.count * f.unit;
        expect_spectrum(&s, rng);
    }
}
