/* Eigenvalues in a range, and bound states. */
#include "tests/solver/tasks/eigen/expect.h"

static const double PI2 = M_PI * M_PI;

Test(range, includes_its_ends)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, " UNIT_STRING, "`range`: [`pi^2`, `9*pi^2`]")),
                       NULL, VALUES(PI2, 4 * PI2, 9 * PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E^2*y`, " UNIT_STRING, "`range`: [`-pi`, `2*pi`]")),
                       NULL, VALUES(-M_PI, M_PI, 2 * M_PI));
    expect_eigenvalues(solved(EIGEN("`equation`: `y'' = E*y`, " UNIT_STRING, "`range`: [-50, 50]")), NULL,
                       VALUES(-4 * PI2, -PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, " UNIT_STRING, "`range`: [10, 30]")), NULL,
                       NULL, 0);
}

/* The count is the same at both ends. */
Test(range, count_that_rises_and_falls)
{
    const double first = asin(PI2 / 50), second = asin(4 * PI2 / 50);
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = 50*sin(E)*y`, " UNIT_STRING, "`range`: [0, 6]")),
                       NULL, VALUES(first, second, M_PI - second, M_PI - first));
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = (pi^2 + 0.0001 - (E - 3)^2)*y`, " UNIT_STRING, "`range`: [0, 10]")),
        NULL, VALUES(2.99, 3.01));
}

/* Two wells behind a barrier, whose levels move in opposite directions and pass each other. */
Test(range, opposite_steps_do_not_hide_each_other)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' + ((abs(x) - 12)^2 - 1 - 1e-6)*y = (E - 1)*sign(x)*y`, "
                     "`domain`: [-24, 24], `conditions`: [`y(-24) = 0`, `y(24) = 0`]",
                     "`range`: [0.3, 2]")),
        NULL, VALUES(1 - 1e-6, 1 + 1e-6));
}

Test(range, a_touch_cannot_be_counted)
{
    json_t *reply =
        solved(EIGEN("`equation`: `-y'' = (pi^2 - (E - 3)^2)*y`, " UNIT_STRING, "`range`: [0, 10]"));
    cr_assert(has_warning(reply, "maybe_incomplete"));
    cr_assert_leq(cabs(entry(reply, "eigenvalues", 0) - 3), 30 * real_at(reply, "error_estimate"));
    json_decref(reply);
}

Test(range, a_jump_in_the_eigenvalue_is_no_eigenvalue)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = (E + 20*(E > 5))*y`, " UNIT_STRING, "`range`: [0, 30]")),
        "maybe_incomplete", VALUES(4 * PI2 - 20));
}

Test(range, a_thickness_as_the_eigenvalue)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `y'' + n(x)*y = 0`, `conditions`: `decaying`, `functions`: "
                     "{`n`: {`before`: -1, `after`: -1, `layers`: [{`thickness`: `E`, `value`: 1}]}}",
                     "`range`: [0.1, 9]")),
        NULL, VALUES(M_PI / 2, 1.5 * M_PI, 2.5 * M_PI));
}

Test(range, frequencies_and_phases_of_a_ring)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = E^2*y`, `domain`: [0, `2*pi`], `conditions`: `periodic`",
                     "`range`: [0.5, 2.5]")),
        NULL, VALUES(1, 1, 2, 2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = 4*y`, `domain`: [0, 1], "
                                    "`conditions`: [`y(1) = exp(i*E)*y(0)`, `y'(1) = exp(i*E)*y'(0)`]",
                                    "`range`: [-3, 5]")),
                       NULL, VALUES(-2, 2, 2 * M_PI - 2));
}

/* sin(k) = sin(k / 2) */
Test(range, a_condition_between_three_places)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], "
                                    "`conditions`: [`y(0) = 0`, `y(1) = y(0.5)`]",
                                    "`range`: [0, 120]")),
                       NULL, VALUES(4 * PI2 / 9, 4 * PI2, 100 * PI2 / 9));
}

#define SECH "`equation`: `-y'' - 12*sech(x)^2*y = E*y`, `domain`: [-20, 20], `conditions`: `decaying`"

Test(bound, end_at_the_continuum)
{
    expect_eigenvalues(solved(EIGEN(SECH, "`count`: 3")), NULL, VALUES(-9, -4, -1));
    expect_eigenvalues(solved(EIGEN(SECH, "`first`: 1, `count`: 5")), "fewer_eigenvalues", VALUES(-4, -1));
    expect_eigenvalues(solved(EIGEN(SECH, "`range`: [-5, 5]")), "fewer_eigenvalues", VALUES(-4, -1));
    expect_eigenvalues(solved(EIGEN(SECH, "`range`: [1, 5]")), "fewer_eigenvalues", NULL, 0);
    expect_eigenvalues(solved(EIGEN(SECH, "`near`: -3, `count`: 4")), "fewer_eigenvalues",
                       VALUES(-4, -1, -9));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + exp(-x^2)*y = E*y`, `domain`: [-9, 9], "
                                    "`conditions`: `decaying`",
                                    "`count`: 1")),
                       "fewer_eigenvalues", NULL, 0);
}

Test(bound, to_a_delta)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' - 6*delta(x)*y = E*y`, `domain`: [1, -2], "
                                    "`conditions`: `decaying`",
                                    "`count`: 1")),
                       NULL, VALUES(-9));
}

/* Mode c[0] of a core of index 2 and thickness 10 in air, at wavenumber 1; c[1] is the ratio of the p. */
static double slab(double index, const double *c)
{
    const double inside = sqrt(4 - index * index);
    return 10 * inside - c[0] * M_PI - 2 * atan(c[1] * sqrt(index * index - 1) / inside);
}

Test(bound, slab_modes_of_both_polarisations)
{
    const char *const equations[] = {"y'' + (n(x)^2 - E^2)*y = 0", "(y'/n(x)^2)' + (1 - E^2/n(x)^2)*y = 0"};
    for (int i = 0; i < 2; i++) {
        cplx expected[12];
        for (int k = 0; k < 6; k++) {
            expected[11 - k] = root_between(slab, (double[]){k, i ? 4 : 1}, 1, 2 - 1e-9);
            expected[k] = -expected[11 - k];
        }
        expect_eigenvalues(
            solved(EIGEN("`equation`: `%s`, `conditions`: `decaying`, `functions`: {`n`: "
                         "{`before`: 1, `after`: 1, `layers`: [{`thickness`: 10, `value`: 2}]}}",
                         "`range`: [-3, 3]"),
                   equations[i]),
            "fewer_eigenvalues", expected, 12);
    }
}

Test(bound, a_surface_plasmon_where_p_changes_sign)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `(y'/eps(x))' + (1 - E^2/eps(x))*y = 0`, `domain`: [-1, 1], "
                     "`functions`: {`eps`: `piecewise(x < 0, -4, 1)`}, `conditions`: `decaying`",
                     "`range`: [1.01, 5]")),
        NULL, VALUES(sqrt(4.0 / 3)));
}

#define WELL "(%.17g*cos(%.17g*x) + %.17g*x)"

Test(range, a_scan_agrees_with_the_count)
{
    unsigned short rng[3] = {503, 0, 0};
    for (int trial = 0; trial < 12; trial++) {
        const double a = uniform(rng, -900, 900), b = uniform(rng, 0, 20), c = uniform(rng, -300, 300);
        const char *ends = trial % 2 ? "`periodic`" : "[`y(0) = 0`, `y'(1) = y(1)`]";
        const char *const format =
            EIGEN("`equation`: `-y'' + " WELL "*y = %s*y`, `domain`: [0, 1], `conditions`: %s",
                  "`range`: [-1500, 1000]");
        expect_same_eigenvalues(solved(format, a, b, c, "(E + 1e-30*E^2)", ends),
                                solved(format, a, b, c, "E", ends), 0);
    }
}

/* Each part of the array resonates by itself between the modes of the whole. */
Test(bound, an_array_of_guides_has_one_mode_a_guide)
{
    const char *const format =
        EIGEN("`equation`: `y'' + (2*pi/1550)^2*(n(x)^2 - %s)*y = 0`, `conditions`: `decaying`, "
              "`functions`: {`n`: {`before`: 1.444, `after`: 1.444, `layers`: [{`repeat`: 12, `layers`: "
              "[{`thickness`: 220, `value`: 3.476}, {`thickness`: 1500, `value`: 1.444}]}]}}",
              "`range`: [%g, %g]");
    json_t *squares = solved(format, "E", 4.0, 9.0);
    cplx expected[12];
    for (size_t k = 0; k < 12; k++)
        expected[k] = csqrt(entry(squares, "eigenvalues", k));
    json_decref(squares);
    expect_eigenvalues(solved(format, "E^2", 1.45, 3.47), NULL, expected, 12);
}

/* A step-index fibre, from the index of its cladding to that of its core. The one mode solves
 * u J1(u)/J0(u) = w K1(w)/K0(w); the value is mpmath's. */
Test(bound, a_range_that_ends_at_the_edge_of_the_continuum_has_no_level_there)
{
    const char *const format =
        EIGEN("`equation`: `u'' + u'/x + (2*pi/1.55)^2*(piecewise(x < 4.1, 1.4504, 1.4447)^2 - E^2)*u = 0`, "
              "`domain`: [0, `inf`]",
              "`range`: [%g, %g]");
    expect_eigenvalues(solved(format, 1.4447, 1.4504), NULL, (cplx[]){(1.4473139481746391 + 0.0j)}, 1);
    expect_eigenvalues(solved(format, -1.4504, -1.4447), NULL, (cplx[]){-(1.4473139481746391 + 0.0j)}, 1);
}
