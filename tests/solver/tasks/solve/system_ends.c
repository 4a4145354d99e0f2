/* Systems with singular and infinite ends, and integrals that reach such ends, against closed forms. */
#include "tests/solver/tasks/mixing.h"
#include "tests/solver/tasks/special_functions.h"

#include <string.h>

enum { PLACES = 4, TRIALS = 8 };

static const double LARGEST_ESTIMATE = 1e-8; /* a shifted frame leaves a singular end fewer digits */

/* Whole orders differ by whole numbers, may be equal, and bring logarithms. */
Test(system_ends, mixed_bessel_functions)
{
    unsigned short rng[3] = {5101, 0, 0};
    for (int trial = 0; trial < draw_count(2 * TRIALS); trial++) {
        const frame f = random_frame(rng);
        const mixing m = random_mixing(rng);
        double orders[2];
        for (int k = 0; k < 2; k++)
            orders[k] = trial % 2 ? uniform(rng, 0.1, 5) : floor(uniform(rng, 0, 3));
        const double t[PLACES] = {0, 1e-6, uniform(rng, 0, 0.3), 2};
        long double complex expected[2 * PLACES];
        for (int k = 0; k < PLACES; k++)
            mix_values(m,
                       bessel_j(orders[0], frame_sampled(f, t[k])) / bessel_j(orders[0], frame_sampled(f, 2)),
                       bessel_j(orders[1], frame_sampled(f, t[k])) / bessel_j(orders[1], frame_sampled(f, 2)),
                       k, PLACES, expected);
        attempt a = attempt_job("%s, %s, %s, `conditions`: [%s]",
                                mixed_channels(m, "1/t(x)", phrase_of("%.17g^2/t(x)^2", orders[0]).text,
                                               phrase_of("%.17g^2/t(x)^2", orders[1]).text, "1")
                                    .text,
                                frame_members(f, 0, 2).text, frame_samples(f, t, PLACES).text,
                                both_one(m, f, 2).text);
        attempt_expect(&a, "samples.y", expected, 2 * PLACES, 0);
        attempt_finish_within(&a, LARGEST_ESTIMATE);
    }
}

/* With y = p + q and y' = p - q, no power of x for each unknown removes the double pole of y'' = l(l + 1) y /
 * x^2. */
Test(system_ends, a_state_that_mixes_an_unknown_with_its_slope)
{
    unsigned short rng[3] = {5102, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const double l = trial % 2 ? uniform(rng, 1, 4) : 1 + trial % 3, x = uniform(rng, 0.01, 1);
        const long double y = powl(x, l + 1), slope = (l + 1) * powl(x, l);
        attempt a = attempt_job("`equations`: [`p' + q' = p - q`, `p' - q' = l*(l + 1)*(p + q)/x^2`], "
                                "`parameters`: {`l`: %.17g}, `domain`: [0, 1], `samples`: [%.17g, 1], "
                                "`conditions`: [`p(1) + q(1) = 2`]",
                                l, x);
        attempt_expect(&a, "samples.y", (long double complex[]){y + slope, l + 2, y - slope, -l}, 4, 0);
        attempt_finish(&a, NULL);
    }
}

/* The sum of the unknowns is J_0 and their difference I_0. */
Test(system_ends, initial_values_at_a_singular_start)
{
    const long double j = j0l(1), i = 1.2660658777520083356L;
    attempt a = attempt_job("`equations`: [`u'' + u'/x + v = 0`, `v'' + v'/x + u = 0`], `domain`: [0, 1], "
                            "`initial`: [1, 0, 0, 0], `samples`: [0, 1]");
    attempt_expect(&a, "samples.y", (long double complex[]){1, (j + i) / 2, 0, (j - i) / 2}, 4, 0);
    attempt_finish(&a, NULL);
}

/* One channel goes as a power and the other as an exponential. */
Test(system_ends, a_multipole_beside_a_screened_charge)
{
    unsigned short rng[3] = {5103, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const frame f = random_frame(rng);
        const mixing m = random_mixing(rng);
        const double l = trial % 3, kappa = uniform(rng, 0.5, 3);
        const double t[PLACES] = {1, uniform(rng, 1, 3), uniform(rng, 3, 20), 1e3};
        long double complex expected[2 * PLACES];
        for (int k = 0; k < PLACES; k++) {
            const long double r = frame_sampled(f, t[k]), start = frame_sampled(f, 1);
            mix_values(m, powl(start / r, l + 1), expl(kappa * (start - r)) * start / r, k, PLACES, expected);
        }
        attempt a = attempt_job("%s, %s, %s, `conditions`: [%s]",
                                mixed_channels(m, "2/t(x)", phrase_of("%g/t(x)^2", l * (l + 1)).text,
                                               phrase_of("%.17g^2", kappa).text, "0")
                                    .text,
                                frame_members(f, 1, INFINITY).text, frame_samples(f, t, PLACES).text,
                                both_one(m, f, 1).text);
        attempt_expect(&a, "samples.y", expected, 2 * PLACES, 0);
        attempt_finish_within(&a, LARGEST_ESTIMATE);
    }
}

/* A uniform medium beyond an ordinary end is the same as an infinite one. Every third pair of rates is equal.
 */
Test(system_ends, waves_decay_or_go_out_in_a_uniform_medium)
{
    unsigned short rng[3] = {5104, 0, 0};
    for (int trial = 0; trial < draw_count(2 * TRIALS); trial++) {
        const frame f = random_frame(rng);
        const mixing m = random_mixing(rng);
        const bool waves = trial % 2;
        const double first = uniform(rng, 0.3, 3), second = trial % 3 ? uniform(rng, 0.3, 3) : first;
        const double end = trial % 4 < 2 ? 3 : INFINITY, t[2] = {0, uniform(rng, 0, 3)};
        long double complex expected[4];
        for (int k = 0; k < 2; k++) {
            const long double complex way = (waves ? I : -1) * frame_sampled(f, t[k]);
            mix_values(m, cexpl(first * way), cexpl(second * way), k, 2, expected);
        }
        attempt a =
            attempt_job("%s, %s, %s, `conditions`: [%s, `%s at %s`], `outputs`: [`samples.y`]",
                        mixed_channels(m, "0", phrase_of("%s%.17g^2", waves ? "-" : "", first).text,
                                       phrase_of("%s%.17g^2", waves ? "-" : "", second).text, "0")
                            .text,
                        frame_members(f, 0, end).text, frame_samples(f, t, 2).text, both_one(m, f, 0).text,
                        waves ? "outgoing" : "decaying", frame_place(f, end).text);
        attempt_expect(&a, "samples.y", expected, 4, 0);
        attempt_finish(&a, NULL);
    }
}

/* Births and deaths balance in the end, also where their rates only tend to constants. */
Test(system_ends, a_markov_chain_reaches_its_equilibrium)
{
    static const char *const PACES[] = {"1", "(1 + exp(-x))", "(1 + 1/(1 + x))"};
    unsigned short rng[3] = {5105, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const double up = uniform(rng, 0.2, 5), on = uniform(rng, 0.2, 5);
        const long double total = 1 + up + (long double)up * on;
        attempt a =
            attempt_job("`equations`: [`p' = q - k*w(x)*p`, `q' = k*w(x)*p - q - m*q + r`, `r' = m*q - r`], "
                        "`parameters`: {`k`: %.17g, `m`: %.17g}, `functions`: {`w`: `%s`}, "
                        "`domain`: [0, `inf`], `initial`: [1, 0, 0], `samples`: [`inf`]",
                        up, on, PACES[trial % 3]);
        attempt_expect(&a, "samples.y", (long double complex[]){1 / total, up / total, up * (on / total)}, 3,
                       0);
        attempt_finish(&a, NULL);
    }
}

Test(system_ends, forcing_that_fades_or_tends_to_a_level)
{
    attempt a = attempt_job("`equations`: [`a' = exp(-x^2) - a`, `b' = a`], `domain`: [0, `inf`], "
                            "`initial`: [0, 0], `samples`: [`inf`]");
    attempt_expect(&a, "samples.y", (long double complex[]){0, sqrtl(M_PIl) / 2}, 2, 0);
    attempt_finish(&a, NULL);
    a = attempt_job("`equations`: [`u'' = 2*u + v - 3*tanh(x)`, `v'' = u + 2*v`], `domain`: [`-inf`, `inf`], "
                    "`conditions`: `bounded`, `samples`: [`-inf`, 0, `inf`]");
    attempt_expect(&a, "samples.y", (long double complex[]){-2, 0, 2, 1, 0, -1}, 6, 0);
    attempt_finish(&a, NULL);
}

Test(system_ends, only_the_unknowns_that_growth_reaches_lose_their_limits)
{
    json_t *reply = solved("{`equations`: [`a' = 1 - a`, `b' = a + b`], `domain`: [0, `inf`], "
                           "`initial`: [3, 0], `samples`: [`inf`]}");
    const json_t *limits = field(reply, "samples.y.re");
    cr_expect_float_eq(json_number_value(json_array_get(json_array_get(limits, 0), 0)), 1, 1e-14);
    cr_expect(json_is_null(json_array_get(json_array_get(limits, 1), 0)));
    json_decref(reply);
}

/* A pulse turns the state by its area. */
Test(system_ends, pulses_over_the_whole_line)
{
    static const char *const PULSES[] = {"sech(x)", "1/(1 + x^2)", "sqrt(pi)*exp(-x^2)"};
    unsigned short rng[3] = {5106, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const double height = uniform(rng, 0.1, 3);
        attempt a =
            attempt_job("`equations`: [`i*a' = h*g(x)*b`, `i*b' = h*g(x)*a`], `parameters`: {`h`: %.17g}, "
                        "`functions`: {`g`: `%s`}, `domain`: [`-inf`, `inf`], `initial`: [1, 0], "
                        "`samples`: [`inf`]",
                        height, PULSES[trial % 3]);
        attempt_expect(&a, "samples.y",
                       (long double complex[]){cosl(M_PIl * height), -I * sinl(M_PIl * height)}, 2, 0);
        attempt_finish(&a, NULL);
    }
}

/* The gamma density: its integral starts at a singular end and runs to infinity. */
Test(system_ends, a_density_is_normalised_by_its_integral)
{
    unsigned short rng[3] = {5107, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const double shape = uniform(rng, 0.2, 6), x = uniform(rng, 0.1, 6);
        attempt a = attempt_job("`equation`: `x*u' = (%.17g - 1 - x)*u`, `domain`: [0, `inf`], "
                                "`conditions`: [`integral(u, 0, inf) = 1`], `samples`: [%.17g]",
                                shape, x);
        attempt_expect_one(&a, "samples.y", powl(x, shape - 1.0L) * expl(-x) / tgammal(shape), 0);
        attempt_finish(&a, NULL);
    }
}

/* The integral is smaller or larger than the solution by the cube of the unit of length. */
Test(system_ends, an_integral_from_a_singular_end_in_any_units)
{
    for (int power = -12; power <= 12; power += 8) {
        const long double length = pow(10, power);
        attempt a =
            attempt_job("`equation`: `u'' + 2*u'/x = u/L^2`, `parameters`: {`L`: %.17Lg}, "
                        "`domain`: [0, `L`], `conditions`: [`integral(x^2*u, 0, L) = 1`], `samples`: [0]",
                        length);
        attempt_expect_one(&a, "samples.y", M_El / powl(length, 3), 0);
        attempt_finish(&a, NULL);
    }
}

Test(system_ends, integrals_to_infinity)
{
    const struct {
        const char *members;
        long double at_one;
    } cases[] = {
        {"`equation`: `u'' + x*u' + u = 0`, `domain`: [`-inf`, `inf`], `conditions`: [`integral(u, -inf, "
         "inf) = 1`]",
         expl(-0.5L) / sqrtl(2 * M_PIl)},
        {"`equation`: `u' = (1 - exp(x))*u`, `domain`: [`-inf`, `inf`], `conditions`: [`integral(u, -inf, "
         "inf) = 1`]",
         expl(1 - M_El)},
        {"`equation`: `u'' + u = 0`, `domain`: [0, `inf`], `conditions`: [`u(0) = 0`, `integral(exp(-x)*u, "
         "0, inf) = 1`]",
         2 * sinl(1)},
        {"`equation`: `u'' - u = exp(-x)*integral(u, 0, inf)`, `domain`: [0, `inf`], `conditions`: [`u(0) = "
         "1`]",
         2 / (3 * M_El)},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        attempt a = attempt_job("%s, `samples`: [1]", cases[k].members);
        attempt_expect_one(&a, "samples.y", cases[k].at_one, 0);
        attempt_finish(&a, NULL);
    }
}

static void expect_reason(const char *code, const char *reason, const char *members)
{
    json_t *reply = refused(code, "{%s, `samples`: [1]}", members);
    cr_expect(strstr(text_at(reply, "detail"), reason), "%s", text_at(reply, "detail"));
    json_decref(reply);
}

Test(system_ends, refusals_give_their_reasons)
{
    expect_reason("invalid_job", "oscillate",
                  "`equations`: [`u'' + u/x^2 = v`, `v'' = u`], `domain`: [0, 1], `conditions`: [`u(1) = 1`, "
                  "`v(1) = 0`]");
    expect_reason("no_unique_solution", "No solution has these limits",
                  "`equations`: [`u'' + u'/x = v`, `v'' = u`], `domain`: [0, 1], `initial`: [1, 1, 0, 0]");
    expect_reason("singular_coefficient", "settle too slowly",
                  "`equations`: [`u'' + 2*u'/x + u = 0`, `v' = u - v`], `domain`: [1, `inf`], "
                  "`conditions`: [`u(1) = 1`, `u'(1) = 0`, `v(inf) = 0`]");
    expect_reason(
        "singular_coefficient", "grow exponentially",
        "`equation`: `u' = u`, `domain`: [0, `inf`], `conditions`: [`integral(exp(-2*x)*u, 0, inf) = 1`]");
    expect_reason("invalid_job", "too few solutions decay",
                  "`equations`: [`u'' + u = 0`, `v'' = v + u`], `domain`: [0, 1], "
                  "`conditions`: [`u(0) = 1`, `v(0) = 0`, `decaying at 1`]");
}
