/* Jobs that hold the special functions, against closed forms. */
#include "tests/solver/bound.h"

static void expect_answer(json_t *document, const char *path, cplx want, const char *what)
{
    cr_expect_eq(json_array_size(field(document, "warnings")), 0, "%s", what);
    EXPECT_NEAR(entry(document, path, 0), want, 10 * real_at(document, "error_estimate") * cabs(want), what);
    json_decref(document);
}

Test(special_jobs, integrals_pass_poles_cuts_pulses_and_open_ends)
{
    const struct {
        const char *integrand, *from, *to;
        cplx want;
    } cases[] = {
        {"erfc(x)", "0", "inf", M_2_SQRTPI / 2},
        {"erfc(x - 30) + erfc(-x) - 2", "0", "inf", 60 - M_2_SQRTPI / 2},
        {"(exp(x^2) erfc(x))'", "0", "40", (double)(expl(1600) * erfcl(40) - 1)},
        {"erfc(1e10 (x - 0.3)^2)", "0", "100", M_2_SQRTPI * tgamma(0.75) / 1e5},
        {"1/gamma(x)", "0", "inf", 2.8077702420285194}, /* the Fransén-Robinson constant */
        {"x gamma(x)/gamma(x + 1)", "-2.5", "1", 3.5},
        {"gamma(x + 1)/gamma(x)", "150", "400", (400 * 400 - 150 * 150) / 2.0},
        {"gamma(x) gamma(1 - x)", "1/2", "1/2 + i", I * atan(sinh(M_PI))},
        {"besselj(1, x)", "0", "300", 1 - j0(300)},
        {"besselj(-3, x)/x^2", "0", "5", jn(2, 5) / 25 - 1.0 / 8},
        {"besselj(0, x) exp(-x)", "0", "inf", M_SQRT1_2},
        {"besselj(1, i x)/besselj(0, i x)", "0", "2000",
         I * (2000 - log(4000 * M_PI) / 2 + log1p((1 + (9 + 75 / 16e3) / 32e3) / 16e3))},
        {"abs(besselj(1, x))", "-3", "3", 2 - 2 * j0(3)},
        {"x^2 bessely(1, x)", "0", "2", 4 * yn(2, 2) + 4 / M_PI},
        {"bessely(0, x) exp(-x)", "0", "inf", -M_SQRT2 * asinh(1) / M_PI},
        {"x bessely(0, x)", "-1", "2", 2 * y1(2) - CMPLX(y1(1), 2 * j1(1))},
        {"cbrt(x) + 1/cbrt(x)", "-1", "8", 11.25 + 4.5},
        {"x^3/expm1(x)", "0", "inf", pow(M_PI, 4) / 15},
        {"log1p(x)/x", "-1", "1", M_PI * M_PI / 4},
        {"log1p(exp(-x))", "0", "inf", M_PI * M_PI / 12},
        {"1e9 im(1.45 + 1e-9i)", "0", "1", 1},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        expect_answer(solved("{`equation`: `y' = %s`, `domain`: [`%s`, `%s`], `conditions`: [`y(%s) = 0`], "
                             "`samples`: [`%s`]}",
                             cases[i].integrand, cases[i].from, cases[i].to, cases[i].from, cases[i].to),
                      "samples.y", cases[i].want, cases[i].integrand);
}

/* The rounding of an argument is magnified in a quotient of huge numbers, unless both share it. */
Test(special_jobs, the_estimate_holds_where_the_parts_of_a_formula_overflow)
{
    const struct {
        const char *integrand;
        double want, most;
    } cases[] = {{"gamma(x + 1.1)/gamma(x + 0.1)/(x + 0.1)", 1, 1e-8},
                 {"exp(x + 0.1)/exp(x)", exp(0.1), 1e-9},
                 {"exp(x/0.3)/cosh(x/0.3)", 2, 1e-12}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *document =
            solved("{`equation`: `y' = %s`, `domain`: [1e5, 2e5], `initial`: [0], `samples`: [2e5]}",
                   cases[i].integrand);
        const double error = real_at(document, "error_estimate");
        cr_expect_leq(error, cases[i].most, "%s", cases[i].integrand);
        EXPECT_NEAR(entry(document, "samples.y", 0) / 1e5, cases[i].want, 10 * error, cases[i].integrand);
        json_decref(document);
    }
}

/* The first potential is Hulthén's. The others are a radial oscillator's, disguised by an identity. */
Test(special_jobs, potentials_have_their_ground_states_between_a_singular_end_and_an_infinite_one)
{
    const struct {
        const char *potential;
        double want;
    } cases[] = {
        {"-4/expm1(x)", -2.25},
        {"x^2 - 2 gamma(x)/gamma(x + 1)/x + 4/x^2", 5},
        {"x^2 + erfc(x) + erfc(-x)", 5},
        {"x^2 + exp(-x) (besselj(1, x) bessely(0, x) - besselj(0, x) bessely(1, x) - 2/(pi x))", 3},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        expect_answer(
            solved("{`equation`: `-y'' + (%s) y = E y`, `domain`: [0, `inf`], `conditions`: [`y(0) = 0`], "
                   "`eigen`: {`parameter`: `E`, `count`: 1}}",
                   cases[i].potential),
            "eigenvalues", cases[i].want, cases[i].potential);
}

/* The eigenvalues are where the factor of y is 1. J of even order hides the sign of a root. */
Test(special_jobs, the_eigenvalue_may_stand_in_them)
{
    const struct {
        const char *factor, *range;
        double want;
    } cases[] = {{"gamma(E)/2", "1.5, 4", 3},
                 {"expm1(E)", "-3, 1", M_LN2},
                 {"log1p(E)", "0, 9", M_E - 1},
                 {"cbrt(E)/2", "-3, 20", 8},
                 {"erfc(E - 1)", "-5, 5", 1},
                 {"besselj(0, sqrt(E))/besselj(0, 1)", "-3, 5", 1},
                 {"bessely(1, E)/bessely(1, 3)", "1, 3.5", 3}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *document =
            solved("{`equation`: `-y'' = (%s) y`, `domain`: [0, `pi`], `conditions`: `dirichlet`, "
                   "`eigen`: {`parameter`: `E`, `range`: [%s]}}",
                   cases[i].factor, cases[i].range);
        cr_expect_eq(entry_count(document, "eigenvalues"), 1, "%s", cases[i].factor);
        expect_answer(document, "eigenvalues", cases[i].want, cases[i].factor);
    }
}

Test(special_jobs, an_order_and_a_complex_constant_may_be_swept)
{
    json_t *document =
        solved("{`equation`: `y' = besselj(n, x)' + im(i n)`, `domain`: [0, 2], `initial`: [0], "
               "`samples`: [2], `sweep`: [{`parameter`: `n`, `values`: [0, -3, 1.5]}]}");
    EXPECT_NEAR(entry(document, "results.0.samples.y", 0), j0(2) - 1, 1e-14, "order 0");
    EXPECT_NEAR(entry(document, "results.1.samples.y", 0), jn(-3, 2) - 6, 1e-14, "order -3");
    cr_expect(strstr(text_at(document, "results.2.error.detail"), "whole number"));
    json_decref(document);
}

Test(special_jobs, latex_shows_them_as_on_paper)
{
    const char *cases[][2] = {
        {"x*3! + (x + 1)!", "x \\cdot 3! + \\left(x + 1\\right)!"},
        {"30° + radians(x)", "30^\\circ  + \\operatorname{radians}{\\left(x\\right)}"},
        {"pow(x + 1, 2)^3", "\\left(\\left(x + 1\\right)^{2}\\right)^{3}"},
        {"cbrt(x) + conj(i)", "\\sqrt[3]{x} + \\overline{i}"},
        {"besselj(1 + 1, x) + gamma(x)", "J_{1 + 1}{\\left(x\\right)} + {\\Gamma}{\\left(x\\right)}"},
        {"log(x, 3)", "\\operatorname{log}_{3}{\\left(x\\right)}"},
        {"ω₁₀ + eps_0", "\\omega _{10} + \\varepsilon _{0}"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *document =
            solved("{`equation`: `y' = %s`, `parameters`: {`ω₁₀`: 1, `eps_0`: 1}, `domain`: [1, 2], "
                   "`outputs`: [`latex`]}",
                   cases[i][0]);
        cr_expect_str_eq(text_at(document, "latex") + strlen("y' = "), cases[i][1], "%s",
                         text_at(document, "latex"));
        json_decref(document);
    }
}
