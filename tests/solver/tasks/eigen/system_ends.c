/* The levels and resonances of coupled channels with singular and infinite ends. */
#include "tests/solver/tasks/eigen/expect.h"
#include "tests/solver/tasks/mixing.h"
#include "tests/solver/tasks/special_functions.h"

#include <stdlib.h>

enum { LEVELS = 3, TRIALS = 2 };

#define LOWEST "`task`: `eigen`, `eigen`: {`parameter`: `E`, `count`: 3}"

/* `both` has the lowest LEVELS of each channel. */
static void expect_lowest(frame f, mixing m, double low, const char *drift, const phrase potentials[2],
                          double *both)
{
    long double complex expected[LEVELS];
    qsort(both, (size_t)2 * LEVELS, sizeof *both, compare_doubles);
    for (int k = 0; k < LEVELS; k++)
        expected[k] = both[k];
    attempt a = attempt_job(LOWEST ", %s, %s",
                            mixed_channels(m, drift, potentials[0].text, potentials[1].text, "E").text,
                            frame_members(f, low, INFINITY).text);
    attempt_expect(&a, "eigenvalues", expected, LEVELS, 0);
    attempt_finish(&a, NULL);
}

/* An s wave with a p or a d wave, as r psi and as psi. Their levels are degenerate. */
Test(system_levels, hydrogen_in_two_partial_waves)
{
    unsigned short rng[3] = {5201, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const frame f = random_frame(rng);
        const int l = 1 + (trial + 1) / 2 % 2;
        double both[2 * LEVELS];
        for (int n = 0; n < LEVELS; n++) {
            both[n] = -pow(n + 1, -2);
            both[LEVELS + n] = -pow(n + l + 1, -2);
        }
        expect_lowest(f, random_mixing(rng), 0, trial % 2 ? "2/t(x)" : "0",
                      (phrase[]){phrase_of("-2/t(x)"), phrase_of("%d/t(x)^2 - 2/t(x)", l * (l + 1))}, both);
    }
}

/* The roots of the two channels part without bound. */
Test(system_levels, a_wall_beside_a_well_that_levels_off)
{
    unsigned short rng[3] = {5202, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const frame f = random_frame(rng);
        const double depth = uniform(rng, 2.5, 4), top = uniform(rng, 8, 14);
        double both[2 * LEVELS];
        for (int n = 0; n < LEVELS; n++) {
            both[n] = 2 * n + 1;
            both[LEVELS + n] = top - (depth - n) * (depth - n);
        }
        expect_lowest(f, random_mixing(rng), -INFINITY, "0",
                      (phrase[]){phrase_of("t(x)^2"),
                                 phrase_of("%.17g - %.17g*(1 + %.17g)*sech(t(x))^2", top, depth, depth)},
                      both);
    }
}

Test(system_levels, a_second_well_far_out_is_found)
{
    unsigned short rng[3] = {5203, 0, 0};
    expect_lowest((frame){.length = 1, .unit = 1}, random_mixing(rng), -INFINITY, "0",
                  (phrase[]){phrase_of("-6*sech(x)^2"), phrase_of("-12*sech(x - 400)^2")},
                  (double[]){-4, -1, 0, -9, -4, -1});
}

/* No entry has a feature at -6, where the coupling makes the deeper well. */
Test(system_levels, a_well_that_only_the_coupling_makes)
{
    expect_eigenvalues(solved(EIGEN("`equations`: [`-u'' + (x^2 + 2*x)*u + 10*x*v = E*u`, "
                                    "`-v'' + (x^2 + 2*x)*v + 10*x*u = E*v`], `domain`: [`-inf`, `inf`]",
                                    "`count`: 1")),
                       NULL, VALUES(-35));
}

/* Both solutions of the first channel vanish at 0, and faster than the natural one of the second. */
Test(system_levels, each_channel_keeps_its_own_smaller_solution)
{
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`-u'' + (x^2 - 0.16/x^2)*u = E*u`, `-v'' - 2*v'/x + x^2*v = E*v`], "
                     "`domain`: [0, `inf`]",
                     "`count`: 4")),
        NULL, VALUES(2.6, 3, 6.6, 7));
}

/* The coupling gives the regular s wave a term r^3 log r in the d wave. Walls very near and far stand for the
 * ends. */
Test(system_levels, a_logarithm_from_a_coupling_is_natural)
{
#define TENSOR "`equations`: [`-u'' + (x^2 + 1)*u + 2*v = E*u`, `-v'' + (6/x^2 + x^2)*v + 2*u = E*v`], "
    expect_same_eigenvalues(
        solved(EIGEN(TENSOR "`domain`: [0, `inf`]", "`count`: 2")),
        solved(EIGEN(TENSOR "`domain`: [1e-16, 8], `conditions`: `dirichlet`", "`count`: 2")), 0);
}

/* Sommerfeld's formula, for either sign of kappa. */
Test(system_levels, diracs_hydrogen)
{
    unsigned short rng[3] = {5204, 0, 0};
    for (int trial = 0; trial < draw_count(TRIALS); trial++) {
        const frame f = random_frame(rng);
        const int kappa = trial % 2 ? 1 : -1;
        const double charge = uniform(rng, 0.3, 0.95);
        const long double ratio = charge / ((kappa > 0) + sqrtl(1 - (long double)charge * charge));
        const long double level = 1 / sqrtl(1 + ratio * ratio);
        attempt a = attempt_job(
            "`task`: `eigen`, `eigen`: {`parameter`: `E`, `near`: %.17Lg, `count`: 1}, %s, "
            "`equations`: [`L*P' = -(%d)*P/t(x) + (E + 1 + %.17g/t(x))*Q`, "
            "`L*Q' = (%d)*Q/t(x) - (E - 1 + %.17g/t(x))*P`]",
            level - (1 - level) / 20, frame_members(f, 0, INFINITY).text, kappa, charge, kappa, charge);
        attempt_expect_one(&a, "eigenvalues", level, 0);
        attempt_finish(&a, NULL);
    }
}

/* The norm and the samples near 0 come from the series. */
Test(system_levels, an_eigenfunction_up_to_its_singular_end)
{
    enum { PLACES = 5 };
    unsigned short rng[3] = {5205, 0, 0};
    const frame f = {.length = 1, .unit = 1};
    const double t[PLACES] = {0, 1e-5, 0.02, 2, 60};
    for (int trial = 0; trial < draw_count(2); trial++) {
        const mixing m = random_mixing(rng);
        const int l = trial % 2;
        long double complex expected[2 * PLACES];
        for (int k = 0; k < PLACES; k++)
            mix_values(m, coulomb_state(0, l, t[k]), 0, k, PLACES, expected);
        attempt a = attempt_job(
            "`task`: `eigen`, `eigen`: {`parameter`: `E`, `count`: 1}, %s, %s, %s",
            mixed_channels(m, "0", phrase_of("%d/x^2 - 2/x", l * (l + 1)).text, "12/x^2 - 2/x", "E").text,
            frame_members(f, 0, INFINITY).text, frame_samples(f, t, PLACES).text);
        attempt_expect(&a, "samples.eigenfunctions", expected, 2 * PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

/* A barrier h sech^2 rings at the wavenumber sqrt(h - 1/4) - i/2. The other channel is open or closed. */
Test(system_levels, resonances_of_mixed_barriers)
{
    unsigned short rng[3] = {5206, 0, 0};
    for (int trial = 0; trial < draw_count(2); trial++) {
        const frame f = random_frame(rng);
        const double height = uniform(rng, 3, 6);
        const long double complex k = sqrtl(height - 0.25L) - 0.5L * I;
        attempt a =
            attempt_job("`task`: `eigen`, `eigen`: {`parameter`: `E`, `near`: `%.3Lf - %.3Lfi`, `count`: 1}, "
                        "`conditions`: `outgoing`, %s, %s",
                        creall(k * k) + 0.05L, -cimagl(k * k),
                        mixed_channels(random_mixing(rng), "0", phrase_of("%.17g*sech(t(x))^2", height).text,
                                       trial % 2 ? "12 + sech(t(x))^2" : "20*sech(t(x))^2 - 3", "E")
                            .text,
                        frame_members(f, -INFINITY, INFINITY).text);
        attempt_expect_one(&a, "eigenvalues", k * k, 0);
        attempt_finish(&a, NULL);
    }
}

/* Morse's walls reach e^100 in this box, which no chain could cross. The loss keeps the search in the plane.
 */
Test(system_levels, steep_walls_of_a_generous_box_are_left_out)
{
    const phrase channels = mixed_channels((mixing){0.6, 0.8}, "0", "25*(exp(-2*x) - 2*exp(-x))",
                                           "9*(exp(-2*x) - 2*exp(-x))", "E + 0.01*i");
    expect_eigenvalues(
        solved(EIGEN("%s, `parameters`: {`L`: 1}, `domain`: [-50, 100], `conditions`: `dirichlet`",
                     "`near`: -20, `count`: 1"),
               channels.text),
        NULL, VALUES(-20.25 - 0.01 * I));
}

/* Polynomials at infinity, a wall at a singular end, and a horizon. */
Test(system_levels, one_equation_as_a_system_agrees_with_itself)
{
    static const char *const CASES[][3] = {
        {"x*y'' + (1 - x)*y' + E*y = 0", "`domain`: [0, `inf`]", "`first`: 1, `count`: 2"},
        {"-y'' + 900*(x^-12 - x^-6)*y = E*y", "`domain`: [0, `inf`]", "`count`: 2"},
        {"-((1 - x^2)*y')' + 4*y/(1 - x^2) = E*y", "`domain`: [-1, 1]", "`count`: 2"},
        {"(1 - 2/x)*((1 - 2/x)*y')' + (E^2 - (1 - 2/x)*(6/x^2 - 6/x^3))*y = 0",
         "`domain`: [2, `inf`], `conditions`: `outgoing`", "`near`: `0.37 - 0.09i`, `count`: 1"},
    };
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++)
        expect_same_eigenvalues(
            solved(EIGEN("`equations`: [`%s`], %s", "%s"), CASES[k][0], CASES[k][1], CASES[k][2]),
            solved(EIGEN("`equation`: `%s`, %s", "%s"), CASES[k][0], CASES[k][1], CASES[k][2]), 0);
}
