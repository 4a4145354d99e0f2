/* Levels and resonances of coupled channels that lie far out, barely bound, or beside a continuum's edge. */
#include "tests/solver/tasks/eigen/channels.h"

#define LINE "`domain`: [`-inf`, `inf`]"

/* y'' + V y = 0 along (u, v) = (0.6, 0.8), and y'' + W y = 0 at right angles to that. */
#define PAIR(V, W)                                                                                           \
    "`equations`: [`u'' + (0.36*(" V ") + 0.64*(" W "))*u + 0.48*(" V " - (" W "))*v = 0`, `v'' + (0.64*(" V \
    ") + 0.36*(" W "))*v + 0.48*(" V " - (" W "))*u = 0`]"

Test(systems_edges, all_levels_of_a_well_far_from_the_origin)
{
    char equations[CHANNELS_TEXT];
    rotated_channels(equations, 0.7, "-2*sech(x - 400)^2", "3 - 12*sech(x - 400)^2");
    expect_eigenvalues(solved(EIGEN("%s, " LINE, "`count`: 6"), equations), "fewer_eigenvalues",
                       VALUES(-6, -1, -1));
}

Test(systems_edges, a_high_wall_that_faces_an_infinite_end)
{
    char equations[CHANNELS_TEXT];
    rotated_channels(equations, 0.1, "400*(1 - exp(30 - x))^2", "441*(1 - exp(30 - x))^2");
    expect_eigenvalues(
        solved(EIGEN("%s, `domain`: [0, `inf`], `conditions`: [`u(0) = 0`, `v(0) = 0`]", "`count`: 3"),
               equations),
        NULL, VALUES(19.75, 20.75, 57.75));
}

Test(systems_edges, morse_channels_in_a_generous_box)
{
    expect_eigenvalues(
        solved(
            EIGEN(PAIR("E - 25*(exp(-2*x) - 2*exp(-x))",
                       "E - 16*(exp(-2*x) - 2*exp(-x))") ", `domain`: [-100, 100], `conditions`: `dirichlet`",
                  "`count`: 3")),
        NULL, VALUES(-20.25, -12.25, -12.25));
}

/* In two dimensions the shallowest well binds a level. */
Test(systems_edges, a_level_that_is_barely_bound)
{
    expect_same_eigenvalues(
        solved(
            EIGEN("`equations`: [`-u'' - u'/x - 0.2*(x < 1)*v = E*u`, `-v'' - v'/x - 0.2*(x < 1)*u = E*v`], "
                  "`domain`: [0, `inf`]",
                  "`count`: 1")),
        solved(EIGEN("`equation`: `-y'' - y'/x - 0.2*(x < 1)*y = E*y`, `domain`: [0, `inf`]", "`count`: 1")),
        0);
}

/* The loads of a clamped circular plate are the squared zeros of J_1. */
Test(systems_edges, a_weight_on_the_derivatives_at_a_singular_end)
{
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`y'''' + 2*y'''/x - y''/x^2 + y'/x^3 + E*(y'' + y'/x) = 0`], "
                     "`domain`: [0, 1], `conditions`: [`y(1) = 0`, `y'(1) = 0`]",
                     "`count`: 2")),
        NULL, VALUES(14.681970642123893, 49.218456321694604));
}

static double klein_gordon(double a, int n)
{
    return 1 / hypot(1, a / (n + 0.5 + sqrt(0.25 - a * a)));
}

Test(systems_edges, a_range_beside_levels_that_accumulate)
{
#define MESONS PAIR("(E + 0.01/x)^2 - 1", "(E + 0.005/x)^2 - 1") ", `domain`: [0, `inf`]"
    expect_eigenvalues(solved(EIGEN(MESONS, "`range`: [0, 0.99999]")), NULL,
                       VALUES(klein_gordon(0.01, 0), klein_gordon(0.01, 1), klein_gordon(0.005, 0)));
    expect_cause(refused("limit_exceeded", EIGEN(MESONS, "`range`: [0, 1]")), "/eigen/range",
                 "accumulate at 1");
}

Test(systems_edges, a_range_of_decay_rates_from_zero)
{
    expect_eigenvalues(solved(EIGEN(PAIR("1.001*2.001*sech(x)^2 - E^2", "0.75*sech(x)^2 - E^2") ", " LINE,
                                    "`range`: [0, 3]")),
                       NULL, VALUES(0.001, 0.5, 1.001));
}

/* The search reaches the cut of the rays, beside which the determinant has false zeros. */
Test(systems_edges, no_false_resonance_beside_the_cut)
{
    const double k = sqrt(1.361 - 0.25);
    expect_eigenvalues(solved(EIGEN("`equations`: [`y'' + (E^2 - 1.361*sech(x)^2)*y = 0`], " LINE
                                    ", `conditions`: `outgoing`",
                                    "`near`: `1.13 - 0.354*i`, `count`: 3")),
                       "maybe_incomplete", VALUES(k - 0.5 * I, k - 1.5 * I, k - 2.5 * I));
}

Test(systems_edges, a_broad_resonance_behind_a_barrier)
{
#define BROAD ", `domain`: [0, `inf`], `conditions`: [`outgoing at inf`, `u(0) = 0`"
    expect_same_eigenvalues(solved(EIGEN(PAIR("2*E - 15*x^2*exp(-x)", "2*E - 60") BROAD ", `v(0) = 0`]",
                                         "`near`: `4 - 2*i`, `count`: 2")),
                            solved(EIGEN("`equation`: `u'' + (2*E - 15*x^2*exp(-x))*u = 0`" BROAD "]",
                                         "`near`: `4 - 2*i`, `count`: 2")),
                            0);
}

Test(systems_edges, a_resonance_between_gaussian_barriers)
{
#define BARRIERS "2*E - 1.6 - (x^2 - 1.6)*exp(-0.1*x^2)"
#define NEAR "`near`: `2.1 - 0.01*i`, `count`: 1"
    expect_same_eigenvalues(
        solved(EIGEN(PAIR(BARRIERS, "2*E - 20") ", " LINE ", `conditions`: `outgoing`", NEAR)),
        solved(EIGEN("`equation`: `y'' + (" BARRIERS ")*y = 0`, " LINE ", `conditions`: `outgoing`", NEAR)),
        0);
}

/* 1.961 + 1 rounds, so the powers of the two terms do not differ by exactly 1. */
Test(systems_edges, a_power_that_is_whole_but_for_rounding)
{
    expect_eigenvalues(solved(EIGEN("`equations`: [`((1 - x)^2.5*(1 + x)^(1.961 + 1)*y')' + "
                                    "E*(1 - x)^1.5*(1 + x)^1.961*y = 0`], `domain`: [-1, 1]",
                                    "`first`: 1, `count`: 2")),
                       NULL, VALUES(5.461, 12.922));
}
