/* The eigenvalues of systems, and of equations with integrals, in the complex plane. */
#include "tests/solver/tasks/eigen/channels.h"

#define ON_PI "`domain`: [0, `pi`], `conditions`: `dirichlet`"

Test(systems_near, the_onset_of_convection)
{
    unsigned short rng[3] = {71, 0, 0};
    for (int trial = 0; trial < 4; trial++) {
        const double a = uniform(rng, 1, 5);
        expect_eigenvalues(
            solved(EIGEN("`equations`: [`w'''' - 2*a^2*w'' + a^4*w = E*a^2*T`, `T'' - a^2*T = -w`], "
                         "`parameters`: {`a`: %.17g}, `domain`: [0, 1], `conditions`: [`w(0) = 0`, "
                         "`w''(0) = 0`, `T(0) = 0`, `w(1) = 0`, `w''(1) = 0`, `T(1) = 0`]",
                         "`near`: 0, `count`: 2"),
                   a),
            NULL, VALUES(pow(M_PI * M_PI + a * a, 3) / (a * a), pow(4 * M_PI * M_PI + a * a, 3) / (a * a)));
    }
}

/* The damping stands on a highest derivative, so the mass matrix holds the eigenvalue. */
Test(systems_near, a_beam_of_viscous_material)
{
    unsigned short rng[3] = {72, 0, 0};
    for (int trial = 0; trial < 4; trial++) {
        const double c = uniform(rng, 0.001, 0.02), k = pow(M_PI, 4);
        const cplx root = CMPLX(-c * k / 2, sqrt(k - c * c * k * k / 4));
        expect_eigenvalues(solved(EIGEN("`equations`: [`(1 + %.17g*E)*w'' = M`, `M'' + E^2*w = 0`], "
                                        "`domain`: [0, 1], `conditions`: `dirichlet`",
                                        "`near`: 0, `count`: 2"),
                                  c),
                           NULL, VALUES(conj(root), root));
    }
}

Test(systems_near, channels_mixed_by_a_rotation_keep_their_eigenvalues)
{
    unsigned short rng[3] = {73, 0, 0};
    for (int trial = 0; trial < 3; trial++) {
        char first[64], equations[CHANNELS_TEXT];
        (void)snprintf(first, sizeof first, "%.17g*x + %.17g*i*sin(x)", uniform(rng, -2, 2),
                       uniform(rng, -1, 1));
        rotated_channels(equations, uniform(rng, 0, M_PI), first, "40 + x^2");
        expect_same_eigenvalues(
            solved(EIGEN("%s, " ON_PI, "`near`: 1, `count`: 3"), equations),
            solved(EIGEN("`equation`: `-y'' + (%s)*y = E*y`, " ON_PI, "`near`: 1, `count`: 3"), first), 0);
    }
}

Test(systems_near, identical_channels_give_each_eigenvalue_once_a_channel)
{
    static const int COUNTS[] = {2, 3, 5, 9};
    for (size_t i = 0; i < sizeof COUNTS / sizeof *COUNTS; i++) {
        char equations[CHANNELS_TEXT];
        cplx expected[10];
        for (int j = 0; j <= COUNTS[i]; j++)
            expected[j] = j < COUNTS[i] ? 1 : 4;
        identical_channels(equations, COUNTS[i]);
        take_away_index(equations);
        expect_eigenvalues(solved(EIGEN("%s, " ON_PI, "`near`: 0, `count`: %d"), equations, COUNTS[i] + 1),
                           NULL, expected, (size_t)COUNTS[i] + 1);
    }
}

Test(systems_near, dirac_on_a_ring)
{
    const double second = sqrt(1.25);
    expect_eigenvalues(solved(EIGEN("`equations`: [`-i*a' + 0.5*b = E*a`, `i*b' + 0.5*a = E*b`], "
                                    "`domain`: [0, `2*pi`], `conditions`: `periodic`",
                                    "`near`: 0.7, `count`: 4")),
                       NULL, VALUES(0.5, second, second, -0.5));
}

Test(systems_near, a_condition_that_holds_the_eigenvalue)
{
    expect_same_eigenvalues(solved(EIGEN("`equations`: [`u' = v`, `v' = -E*(1 + x)*u`], `domain`: [0, 1], "
                                         "`conditions`: [`u(0) = 0`, `v(1) = E*u(1)`]",
                                         "`near`: 0, `count`: 3")),
                            solved(EIGEN("`equation`: `-y'' = E*(1 + x)*y`, `domain`: [0, 1], "
                                         "`conditions`: [`y(0) = 0`, `y'(1) = E*y(1)`]",
                                         "`count`: 3")),
                            0);
}

Test(systems_near, integrals_in_the_equation_and_in_a_condition)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + 4*sin(x)*integral(sin(x)*y, 0, pi) = E*y`, " ON_PI,
                                    "`near`: 0, `count`: 3")),
                       NULL, VALUES(4, 1 + 2 * M_PI, 9));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, `pi`], "
                                    "`conditions`: [`y'(0) = 0`, `integral(y, 0, pi) = 0`]",
                                    "`near`: 0, `count`: 3")),
                       NULL, VALUES(1, 4, 9));
}

/* Eliminating q puts a pole at E = 3, below which the eigenvalues pile up. */
Test(systems_near, an_eliminated_unknown_that_holds_the_eigenvalue)
{
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`-u'' + q = E*u`, `u + 3*q = E*q`], `unknowns`: [`u`, `q`], " ON_PI,
                     "`near`: 12, `count`: 2")),
        NULL, VALUES(6 + sqrt(10), 9.5 + sqrt(43.25)));
}

Test(systems_near, a_complex_path)
{
    expect_eigenvalues(solved(EIGEN("`equations`: [`-u'' + 2*v = E*u`, `-v'' + 2*u = E*v`], "
                                    "`domain`: [0, `1 + i`, `pi`], `conditions`: `dirichlet`",
                                    "`near`: 0, `count`: 3")),
                       NULL, VALUES(-1, 2, 3));
}

/* No entry of the matrix holds E, so the junctions alone have the poles at 0 and -2. Integrating by hand
 * gives 1 / (2 E) + 1 / (2 E + 4) = (1 / (4 E)) (1 / (4 E) + 1 / (2 E + 4)), or 16 E^2 + 13 E - 2 = 0. */
Test(systems_near, poles_that_only_the_junctions_have)
{
    static const char *const PROBLEMS[] = {
        "`equations`: [`((E + 2*(x > 0.5))*u')' + delta(x - 0.25)*u = 0`, `v' = u`], "
        "`conditions`: [`u(0) = 0`, `u(1) = 0`, `v(0) = 0`]",
        "`equation`: `((E + 2*(x > 0.5))*y')' + delta(x - 0.25)*y = 0`, `conditions`: `dirichlet`"};
    for (int i = 0; i < 2; i++)
        expect_eigenvalues(solved(EIGEN("%s, `domain`: [0, 1]", "`near`: 0.5, `count`: 2"), PROBLEMS[i]),
                           NULL, VALUES((sqrt(297) - 13) / 32, (-sqrt(297) - 13) / 32));
}

/* The coupling vanishes at E = 0, where the mass matrix is as regular as anywhere. */
Test(systems_near, a_coupling_under_a_derivative_is_no_pole)
{
    expect_eigenvalues(
        solved(EIGEN("`equations`: [`-((1 + (x > 4))*u' + E*v')' = E*u`, `-v'' = 3*E*v`], " ON_PI,
                     "`near`: 0, `count`: 2")),
        NULL, VALUES(1.0 / 3, 1));
}

Test(systems_near, unknowns_in_any_units)
{
    unsigned short rng[3] = {74, 0, 0};
    for (int trial = 0; trial < 6; trial++) {
        const double unit = decades(rng, -12, 12);
        expect_eigenvalues(
            solved(EIGEN("`equations`: [`-u'' + %.17g*v = E*u`, `-v'' + u/%.17g = E*v`], " ON_PI,
                         "`near`: 0, `count`: 3"),
                   unit, unit),
            NULL, VALUES(0, 2, 3));
    }
}
