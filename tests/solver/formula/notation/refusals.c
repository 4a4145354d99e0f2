/* What is not translated is refused at its place in the user's text. */
#include "tests/solver/formula/notation/pasted.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The position of the first `part` in a text, in characters. */
static int position_of(const char *text, const char *part)
{
    const char *found = strstr(text, part);
    cr_assert(found, "%s: %s", text, part);
    int position = 0;
    for (; text < found; text++)
        position += (*text & 0xC0) != 0x80;
    return position;
}

typedef struct {
    const char *equation, *at, *words;
} mistake;

static void expect_mistakes(const mistake *cases, size_t count)
{
    for (const mistake *c = cases; c < cases + count; c++) {
        char text[1024];
        (void)snprintf(text, sizeof text, "{`equation`: %.600s, `domain`: [1, 2], " PASTED_NAMES "}",
                       as_json(c->equation).text);
        expect_refusal(text, "invalid_job", c->words, "/equation", position_of(c->equation, c->at));
    }
}

Test(notation_refusals, what_has_two_readings_or_none)
{
    const mistake cases[] = {
        {"y' = \\pm y", "\\pm", "two equations"},
        {"y' = \\foo y", "\\foo", "not known"},
        {"y' = \\lg x", "\\lg", "base"},
        {"y' = 2\\frac{1}{2} y", "\\frac", "mixed number"},
        {"y' = x^23 \\cdot y", "23", "first digit"},
        {"y' = \\frac{1}{} y", "{}", "empty"},
        {"y' = \\frac{1}", "\\frac", "missing"},
        {"y' = \\left( x y", "(", "not closed"},
        {"y' = \\left( x \\right] y", "]", "match"},
        {"y' = \\left( x \\right. \\left. + 1 \\right)", ".", "match"},
        {"y' = x} \\cdot y", "}", "closes nothing"},
        {"y' + $y", "$", "second one"},
        {"y' = \\sin\\frac{\\pi}{4} k", "\\frac", "ambiguous"},
        {"y' = \\cos x \\sqrt{k}", "x ", "ambiguous"},
        {"y' = y \\quad (x > 0)", "(x", "both its ends"},
        {"y' = \\int_1^x e^{s-x} y(s) ds", "x}", "dummy"},
        {"y' = \\int_1^x sy(s) ds", "sy", "between the letters"},
        {"y' = \\int y dx", "\\int", "both limits"},
        {"y' = k^+ x \\,", "+", "raised"},
        {"y' = a_{n+1} y", "_", "subscript"},
        {"y' = \\hat{x+1}", "\\hat", "one name"},
        {"\\frac{m\\,dy}{dx} = y", "\\frac", "fraction of its own"},
        {"y' = \\left(x^2\\right)'|_{x=1}", "'|", "at a point"},
        {"y' = (1 + x)^{(n)} \\, y", "^", "power or a derivative"},
        {"y' = \\left(\\begin{array}{c} 1 \\\\ 2 \\end{array}\\right)", "\\begin", "matrix"},
        {"y' = \\begin{cases} 1 & x < 1.2, x > 1.7 \\\\ 2 & \\text{else} \\end{cases}", ", x", "Join tests"},
        {"y' = \\begin{cases} 1 \\\\ 2 & x > 1 \\end{cases}", "1 ", "Each case"},
        {"y' = Log(2, x) y", "Log", "log(x, base)"},
        {"y'[x] == Gamma[x] y[x]", "Gamma", "Rename"},
        {"y'[x] == \\[Wolf] y[x]", "\\[", "not known"},
        {"D[y[x], x, t] == y[x]", "t]", "one variable"},
        {"NDSolve[y'[x] == y[x], y, x, AccuracyGoal -> 3]", "Acc", "`tolerance`"},
        {"dsolve(diff(y, t) == y, cond)", "cond", "`conditions`"},
        {"y' = np.foo(x)*y", "np", "library"},
        {"y' = y(x).simplify()", "simplify", "method"},
        {"y' = 2*(x > 1) & (x < 2)*y", "&", "brackets round"},
        {"y' = Piecewise((1, True), (2, x > 1))", "True", "never"},
        {"y' = x.^2.^3.*y", ".^", "from the left"},
        {"y' = np.sin(x) % 2", "%", "mod(a, b)"},
    };
    expect_mistakes(cases, COUNT(cases));
}

Test(notation_refusals, forgotten_names_stay_undefined)
{
    const mistake cases[] = {
        {"y'[x] == E y[x]", "E", "`E`"},
        {"y''[x] == (k - E^2) y[x]", "E", "`E`"},
        {"I y''[t] + k y[t] == Sin[t]", "I", "`I`"},
        {"E*I*y(x).diff(x, 4) - 1", "E", "`E`"},
        {"y' = exp(-x/I)*y", "I", "`I`"},
        {"y' = y/(1 + I)", "I", "`I`"},
        {"u' = \\mu u", "\\mu", "`μ`"}, /* and not m u */
        {"y' = Re(1 - x)*y", "Re", "`Re`"},
        {"y' = größe*y", "größe", "`größe`"},
        {"y' = \\mathcal{E} y", "\\mathcal", "`E_cal`"},
        {"\\phi' = \\varphi", "\\varphi", "`varphi`"},
    };
    expect_mistakes(cases, COUNT(cases));
}

Test(notation_refusals, the_parser_points_into_the_text_as_typed)
{
    const mistake cases[] = {
        {"\\frac{\\mathrm{d}^2 y}{\\mathrm{d}x^2} + \\frac{\\omega}{q_{1}} y = 0", "q", "`q_1`"},
        {"\\[Psi]'[x] == Log[q, x] \\[Psi][x]", "q", "`q`"},
        {"θ̈ + ω² ∂θ/∂t = q", "q", "`q`"},
        {"y' = np.where(x > 1, q, 2)*y", "q", "`q`"},
        {"y' = \\sin^{-1} x", "^", "asin"},
        {"\\begin{cases} y' = y \\\\ y(1) = q \\end{cases}", "q", "`q`"},
    };
    expect_mistakes(cases, COUNT(cases));
}

Test(notation_refusals, a_gap_between_cases_has_no_value)
{
    const char *texts[] = {"y' = \\begin{cases} 1 & x < 1.2 \\\\ 2 & x > 1.5 \\end{cases}",
                           "y' = Piecewise((1, x < 1.2), (2, x > 1.5))"};
    for (size_t i = 0; i < COUNT(texts); i++)
        json_decref(refused("singular_coefficient", "{`equation`: %s, `domain`: [1, 2], `initial`: [0]}",
                            as_json(texts[i]).text));
}

/* y' = opening ... opening x closing ... closing, as a string of JSON from malloc. */
static char *nested(const char *opening, const char *closing, int depth)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    (void)fputs("`y' = ", stream);
    for (int k = -depth; k <= depth; k++)
        (void)fputs(k < 0 ? opening : k > 0 ? closing : " x ", stream);
    (void)fputs("`", stream);
    cr_assert_eq(fclose(stream), 0);
    return text;
}

Test(notation_refusals, depth_and_growth_are_bounded)
{
    const struct {
        const char *opening, *closing;
        int depth;
    } cases[] = {{"\\\\sqrt{", "}", 5000}, {"\\\\sqrt", "", 5000}, {"Sin[", "]", 5000},
                 {"", ".diff(x)", 5000},   {"not ", "> 0", 5000},  {"ArcTan[1, ", "]", 40}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *text = nested(cases[i].opening, cases[i].closing, cases[i].depth);
        json_decref(refused("limit_exceeded", "{`equation`: %s, `domain`: [1, 2]}", text));
        free(text);
    }
}
