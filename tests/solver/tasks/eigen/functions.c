/* Eigenfunctions: shape, size, sign and orthogonality. */
#include "tests/solver/tasks/eigen/expect.h"

static const char FUNCTIONS[] = "samples.eigenfunctions";

static void expect_functions(json_t *reply, double allowed, const cplx *expected, size_t count)
{
    cr_assert_eq(entry_count(reply, FUNCTIONS), count);
    const double distance = distance_from(reply, FUNCTIONS, expected, count);
    cr_assert_leq(distance, allowed, "off by %g", distance);
    cr_assert_leq(distance, 10 * real_at(reply, "error_estimate"), "off by %g", distance);
    cr_assert_leq(real_at(reply, "error_estimate"), 100 * allowed);
    json_decref(reply);
}

/* By the trapezoidal rule, which is exact to rounding for smooth functions that are periodic or vanish. */
static void expect_orthonormal(json_t *reply, double length)
{
    const size_t count = entry_count(reply, "eigenvalues"), m = entry_count(reply, "samples.x");
    cr_assert_gt(count, 1);
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b <= a; b++) {
            cplx sum = 0;
            for (size_t i = 1; i < m; i++)
                sum += entry(reply, FUNCTIONS, a * m + i) * conj(entry(reply, FUNCTIONS, b * m + i));
            cr_assert_leq(cabs(sum * length / (double)(m - 1) - (a == b)), 1e-10, "functions %zu and %zu", a,
                          b);
        }
    json_decref(reply);
}

Test(functions, hermite_functions_far_into_their_decay)
{
    const double x[3] = {2, -11, 0.3};
    cplx expected[9];
    for (int i = 0; i < 3; i++) {
        expected[i] = exp(-x[i] * x[i] / 2) / pow(M_PI, 0.25);
        expected[3 + i] = -M_SQRT2 * x[i] * expected[i];
        expected[6 + i] = (2 * x[i] * x[i] - 1) / M_SQRT2 * expected[i];
    }
    json_t *reply = solved(EIGEN("`equation`: `-y'' + x^2*y = E*y`, `domain`: [-50, 50], "
                                 "`conditions`: [`y(-50) = 0`, `y(50) = 0`], `samples`: [2, -11, 0.3]",
                                 "`count`: 3"));
    cr_assert_leq(cabs(entry(reply, FUNCTIONS, 4) / expected[4] - 1), 1e-9);
    expect_functions(reply, 1e-12, expected, 9);
}

/* sqrt(1 + x) sin(k ln(1 + x)), whose square has the integral 3 k^2 / (4 k^2 + 4). */
Test(functions, normalised_at_any_index)
{
    for (int index = 1; index <= 1000000; index *= 10) {
        const double k = (index + 1) * M_PI / M_LN2, size = sqrt((4 * k * k + 4) / (3 * k * k));
        expect_functions(
            solved(EIGEN("`equation`: `-y'' = E*y/(1 + x)^2`, `samples`: [0.25, 0.5], " UNIT_STRING,
                         "`first`: %d, `count`: 1"),
                   index),
            1e-13 * k, VALUES(size * sqrt(1.25) * sin(k * log(1.25)), size * sqrt(1.5) * sin(k * log(1.5))));
    }
}

Test(functions, the_integral_includes_what_decays_outside)
{
    expect_functions(solved(EIGEN("`equation`: `-y'' - 6*delta(x)*y = E*y`, `domain`: [0.1, -0.2], "
                                  "`conditions`: `decaying`, `samples`: [0, 0.1]",
                                  "`count`: 1")),
                     1e-13, VALUES(sqrt(3), sqrt(3) * exp(-0.3)));
    /* exp(-|x|) (cos x + sin |x|), whose square has the integral 3/2. */
    expect_functions(solved(EIGEN("`equation`: `y'''' + 5*y = E*(1 + 8*delta(x))*y`, `domain`: [-0.5, 1], "
                                  "`conditions`: `decaying`, `samples`: [0, 1]",
                                  "`near`: 0.5, `count`: 1")),
                     1e-12, VALUES(1 / sqrt(1.5), (cos(1) + sin(1)) / M_E / sqrt(1.5)));
}

Test(functions, the_sign_is_that_of_the_state_at_the_start)
{
    const char *const format = EIGEN("`equation`: `-y'' = E*y`, `domain`: %s, "
                                     "`conditions`: [`y(0) = 0`, `y(1) = 0`], `samples`: [0.5]",
                                     "`count`: 1");
    expect_functions(solved(format, "[0, 1]"), 1e-13, VALUES(M_SQRT2));
    expect_functions(solved(format, "[1, 0]"), 1e-13, VALUES(-M_SQRT2));
    expect_functions(solved(EIGEN("`equation`: `y' = E*y`, `domain`: [0, 1], `conditions`: `periodic`, "
                                  "`samples`: [0, 0.25]",
                                  "`near`: `6i`, `count`: 1")),
                     1e-13, VALUES(1, I));
}

Test(functions, of_a_multiple_eigenvalue_are_orthonormal)
{
    const char *const ring =
        EIGEN("`equation`: `%s = E*y`, `domain`: [0, 2], `conditions`: `periodic`, `samples`: 41",
              "`near`: 0, `count`: 6");
    expect_orthonormal(solved(ring, "-y''"), 2);
    expect_orthonormal(solved(ring, "y''''"), 2);
    expect_orthonormal(
        solved(EIGEN("`equation`: `-y'' + 4000*sin(x)^2*y = E*y`, `domain`: [`-pi/2`, `5*pi/2`], "
                     "`conditions`: [`y(-pi/2) = 0`, `y(5*pi/2) = 0`], `samples`: 301",
                     "`count`: 5")),
        3 * M_PI);
}

/* The two lowest levels differ by about 1e-10, so rounding mixes the even and the odd function a little. */
Test(functions, the_estimate_shows_a_close_neighbour)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' + (abs(x) - 5)^2*y = E*y`, `domain`: [-14, 15], "
                                 "`conditions`: [`y(-14) = 0`, `y(15) = 0`], `samples`: [-5, 5]",
                                 "`count`: 1"));
    const double asymmetry = cabs(entry(reply, FUNCTIONS, 0) / entry(reply, FUNCTIONS, 1) - 1);
    cr_assert_leq(asymmetry, 20 * real_at(reply, "error_estimate"));
    cr_assert(has_warning(reply, "tolerance_not_met"));
    json_decref(reply);
}

Test(functions, number_k_has_k_zeros)
{
    enum { COUNT = 12, SAMPLES = 600 };
    unsigned short rng[3] = {505, 0, 0};
    for (int trial = 0; trial < 12; trial++) {
        const double a = uniform(rng, -2000, 2000), b = uniform(rng, 0, 20), p = uniform(rng, -0.5, 3);
        const double w = trial % 2 ? uniform(rng, -0.9, 0.9) : 0;
        json_t *reply =
            solved(EIGEN("`equation`: `-((1 + %g*(x > 0.4))*y')' + (%g*cos(%g*x) + 9*delta(x - 0.7))*y"
                         " = E*(1 + %g*sin(5*x))*y`, `domain`: [0, 1], `samples`: %d, "
                         "`conditions`: [`y'(0) = -3*y(0)`, `y'(1) = 0`]",
                         "`count`: %d"),
                   p, a, b, w, SAMPLES, COUNT);
        for (size_t k = 0; k < COUNT; k++) {
            size_t zeros = 0;
            for (size_t i = 0; i < SAMPLES; i++) {
                const cplx y = entry(reply, FUNCTIONS, k * SAMPLES + i);
                cr_assert_eq(cimag(y), 0);
                zeros += zeros % 2 ? creal(y) > 0 : creal(y) < 0;
            }
            cr_assert_eq(zeros, k, "trial %d: function %zu has %zu zeros", trial, k, zeros);
        }
        json_decref(reply);
    }
}

Test(functions, wells_that_rounding_cannot_tell_apart_each_get_one)
{
    const char *const format = EIGEN("`equation`: `-y'' + %d*cos(2*x)*y = E*y`, `domain`: [0, `%d*pi`], "
                                     "`conditions`: `periodic`, `samples`: 501",
                                     "`count`: %d");
    for (int wells = 2; wells <= 5; wells++)
        for (int depth = -6000; depth <= 2000; depth += 8000)
            expect_orthonormal(solved(format, depth, wells, 2 * wells), wells * M_PI);
}

/* Function k starts positive and has k zeros, so its sign far out is known. */
Test(functions, the_sign_survives_decay_beyond_the_range_of_a_double)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' - 1e6*(abs(x) < 0.5)*y = E*y`, `domain`: [-2, 2], "
                                 "`conditions`: `decaying`, `samples`: [0.5]",
                                 "`count`: 300"));
    for (size_t k = 0; k < 300; k++)
        cr_assert_eq(creal(entry(reply, FUNCTIONS, k)) < 0, k % 2, "function %zu", k);
    json_decref(reply);
}

/* A function that vanishes at the start has a close neighbour that does not, and rounding mixes them. */
Test(functions, rounding_does_not_set_the_sign)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' + 50*cos(2*x)*y = E*y`, `domain`: [0, `2*pi`], "
                                 "`conditions`: `periodic`, `samples`: [0.5]",
                                 "`count`: 9"));
    for (size_t k = 0; k < 9; k++)
        cr_assert_gt(creal(entry(reply, FUNCTIONS, k)), 0, "function %zu", k);
    cr_assert_leq(real_at(reply, "error_estimate"), 1e-4);
    json_decref(reply);
}

Test(functions, of_rigid_motions)
{
    const char *const format =
        EIGEN("`equation`: `y'''' = %s*y`, `domain`: [0, 1], `samples`: 3, `conditions`: "
              "[`%s(0) = 0`, `y'''(0) = 0`, `y''(1) = 0`, `y'''(1) = 0`]",
              "`near`: 0, `count`: %d");
    expect_functions(solved(format, "E", "y'", 1), 1e-12, VALUES(1, 1, 1));
    /* As a frequency, 0 counts four times, and still has only two functions: straight lines. */
    json_t *reply = solved(format, "E^2", "y''", 4);
    for (size_t first = 0; first < 12; first += 3)
        cr_assert_leq(cabs(entry(reply, FUNCTIONS, first) - 2 * entry(reply, FUNCTIONS, first + 1) +
                           entry(reply, FUNCTIONS, first + 2)),
                      1e-12);
    expect_only_warning(reply, NULL);
    json_decref(reply);
}

Test(functions, the_estimate_of_a_double_eigenvalue_counts_the_phase)
{
    json_t *reply =
        solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], `conditions`: `periodic`, `samples`: 7",
                     "`first`: 777777, `count`: 2"));
    const double estimate = real_at(reply, "error_estimate"), rounding = DBL_EPSILON * 777778 * M_PI;
    cr_assert(estimate > rounding / 2 && estimate < 100 * rounding, "%g", estimate);
    json_decref(reply);
}
