/* The determinant and the null space of the matching system, on which eigenvalue searches rest. */
#include "solver/base/matrix.h"
#include "solver/boundary/boundary.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdio.h>

typedef struct {
    workspace *work;
    job *job;
    const chain *chain;
    const condition *conditions;
} system_under_test;

static system_under_test build(const char *equation_text, const char *domain, const char *conditions)
{
    char text[512];
    (void)snprintf(text, sizeof text, "{`equation`: `%s`, `domain`: [%s], `conditions`: [%s]}", equation_text,
                   domain, conditions);
    const job_limits limits = job_default_limits();
    answer refusal;
    system_under_test s = {.work = workspace_new()};
    cr_assert_not_null(s.work);
    s.job = job_read(s.work, with_quotes(text), strlen(text), &limits, FORMAT_JSON, &refusal);
    cr_assert_not_null(s.job, "%s", text);
    const equation *eq = equation_bind(s.work, job_model(s.job), NULL, 0);
    cr_assert_not_null(eq);
    s.conditions = equation_conditions(s.work, eq);
    s.chain =
        chain_build(s.work, eq, &(chain_options){.tolerance = 1e-12, .everywhere = true, .rows = eq->order});
    cr_assert(s.conditions && s.chain);
    return s;
}

static void release(system_under_test s)
{
    job_free(s.job);
    workspace_free(s.work);
}

static void expect_determinant(const char *equation_text, const char *conditions, scaled expected)
{
    const system_under_test s = build(equation_text, "0, 3", conditions);
    scaled found;
    double estimate;
    cr_assert(boundary_determinant(s.work, s.chain, s.conditions, &found, &estimate));
    const double error = cabs(scaled_value(scaled_divide(found, expected)) - 1);
    cr_expect(error <= 10 * estimate && estimate < 1e-10, "%s with %s: error %g, estimate %g", equation_text,
              conditions, error, estimate);
    release(s);
}

/* Coefficients that are constant but are cut into three pieces. */
#define CUT(value) "piecewise(x < 1, " value ", x < 2, " value " + 1e-30, " value " + 2e-30)"

Test(determinant, is_that_of_the_conditions_on_the_unit_solutions)
{
    static const char wave[] = "y'' + " CUT("4") "*y = 0";
    expect_determinant(wave, "`y(0) = 0`, `y(3) = 0`", scaled_from(sin(6) / 2));
    expect_determinant(wave, "`y(3) = 0`, `y(0) = 0`", scaled_from(-sin(6) / 2));
    expect_determinant(wave, "`y(2.5) = 0`, `y'(0.5) = 0`", scaled_from(cos(4)));
    expect_determinant(wave, "`y(0) - y(3) = 0`, `y'(0) - y'(3) = 0`", scaled_from(2 - 2 * cos(6)));
    expect_determinant(wave, "`y(0) + y(3) = 0`, `y(1.25) = 0`", scaled_from((sin(2.5) - sin(3.5)) / 2));
    expect_determinant("y''' = " CUT("0") "*y", "`y(3) = 0`, `y(0.5) + y(2.5) = 0`, `y(0) = 0`",
                       scaled_from(3 * 3.25 - 4.5 * 3));
}

/* cosh cos - 1 over 2 k^4: the product of the panels would leave nothing of it. */
Test(determinant, does_not_cancel_for_a_stiff_beam)
{
    expect_determinant("y'''' = " CUT("1e12") "*y", "`y(0) = 0`, `y'(0) = 0`, `y(3) = 0`, `y'(3) = 0`",
                       scaled_times(scaled_exp(3000), -cos(3000) / 4e12));
}

static scaled value_at(system_under_test s, const trajectory *t, double x)
{
    double re, im, exponent, error;
    cr_assert(chain_sample(s.work, s.chain, t, 0, &x, 1, (sample_row){&re, &im, &exponent, &error}));
    return scaled_make(CMPLX(re, im), exponent);
}

Test(null_space, decays_truly_though_the_eigenvalue_is_a_little_off)
{
    const system_under_test s =
        build("y'' + (1 + 1e-12 - x^2)*y = 0", "-60, 60", "`y(-60) = 0`, `y(60) = 0`");
    trajectory t;
    cr_assert(boundary_null_space(s.work, s.chain, s.conditions, 1, &t));
    for (int x = -50; x <= 50; x += 10) {
        const cplx logarithm = scaled_log(scaled_divide(value_at(s, &t, x), value_at(s, &t, 0)));
        cr_expect_leq(cabs(logarithm + x * x / 2.0), 1e-9, "at %d", x);
    }
    release(s);
}

Test(null_space, may_have_more_dimensions_than_the_order)
{
    const system_under_test s =
        build("y'' + (1 - (mod(x, 30) - 15)^2)*y = 0", "0, 90", "`y(0) = 0`, `y(90) = 0`");
    trajectory t[3];
    cr_assert(boundary_null_space(s.work, s.chain, s.conditions, 3, t));
    cplx peaks[9]; /* each solution in each of the three wells, over its largest */
    for (int v = 0; v < 3; v++) {
        scaled largest = {0};
        for (int well = 0; well < 3; well++)
            if (scaled_log2(value_at(s, &t[v], 15 + 30 * well)) > scaled_log2(largest))
                largest = value_at(s, &t[v], 15 + 30 * well);
        for (int well = 0; well < 3; well++) {
            peaks[well + 3 * v] = scaled_value(scaled_divide(value_at(s, &t[v], 15 + 30 * well), largest));
            const cplx flank = scaled_value(scaled_divide(value_at(s, &t[v], 16 + 30 * well), largest));
            cr_expect_leq(cabs(flank - peaks[well + 3 * v] * exp(-0.5)), 1e-11);
        }
    }
    scaled independence;
    matrix_invert(3, peaks, NULL, &independence);
    cr_expect_geq(cabs(scaled_value(independence)), 0.1);
    release(s);
}
