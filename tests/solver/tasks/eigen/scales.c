/* Walls, domains and weights far beyond the size of the eigenfunctions: seeded draws against closed forms. */
#include "tests/solver/tasks/eigen/expect.h"

#include <stdio.h>

/* The members `domain` and `conditions`: decaying, fixed or free ends, on a rising or a falling domain. */
typedef struct {
    char text[200];
} extent;

static extent extent_of(int kind, double from, double to)
{
    extent e;
    const char *prime = kind % 3 == 2 ? "'" : "";
    const int used =
        snprintf(e.text, sizeof e.text, "`domain`: [%.17g, %.17g], `conditions`: ", kind % 2 ? to : from,
                 kind % 2 ? from : to);
    if (kind % 3 == 0)
        snprintf(e.text + used, sizeof e.text - used, "`decaying`");
    else
        snprintf(e.text + used, sizeof e.text - used, "[`y%s(%.17g) = 0`, `y%s(%.17g) = 0`]", prime, from,
                 prime, to);
    return e;
}

/* The two lowest levels of -y'' + V y = E y, which are -a^2 and -b^2, asked for in every way. */
static void expect_levels(const char *potential, extent e, double a, double b)
{
    const char *const format = EIGEN("`equation`: `-y'' + %s*y = %s*y`, %s", "`range`: [%.17g, %.17g]");
    const char *const counted = EIGEN("`equation`: `-y'' + %s*y = %s*y`, %s", "`near`: %.17g, `count`: %d");
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + %s*y = E*y`, %s", "`count`: 2"), potential, e.text),
                       NULL, VALUES(-a * a, -b * b));
    expect_eigenvalues(solved(format, potential, "E", e.text, -2 * a * a, -0.99 * b * b), NULL,
                       VALUES(-a * a, -b * b));
    expect_eigenvalues(solved(counted, potential, "E", e.text, -b * b, 1), NULL, VALUES(-b * b));
    expect_eigenvalues(solved(format, potential, "(-E^2)", e.text, 0.99 * b, 2 * a), NULL, VALUES(b, a));
    expect_eigenvalues(solved(counted, potential, "(E + 0.1i)", e.text, -1.01 * a * a, 1), NULL,
                       VALUES(CMPLX(-a * a, -0.1)));
}

Test(scales, a_morse_wall_on_a_generous_domain)
{
    unsigned short rng[3] = {1301, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double s = uniform(rng, 3, 20);
        char potential[100];
        snprintf(potential, sizeof potential, "%.17g^2*(exp(-2*x) - 2*exp(-x))", s);
        expect_levels(potential, extent_of(trial, -uniform(rng, 10, 150), decades(rng, 2, 6)), s - 0.5,
                      s - 1.5);
    }
}

Test(scales, a_well_in_a_huge_domain)
{
    unsigned short rng[3] = {1302, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double s = uniform(rng, 2.5, 6), reach = decades(rng, 6, trial < 3 ? 40 : 300);
        char potential[100];
        snprintf(potential, sizeof potential, "(-%.17g*(%.17g + 1)*sech(x - %.17g)^2)", s, s,
                 uniform(rng, -50, 50));
        expect_levels(potential, extent_of(trial, -reach, reach * uniform(rng, 0.1, 3)), s, s - 1);
    }
}

Test(scales, the_domain_round_a_well_does_not_matter)
{
    const struct {
        const char *problem;
        double from, to;
    } wells[] = {{"`-y'' - 9*exp(-x^2)*y = E*y`", -40, 40},
                 {"`-y'' - 9*(abs(x - 3) < 1)*y = E*y`", -40, 40},
                 {"`-(y'/n(x))' - 9*n(x)*y = (E - 9)*y`, `functions`: {`n`: {`before`: 1, `after`: 1, "
                  "`layers`: [{`thickness`: 1, `value`: 2}, {`thickness`: 1, `value`: 3}]}}",
                  -40, 40},
                 {"`-y'' + 400*(x^-12 - 2*x^-6)*y = E*y`", 0.5, 40}};
    const char *const format = EIGEN("`equation`: %s, %s, `samples`: [0.9, 1.2, 2.5]", "`count`: 2");
    unsigned short rng[3] = {1303, 0, 0};
    for (int trial = 0; trial < 24; trial++) {
        const double from = wells[trial / 6].from, to = wells[trial / 6].to;
        json_t *tight = solved(format, wells[trial / 6].problem, extent_of(trial, from, to).text);
        json_t *generous = solved(
            format, wells[trial / 6].problem,
            extent_of(trial, from > 0 ? decades(rng, -12, -1) : -decades(rng, 3, 40), decades(rng, 3, 40))
                .text);
        for (size_t i = 0; i < 6; i++)
            cr_assert_leq(cabs(entry(generous, "samples.eigenfunctions", i) -
                               entry(tight, "samples.eigenfunctions", i)),
                          1e-11, "trial %d", trial);
        expect_same_eigenvalues(generous, tight, 0);
    }
}

Test(scales, walls_at_order_four)
{
    const char *const format =
        EIGEN("`equation`: `y'''' + 100*(exp(-2*x) - 2*exp(-x))*y = E*y`, `domain`: [%g, 40], "
              "`conditions`: [`y(%g) = 0`, `y'(%g) = 0`, `y(40) = 0`, `y'(40) = 0`]",
              "`near`: -90, `count`: 1");
    unsigned short rng[3] = {1306, 0, 0};
    for (int trial = 0; trial < 2; trial++) {
        const double from = -uniform(rng, 50, 150);
        expect_same_eigenvalues(solved(format, from, from, from), solved(format, -5.5, -5.5, -5.5), 0);
    }
}

/* The levels of abs(x) are the zeros of the Airy function and of its derivative. */
Test(scales, walls_that_keep_rising)
{
    unsigned short rng[3] = {1307, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double reach = decades(rng, 3, 100);
        const char *const format = EIGEN("`equation`: `-y'' + %s*y = E*y`, %s", "`count`: 2");
        expect_eigenvalues(solved(format, "x^2", extent_of(trial, -reach, reach).text), NULL, VALUES(1, 3));
        expect_eigenvalues(solved(format, "abs(x)", extent_of(trial, -reach, reach).text), NULL,
                           VALUES(1.018792971647471, 2.338107410459767));
    }
}

/* A wall is no reason to drop what clings to its end or lies behind it. */
Test(scales, states_in_and_behind_a_wall_are_kept)
{
    const char *const format = EIGEN(
        "`equation`: `-y'' + %s*y = E*y`, `domain`: [-1000, 1000], `conditions`: %s", "`range`: [-5, -0.5]");
    expect_eigenvalues(solved(format, "(-2*sech(x)^2)", "[`y'(-1000) = -2*y(-1000)`, `y(1000) = 0`]"), NULL,
                       VALUES(-4, -1));
    expect_eigenvalues(solved(format, "(-2*sech(x)^2 - 4*delta(x - 700))", "`decaying`"), NULL,
                       VALUES(-4, -1));
    expect_eigenvalues(solved(format, "(-2*sech(x)^2 - 8*sech(2*(x - 700))^2)", "`decaying`"), NULL,
                       VALUES(-4, -1));
}

/* The ground state is exp(-x^2 / 2) / pi^(1/4), and a sample keeps its digits even where that is tiny. */
Test(scales, samples_deep_in_a_wall)
{
    const char *const format = EIGEN(
        "`equation`: `-y'' + x^2*y = E*y`, `domain`: [-1e9, 1e9], `conditions`: `decaying`, `samples`: %s",
        "`count`: 1");
    json_t *reply = solved(format, "[1e8, 25, 0, -1e8]");
    const double peak = pow(M_PI, -0.25), expected[] = {0, peak * exp(-312.5), peak, 0};
    for (size_t i = 0; i < 4; i++)
        cr_assert_leq(cabs(entry(reply, "samples.eigenfunctions", i) - expected[i]), 1e-11 * expected[i],
                      "sample %zu", i);
    expect_eigenvalues(reply, NULL, VALUES(1));
    reply = solved(format, "[1e8]");
    cr_assert(has_warning(reply, "tolerance_not_met"));
    json_decref(reply);
}

/* sqrt(x) J(k x), for the order c[0], up to a factor: its power series at x = 1. */
static double bessel(double eigenvalue, const double *c)
{
    double sum = 0, term = 1;
    for (int k = 1; k < 60; k++) {
        sum += term;
        term *= -eigenvalue / (4 * k * (k + c[0]));
    }
    return sum;
}

/* The cut moves the level by about cut^(2 order), which is far below rounding. */
Test(scales, an_attractive_inverse_square_cut_close_to_zero)
{
    unsigned short rng[3] = {1304, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double order = uniform(rng, 0.3, 0.45), cut = decades(rng, -60, -30);
        const char *const choices[] = {"`count`: 1", "`range`: [-5, 20]", "`near`: 3, `count`: 1"};
        expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + (%.17g^2 - 0.25)/x^2*y = E*y`, %s", "%s"), order,
                                  extent_of(trial < 3 ? 1 : 4, cut, 1).text, choices[trial % 3]),
                           NULL, VALUES(root_between(bessel, &order, 1, 20)));
    }
}

/* The eigenfunctions are Hermite's polynomials, but for thin layers at the ends. */
Test(scales, a_gaussian_weight_that_underflows)
{
    unsigned short rng[3] = {1305, 0, 0};
    for (int trial = 0; trial < 4; trial++) {
        const double reach = decades(rng, 1.4, 3);
        json_t *reply = solved(
            EIGEN("`equation`: `-(exp(-x^2)*y')' = E*exp(-x^2)*y`, %s, `samples`: [1, %.17g]", "`count`: 3"),
            extent_of(trial % 2 ? 2 : 4, -reach, reach).text, reach / 2);
        const cplx far = entry(reply, "samples.eigenfunctions", 5);
        cr_assert_leq(cabs(entry(reply, "samples.eigenfunctions", 4) * (reach * reach / 2 - 1) - far),
                      1e-9 * cabs(far));
        /* The layers change the norm by a share of about 2 / reach^2. */
        cr_assert_leq(cabs(far / sqrt(5 / (32 * reach)) - 1), 5 / (reach * reach), "trial %d", trial);
        expect_eigenvalues(reply, NULL, VALUES(0, 2, 4));
    }
}

/* At the ends the weight is tiny, subnormal or 0. */
Test(scales, a_weight_that_dies_away)
{
    const char *const format = EIGEN("`equation`: `-y'' + %g*y = E*exp(-x^2)*y`, %s", "`count`: 2");
    unsigned short rng[3] = {1308, 0, 0};
    for (int trial = 0; trial < 24; trial++) {
        const double height = trial % 4 < 2 ? 4 : 1e6,
                     reach = trial < 12 ? uniform(rng, 26.5, 27.5) : decades(rng, 1.2, 6);
        expect_same_eigenvalues(solved(format, height, extent_of(trial, -reach, reach).text),
                                solved(format, height, extent_of(trial, -15, 15).text), 0);
    }
}

Test(scales, endless_oscillation_is_refused_with_its_place)
{
    const char *const jobs[][2] = {{"-y'' + sin(1/x)*y = E*y", "`count`: 1"},
                                   {"-y'' + sin(1/x)*y = E^2*y", "`range`: [0, 9]"},
                                   {"-y'' + i*sin(1/x)*y = E*y", "`near`: 0, `count`: 1"}};
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        json_t *reply = refused("not_converged", EIGEN("`equation`: `%s`, %s", "%s"), jobs[i][0],
                                extent_of(4, -1, 1).text, jobs[i][1]);
        cr_assert_leq(fabs(real_at(reply, "x")), 1e-3);
        json_decref(reply);
    }
}
