/* Every kind of forcing and of condition, against closed forms. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

enum { SAMPLES = 9 };

static void expect_solution(const char *fields, cplx (*solution)(double x), double tolerance)
{
    json_t *reply = solved("{%s, `samples`: %d, `outputs`: [`samples.y`]}", fields, SAMPLES);
    cplx expected[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++)
        expected[i] = solution(creal(entry(reply, "samples.x", i)));
    const double error = distance_from(reply, "samples.y", expected, SAMPLES);
    const double estimate = real_at(reply, "error_estimate");
    cr_expect(error <= tolerance && error <= 10 * estimate && estimate <= 1000 * tolerance,
              "error %g, estimate %g: %s", error, estimate, fields);
    json_decref(reply);
}

static double ramp(double x)
{
    return larger(x, 0);
}

static cplx resonance(double x)
{
    return x * sin(2 * x) / 4;
}

Test(forcing, at_resonance)
{
    expect_solution("`equation`: `y'' + 4*y = cos(2*x)`, `domain`: [0, 30], `initial`: [0, 0]", resonance,
                    1e-12);
    expect_solution("`coefficients`: [4, 0, 1], `forcing`: `cos(2*x)`, `domain`: [0, 30],"
                    " `conditions`: [`y(0) = 0`, `y(30) = 7.5*sin(60)`]",
                    resonance, 1e-12);
}

static cplx ripple(double x)
{
    return sin(500 * x * x);
}

Test(forcing, faster_than_the_equation)
{
    expect_solution(
        "`equation`: `y'' - y = 1000*cos(500*x^2) - (1 + 1e6*x^2)*sin(500*x^2)`, `domain`: [0, 1],"
        " `conditions`: [`y(0) = 0`, `y(1) = sin(500)`]",
        ripple, 1e-9);
}

Test(forcing, slower_than_the_equation_costs_no_more_panels)
{
    for (int decades = 3; decades <= 7; decades++) {
        json_t *reply =
            solved("{`equation`: `y'' + w^2*(2 + x)*(y - exp(x)) = exp(x)`, `parameters`: {`w`: 1e%d},"
                   " `domain`: [0, 1], `conditions`: [`y(0) = 1`, `y(1) = e`], `samples`: [0.3]}",
                   decades);
        cr_expect_leq(distance_from(reply, "samples.y", (cplx[]){exp(0.3)}, 1), 1e-11);
        cr_expect_leq(real_at(reply, "stats.panels"), 10);
        json_decref(reply);
    }
}

static cplx kicked(double x)
{
    const double half = (1.001 - 1) / 2;
    return x > 1 ? 2 * sin(half) * sin(x - 1 - half) : 0;
}

Test(forcing, a_short_pulse)
{
    expect_solution("`equation`: `y'' + y = (x > 1)*(x < 1.001)`, `domain`: [0, 40], `initial`: [0, 0]",
                    kicked, 1e-10);
}

static cplx under_a_tent(double x)
{
    return (x * x * x - 2 * pow(ramp(x - 1), 3)) / 6 - x / 2;
}

Test(forcing, from_a_table)
{
    expect_solution("`equation`: `y'' = f(x)`, `functions`: {`f`: {`x`: [0, 1, 2], `values`: [0, 1, 0]}},"
                    " `domain`: [0, 2], `conditions`: [`y(0) = 0`, `y(2) = 0`]",
                    under_a_tent, 1e-13);
}

static cplx green(double x)
{
    return sin(3 * smaller(x, 0.5)) * sin(3 * (2 - larger(x, 0.5))) / (3 * sin(6));
}

Test(forcing, a_delta_gives_the_green_function_in_either_direction)
{
    expect_solution(
        "`equation`: `y'' + 9*y = -delta(x - 0.5)`, `domain`: [0, 2], `conditions`: [`y(0) = 0`, `y(2) = 0`]",
        green, 1e-13);
    expect_solution(
        "`equation`: `y'' + 9*y = -delta(x - 0.5)`, `domain`: [2, 0], `conditions`: [`y(0) = 0`, `y(2) = 0`]",
        green, 1e-13);
}

static cplx kinked(double x)
{
    return x + 3 * ramp(x - 1);
}

Test(forcing, a_delta_on_the_unknown)
{
    expect_solution(
        "`equation`: `y'' = 3*delta(x - 1)*y`, `domain`: [0, 2], `conditions`: [`y(0) = 0`, `y(2) = 5`]",
        kinked, 1e-13);
}

Test(conditions, one_on_a_jump_reads_the_side_further_along)
{
    expect_solution(
        "`equation`: `y'' = 3*delta(x - 1)*y`, `domain`: [0, 2], `conditions`: [`y(0) = 0`, `y'(1) = 4`]",
        kinked, 1e-13);
    expect_solution(
        "`equation`: `y'' = 3*delta(x - 1)*y`, `domain`: [2, 0], `conditions`: [`y(0) = 0`, `y'(1) = 1`]",
        kinked, 1e-13);
}

/* The bending moment is 2 - x, and the stiffness falls from 2 to 1 at x = 1. */
static cplx cantilever(double x)
{
    const double past = ramp(x - 1);
    return (x * x - x * x * x / 6) / 2 + (past * past / 2 - past * past * past / 6) / 2;
}

Test(beams, a_step_in_stiffness_keeps_moment_and_shear)
{
    expect_solution("`equation`: `(piecewise(x < 1, 2, 1)*y'')'' = 0`, `domain`: [0, 2],"
                    " `conditions`: [`y(0) = 0`, `y'(0) = 0`, `y''(2) = 0`, `y'''(2) = -1`]",
                    cantilever, 1e-13);
    expect_solution(
        "`equation`: `(p(x)*y'')'' = 0`,"
        " `functions`: {`p`: {`layers`: [{`thickness`: 1, `value`: 2e11}, {`thickness`: 1, `value`: 1e11}]}},"
        " `conditions`: [`y(0) = 0`, `y'(0) = 0`, `y''(2) = 0`, `y'''(2) = -1`]",
        cantilever, 1e-13);
}

static cplx centre_load(double x)
{
    const double near = smaller(x, 1 - x);
    return near * (3 - 4 * near * near) / 48;
}

Test(beams, a_point_load)
{
    expect_solution("`equation`: `y'''' = delta(x - 0.5)`, `domain`: [0, 1],"
                    " `conditions`: [`y(0) = 0`, `y''(0) = 0`, `y(1) = 0`, `y''(1) = 0`]",
                    centre_load, 1e-13);
}

static cplx steady_state(double x)
{
    return cexp(I * x) / CMPLX(399, 0.5);
}

Test(conditions, periodic_complex_and_with_parameters)
{
    expect_solution("`equation`: `y'' + 0.5*y' + 400*y = exp(i*x)`, `domain`: [0, `2*pi`],"
                    " `conditions`: [`y(0) = y(2*pi)`, `y'(0) = y'(2*pi)`]",
                    steady_state, 1e-12);
    expect_solution("`equation`: `y'' + 0.5*y' + 400*y = exp(i*x)`, `domain`: [0, 5], `parameters`: {`a`: 2},"
                    " `conditions`: [`y'(0) = i*y(0)`, `y(a + 1) = exp(i*a)*y(1)`]",
                    steady_state, 1e-11);
}

Test(conditions, bad_ones_are_refused_with_a_pointer)
{
    static const char *const cases[][3] = {
        {"`y(0) = 0`", "invalid_job", "/conditions"},
        {"`y(0) = 0`, `y(1)^2 = 1`", "nonlinear_equation", "/conditions/1"},
        {"`y(-1) = 0`, `y(1) = 1`", "invalid_job", "/conditions/0"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *refusal = refused(
            cases[i][1], "{`equation`: `y'' = y`, `domain`: [0, 1], `conditions`: [%s]}", cases[i][0]);
        cr_expect_str_eq(text_at(refusal, "pointer"), cases[i][2]);
        json_decref(refusal);
    }
}

/* Between the kicks y = c cos(k (x - 1/2)), and y' rises by 2 c k sin(k / 2) from the end to the start. */
Test(forcing, a_delta_on_the_seam_of_periodic_conditions_counts_once)
{
    static const char form[] = "{`equation`: `y'' + (4 + 3*delta(x - %d))*y = delta(x - %d)`, `domain`: [%s],"
                               " `conditions`: [`y'(1) = y'(0)`, `%s`], `samples`: 3}";
    const double c = 1 / (4 * sin(1) + 3 * cos(1));
    for (int i = 0; i < 4; i++) {
        json_t *reply = solved(form, i % 2, i % 2, i / 2 ? "1, 0" : "0, 1", "y(0) - y(1) = 0");
        cr_expect_leq(distance_from(reply, "samples.y", (cplx[]){c * cos(1), c, c * cos(1)}, 3), 1e-13);
        json_decref(reply);
    }
    json_decref(refused("invalid_job", form, 0, 0, "0, 1", "y(0) = 2*y(1)"));
}
