/* Text that the language reads by itself keeps its meaning, however much it looks like another notation. */
#include "solver/formula/syntax/notation/scan.h"
#include "tests/solver/formula/notation/pasted.h"

Test(own_names, one_scan_clears_ordinary_text)
{
    const char *texts[] = {
        "y'' + k^2*(1 - x^2)*y = sin(2x)",         "y''[x] - 2 x y[x] == 0",
        "d^2y/dx^2 + e^{-x} |x| y = 2.*x",         "diff(y, x, 2) + piecewise(x <= 0.5, 1, max(x, 2))*y",
        "-y'' + V(x) y = E y, y(0) = 0; y(1) = 0", "1.5e-3"};
    for (size_t i = 0; i < COUNT(texts); i++)
        cr_expect(!(notation_marks(&(vocabulary){0}, texts[i]) & MARK_SUSPECT), "%s", texts[i]);
}

Test(own_names, parameters_hide_foreign_names)
{
    const double x = 1.5;
    const struct {
        const char *text;
        double want;
    } cases[] = {
        {"Sin[x] + Abs(x)", 5 * x},
        {"E^x + Pi + exp(I)", pow(4, x) + 5 + exp(6)},
        {"D(x)(2) + D[x]", 21 * x},
        {"k_{x} + ü", 8 * x + 9},
        {"x^{(2)} + (1 + x)^{(3)}", x * x + pow(1 + x, 3)},
        {"log[10](x) + sinc(2.*x)", log(10) * x + sin(2 * x) / (2 * x)},
        {"(x > 1)|(x > 2)|(x > 0)", 0},
        {"(x > 1)*or*(x > 2) + heaviside(0)", 1},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const bound b = bind_job(
            "{`coefficients`: [`%s`, 1], `domain`: [1, 2], `parameters`: {`Sin`: 2, `Abs`: 3, `E`: 4, "
            "`Pi`: 5, `I`: 6, `D`: 7, `k_`: 8, `ü`: 9, `or`: 10}}",
            cases[i].text);
        EXPECT_NEAR(coefficient_at(b, 0, x), cases[i].want, 8 * DBL_EPSILON * (1 + cases[i].want),
                    cases[i].text);
        unbind(b);
    }
}

Test(own_names, so_do_unknowns)
{
    const char *growth[] = {"Pi' = Pi",    "(2 Pi)' = 2 Pi",  "diff(Abs(x), x) = Abs(x)",
                            "dPi/dx = Pi", "I'[x] == I[x]",   "E'(x) = E(x)",
                            "ü' = ü",      "Max(x)' = Max(x)"};
    for (size_t i = 0; i < COUNT(growth); i++) {
        json_t *result =
            solved("{`equation`: `%s`, `domain`: [0, 1], `initial`: [1], `samples`: [1]}", growth[i]);
        EXPECT_NEAR(entry(result, "samples.y", 0), M_E, 1e-14, growth[i]);
        json_decref(result);
    }
    const char *rotation[] = {"`u' = Pi`, `Pi' = -u`", "`u' = ü`, `ü' = -u`",
                              "`u'(x) = real(x)`, `real'(x) = -u(x)`"};
    for (size_t i = 0; i < COUNT(rotation); i++) {
        json_t *result =
            solved("{`equations`: [%s], `domain`: [0, 1], `initial`: [0, 1], `samples`: [1]}", rotation[i]);
        cr_expect_leq(distance_from(result, "samples.y", (cplx[]){sin(1), cos(1)}, 2), 1e-14, "%s",
                      rotation[i]);
        json_decref(result);
    }
}
