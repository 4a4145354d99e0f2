/* Eigenvalues near a point of the complex plane. */
#include "tests/solver/tasks/eigen/expect.h"

static const double PI2 = M_PI * M_PI;

#define CLAMPED "[`y(0) = 0`, `y'(0) = 0`, `y(L) = 0`, `y'(L) = 0`]"

static double beam(double k, const double *unused)
{
    (void)unused;
    return cos(k) - 1 / cosh(k);
}

static double beam_value(int k)
{
    return pow(root_between(beam, NULL, (k + 1) * M_PI, (k + 2) * M_PI), 4);
}

Test(near, a_beam_in_any_units)
{
    for (int decade = -5; decade <= 5; decade += 5) {
        const double unit = pow(10, -4 * decade);
        expect_eigenvalues(solved(EIGEN("`equation`: `y'''' = E*y`, `parameters`: {`L`: 1e%d}, "
                                        "`domain`: [0, `L`], `conditions`: " CLAMPED,
                                        "`near`: 0, `count`: 3"),
                                  decade),
                           NULL, VALUES(unit * beam_value(0), unit * beam_value(1), unit * beam_value(2)));
    }
}

Test(near, rigid_motions_are_a_double_eigenvalue)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `y'''' = E*y`, `domain`: [0, 1], `conditions`: "
                                    "[`y''(0) = 0`, `y'''(0) = 0`, `y''(1) = 0`, `y'''(1) = 0`]",
                                    "`near`: 0, `count`: 3")),
                       NULL, VALUES(0, 0, beam_value(0)));
}

Test(near, euler_loads)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `y'''' + E*y'' = 0`, `domain`: [0, 1], `conditions`: "
                                    "[`y(0) = 0`, `y'(0) = 0`, `y''(1) = 0`, `y'''(1) + E*y'(1) = 0`]",
                                    "`near`: 20, `count`: 3")),
                       NULL, VALUES(9 * PI2 / 4, PI2 / 4, 25 * PI2 / 4));
}

/* Orszag's values for plane Poiseuille flow, to the eight decimals that he gives. */
Test(near, orr_sommerfeld)
{
    json_t *reply = solved(EIGEN("`equation`: `y'''' - 2*y'' + y = 10000i*((1 - x^2 - E)*(y'' - y) + 2*y)`, "
                                 "`domain`: [-1, 1], "
                                 "`conditions`: [`y(-1) = 0`, `y(1) = 0`, `y'(-1) = 0`, `y'(1) = 0`]",
                                 "`near`: 0.24, `count`: 2"));
    cr_assert_leq(distance_from(reply, "eigenvalues",
                                VALUES(CMPLX(0.23752649, 0.00373967), CMPLX(0.27720434, -0.05089873))),
                  4e-8);
    expect_only_warning(reply, NULL);
    json_decref(reply);
}

Test(near, ties_come_in_root_order)
{
    const double first = sqrt(PI2 - 1), second = sqrt(4 * PI2 - 1);
    expect_eigenvalues(
        solved(EIGEN("`equation`: `y'' = (E^2 + 2*E)*y`, " UNIT_STRING, "`near`: 0, `count`: 3")), NULL,
        VALUES(CMPLX(-1, -first), CMPLX(-1, first), CMPLX(-1, -second)));
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = E*y`, " UNIT_STRING, "`near`: `2.5*pi^2`, `count`: 2")), NULL,
        VALUES(PI2, 4 * PI2));
}

Test(near, periodic_at_any_order)
{
    const char *const format = EIGEN(
        "`equation`: `%s = E*y`, `domain`: [0, `2*pi`], `conditions`: `periodic`", "`near`: 0, `count`: 5");
    expect_eigenvalues(solved(format, "y'"), NULL, VALUES(0, -I, I, -2 * I, 2 * I));
    expect_eigenvalues(solved(format, "y'' + y'"), NULL, VALUES(0, -1 - I, -1 + I, -4 - 2 * I, -4 + 2 * I));
    expect_eigenvalues(solved(format, "y''''"), NULL, VALUES(0, 1, 1, 16, 16));
}

Test(near, a_real_eigenvalue_of_a_real_problem_is_exactly_real)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' = E^3*y`, " UNIT_STRING, "`near`: `2+0.1i`, `count`: 1"));
    cr_assert_eq(cimag(entry(reply, "eigenvalues", 0)), 0);
    expect_eigenvalues(reply, NULL, VALUES(cbrt(PI2)));
}

Test(near, says_so_when_it_finds_too_few)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], "
                                 "`conditions`: [`y(0) = 0`, `y'(0) = 0`]",
                                 "`near`: 0, `count`: 1"));
    cr_assert_eq(entry_count(reply, "eigenvalues"), 0);
    cr_assert(has_warning(reply, "fewer_eigenvalues"));
    json_decref(reply);
    reply = solved(EIGEN("`equation`: `y'' = 0`, `domain`: [0, 1], "
                         "`conditions`: [`y(0) = 0`, `y'(1) = -E^2*y(1)`]",
                         "`near`: 0, `count`: 3"));
    cr_assert_leq(distance_from(reply, "eigenvalues", VALUES(-I, I)), 1e-14);
    cr_assert(has_warning(reply, "fewer_eigenvalues"));
    json_decref(reply);
}

/* The levels of -s (s + 1) sech^2 are -(s - k)^2 while the real part of s - k is positive. */
Test(near, complex_bound_states_beside_the_continuum)
{
    const cplx s = CMPLX(2.3, 0.4);
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' - (2.3+0.4i)*(3.3+0.4i)*sech(x)^2*y = E*y`, "
                                    "`domain`: [-18, 18], `conditions`: `decaying`",
                                    "`near`: -5, `count`: 3")),
                       NULL, VALUES(-s * s, -(s - 1) * (s - 1), -(s - 2) * (s - 2)));
}

Test(near, a_lossy_surface_plasmon)
{
    const cplx metal = CMPLX(-18, 0.5);
    expect_eigenvalues(solved(EIGEN("`equation`: `(y'/eps(x))' + (1 - E^2/eps(x))*y = 0`, `domain`: [-1, 1], "
                                    "`functions`: {`eps`: `piecewise(x < 0, -18+0.5i, 1)`}, "
                                    "`conditions`: `decaying`",
                                    "`near`: 1.2, `count`: 1")),
                       NULL, VALUES(csqrt(metal / (metal + 1))));
}

/* A point mass on an endless beam with a foundation: its stiffness 8 b^3, where 4 b^4 = 5 - E, is 8 E. */
Test(near, decaying_at_order_four)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `y'''' + 5*y = E*(1 + 8*delta(x))*y`, `domain`: [-1, 2], "
                                    "`conditions`: `decaying`",
                                    "`near`: 0.5, `count`: 1")),
                       NULL, VALUES(1));
}

/* An imaginary constant moves every eigenvalue by itself, and leaves nothing to count them with but contours.
 */
Test(near, agrees_with_the_index)
{
    unsigned short rng[3] = {504, 0, 0};
    for (int trial = 0; trial < 12; trial++) {
        const double a = uniform(rng, -900, 900), b = uniform(rng, 0, 20), centre = uniform(rng, -2000, 9000);
        const char *ends = trial % 2 ? "`periodic`" : "[`y(0) = 0`, `y'(1) = y(1)`]";
        const char *const format = EIGEN(
            "`equation`: `-y'' + (%.17g*cos(%.17g*x) + %di)*y = E*y`, `domain`: [0, 1], `conditions`: %s",
            "`near`: {`re`: %.17g, `im`: %d}, `count`: 6");
        expect_same_eigenvalues(solved(format, a, b, 0, ends, centre, 0),
                                solved(format, a, b, 3, ends, centre, 3), 3 * I);
    }
}

Test(near, a_determinant_that_is_flat_in_half_the_plane)
{
    const char *const format =
        EIGEN("`equation`: `-i*y' = E*y`, `domain`: [0, `2*pi`], `conditions`: `periodic`",
              "`near`: `0.2 + %d*i`, `count`: 4");
    for (int height = -10; height <= 10; height += 10)
        expect_eigenvalues(solved(format, height), NULL, VALUES(0, 1, -1, 2));
}

Test(near, rounding_past_the_continuum_gives_no_warning)
{
    const cplx s = CMPLX(2.2, 0.3);
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' - (2.2+0.3i)*(3.2+0.3i)*sech(x)^2*y = E*y`, "
                                    "`domain`: [-25, 25], `conditions`: `decaying`",
                                    "`near`: 0, `count`: 3")),
                       NULL, VALUES(-(s - 2) * (s - 2), -(s - 1) * (s - 1), -s * s));
}
