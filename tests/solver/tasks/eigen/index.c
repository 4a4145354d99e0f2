/* Eigenvalues by index, under separated and coupled conditions. */
#include "tests/solver/tasks/eigen/expect.h"

static const double PI2 = M_PI * M_PI;

Test(index, string_in_every_way_of_writing_it)
{
    const char *const equations[] = {"-y'' = E*y", "y'' + E*y = 0", "(3*y')' + 3*E*y = 0",
                                     "-exp(x)*y'' = E*exp(x)*y"};
    for (int i = 0; i < 4; i++)
        expect_eigenvalues(solved(EIGEN("`equation`: `%s`, " UNIT_STRING, "`count`: 3"), equations[i]), NULL,
                           VALUES(PI2, 4 * PI2, 9 * PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `y'' = E*y`, " UNIT_STRING, "`count`: 2")), NULL,
                       VALUES(-PI2, -4 * PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], "
                                    "`conditions`: [`y(0) + y(1) = 0`, `y(0) = 2*y(1)`]",
                                    "`first`: 4, `count`: 1")),
                       NULL, VALUES(25 * PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [-3, 2], "
                                    "`conditions`: [`y'(1) = 0`, `y'(0) = 0`]",
                                    "`count`: 3")),
                       NULL, VALUES(0, PI2, 4 * PI2));
}

Test(index, mathieu_values_as_published)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' + 2*cos(2*x)*y = E*y`, `domain`: [0, `pi`], "
                     "`conditions`: [`y(0) = 0`, `y(pi) = 0`]",
                     "`count`: 4")),
        NULL, VALUES(-0.11024881699209517, 3.917024772998471, 9.047739259809376, 16.032970081405793));
}

Test(index, coffey_evans_triplets_are_whole)
{
    json_t *reply = solved(EIGEN("`equation`: `-y'' + (900*sin(2*x)^2 - 60*cos(2*x))*y = E*y`, "
                                 "`domain`: [`-pi/2`, `pi/2`], `conditions`: [`y(-pi/2) = 0`, `y(pi/2) = 0`]",
                                 "`count`: 5"));
    expect_eigenvalues(
        reply, NULL,
        VALUES(0, 117.94630766206876, 231.6649292371271, 231.66492931296102, 231.66492938879492));
}

/* Each half is a harmonic oscillator, and tunnelling splits its levels by about exp(-144). */
Test(index, double_well_degenerate_to_rounding)
{
    const char *const weights[] = {"1", "(1 + 1e-9*(x > 23.5)*x)"}; /* by sectors, then by chains */
    for (int i = 0; i < 2; i++)
        expect_eigenvalues(
            solved(EIGEN("`equation`: `-y'' + (abs(x) - 12)^2*y = E*%s*y`, `domain`: [-24, 24], "
                         "`conditions`: [`y(-24) = 0`, `y(24) = 0`]",
                         "`count`: 7"),
                   weights[i]),
            NULL, VALUES(1, 1, 3, 3, 5, 5, 7));
}

Test(index, a_millionth_state)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' + x^2*y = E*y`, `domain`: [-2000, 2000], "
                                    "`conditions`: [`y(-2000) = 0`, `y(2000) = 0`]",
                                    "`first`: 1000000, `count`: 2")),
                       NULL, VALUES(2000001, 2000003));
    const double k = 1000001 * M_PI / M_LN2;
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = E*y/(1 + x)^2`, " UNIT_STRING, "`first`: 1000000, `count`: 1")),
        NULL, VALUES(k * k + 0.25));
}

Test(index, first_derivative_and_variable_p)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `y'' + 6*y' + E*y = 0`, " UNIT_STRING, "`count`: 2")), NULL,
                       VALUES(9 + PI2, 9 + 4 * PI2));
    expect_eigenvalues(solved(EIGEN("`equation`: `-(x^2*y')' = E*y`, `domain`: [`e`, 1], "
                                    "`conditions`: [`y(1) = 0`, `y(e) = 0`]",
                                    "`count`: 2")),
                       NULL, VALUES(0.25 + PI2, 0.25 + 4 * PI2));
}

/* y'(1) = c y(1) + m E y(1), with y = sin(k x). */
static double loaded_end(double k, const double *c)
{
    return k * cos(k) - (c[0] + c[1] * k * k) * sin(k);
}

static double loaded_square(double c, double m, double low, double high)
{
    return pow(root_between(loaded_end, (double[]){c, m}, low, high), 2);
}

Test(index, robin_conditions_in_either_direction)
{
    const char *const domains[] = {"[0, 1]", "[1, 0]"};
    for (int i = 0; i < 2; i++)
        expect_eigenvalues(solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: %s, "
                                        "`conditions`: [`y(0) = 0`, `y'(1) = 50*y(1)`]",
                                        "`count`: 2"),
                                  domains[i]),
                           NULL, VALUES(-2500, loaded_square(50, 0, 3, 4)));
}

Test(index, eigenvalue_in_a_condition)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = E*y`, `domain`: [0, 1], "
                     "`conditions`: [`y(0) = 0`, `y'(1) = E*y(1)`]",
                     "`count`: 3")),
        NULL, VALUES(loaded_square(0, 1, 0.1, 2), loaded_square(0, 1, 3, 4), loaded_square(0, 1, 6, 7)));
    expect_eigenvalues(solved(EIGEN("`equation`: `y'' = y`, `domain`: [0, 1], "
                                    "`conditions`: [`y'(0) = -E*y(0)`, `y'(1) = E*y(1)`]",
                                    "`count`: 3")),
                       "fewer_eigenvalues", VALUES(tanh(0.5), 1 / tanh(0.5)));
}

Test(index, beads_on_a_string_without_mass)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' = E*(delta(x - 1) + delta(x - 2))*y`, `domain`: [0, 3], "
                     "`conditions`: [`y(0) = 0`, `y(3) = 0`]",
                     "`count`: 3")),
        "fewer_eigenvalues", VALUES(1, 3));
}

/* The weightless half holds a whole wave, so the lowest eigenfunction has zeros already. */
Test(index, weight_that_vanishes_where_the_solution_oscillates)
{
    expect_eigenvalues(solved(EIGEN("`equation`: `-y'' - 4*pi^2*(x < 1)*y = E*(x > 1)*y`, `domain`: [0, 2], "
                                    "`conditions`: [`y'(0) = 0`, `y'(2) = 0`]",
                                    "`count`: 3")),
                       NULL, VALUES(0, PI2, 4 * PI2));
}

/* With equal impedances sqrt(p w) nothing is reflected, and only the travel time 1 + 1/4 counts. */
Test(index, layers_with_a_jump_in_p)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-(p(x)*y')' = E*y/p(x)`, `functions`: {`p`: {`layers`: "
                     "[{`repeat`: 10, `layers`: [{`thickness`: 0.1, `value`: 1}, "
                     "{`thickness`: 0.1, `value`: 4}]}]}}, `conditions`: [`y(0) = 0`, `y(2) = 0`]",
                     "`first`: 30, `count`: 2")),
        NULL, VALUES(961 * PI2 / 1.5625, 1024 * PI2 / 1.5625));
}

/* The zeros of Ai. */
Test(index, a_table_as_the_potential)
{
    expect_eigenvalues(
        solved(EIGEN("`equation`: `-y'' + V(x)*y = E*y`, `functions`: {`V`: {`x`: [0, 1, 7, 30], "
                     "`values`: [0, 1, 7, 30]}}, `domain`: [0, 30], "
                     "`conditions`: [`y(0) = 0`, `y(30) = 0`]",
                     "`count`: 2")),
        NULL, VALUES(2.338107410459767, 4.087949444130971));
}

Test(index, si_units)
{
    const double hbar = 1.054571817e-34, unit = hbar * hbar / (2 * 9.1093837e-31) * PI2 / 1e-18;
    expect_eigenvalues(solved(EIGEN("`equation`: `-1.054571817e-34^2/(2*9.1093837e-31)*y'' = E*y`, "
                                    "`domain`: [0, 1e-9], `conditions`: [`y(0) = 0`, `y(1e-9) = 0`]",
                                    "`count`: 2")),
                       NULL, VALUES(unit, 4 * unit));
}

#define RING "`equation`: `-y'' = E*y`, `domain`: [0, `2*pi`], `conditions`: "

Test(index, periodic_antiperiodic_and_bloch)
{
    expect_eigenvalues(solved(EIGEN(RING "`periodic`", "`count`: 6")), NULL, VALUES(0, 1, 1, 4, 4, 9));
    expect_eigenvalues(
        solved(EIGEN(RING "[`y(0) = y(2*pi)`, `y'(2*pi) = y'(0)`]", "`first`: 2000, `count`: 2")), NULL,
        VALUES(1000000, 1002001));
    expect_eigenvalues(solved(EIGEN(RING "[`y(0) = -y(2*pi)`, `y'(0) = -y'(2*pi)`]", "`count`: 3")), NULL,
                       VALUES(0.25, 0.25, 2.25));
    expect_eigenvalues(
        solved(EIGEN(RING "[`y(2*pi) = exp(0.6i*pi)*y(0)`, `y'(2*pi) = exp(0.6i*pi)*y'(0)`]", "`count`: 4")),
        NULL, VALUES(0.09, 0.49, 1.69, 2.89));
}

Test(index, a_delta_at_the_end_of_a_period_counts_once)
{
    const char *const format = EIGEN(
        "`equation`: `-y'' + 7*delta(x)*y = E*y`, `domain`: %s, `conditions`: `periodic`", "`count`: 5");
    expect_same_eigenvalues(solved(format, "[0, 1]"), solved(format, "[-0.3, 0.7]"), 0);
}

#define POTENTIAL "(%.17g*cos(%.17g*x) + %.17g*x^2 + %.17g*(x > 0.3))"
#define ROBIN "`domain`: [-1, 1], `conditions`: [`y'(-1) = %.17g*y(-1)`, `y(1) = 0`]"

/* y = exp(x) z gives the same eigenvalues from an equation with a first derivative, which sectors do not
 * take.
 */
Test(index, sectors_agree_with_chains)
{
    unsigned short rng[3] = {501, 0, 0};
    for (int trial = 0; trial < 30; trial++) {
        const double size = pow(10, uniform(rng, -1, 3.5)), a = size * uniform(rng, -1, 1);
        const double b = uniform(rng, 0, 12), c = size * uniform(rng, -1, 1), d = size * uniform(rng, -1, 1);
        const double slope = uniform(rng, -5, 5);
        const int first = trial % 3 ? 0 : (int)pow(10, uniform(rng, 0, 6));
        expect_same_eigenvalues(
            solved(EIGEN("`equation`: `-y'' + " POTENTIAL "*y = E*y`, " ROBIN, "`first`: %d, `count`: 12"), a,
                   b, c, d, slope, first),
            solved(EIGEN("`equation`: `-y'' - 2*y' - y + " POTENTIAL "*y = E*y`, " ROBIN,
                         "`first`: %d, `count`: 12"),
                   a, b, c, d, slope - 1, first),
            0);
    }
}

#define CRYSTAL "`equation`: `-((2 + sin(x))*y')' + %.17g*cos(x + %.17g)*y = E*y`, `domain`: [0, `2*pi`]"

Test(index, periodic_eigenvalues_are_band_edges)
{
    unsigned short rng[3] = {502, 0, 0};
    for (int trial = 0; trial < 10; trial++) {
        const double depth = uniform(rng, -3, 3), shift = uniform(rng, 0, 6);
        json_t *reply = solved(EIGEN(CRYSTAL ", `conditions`: `periodic`", "`count`: 7"), depth, shift);
        for (size_t k = 0; k < 7; k++) {
            json_t *band = solved("{`task`: `floquet`, " CRYSTAL ", `parameters`: {`E`: %.17g}}", depth,
                                  shift, creal(entry(reply, "eigenvalues", k)));
            cr_assert_leq(cabs(entry(band, "discriminant", 0) - 2), 1e-10, "trial %d, edge %zu", trial, k);
            json_decref(band);
        }
        json_decref(reply);
    }
}

/* A ring of five equal cells has the Bloch phases 0 and, twice each, 2 pi / 5 and 4 pi / 5. The lopsided cell
 * starts inside its well, where the period's matrix is a product of large factors that cancel. */
Test(index, a_ring_of_deep_wells_keeps_its_digits)
{
    const char *const format =
        EIGEN("`equation`: `-y'' + (90*sin(x)^2 + 30*sin(4*x))*y = E*%s*y`, `domain`: [0, `%d*pi`], "
              "`conditions`: [`y(%d*pi) = exp(0.4i*pi*%d)*y(0)`, `y'(%d*pi) = exp(0.4i*pi*%d)*y'(0)`]",
              "`count`: %d");
    for (int by_chains = 0; by_chains < 2; by_chains++) {
        const char *weight = by_chains ? "(1 + 0.1*cos(2*x))" : "1";
        cplx expected[5];
        for (int k = 0; k < 5; k++) {
            const int phase = (k + 1) / 2;
            json_t *cell = solved(format, weight, 1, 1, phase, 1, phase, 1);
            expected[k] = entry(cell, "eigenvalues", 0);
            json_decref(cell);
        }
        json_t *ring = solved(format, weight, 5, 5, 0, 5, 0, 5);
        cr_assert_leq(distance_from(ring, "eigenvalues", expected, 5), 1e-13, "off by %g",
                      distance_from(ring, "eigenvalues", expected, 5));
        expect_only_warning(ring, NULL);
        json_decref(ring);
    }
}
