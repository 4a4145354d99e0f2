/* What stays continuous across a jump, and what a delta does. */
#include "tests/solver/bound.h"

#include <stdio.h>

/* At x = 1, p goes from 2 to 4 with slopes 1 and 3, and q from 1 to 5. */
#define FUNCTIONS "`functions`: {`p`: `piecewise(x < 1, 1 + x, 1 + 3x)`, `q`: `piecewise(x < 1, 1, 5)`}"

/* `want` has a row of order + 1 for each entry of the state after: the matrix, then the offset. */
static void expect_junction(const char *text, const char *domain, const double *want)
{
    const bound b = bind_job("{`equation`: `%s`, `domain`: [%s], " FUNCTIONS "}", text, domain);
    const int n = b.eq->order;
    cplx matrix[MAX_ORDER * MAX_ORDER], offset[MAX_ORDER];
    cr_assert_eq(b.eq->piece_count, 2, "%s", text);
    cr_assert_neq(equation_junction(b.work, b.eq, &b.eq->pieces[0], &b.eq->pieces[1], matrix, offset),
                  JUNCTION_FAILED, "%s: %s", text, b.work->fault.detail);
    for (int row = 0; row < n; row++)
        for (int c = 0; c <= n; c++)
            EXPECT_NEAR(c < n ? matrix[c * n + row] : offset[row], want[row * (n + 1) + c], 1e-14, text);
    unbind(b);
}

Test(junctions, keep_what_the_equation_differentiates)
{
    const struct {
        const char *text;
        double want[20];
    } cases[] = {
        {"p(x)*y'' + q(x)*y' + y", {1, 0, 0, 0, 1, 0}},
        {"(p(x)*y')' + q(x)*y' + y", {1, 0, 0, 0, 0.5, 0}},
        {"q(x)*(p(x)*y')' + y", {1, 0, 0, 0, 0.5, 0}},
        {"(p(x)*y')' + 2y'' + y", {1, 0, 0, 0, 4.0 / 6, 0}},
        {"(q(x)*y)' = 1", {0.2, 0}},
        {"(p(x)*(q(x)*y)')'", {0.2, 0, 0, 0, 0.1, 0}},
        {"(p(x)*y)''", {0.5, 0, 0, -0.125, 0.5, 0}},
        {"y'' + (q(x)*y)'", {1, 0, 0, -4, 1, 0}},
        {"(p(x)*y' - q(x))' = y", {1, 0, 0, 0, 0.5, 1}},
        {"(p(x)*y'')''", {1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, -0.125, 0.5, 0}},
        {"(p(x)*y'')'' + (q(x)*y')' + q(x)*y",
         {1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0.5, 0, 0, 0, -1, -0.125, 0.5, 0}},
        /* y'' + x q y' and y''' + x (q y')' - q y' are continuous. */
        {"y'''' + x*(q(x)*y')''", {1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, -4, 1, 0, 0, 0, 24, -4, 1, 0}},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        expect_junction(cases[i].text, "0, 2", cases[i].want);
}

Test(junctions, deltas_kick_the_state)
{
    const struct {
        const char *text;
        double want[20];
    } cases[] = {
        {"2y'' = 3delta(x - 1)", {1, 0, 0, 0, 1, 1.5}},
        {"y'' = δ(x^2 - 1)", {1, 0, 0, 0, 1, 0.5}},
        {"y'' + (7 - 3x*delta(1 - x))*y", {1, 0, 0, 3, 1, 0}},
        {"(p(x)*y')' = delta(x - 1)*(y + 2)", {1, 0, 0, 0.25, 0.5, 0.5}},
        {"y'' = delta(x - 1) + 2delta(2x - 2)", {1, 0, 0, 0, 1, 2}},
        {"y'' = x*delta(x - 1)'", {1, 0, 1, 0, 1, -1}},
        {"y' = 2delta(x - 1)*y", {exp(2), 0}},
        {"y''' = delta(x - 1)*y'", {1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0}},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        expect_junction(cases[i].text, "0, 2", cases[i].want);
    expect_junction("(p(x)*y')' = delta(x - 1)", "2, 0", (double[]){1, 0, 0, 0, 2, -0.5});
}

/* The limit of a steep but smooth step is an independent check of the rule. */
Test(junctions, agree_with_a_smoothed_step)
{
    const char *steps[] = {"step(x - 1)", "(1 + tanh((x - 1)/1e-3))/2"};
    cplx ends[2];
    for (int k = 0; k < 2; k++) {
        json_t *document = solved(
            "{`equation`: `((1 + x + s(x))*y'')'' + ((2 - s(x))*y')' + y = (3s(x) + y')'`, `domain`: [0, 2],"
            "`initial`: [1, 2, 3, 4], `samples`: [2], `functions`: {`s`: `%s`}}",
            steps[k]);
        ends[k] = entry(document, "samples.y", 0);
        json_decref(document);
    }
    EXPECT_NEAR(ends[0], ends[1], 1e-3, "y(2)");
}

Test(junctions, what_has_no_meaning_is_refused)
{
    const char *cases[][2] = {
        {"y'' + p(x)*(q(x)*y)'", "no single meaning"},
        {"p(x)*y'' = delta(x - 1)", "no single meaning"},
        {"y'' = q(x)*delta(x - 1)", "no single meaning"},
        {"y'' + delta(x - 1)*y''", "too high"},
        {"y' = delta(x - 1)'", "too often"},
        {"y'' = delta((x - 1)^2)", "touches"},
        {"y'' = delta(x - 1)^2", "power"},
        {"p(x)*y'' + p'(x)*y'", "jumps"},
        {"y'' = step(x - 1)'", "delta"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        (void)snprintf(text, sizeof text,
                       "{`equation`: `%s`, `domain`: [0, 2], `initial`: null, " FUNCTIONS "}", cases[i][0]);
        expect_refusal(text, "invalid_job", cases[i][1], "/equation", -1);
    }
}

Test(junctions, a_delta_at_the_ends_of_a_period_counts_once)
{
    const char *combs[] = {"delta(x - 0.5)",      "delta(x)",         "delta(x - 1)",
                           "pi*delta(sin(pi*x))", "delta(mod(x, 1))", "(1 + x)*delta(x)"};
    for (size_t i = 0; i < COUNT(combs); i++) {
        json_t *document =
            solved("{`equation`: `y'' + (4 - 6*%s)*y`, `domain`: [0, 1], `task`: `floquet`}", combs[i]);
        EXPECT_NEAR(entry(document, "discriminant", 0), 2 * cos(2) + 3 * sin(2), 1e-13, combs[i]);
        json_decref(document);
    }
}

/* y' = f + delta adds up the layers and the deltas, wherever these fall among the repeats. */
Test(junctions, deltas_count_once_among_repeated_layers)
{
    const double places[] = {0.1, 0.3, 0.6, 0.9, 1.55, 2.7, 2.9999};
    for (size_t i = 0; i < COUNT(places); i++) {
        json_t *document = solved(
            "{`equation`: `y' = f(x) + delta(x - %.17g)`, `initial`: [0], `samples`: [3], `functions`: {`f`: "
            "{`layers`: "
            "[{`repeat`: 10, `layers`: [{`thickness`: 0.1, `value`: 1}, {`thickness`: 0.2, `value`: 2}]}]}}}",
            places[i]);
        EXPECT_NEAR(entry(document, "samples.y", 0), 6, 1e-13, "sum");
        json_decref(document);
    }
}
