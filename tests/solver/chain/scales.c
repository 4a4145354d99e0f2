/* Coefficients, forcing and domains at the edges of what a double holds. */
#include "tests/solver/honesty.h"

#include <string.h>

enum { TRIALS = 20 };

Test(scales, forcing_that_underflows_still_drives_a_solution_as_small)
{
    unsigned short rng[3] = {1231};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double a = uniform(rng, 1.1, 3), end = uniform(rng, 600, 1500);
        expect_honest(
            solved("{`equation`:`y' + %.17g*y = exp(-x)`,`domain`:[0,%.17g],`initial`:[0]," Y_AT("%.17g") "}",
                   a, end, end),
            "samples.y", scaled_times(scaled_exp(-end), 1 / (a - 1)), 1e-10, trial);
        expect_honest(
            solved(
                "{`equation`:`y'' + 4*y' + 4*y = exp(-(1 + i)*x)`,`domain`:[0,%.17g],`initial`:[0,0]," Y_AT(
                    "%.17g") "}",
                end, end),
            "samples.y", scaled_times(scaled_exp(-(1 + I) * end), I / 2), 1e-10, trial);
    }
}

Test(scales, the_tail_of_a_pulse_does_not_swamp_a_solution_that_decays)
{
    const double area = sqrt(M_PI) / 2 * exp(0.25) * (1 + erf(0.5));
    json_t *reply =
        solved("{`equation`:`y' + y = exp(-x^2)`,`domain`:[0,2000],`initial`:[0]," Y_AT("2000") "}");
    cr_expect_leq(real_at(reply, "stats.panels"), 500);
    expect_honest(reply, "samples.y", scaled_times(scaled_exp(-2000), area), 1e-10, 0);
    expect_honest(
        solved("{`equation`:`y' + y = exp(-(x - 1000)^2)`,`domain`:[0,900],`initial`:[1]," Y_AT("900") "}"),
        "samples.y", scaled_exp(-900), 1e-10, 1);
}

/* y = 4 t^2 - 2 with t = x / s solves Hermite's equation. The weight is written in ways that cancel on paper,
 * and in ways that do not. */
Test(scales, a_weight_that_underflows)
{
    const char *weights[] = {"exp(-(x/s)^2)", "3*exp(-(x/s)^2)/3", "1/exp((x/s)^2)", "exp(1 - x^2/s^2)/e"};
    unsigned short rng[3] = {1232};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double s = log_uniform(rng, 1e-9, 1e3), t = uniform(rng, 26, 60);
        json_t *reply = solved(
            "{`equation`:`s^2*(exp(-(x/s)^2)*y')' + 4*%s*y = 0`,`parameters`:{`s`:%.17g},`domain`:[%.17g,0],"
            "`initial`:[%.17g,%.17g]," Y_AT("0") "}",
            weights[trial % 4], s, t * s, 4 * t * t - 2, 8 * t / s);
        cr_expect_leq(real_at(reply, "stats.panels"), 500, "trial %d", trial);
        expect_honest(reply, "samples.y", scaled_from(-2), 1e-10, trial);
    }
}

Test(scales, a_well_is_found_in_a_domain_of_any_size)
{
    const struct {
        const char *shape;
        double area;
    } wells[] = {{"sech(x)^2", 2},
                 {"exp(-(x - 5)^2)", sqrt(M_PI)},
                 {"(abs(x) < 1)", 2},
                 {"1/(1 + x^4)", M_PI / M_SQRT2},
                 {"x/sinh(x)", M_PI * M_PI / 2}};
    unsigned short rng[3] = {1233};
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        const double from = -log_uniform(rng, 1e6, 1e40), to = log_uniform(rng, 1e6, 1e40);
        expect_honest(solved("{`equation`:`y' = %s*y`,`domain`:[%.17g,%.17g],`outputs`:[`state_matrix`]}",
                             wells[trial % 5].shape, from, to),
                      "state_matrix", scaled_from(exp(wells[trial % 5].area)), 1e-11, trial);
    }
}

Test(scales, oscillation_without_end_is_refused_with_its_place)
{
    const struct {
        const char *coefficient, *domain, *code;
        double place;
    } jobs[] = {{"sin(1/x)", "0,1", "not_converged", 0},
                {"cos(1/x^2)", "1,-1", "not_converged", 0},
                {"(2 + sin(tan(x)))", "0,2", "not_converged", M_PI_2},
                {"sign(sin(1/x))", "0,1", "limit_exceeded", 0},
                {"abs(sin(1/x))", "1,0", "limit_exceeded", 0}};
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        json_t *reply =
            refused(jobs[i].code, "{`equation`:`y'' + %s*y = 0`,`domain`:[%s],`outputs`:[`state_matrix`]}",
                    jobs[i].coefficient, jobs[i].domain);
        cr_expect_leq(fabs(real_at(reply, "x") - jobs[i].place), 1e-6, "%s", jobs[i].coefficient);
        cr_expect(strstr(text_at(reply, "detail"), "ever faster"), "%s", text_at(reply, "detail"));
        json_decref(reply);
    }
}

/* With t = 1/x, the integral of x^2 sin(1/x) from 0 to 1 is (sin 1 + cos 1 + Ci(1)) / 6 by parts. */
Test(scales, oscillation_that_dies_away_is_solved)
{
    const double cosine_integral = 0.33740392290096813;
    expect_honest(solved("{`equation`:`y' = x^2*sin(1/x)*y`,`domain`:[0,1],`outputs`:[`state_matrix`]}"),
                  "state_matrix", scaled_from(exp((sin(1) + cos(1) + cosine_integral) / 6)), 1e-10, 0);
}

/* Far from 0 a sine has much noise, and must still not be taken for level because a few samples meet its
 * zeros. */
Test(scales, no_switch_is_lost_among_whole_periods)
{
    expect_honest(
        solved("{`equation`:`y' = abs(sin(pi*x))`,`domain`:[50000,51000],`initial`:[0]," Y_AT("51000") "}"),
        "samples.y", scaled_from(2000 / M_PI), 1e-9, 0);
}
