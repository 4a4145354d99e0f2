/* What formulas mean, and what is said of those that mean nothing. */
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Test(language, formulas_have_their_value_on_paper)
{
    const double x = 0.7;
    const struct {
        const char *text;
        cplx want;
    } cases[] = {
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2**-x", pow(2, -x)},
        {"1 - x - 1", -x},
        {"8/4/2", 1},
        {"x(1-x)(2+x)", x * (1 - x) * (2 + x)},
        {"x^2 x", x * x * x},
        {"e^(2)x", M_E * M_E * x},
        {"2e-1x + 2e-x", 0.2 * x + 2 * M_E - x},
        {"1.5E+2 + .5 + 3.", 153.5},
        {"0.1234567890123456789012 + 1e−3", 0.1234567890123456789012 + 1e-3},
        {"1/2i + 3j + i*j", 2.5 * I - 1},
        {"2πx² − x⁻¹ × 3 ÷ 2", 2 * M_PI * x * x - 1.5 / x},
        {"2\u00a0x·x", 2 * x * x},
        {"e^{-x} [1 + x]", exp(-x) * (1 + x)},
        {"sin^2(x) + cos²(x)", 1},
        {"½𝑥² ＋ √x — ℯ^(2𝜋ⅈ)\u200e", x * x / 2 + sqrt(x) - 1},
        {"sgn(x) + heaviside(x) + arsinh(x) + arcosh(2) + arccos(x)", 2 + asinh(x) + acosh(2) + acos(x)},
        {"x^x + (x^2)^3 + diff(x^3, x, x)", pow(x, x) + pow(x, 6) + 6 * x},
        {"|x - 1| + 2|x|", 0.3 + 2 * x},
        {"√(x) + sqrt(-4) + (-4)^0.5", sqrt(x) + 4 * I},
        {"log(-x) + ln(x) + log10(x) + log2(x)", 2 * log(x) + M_PI * I + log10(x) + log2(x)},
        {"floor(log10(1000))", 3},
        {"(-x)^3 + (-x)^21", -pow(x, 3) - pow(x, 21)},
        {"sec(x) + csc(x) + cot(x)", 1 / cos(x) + 1 / sin(x) + 1 / tan(x)},
        {"sech(x) + csch(x) + coth(x)", 1 / cosh(x) + 1 / sinh(x) + 1 / tanh(x)},
        {"arcsin(x) + acos(x) + acot(x)", M_PI_2 + atan(1 / x)},
        {"asec(x) + acsc(x) + asech(x) + acsch(x)", M_PI_2 + acosh(1 / x) + asinh(1 / x)},
        {"sinc(x) + sinc(0) + erf(x)", sin(x) / x + 1 + erf(x)},
        {"abs(3 + 4i) + sign(-x) + step(x) + step(0) + sign(0)", 6},
        {"floor(-x) + ceil(x) + mod(-x, 2)", 2 - x},
        {"min(x, 1, 0.9) + max(x, 0.1, 0.8)", x + 0.8},
        {"(0 < x < 0.5) + 2(0.5 ≤ x <= 1) + 4(x != 3) + 8(2 == 2)", 14},
        {"piecewise(x < 0.6, 1, x < 0.8, 2, 3)", 2},
        {"(x^3)'' + diff(sin(x), x) + d/dx(x^2)", 8 * x + cos(x)},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_formula(cases[i].text, "0.5, 0.9");
        EXPECT_NEAR(coefficient_at(b, 0, x), cases[i].want, 8 * DBL_EPSILON * (1 + cabs(cases[i].want)),
                    cases[i].text);
        unbind(b);
    }
}

Test(language, every_spelling_gives_one_equation)
{
    const char *spellings[] = {
        "y''' + x*y' + 2*y = sin(x)",
        "y‴ + x y′ + 2y − sin(x)",
        "y^(3)(x) + x*y'(x) == sin(x) - 2 y(x)",
        "diff(u, 3) + x diff(u) + 2u = sin(x)",
        "diff(y, x, three) + diff(x*y, 1) + y = sin(x)",
        "d^3y/dx^3 + x dy/dx + 2y = sin(x)",
        "d³ψ/dx³ + d/dx(x ψ) + ψ = sin(x)",
        "(y″ + x*y + cos(x))’ + y = 0",
        "-(y'')'/three - x/3*y' = (2*y - sin(x))/3",
        "𝑦⁽³⁾ + 𝑥 𝑦′ + 2𝑦 = sin\u2061(𝑥)",
        "δ''' + x*δ' + 2δ = sin(x)",
        "i''' + x*i' + 2*i = sin(x)",
        "y' ' ' + f(x)*y' + 2*f'(x)*y = piecewise(x < 5, sin(x), y)",
    };
    for (size_t i = 0; i < COUNT(spellings); i++) {
        const bound b = bind_job(
            "{`equation`: `%s`, `domain`: [0, 1], `parameters`: {`three`: 3}, `functions`: {`f`: `x`}}",
            spellings[i]);
        const double want[] = {2, 0.4, 0, sin(0.4)};
        cr_assert_eq(b.eq->order, 3, "%s", spellings[i]);
        for (int m = 0; m <= 3; m++)
            EXPECT_NEAR(coefficient_at(b, m, 0.4), want[m], 1e-15, spellings[i]);
        unbind(b);
    }
}

Test(language, definitions_use_each_other_in_any_order)
{
    const bound b = bind_job(
        "{`equation`: `y' + (f(2t) + e + ω + omega + step)*y`, `variable`: `t`, `domain`: [0, `g(1)`],"
        "`parameters`: {`e`: `a + 1`, `a`: `g(3)`, `ω`: 100, `omega`: 1000, `step`: `step(1)`},"
        "`functions`: {`f`: `g(t + 1)*e`, `g`: `t^2`}}");
    EXPECT_NEAR(coefficient_at(b, 0, 0.5), 4 * 10 + 10 + 1101, 1e-12, "a_0");
    unbind(b);
}

Test(language, mistakes_are_named_and_placed)
{
    const struct {
        const char *equation, *code, *words;
        int position;
    } cases[] = {
        {"y'' + 1/2x*y", "invalid_job", "divisor", 9},
        {"y'' + 1/2 x*y", "invalid_job", "divisor", 10},
        {"y'' + e^2x*y", "invalid_job", "exponent", 9},
        {"y″ + 1,5*y", "invalid_job", "decimal comma", 6},
        {"y'' + sin(0,5*x)*y", "invalid_job", "decimal comma", 11},
        {"y'' + 4i^2*y", "invalid_job", "ambiguous", 8},
        {"y'' + √2x*y", "invalid_job", "under the root", 8},
        {"𝑦″ + 𝑞*𝑦", "invalid_job", "`q`", 5},
        {"y'' + [x)*y", "invalid_job", "match", 8},
        {"y'' + x2*y", "invalid_job", "x^2", 6},
        {"y'' + V(x)*y", "invalid_job", "`functions`", 6},
        {"y'' + sin^-1(x)", "invalid_job", "asin", 9},
        {"k'' + k = 0", "invalid_job", "parameter", 0},
        {"y'' + z' = 0", "invalid_job", "one unknown", 6},
        {"y'' + (x*y = 0", "invalid_job", "not closed", 6},
        {"y'' + x)*y", "invalid_job", "closes nothing", 7},
        {"y'' + ", "invalid_job", "ends", 6},
        {"y'' = y = 0", "invalid_job", "second", 8},
        {"y'' + 1 000*y", "invalid_job", "operator is missing", 8},
        {"y'' + 1e999*y", "invalid_job", "too large", 6},
        {"y'' + y(1 - x)", "invalid_job", "y*(...)", 8},
        {"y'' + mod(x)*y", "invalid_job", "two arguments", 6},
        {"y'' + diff(y, 1.5)", "invalid_job", "whole number", 14},
        {"y + y = 0", "invalid_job", "shell", -1},
        {"y'' + (i*x > 0)*y", "invalid_job", "real argument", 11},
        {"y'' + sin(delta(x))", "invalid_job", "delta", 10},
        {"y'' + y*y'", "nonlinear_equation", "both factors", 7},
        {"y'' + 1/y", "nonlinear_equation", "divisor", 8},
        {"y'' + y^(2)", "nonlinear_equation", "diff(y, n)", 7},
        {"y'' + (y > 0)", "nonlinear_equation", "comparison", 7},
        {"y'' + 2^y", "nonlinear_equation", "exponent", 8},
        {"diff(diff(x*y, 9), 8)", "limit_exceeded", "order", -1},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        (void)snprintf(
            text, sizeof text,
            "{`equation`: `%s`, `domain`: [1, 2], `parameters`: {`k`: 1, `ω`: 2}, `functions`: {`f`: `x`}}",
            cases[i].equation);
        expect_refusal(text, cases[i].code, cases[i].words, "/equation", cases[i].position);
    }
}

Test(language, mistakes_outside_the_equation_point_to_their_field)
{
    const struct {
        const char *fields, *words, *pointer;
        int position;
    } cases[] = {
        {"`parameters`: {`a`: `2*x`}", "constant", "/parameters/a", 2},
        {"`parameters`: {`a`: `1 + 1/b`, `b`: 0}", "zero", "/parameters/a", 5},
        {"`parameters`: {`a`: `exp(1000)`}", "too large", "/parameters/a", 0},
        {"`parameters`: {`a`: `1,5`}", "decimal comma", "/parameters/a", 1},
        {"`parameters`: {`a`: `a + 1`}", "itself", "/parameters/a", 0},
        {"`parameters`: {`a`: `f(1)`}, `functions`: {`f`: `a*x`}", "circular", "/functions/f", 0},
        {"`parameters`: {`2a`: 1}", "cannot be a name", "/parameters/2a", -1},
        {"`parameters`: {`x`: 1}", "the variable", "/parameters/x", -1},
        {"`parameters`: {`a`: 1}, `functions`: {`a`: `x`}", "twice", "/functions/a", -1},
        {"`parameters`: {`j`: 2, `a`: `2j`}", "imaginary", "/parameters/a", 0},
        {"`functions`: {`f`: `x*y`}", "unknown", "/functions/f", 2},
        {"`initial`: [1, `w`]", "`w`", "/initial/1", 0},
        {"`initial`: [1, 2, 3]", "2 initial values", "/initial", -1},
        {"`conditions`: [`y(0) = 0`, `y = 1`]", "which point", "/conditions/1", 0},
        {"`conditions`: [`y(0) = 0`, `y''(1) = 1`]", "below", "/conditions/1", 0},
        {"`conditions`: [`y(0) = 0`, `1 + y(3) = 1`]", "outside", "/conditions/1", 4},
        {"`conditions`: [`y(0) = 0`, `0*y(1) = 1`]", "nothing", "/conditions/1", -1},
        {"`sweep`: [{`parameter`: `a`, `values`: [1]}], `parameters`: {`b`: `a`}", "does not use",
         "/sweep/0/parameter", -1},
        {"`task`: `eigen`, `conditions`: `periodic`, `eigen`: {`parameter`: `E`, `count`: 1}", "depend",
         "/eigen/parameter", -1},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        (void)snprintf(text, sizeof text, "{`equation`: `y'' + y = 0`, `domain`: [0, 1], %s}",
                       cases[i].fields);
        expect_refusal(text, "invalid_job", cases[i].words, cases[i].pointer, cases[i].position);
    }
}

Test(language, conditions_are_linear_forms)
{
    const bound b =
        bind_job("{`equation`: `u'' = u`, `domain`: [2, 0], `parameters`: {`a`: 3}, `conditions`: "
                 "[`-(u'(1) - a*u(0))/2 + 1 = 2i + u(0)`, `diff(u, 1)(2) = 5`]}");
    const condition *c = equation_conditions(b.work, b.eq);
    cr_assert(c && c[0].term_count == 2 && c[1].term_count == 1);
    for (const condition_term *t = c[0].terms; t < c[0].terms + 2; t++) {
        cr_expect_eq(t->along, t->derivative ? -1 : 0);
        EXPECT_NEAR(t->weight, t->derivative ? -0.5 : 0.5, 0, "weight");
    }
    EXPECT_NEAR(c[0].value, 2 * I - 1, 0, "value");
    cr_expect(c[1].terms->derivative == 1 && c[1].terms->along == -2 && c[1].value == 5);
    unbind(b);
}

Test(language, latex_shows_how_the_equation_was_read)
{
    const char *cases[][2] = {
        {"`equation`: `y'' + 2x/(1+x)*y`", "y'' + \\frac{2\\,x}{1 + x}\\,y = 0"},
        {"`equation`: `y' = x^2*(1 + x)/2/3*x*(y)`",
         "y' = \\frac{x^{2}\\,\\left(1 + x\\right)}{2 \\cdot 3}\\,x \\cdot \\left(y\\right)"},
        {"`equation`: `diff(ψ, 5) = -ω_0^2 sqrt(x) ψ`, `parameters`: {`ω_0`: 1}",
         "\\psi ^{(5)} = -\\omega _{0}^{2}\\,\\sqrt{x}\\,\\psi "},
        {"`coefficients`: [`1 + x`, 0, 1], `forcing`: `1e-3`",
         "y'' + \\left(1 + x\\right)\\,y = 1\\cdot 10^{-3}"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_job("{%s, `domain`: [1, 2]}", cases[i][0]);
        const char *latex = model_latex(b.work, b.eq->model);
        cr_expect_str_eq(latex, cases[i][1], "%s", latex);
        unbind(b);
    }
}

/* `count` items; each is the format with its index and the one before. */
static char *series(const char *format, int count)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (int i = 1; i <= count; i++)
        (void)fprintf(stream, format, i, i - 1, i - 1);
    cr_assert_eq(fclose(stream), 0);
    return text;
}

Test(language, long_input_needs_no_deep_stack)
{
    char *sum = series("+x", 32000), *chain = series(", `a%d`: `a%d + 1`", 30000);
    const bound b = bind_job(
        "{`equation`: `((1%s)*y)' = a30000*y`, `domain`: [0, 1], `parameters`: {`a0`: 0%s}}", sum, chain);
    EXPECT_NEAR(coefficient_at(b, 0, 0.5), 2000.0 / 16001, 1e-15, "a_0");
    unbind(b);
    free(sum);
    free(chain);
}

Test(language, formulas_that_explode_are_refused)
{
    char *doubling = series(", `f%d`: `f%d(f%d(x))`", 40);
    json_decref(refused("limit_exceeded",
                        "{`equation`: `y' = f40(x)*y`, `domain`: [0, 1], `functions`: {`f0`: `sin(x)`%s}}",
                        doubling));
    char *signs = series("-", 500);
    json_decref(refused("limit_exceeded", "{`equation`: `y' = %sy`, `domain`: [0, 1]}", signs));
    free(doubling);
    free(signs);
}
