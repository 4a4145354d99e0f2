/* Switching points and singular points. */
#include "tests/solver/bound.h"

#include <stdio.h>

Test(pieces, end_where_a_switch_changes)
{
    const struct {
        const char *text, *domain;
        size_t count;
        double first_end, ulps;
    } cases[] = {
        {"x > 0.3", "0, 1", 2, 0.3, 0},
        {"x > 0.3", "1, 0", 2, -0.3, 0},
        {"x >= 0", "0, 1", 1, 1, 0},
        {"abs(x^3)", "-1, 2", 2, 0, 0},
        {"x^2 < 2", "0, 2", 2, M_SQRT2, 1},
        {"(x > 1e-20)", "0, 1", 2, 1e-20, 0},
        {"(x > 0.3) + (3x > 0.9) + (x > 0.1 + 0.2)", "0, 1", 2, 0.3, 1},
        {"abs(abs(abs(x) - 1) - 0.5)", "-2, 2", 8, -1.5, 0},
        {"sign(sin(pi*x))", "0, 3000", 3000, 1, 1},
        {"mod(x, 0.1)", "0, 100", 1000, 0.1, 1},
        {"floor(10*sin(x))", "0, `pi`", 19, asin(0.1), 2},
        {"sign(tan(x))", "0.1, 4", 3, M_PI_2, 4},
        {"1/x > 2", "-1, 1", 3, 0, 1e-10},
        {"sign(x^2 - 0.6*x + 0.09)", "0, 1", 1, 1, 0},
        {"sign(cos(x) + 1)", "0, 100", 1, 100, 0},
        {"sign((x - 0.3)^2 - 1e-20)", "0, 1", 3, 0.3 - 1e-10, 2},
        {"sign(sin(x)^2 + cos(x)^2 - 1)", "0, 10", 1, 10, 0},
        {"sign(max(x, 0))", "-1, 1", 2, 0, 0},
        {"exp(-(1e6*(x - 0.7))^2) > 0.5", "0, 1", 3, 0.7 - 1e-6 * sqrt(M_LN2), 2},
        {"piecewise(x > 0, sqrt(x) > 0.5, 1/(x - 0.5))", "-1, 1", 3, 0, 0},
        {"(x > 1)/x", "-1, 2", 2, 1, 0},
        {"(x < 1e-6)*floor(1e9*x)", "0, 1", 1001, 1e-9, 1},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_formula(cases[i].text, cases[i].domain);
        cr_expect_eq(b.eq->piece_count, cases[i].count, "%s: %zu pieces", cases[i].text, b.eq->piece_count);
        EXPECT_NEAR(b.eq->pieces->to, cases[i].first_end,
                    cases[i].ulps * DBL_EPSILON * (cases[i].first_end ? fabs(cases[i].first_end) : 1),
                    cases[i].text);
        cr_expect_eq(b.eq->pieces[b.eq->piece_count - 1].to, b.eq->to);
        unbind(b);
    }
}

Test(pieces, give_limits_from_inside_and_the_later_side_on_a_jump)
{
    const bound b = bind_formula("floor(x) + (x > 0)", "0, 2");
    cr_expect(b.eq->pieces[0].constant && b.eq->pieces[1].constant);
    EXPECT_NEAR(coefficient_at(b, 0, 0), 1, 0, "start");
    EXPECT_NEAR(coefficient_at(b, 0, 1), 2, 0, "jump");
    EXPECT_NEAR(coefficient_at(b, 0, 2), 2, 0, "end");
    unbind(b);
}

Test(pieces, too_many_are_refused)
{
    expect_refusal("{`equation`: `y' = mod(x, 1e-9)`, `domain`: [0, 1]}", "limit_exceeded", "switches",
                   "/equation", 5);
}

Test(pieces, poles_are_refused_with_their_place)
{
    const struct {
        const char *equation, *domain;
        double x;
    } cases[] = {
        {"y' + y/x", "0, 1", 0},
        {"y' + y/sqrt(x)", "1, 0", 0},
        {"y' + log(x)*y", "0, 1", 0},
        {"y' = log(abs(x - 0.3))/(x - 0.3)", "0, 1", 0.3},
        {"y' + x^-0.1*y", "0, 1", 0},
        {"y' + tan(x)*y", "0, 2", M_PI_2},
        {"y' + tan(x)*y", "0, `pi/2`", M_PI_2},
        {"y' + y/sin(pi*x)", "0.5, 1", 1},
        {"(x^2 - 0.6x + 0.09)*y' + y", "0, 1", 0.3},
        {"(x^4 - 4x^3 + 6x^2 - 4x + 1)*y' + y", "0, 3", 1},
        {"(1 + cos(x))*y' + y", "0, 4", M_PI},
        {"((1 - x^2)*y')' + 2y", "0, 1", 1},
        {"y' + (1e6*x + 1e-6/(x - 0.3))*y", "0, 1", 0.3},
        {"y' + exp(1/x)*y", "-1, 1", 0},
        {"y' + sin(x)/x^2*y", "-1, 1", 0},
        {"y' + atanh(x)*y", "0, 1", 1},
        {"y' + y/(1 + exp(i*x))", "0, 4", M_PI},
        {"y' + y/(x - 0.3 - 0.6i)", "0, `1+2i`", 0.3},
        {"y' + tanh(x - 1)*y", "1, `1+2i`", 1},
        {"y' + atan(x)*y", "0, `2i`", 0},
        {"(x < 0.4)*y' + y", "0, 1", 0.4},
        {"y' + y/x", "0, 0", 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *document = refused("singular_coefficient", "{`equation`: `%s`, `domain`: [%s]}",
                                   cases[i].equation, cases[i].domain);
        EXPECT_NEAR(real_at(document, "x"), cases[i].x, i == 9 ? 1e-3 : 1e-7, cases[i].equation);
        json_decref(document);
    }
}

Test(pieces, bounded_singular_points_end_a_piece_and_have_their_limit)
{
    const struct {
        const char *text, *domain;
        size_t count;
        double at;
        cplx limit;
    } cases[] = {
        {"sin(x)/x", "-1, 2", 2, 0, 1},
        {"sin(x)/x", "0, 0", 1, 0, 1},
        {"sin(x)/x", "-100, 100", 2, 1e-17, 1},
        {"x/(exp(x) - 1)", "-1, 2", 2, 0, 1},
        {"(1 - cos(x))/x^2", "-3, 2", 2, 0, 0.5},
        {"(sin(x) - x + x^3/6)/x^5", "0, 100", 1, 0, 1.0 / 120},
        {"1/x - cot(x)", "0, 1", 1, 0, 0},
        {"sin(pi*x)/(x - 1)", "0, 2", 2, 1, -M_PI},
        {"sin(2x)/sin(x)", "1, 10", 4, M_PI, -2},
        {"x*log(x)", "0, 1", 1, 0, 0},
        {"x^x", "0, 1", 1, 0, 1},
        {"1 + sqrt(x)", "-1, 1", 2, 0, 1},
        {"1 + sqrt(sin(pi*x))", "0, 1", 1, 1, 1},
        {"x^0.1", "0, 1", 1, 0, 0},
        {"asin(x)", "0, 1", 1, 1, M_PI_2},
        {"atan(1/x)", "-1, 1", 2, 0, M_PI_2},
        {"exp(-1/x)", "0, 1", 1, 0, 0},
        {"1/(x^2 + 1e-12)", "-1, 1", 1, 0, 1e12},
        {"1/(x - 0.5 + 1e-9i)", "0, 1", 1, 0.5, -1e9 * I},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_formula(cases[i].text, cases[i].domain);
        cplx got[2];
        double noise[2];
        cr_expect_eq(b.eq->piece_count, cases[i].count, "%s: %zu pieces", cases[i].text, b.eq->piece_count);
        cr_expect(equation_at(b.eq, equation_piece_at(b.eq, cases[i].at), cases[i].at, got, noise), "%s",
                  cases[i].text);
        EXPECT_NEAR(got[0], cases[i].limit,
                    smaller(1e-11 * (1 + cabs(got[0])), noise[0] + 1e-15 * cabs(got[0]) + 1e-30),
                    cases[i].text);
        unbind(b);
    }
}

Test(pieces, a_formula_keeps_its_principal_branch_across_a_cut)
{
    const char *domains[] = {"`-4+i`, `-4-i`", "`-4+i`, -4, `-4-i`"};
    for (size_t i = 0; i < COUNT(domains); i++) {
        const bound b = bind_formula("sqrt(x)", domains[i]);
        cplx above[2], below[2];
        cr_assert_eq(b.eq->piece_count, 2);
        cr_assert(equation_at(b.eq, &b.eq->pieces[0], b.eq->pieces[0].to, above, NULL));
        cr_assert(equation_at(b.eq, &b.eq->pieces[1], b.eq->pieces[1].from, below, NULL));
        EXPECT_NEAR(above[0], 2 * I, 1e-15, "above");
        EXPECT_NEAR(below[0], -2 * I, 1e-15, "below");
        unbind(b);
    }
}

Test(pieces, a_complex_path_takes_no_real_switch)
{
    expect_refusal("{`equation`: `y' + abs(x)*y`, `domain`: [0, `i`]}", "invalid_job", "complex path",
                   "/equation", 5);
    const bound b = bind_formula("abs(-2)*piecewise(1 < 2, x, abs(x))", "0, `i`, `i`, `1+i`");
    double along;
    cr_expect_eq(b.eq->piece_count, 2);
    cr_expect(equation_locate(b.eq, 0.5 + I, &along) && along == 1.5 && !equation_locate(b.eq, 0.5, &along));
    EXPECT_NEAR(coefficient_at(b, 0, 1.5), 1 + 2 * I, 0, "a_0");
    unbind(b);
}

Test(pieces, are_shared_unless_the_parameter_moves_them)
{
    const char *job_format =
        "{`equation`: `y'' + %s*y`, `domain`: [0, 4], `sweep`: [{`parameter`: `a`, `values`: [1]}]}";
    const bound fixed = bind_job(job_format, "a*(x < 1)/(1 + x)"), moving = bind_job(job_format, "(x < a)");
    cr_expect_eq(equation_bind(fixed.work, fixed.eq->model, (cplx[]){2}, 0)->pieces, fixed.eq->pieces);
    cr_expect_eq(equation_bind(moving.work, moving.eq->model, (cplx[]){2}, 0)->pieces->to, 2);
    cr_expect_eq(moving.eq->pieces->to, 1);
    unbind(fixed);
    unbind(moving);
}

Test(pieces, a_pole_may_come_and_go_in_a_sweep)
{
    const char *equations[] = {"y'' + (a - 1)/x*y", "y'' + y/(x - a)", "(a - 0.5)*y'' + x*y"};
    for (size_t i = 0; i < COUNT(equations); i++) {
        json_t *document = solved(
            "{`equation`: `%s`, `domain`: [0, 0.9], `sweep`: [{`parameter`: `a`, `values`: [1, 0.5]}]}",
            equations[i]);
        cr_expect_eq(entry_count(document, "results.0.state_matrix"), 4);
        cr_expect_str_eq(text_at(document, "results.1.error.code"), "singular_coefficient");
        json_decref(document);
    }
}

Test(pieces, rebinding_follows_the_eigenvalue)
{
    const struct {
        const char *formula;
        bool affine;
        double at_three;
    } cases[] = {{"(E - x)/2*sin(x)/x", true, 1.25 * sin(0.5) / 0.5},
                 {"E^2", false, 9},
                 {"1/(x + E)", false, 1 / 3.5},
                 {"(4x < E)", false, 1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        bound b = bind_job(
            "{`equation`: `y'' + %s*y`, `domain`: [0, 1], `task`: `eigen`, `conditions`: `periodic`, "
            "`eigen`: {`parameter`: `E`, `near`: 0, `count`: 1}}",
            cases[i].formula);
        cr_expect_eq(b.eq->affine, cases[i].affine, "%s", cases[i].formula);
        b.eq = equation_rebind(b.work, b.eq, 3);
        EXPECT_NEAR(coefficient_at(b, 0, 0.5), cases[i].at_three, 1e-15, cases[i].formula);
        unbind(b);
    }
}
