/* Systems whose solutions go on past an end, in the complex plane: eigenvalues and eigenfunctions. */
#include "tests/solver/tasks/eigen/channels.h"

#define DIRAC                                                                                       \
    "`equations`: [`P' = P/r + (E + 1 + a/r)*Q`, `Q' = -Q/r - (E - 1 + a/r)*P`], `variable`: `r`, " \
    "`parameters`: {`a`: %.17g}, `domain`: [0, `inf`]"

#define WELL "-20*(abs(x) < 1)"
#define DECAYING "`domain`: [-1, 1], `conditions`: `decaying`"

static const char FUNCTIONS[] = "samples.eigenfunctions";

static double sommerfeld(double a, int n)
{
    return 1 / hypot(1, a / (n + sqrt(1 - a * a)));
}

Test(systems_near_ends, the_levels_of_dirac_hydrogen)
{
    unsigned short rng[3] = {91, 0, 0};
    const double a = uniform(rng, 0.05, 0.95);
    expect_eigenvalues(solved(EIGEN(DIRAC, "`near`: %.17g, `count`: 3"), a, sqrt(1 - a)), NULL,
                       VALUES(sommerfeld(a, 0), sommerfeld(a, 1), sommerfeld(a, 2)));
    expect_eigenvalues(solved(EIGEN(DIRAC, "`range`: [0, 0.99]"), 0.5), NULL,
                       VALUES(sommerfeld(0.5, 0), sommerfeld(0.5, 1), sommerfeld(0.5, 2)));
}

/* Both components go as r^g exp(-a r). */
Test(systems_near_ends, the_ground_state_of_dirac_hydrogen)
{
    const double a = 0.6, g = 0.8, size = pow(2 * a, g + 0.5) / sqrt(2 * tgamma(2 * g + 1));
    const double near = size * pow(0.01, g) * exp(-0.01 * a), far = size * pow(3, g) * exp(-3 * a);
    json_t *reply =
        solved(EIGEN(DIRAC ", `samples`: [0.01, 3]", "`near`: 0.7, `count`: 1, `elements`: {`r`: `r`}"), a);
    expect_entries(reply, "elements.r", VALUES((2 * g + 1) / (2 * a)));
    expect_entries(reply, FUNCTIONS,
                   VALUES(sqrt(1 + g) * near, sqrt(1 + g) * far, -sqrt(1 - g) * near, -sqrt(1 - g) * far));
    json_decref(reply);
}

/* The search reaches past the edges of both continua. */
Test(systems_near_ends, coupled_wells_beside_their_continua)
{
    unsigned short rng[3] = {92, 0, 0};
    for (int trial = 0; trial < 2; trial++) {
        char equations[CHANNELS_TEXT];
        const double centre = uniform(rng, -3, 3);
        rotated_channels(equations, uniform(rng, 0, M_PI), WELL, "2 - (abs(x) < 1)");
        take_away_index(equations);
        expect_same_eigenvalues(
            solved(EIGEN("%s, " DECAYING, "`near`: %.17g, `count`: 2"), equations, centre),
            solved(EIGEN("`equation`: `-y'' " WELL "*y = E*y`, " DECAYING, "`near`: %.17g, `count`: 2"),
                   centre),
            0);
    }
}

/* No sheet continues the determinant between their continua, which lie nearer than the levels. */
Test(systems_near_ends, channels_with_different_losses)
{
    json_t *one = solved(EIGEN("`equation`: `-y'' " WELL "*y = E*y`, " DECAYING, "`first`: 2, `count`: 1"));
    const cplx level = entry(one, "eigenvalues", 0);
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`-u'' " WELL "*u = E*u`, `-v'' " WELL "*v - i*v = E*v`], " DECAYING,
                     "`near`: -1, `count`: 2")),
        "maybe_incomplete", VALUES(level, level - I));
    json_decref(one);
}

Test(systems_near_ends, the_norm_and_the_elements_run_over_the_outer_media)
{
#define REQUEST "`near`: -18, `count`: 2, `elements`: {`f`: `x + x^2`}"
    const double angle = 0.7;
    char equations[CHANNELS_TEXT];
    rotated_channels(equations, angle, WELL, "1");
    json_t *one = solved(EIGEN("`equation`: `-y'' " WELL "*y = E*y`, `samples`: [0.5], " DECAYING, REQUEST));
    json_t *two = solved(EIGEN("%s, `samples`: [0.5], " DECAYING, REQUEST), equations);
    cplx functions[4], elements[4];
    for (size_t k = 0; k < 4; k++) {
        functions[k] = (k % 2 ? sin(angle) : cos(angle)) * entry(one, FUNCTIONS, k / 2);
        elements[k] = entry(one, "elements.f", k);
    }
    expect_entries(two, FUNCTIONS, functions, 4);
    expect_entries(two, "elements.f", elements, 4);
    json_decref(one);
    json_decref(two);
}

/* Zakharov and Shabat's problem keeps one component above the real axis, and the other below it. A box of
 * height h has the eigenvalues +-i s, where k cot(2 k) = -s and k^2 + s^2 = h^2. Here k = s = 3 pi / 8. */
Test(systems_near_ends, solitons_on_both_sides_of_the_continuum)
{
    const cplx soliton = 3 * M_PI / 8 * I;
    expect_eigenvalues(solved(EIGEN("`equations`: [`a' = -i*E*a + q(x)*b`, `b' = i*E*b - q(x)*a`], "
                                    "`functions`: {`q`: `sqrt(2)*3*pi/8*(abs(x) < 1)`}, " DECAYING,
                                    "`near`: `0.3 + 0.5*i`, `count`: 2")),
                       NULL, VALUES(soliton, -soliton));
}

Test(systems_near_ends, resonances_of_coupled_channels)
{
    expect_same_eigenvalues(
        solved(
            EIGEN("`equations`: [`-u'' + 5*delta(x - 1)*u + v = E*u`, `-v'' + 5*delta(x - 1)*v + u = E*v`], "
                  "`domain`: [0, 2], `conditions`: [`u(0) = 0`, `v(0) = 0`, `outgoing at 2`]",
                  "`near`: 6, `count`: 1")),
        solved(EIGEN("`equation`: `-y'' + 5*delta(x - 1)*y = E*y`, `domain`: [0, 2], "
                     "`conditions`: [`y(0) = 0`, `outgoing at 2`]",
                     "`near`: 7, `count`: 1")),
        1);
}

/* Yamaguchi's separable potential binds exp(-k x) - exp(-x), where (1 + k)^2 is half its strength. */
Test(systems_near_ends, an_integral_to_infinity)
{
    const double k = 0.5, size = 1 / sqrt(1 / (2 * k) - 2 / (1 + k) + 0.5);
    json_t *reply = solved(EIGEN("`equation`: `-y'' - 4.5*exp(-x)*integral(exp(-x)*y, 0, inf) = E*y`, "
                                 "`domain`: [0, `inf`], `conditions`: [`y(0) = 0`], `samples`: [1, 40]",
                                 "`near`: -0.3, `count`: 1"));
    expect_entries(reply, FUNCTIONS, VALUES(size * (exp(-k) - exp(-1)), size * (exp(-40 * k) - exp(-40))));
    expect_eigenvalues(reply, NULL, VALUES(-k * k));
}

Test(systems_near_ends, a_medium_without_enough_eigenvectors_has_no_norm)
{
    json_decref(refused("not_converged", EIGEN("`equations`: [`-u'' + v = E*u`, `-v'' " WELL "*v = E*v`], "
                                               "`samples`: [0], " DECAYING,
                                               "`near`: -18, `count`: 1")));
}
