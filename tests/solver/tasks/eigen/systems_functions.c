/* The eigenfunctions of systems, and the matrix elements between them. */
#include "tests/solver/tasks/eigen/channels.h"

#define ON_PI "`domain`: [0, `pi`], `conditions`: `dirichlet`"

static const char FUNCTIONS[] = "samples.eigenfunctions";

static void expect_functions(json_t *reply, const cplx *expected, size_t count)
{
    expect_entries(reply, FUNCTIONS, expected, count);
    json_decref(reply);
}

/* Each is the eigenfunction of one equation, along a fixed direction. In the walls the other channel decays
 * more slowly, so there nothing but rounding is left to give the sign. */
Test(systems_functions, channels_mixed_by_a_rotation_keep_their_eigenfunctions)
{
    unsigned short rng[3] = {81, 0, 0};
    static const double X[] = {-0.8, 0.3};
    for (int trial = 0; trial < 3; trial++) {
        const double angle = uniform(rng, 0.1, 3), sign = copysign(1, cos(angle));
        char equations[CHANNELS_TEXT];
        cplx expected[4];
        rotated_channels(equations, angle, "9*x^2", "x^2 + 5");
        for (int i = 0; i < 4; i++)
            expected[i] = sign * (i < 2 ? cos(angle) : sin(angle)) * pow(3 / M_PI, 0.25) *
                          exp(-1.5 * X[i % 2] * X[i % 2]);
        expect_functions(
            solved(EIGEN("%s, `domain`: [-7, 7], `conditions`: `dirichlet`, `samples`: [-0.8, 0.3]",
                         "`near`: 2.9, `count`: 1"),
                   equations),
            expected, 4);
    }
}

/* The ground states of the oscillators x^2 along (1, -1) and 4 x^2 along (1, 1). */
Test(systems_functions, by_index_on_the_whole_line)
{
    const double soft = pow(4 * M_PI, -0.25) * exp(-0.5), stiff = pow(2 * M_PI, -0.25) * exp(-1);
    json_t *reply =
        solved(EIGEN("`equations`: [`-u'' + x^2*(2.5*u + 1.5*v) = E*u`, `-v'' + x^2*(1.5*u + 2.5*v) = E*v`], "
                     "`domain`: [`-inf`, `inf`], `samples`: [1]",
                     "`count`: 2"));
    cr_assert_eq(cimag(entry(reply, FUNCTIONS, 3)), 0);
    expect_functions(reply, VALUES(soft, -soft, stiff, stiff));
}

/* Each mode of a cantilever has the same size at the tip. */
Test(systems_functions, by_index_of_a_beam)
{
    expect_functions(solved(EIGEN("`equation`: `diff(y, 4) = E*y`, `domain`: [0, 1], `samples`: [1], "
                                  "`conditions`: [`y(0) = 0`, `y'(0) = 0`, `y''(1) = 0`, `y'''(1) = 0`]",
                                  "`first`: 100, `count`: 2")),
                     VALUES(2, -2));
}

/* With u' = v, the norm is that of u times 1 + k^2. */
Test(systems_functions, normalised_at_any_frequency)
{
    unsigned short rng[3] = {82, 0, 0};
    for (int trial = 0; trial < 5; trial++) {
        const double k = rint(decades(rng, trial * 0.8, trial * 0.8 + 0.8)),
                     size = sqrt(2 / M_PI / (1 + k * k));
        expect_functions(solved(EIGEN("`equations`: [`u' = v`, `v' = -E*u`], `domain`: [0, `pi`], "
                                      "`conditions`: [`u(0) = 0`, `u(pi) = 0`], `samples`: [0, 1]",
                                      "`near`: %.17g, `count`: 1"),
                                k * k + 0.1),
                         VALUES(0, size * sin(k), size * k, size * k * cos(k)));
    }
}

Test(systems_functions, an_eliminated_unknown_counts_in_the_norm)
{
    /* The integral of (1 + x^2) sin(x)^2 */
    const double size = 1 / sqrt(M_PI / 4 + pow(M_PI, 3) / 6);
    expect_functions(
        solved(EIGEN("`equations`: [`-u'' = E*u`, `q = x*u`], `unknowns`: [`q`, `u`], `samples`: [2], " ON_PI,
                     "`near`: 0, `count`: 1")),
        VALUES(2 * size * sin(2), size * sin(2)));
}

Test(systems_functions, a_hidden_unknown_does_not)
{
    json_t *reply =
        solved(EIGEN("`equation`: `-y'' + sin(x)*integral(sin(x)*y, 0, pi) = E*y`, `samples`: [1, 2], " ON_PI,
                     "`near`: 2, `count`: 1"));
    cr_assert(json_is_number(field(reply, "samples.eigenfunctions.re.0.1")));
    expect_functions(reply, VALUES(sqrt(2 / M_PI) * sin(1), sqrt(2 / M_PI) * sin(2)));
}

/* Ionkin's problem: each eigenvalue is double, and has the one eigenfunction sin(2 pi k x). */
Test(systems_functions, a_condition_with_an_integral_makes_an_eigenvalue_defective)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], `samples`: [0.1], "
                                 "`conditions`: [`y(0) = 0`, `integral(y, 0, 1) = 0`]",
                                 "`near`: 30, `count`: 2"));
    const cplx y = M_SQRT2 * sin(0.2 * M_PI);
    cr_assert_leq(distance_from(reply, FUNCTIONS, VALUES(y, y)),
                  smaller(10 * real_at(reply, "error_estimate"), 1e-5));
    json_decref(reply);
}

/* The trapezoidal rule is exact for these. */
Test(systems_functions, those_of_a_multiple_eigenvalue_are_orthonormal)
{
    enum { CHANNELS = 3, COUNT = 9, SAMPLES = 9, LENGTH = CHANNELS * SAMPLES };
    char equations[CHANNELS_TEXT];
    identical_channels(equations, CHANNELS);
    take_away_index(equations);
    json_t *reply = solved(
        EIGEN("%s, `domain`: [0, `2*pi`], `conditions`: `periodic`, `samples`: %d", "`near`: 0, `count`: %d"),
        equations, SAMPLES, COUNT);
    expect_only_warning(reply, NULL);
    for (size_t a = 0; a < COUNT; a++)
        for (size_t b = 0; b <= a; b++) {
            cplx sum = 0;
            for (size_t i = 0; i < LENGTH; i++)
                if (i % SAMPLES > 0)
                    sum += entry(reply, FUNCTIONS, a * LENGTH + i) *
                           conj(entry(reply, FUNCTIONS, b * LENGTH + i));
            cr_assert_leq(cabs(sum * 2 * M_PI / (SAMPLES - 1) - (a == b)),
                          10 * real_at(reply, "error_estimate"), "functions %zu and %zu", a, b);
        }
    json_decref(reply);
}

Test(systems_functions, a_defective_eigenvalue_repeats_its_function)
{
    const double y = sqrt(2 / M_PI) * sin(1);
    expect_functions(solved(EIGEN("`equations`: [`-u'' + v = E*u`, `-v'' = E*v`], `samples`: [1], " ON_PI,
                                  "`near`: 0, `count`: 2")),
                     VALUES(y, 0, y, 0));
}

/* The levels are sin(x) and sin(2 x) along (1, -1), and then sin(x) along (1, 1). */
Test(systems_functions, elements_are_summed_over_the_unknowns)
{
    const double half = M_PI / 2, dipole = -16 / (9 * M_PI);
    json_t *reply = solved(EIGEN("`equations`: [`-u'' + 2*v = E*u`, `-v'' + 2*u = E*v`], " ON_PI,
                                 "`near`: -1, `count`: 3, `elements`: {`x`: `x`}"));
    expect_entries(reply, "elements.x", VALUES(half, dipole, 0, dipole, half, 0, 0, 0, half));
    json_decref(reply);
}

Test(systems_functions, orthonormal_under_the_weight)
{
    json_t *reply =
        solved(EIGEN("`equations`: [`-u'' + i*x*v = E*(1 + x)*u`, `-2*v'' - i*x*u = E*(1 + x)*v`], " ON_PI,
                     "`near`: 400, `count`: 2, `weight`: `1 + x`, `elements`: {`w`: `1 + x`}"));
    expect_entries(reply, "elements.w", VALUES(1, 0, 0, 1));
    json_decref(reply);
}
