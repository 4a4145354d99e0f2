/* The flux of coupled channels: equations that are multiplied through, and horizons. */
#include "tests/solver/bound.h"
#include "tests/solver/honesty.h"
#include "tests/solver/tasks/trials.h"

typedef long double complex wide;

static const char *const SIDES[] = {"left", "right"};

static void expect_as_in(const attempt *a, const json_t *other, const char *path)
{
    wide expected[9];
    const size_t count = entry_count(other, path);
    cr_assert(count > 0 && count <= COUNT(expected));
    for (size_t k = 0; k < count; k++)
        expected[k] = entry(other, path, k);
    attempt_expect(a, path, expected, (int)count, 1);
}

Test(channel_flux, a_factor_on_an_equation_changes_no_share)
{
    static const struct {
        const char *u, *v, *members;
    } CASES[] = {
        {"u'' + 3*u - exp(-x^2)*v", "v''/7 + (2 + 0.3i*sech(x)^2)*v - exp(-x^2)*u",
         "`domain`: [`-inf`, `inf`]"},
        {"u'' + 3*u - (0 < x < 1)*exp(i*x)*v", "v'' + 2*v - (0 < x < 1)*exp(-i*x)*u", "`domain`: [0, 1]"},
        {"u'' + 3*u - delta(x)*v", "((1 + (x > 0))*v')' + 2*v - delta(x)*u", "`domain`: [0, 1]"},
        {"u'' + 3*u - delta(x - 0.5)*v", "v'' + 2*v - delta(x - 0.5)*u", "`domain`: [0, 1]"},
        {"u'' + 3*u - (0 < x < 1)*x*v'", "v'' + 2*v + ((0 < x < 1)*x*u)'", "`domain`: [0, 1]"},
        {"(u' + 0.3*(0 < x < 1)*v')' + 3*u", "(2*v' + 0.3*(0 < x < 1)*u')' + 2*v",
         "`domain`: [0, 2], `conditions`: [`u(2) = 0`, `v(2) = 0`]"},
        {"u'' + 2*u'/x + 3*u + exp(-x)*v", "v'' + 2*v'/x + (2 - 6/x^2)*v + exp(-x)*u",
         "`domain`: [0, `inf`], `incident`: `right`"}};
    static const char JOB[] = "`task`: `scatter`, `equations`: [`%.17g*(%s) = 0`, `%.17g*(%s) = 0`], %s";
    unsigned short rng[3] = {1431, 0, 0};
    for (size_t k = 0; k < COUNT(CASES); k++) {
        json_t *symmetric =
            solved("{%s}", phrase_of(JOB, 1.0, CASES[k].u, 1.0, CASES[k].v, CASES[k].members).text);
        attempt a = attempt_job(JOB, log_uniform(rng, 1e-30, 1e30), CASES[k].u, -log_uniform(rng, 0.1, 10),
                                CASES[k].v, CASES[k].members);
        expect_as_in(&a, symmetric, "reflectance");
        expect_as_in(&a, symmetric, "absorptance");
        if (k > 0)
            attempt_expect(&a, "absorptance", (wide[]){0, 0}, 2, 1);
        attempt_finish(&a, NULL);
        json_decref(symmetric);
    }
}

/* A mass that varies and is written out, a p that settles as 1/x, and a p that grows. */
Test(channel_flux, channels_with_unlike_p_conserve_it)
{
    static const char *const CASES[] = {
        "`u'' + (sech(x)^2*u' + 6*u - exp(-x^2)*v)/(2 + tanh(x)) = 0`, `v'' + 28*v = 14*exp(-x^2)*u`], "
        "`domain`: [`-inf`",
        "`((1 + 3/sqrt(1 + x^2))*u')' + 6*u = exp(-x^2)*v`, `v'' + 8*v = exp(-x^2)*u`], `domain`: [`-inf`",
        "`(x^2*u')' + (2*x^2 - 2)*u = x*exp(-x)*v`, `v'' + (5 - 6/x^2)*v = x*exp(-x)*u`], `domain`: [0"};
    for (size_t k = 0; k < COUNT(CASES); k++) {
        attempt a = attempt_job("`task`: `scatter`, `incident`: `right`, `equations`: [%s, `inf`]", CASES[k]);
        attempt_expect(&a, "absorptance", (wide[]){0, 0}, 2, 1);
        attempt_finish(&a, NULL);
    }
}

/* All three channels have k = 1, so with the factors as written a share is the square of an amplitude. Only
 * the first case has factors that make it Hermitian: 1, 1/2 and 1/6. */
Test(channel_flux, other_couplings_keep_the_factors_as_written)
{
    static const char *const CASES[][2] = {
        {"2", "6"}, {"2", "5"}, {"-2", "6"}, {"2i", "6"}, {"2*x", "6"}, {"0", "6"}, {"2", "6 + 6*(x > 0.5)"}};
    for (size_t k = 0; k < COUNT(CASES); k++) {
        attempt a = attempt_job("`task`: `scatter`, `domain`: [0, 1], `functions`: {`g`: `(0 < x < 1)/4`}, "
                                "`equations`: [`u'' + u = g(x)*(v + w)`, `v'' + v = g(x)*((%s)*u + w)`, "
                                "`w'' + w = g(x)*((%s)*u + 3*v)`]",
                                CASES[k][0], CASES[k][1]);
        const long double p[3] = {1, k ? 1 : 0.5L, k ? 1 : 1 / 6.0L};
        wide shares[9];
        for (int i = 0; i < 9; i++)
            shares[i] = powl(cabsl(entry(a.reply, "transmission", i)), 2) * p[i / 3] / p[i % 3];
        attempt_expect(&a, "transmittance", shares, 9, 1);
        attempt_finish(&a, NULL);
    }
}

Test(channel_flux, the_layers_absorb_in_the_same_unit)
{
    attempt a = attempt_job("`task`: `scatter`, `equations`: [`u'' + 9*u = c(x)*v`, "
                            "`v'' + (5 + i*(0.5 < x < 1))*v = 6*c(x)*u`], `functions`: {`c`: {`before`: 0, "
                            "`after`: 0, `layers`: [{`thickness`: 0.5, `value`: 2}, {`thickness`: 0.5, "
                            "`value`: -1}]}}, `outputs`: [`absorptance`, `layer_absorptance`]");
    attempt_expect(&a, "layer_absorptance",
                   (wide[]){0, entry(a.reply, "absorptance", 0), 0, entry(a.reply, "absorptance", 1)}, 4, 1);
    attempt_finish(&a, NULL);
}

/* With x = tanh(s) this is a pair of barriers in sech(s)^2 on the whole line, between two horizons. The
 * second equation is multiplied by 3. */
Test(channel_flux, horizons_pass_what_the_line_does)
{
    unsigned short rng[3] = {1432, 0, 0};
    for (int trial = 0; trial < draw_count(4); trial++) {
        const double first = uniform(rng, 0.5, 4), second = trial / 2 % 2 ? first : uniform(rng, 0.5, 4);
        const phrase members = phrase_of("`task`: `scatter`, `incident`: `%s`, `parameters`: {`a`: %.17g, "
                                         "`b`: %.17g, `g`: %.17g}",
                                         SIDES[trial % 2], first, second, uniform(rng, -2, 2));
        json_t *line =
            solved("{`equations`: [`u'' + a*u = sech(x)^2*(3*u + g*v)`, `v'' + b*v = "
                   "sech(x)^2*(tanh(x)*v + g*u)`], `domain`: [`-inf`, `inf`], `samples`: [-3, 3], %s}",
                   members.text);
        attempt a = attempt_job("`functions`: {`f`: `1 - x^2`}, `equations`: [`(f(x)*u')' + a*u/f(x) = 3*u + "
                                "g*v`, `3*(f(x)*v')' + 3*b*v/f(x) = 3*(x*v + g*u)`], `domain`: [-1, 1], "
                                "`samples`: [`tanh(-3)`, `tanh(3)`], %s",
                                members.text);
        expect_as_in(&a, line, "reflectance");
        expect_as_in(&a, line, "transmittance");
        expect_as_in(&a, line, "log10_transmittance");
        wide samples[8]; /* the wave that arrives has some other phase */
        for (int k = 0; k < 8; k++) {
            const wide turn = entry(a.reply, "samples.y", k / 4 * 6) / entry(line, "samples.y", k / 4 * 6);
            samples[k] = entry(line, "samples.y", k) * turn / cabsl(turn);
        }
        attempt_expect(&a, "samples.y", samples, 8, 1);
        attempt_claim(&a, !json_object_get(a.reply, "transmission"), "no phase at a horizon");
        attempt_finish(&a, NULL);
        json_decref(line);
    }
}

Test(channel_flux, a_horizon_that_couples_the_channels_only_absorbs)
{
    static const char JOB[] =
        "`task`: `scatter`, `functions`: {`f`: `1 - 2/x`}, `domain`: [2, `inf`], `equations`: "
        "[`f(x)*(f(x)*u')' + u = 0.1*exp(2 - x)*v`, `f(x)*(f(x)*v')' + 2*v = 0.1*exp(2 - x)*u`]";
    attempt a = attempt_job("%s, `incident`: `right`", JOB);
    attempt_claim(&a, !json_object_get(a.reply, "transmittance"), "no transmittance");
    attempt_claim(&a, creal(entry(a.reply, "absorptance", 0)) > 0.9, "nearly all falls in");
    attempt_finish(&a, NULL);
    expect_refusal(phrase_of("{%s}", JOB).text, "invalid_job", "channels are uncoupled", "/incident", -1);
}
