/* The standard singularly perturbed test problems, deep decay, and problems on the edge of having
 * a solution. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

static double one_layer(double x, double s)
{
    return exp(-(x + 1) / sqrt(s)) - exp((x - 3) / sqrt(s));
}

static double outflow_layer(double x, double s)
{
    return -expm1((x - 1) / s);
}

static double cosine(double x, double s)
{
    (void)s;
    return cos(M_PI * x);
}

static double inflow_layer(double x, double s)
{
    return exp(x - 1) + exp(-(1 + s) * (1 + x) / s);
}

static double shock(double x, double s)
{
    return cos(M_PI * x) + erf(x / sqrt(2 * s));
}

static double corner(double x, double s)
{
    return cos(M_PI * x) + x + x * erf(x / sqrt(2 * s)) + sqrt(2 * s / M_PI) * exp(-x * x / (2 * s));
}

static double two_layers(double x, double s)
{
    return cos(M_PI * x) + exp((x - 1) / sqrt(s)) + exp(-(x + 1) / sqrt(s));
}

static double rounded_step(double x, double s)
{
    return x / sqrt(s + x * x);
}

static const struct {
    const char *equation;
    double (*solution)(double x, double s);
} CLASSICS[] = {
    {"s*y'' = y", one_layer},
    {"s*y'' = y'", outflow_layer},
    {"s*y'' + (2 + cos(pi*x))*y' - y = -(1 + s*pi^2)*cos(pi*x) - (2 + cos(pi*x))*pi*sin(pi*x)", cosine},
    {"s*y'' + y' - (1 + s)*y = 0", inflow_layer},
    {"s*y'' - x*y' - y = -(1 + s*pi^2)*cos(pi*x) + pi*x*sin(pi*x)", cosine},
    {"s*y'' + x*y' = -s*pi^2*cos(pi*x) - pi*x*sin(pi*x)", shock},
    {"s*y'' + x*y' - y = -(1 + s*pi^2)*cos(pi*x) - pi*x*sin(pi*x)", corner},
    {"s*y'' - y = -(1 + s*pi^2)*cos(pi*x)", two_layers},
    {"y'' + 3*s*y/(s + x^2)^2 = 0", rounded_step},
};

Test(stiff, classic_problems_at_every_small_parameter)
{
    for (size_t i = 0; i < sizeof CLASSICS / sizeof *CLASSICS; i++)
        for (int decades = 1; decades <= 10; decades++) {
            const double s = pow(10, -decades), root = sqrt(s);
            const double x[] = {-1, -1 + s, -1 + root, -0.4, -root, s, 0.6, 1 - root, 1 - s, 1};
            cplx expected[10];
            for (int j = 0; j < 10; j++)
                expected[j] = CLASSICS[i].solution(x[j], s);
            json_t *reply = solved(
                "{`equation`: `%s`, `parameters`: {`s`: %.17g}, `domain`: [-1, 1], `outputs`: [`samples.y`],"
                " `conditions`: [`y(-1) = %.17g`, `y(1) = %.17g`],"
                " `samples`: [-1, %.17g, %.17g, -0.4, %.17g, %.17g, 0.6, %.17g, %.17g, 1]}",
                CLASSICS[i].equation, s, creal(expected[0]), creal(expected[9]), x[1], x[2], x[4], x[5], x[7],
                x[8]);
            const double error = distance_from(reply, "samples.y", expected, 10);
            const double estimate = real_at(reply, "error_estimate");
            cr_expect(error <= 10 * estimate && error < 1e-9 && estimate < 1e-6,
                      "%s at s = %g: error %g, estimate %g", CLASSICS[i].equation, s, error, estimate);
            cr_expect_leq(real_at(reply, "stats.panels"), 300, "%s at s = %g", CLASSICS[i].equation, s);
            json_decref(reply);
        }
}

/* The job's samples must be exp(logarithms[i]), each to its own accuracy. */
static void expect_decay(json_t *reply, const double *logarithms, size_t count)
{
    cr_assert_eq(entry_count(reply, "samples.y"), count);
    for (size_t i = 0; i < count; i++) {
        const cplx found = scaled_log(scaled_entry(reply, "samples.y", i));
        cr_expect_leq(cabs(found - logarithms[i]), 1e-10 + 16 * DBL_EPSILON * fabs(logarithms[i]),
                      "sample %zu: logarithm %.17g%+gi, not %.17g", i, creal(found), cimag(found),
                      logarithms[i]);
    }
    json_decref(reply);
}

Test(decay, gaussian_far_beyond_the_range_of_a_double)
{
    expect_decay(
        solved("{`equation`: `y'' = (x^2 - 1)*y`, `domain`: [0, 200], `samples`: [1, 5, 21, 40, 150],"
               " `conditions`: [`y(0) = 1`, `y(200) = 0`]}"),
        (double[]){-0.5, -12.5, -220.5, -800, -11250}, 5);
}

Test(decay, from_the_far_end_of_a_descending_domain)
{
    expect_decay(solved("{`equation`: `y'' = (x^2 - 1)*y`, `domain`: [200, 0], `samples`: [1, 40, 150],"
                        " `conditions`: [`y(0) = 1`, `y(200) = 0`]}"),
                 (double[]){-0.5, -800, -11250}, 3);
}

Test(decay, over_many_mild_layers)
{
    expect_decay(
        solved("{`equation`: `y'' = k(x)^2*y`, `samples`: [10, 1000, 2500], `outputs`: [`samples.y`],"
               " `functions`: {`k`: {`layers`: [{`repeat`: 3000, `layers`: [{`thickness`: 0.25, `value`: 1},"
               " {`thickness`: 0.75, `value`: -1}]}]}}, `conditions`: [`y(0) = 1`, `y(3000) = 0`]}"),
        (double[]){-10, -1000, -2500}, 3);
}

/* The constant solution is absent only because of the far condition, which pivoting by size overlooks. */
Test(decay, beside_a_mode_that_does_not_decay)
{
    for (int side = -1; side <= 1; side += 2)
        expect_decay(solved("{`equation`: `y''/4096 + (%d)*y' + 0*(abs(x) > 0.3)*y = 0`, `domain`: [0, %d],"
                            " `conditions`: [`y(0) = 1`, `y(%d) = 0`], `samples`: [%g, %g, %g]}",
                            side, side, side, side / 64.0, side / 8.0, side / 2.0),
                     (double[]){-64, -512, -2048}, 3);
}

Test(decay, round_a_ring)
{
    expect_decay(
        solved("{`equation`: `y'' - 1e6*y = -2000*delta(x - 0.5)`, `domain`: [0, 4],"
               " `conditions`: [`y(0) = y(4)`, `y'(0) = y'(4)`], `samples`: [0, 0.5, 1, 2.25, 3, 4]}"),
        (double[]){-500, 0, -500, -1750, -1500, -500}, 6);
}

Test(uniqueness, singular_problems_are_refused_with_or_without_a_right_side)
{
    static const char *const problems[][3] = {
        {"y'' + y = 0", "pi", "`y(0) = 0`, `y(pi) = 0`"},
        {"y'' + y = 0", "pi", "`y(0) = 0`, `y(pi) = 1`"},
        {"y'' + y = sin(2*x)", "pi", "`y(0) = 0`, `y(pi) = 0`"},
        {"y'' + 1e10*y = 1", "pi", "`y(0) = 0`, `y(pi) = 0`"},
        {"y'' + 9*y = x", "2*pi", "`y(0) = y(2*pi)`, `y'(0) = y'(2*pi)`"},
        {"((2 + sin(x))*y')' = cos(x)", "1", "`y'(0) = 0`, `y'(1) = 0`"},
        {"y'' + (5 - (x - 20)^2)*y = 0", "40", "`y(0) = 0`, `y(40) = 0`"},
        {"y'' + (1 - (x - 20)^2)*y = delta(x - 1)", "40", "`y(0) = 0`, `y(40) = 0`"},
        {"y'''' = 1", "1", "`y''(0) = 0`, `y'''(0) = 0`, `y(1) = 0`, `y''(1) = 0`"},
        {"y'' + x*y = 0", "1", "`y(0.3) + y(1) = 1`, `2*y(1) + 2*y(0.3) = 2`"},
        {"y' = cos(x)*y", "2*pi", "`y(0) = y(2*pi)`"},
    };
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        json_t *refusal =
            refused("no_unique_solution", "{`equation`: `%s`, `domain`: [0, `%s`], `conditions`: [%s]}",
                    problems[i][0], problems[i][1], problems[i][2]);
        cr_expect_str_eq(text_at(refusal, "pointer"), "/conditions");
        json_decref(refusal);
    }
}

Test(uniqueness, a_stiff_problem_without_a_right_side_has_the_solution_0)
{
    static const char *const equations[] = {"1e-12*y'' + y' = 0", "1e-12*y'' = (1 + x^2)*y",
                                            "1e-10*y'' + x*y' = 0", "y'' + 1e10*(2 + x)*y = 0"};
    for (size_t i = 0; i < sizeof equations / sizeof *equations; i++) {
        json_t *reply =
            solved("{`equation`: `%s`, `domain`: [-1, 1], `conditions`: [`y(-1) = 0`, `y(1) = 0`],"
                   " `samples`: 5, `outputs`: [`samples.y`]}",
                   equations[i]);
        for (size_t j = 0; j < 5; j++)
            cr_expect(entry(reply, "samples.y", j) == 0, "%s", equations[i]);
        cr_expect_not(has_warning(reply, "tolerance_not_met"));
        json_decref(reply);
    }
}

Test(uniqueness, near_a_resonance_the_estimate_grows_with_the_error)
{
    for (int decades = 2; decades <= 12; decades += 2) {
        const double end = M_PI - pow(10, -decades);
        json_t *reply =
            solved("{`equation`: `y'' + y = 0`, `parameters`: {`b`: %.17g}, `domain`: [0, `b`],"
                   " `conditions`: [`y(0) = 0`, `y(b) = 1`], `samples`: [1], `outputs`: [`samples.y`]}",
                   end);
        const double estimate = real_at(reply, "error_estimate");
        cr_expect_leq(distance_from(reply, "samples.y", (cplx[]){sin(1) / sin(end)}, 1), 10 * estimate);
        cr_expect(estimate > 1e-17 / sin(end) && estimate < 1e-13 / sin(end), "%g at 1e-%d", estimate,
                  decades);
        json_decref(reply);
    }
}

/* The solution is odd, but a change of exp(-1 / 2s) in the equation shifts it by a constant. */
Test(uniqueness, exponential_ill_conditioning_shows_in_the_estimate_and_then_in_a_refusal)
{
    static const char form[] = "{`equation`: `%g*y'' = x*y'`, `domain`: [-1, 1], `samples`: [0, 1],"
                               " `conditions`: [`y(-1) = -1`, `y(1) = 1`], `outputs`: [`samples.y`]}";
    for (int steepness = 10; steepness <= 50; steepness += 10) {
        json_t *reply = solved(form, 1.0 / steepness);
        cr_expect_leq(cabs(entry(reply, "samples.y", 0)), 10 * real_at(reply, "error_estimate"));
        json_decref(reply);
    }
    json_decref(refused("no_unique_solution", "{`equation`: `0.001*y'' - x*y' + y = 0`, `domain`: [-1, 1], "
                                              "`conditions`: [`y(-1) = 1`, `y(1) = 2`]}"));
}

Test(uniqueness, conditions_at_one_end_are_never_singular)
{
    json_t *reply = solved("{`equation`: `y'' = (x^2 - 1)*y`, `domain`: [0, 30], `samples`: [30],"
                           " `conditions`: [`y(0) = 1`, `y'(0) = 0`], `outputs`: [`samples.y`]}");
    cr_expect_geq(real_at(reply, "error_estimate"), 0.1); /* rounding has woken the growing solution */
    json_decref(reply);
}

Test(uniqueness, a_resonance_is_refused_at_every_tolerance)
{
    for (int mode = 1; mode <= 4; mode++)
        for (int digits = 3; digits <= 13; digits += 2)
            json_decref(refused("no_unique_solution",
                                "{`equation`: `y'' + (%d*pi)^2*y = 1`, `domain`: [0, 1], `tolerance`: 1e-%d,"
                                " `conditions`: [`y(0) = 0`, `y(1) = 0`]}",
                                mode, digits));
}
