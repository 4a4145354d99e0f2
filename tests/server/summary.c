/* The text of a summary: numbers to the digits that their error leaves, and LaTeX made plain. */
#include "server/base/text.h"
#include "server/cli/summary/numbers.h"
#include "server/cli/summary/plain.h"

#include <criterion/criterion.h>

Test(summary, a_number_keeps_the_digits_that_its_error_leaves)
{
    const struct {
        const char *json;
        double error;
        const char *text;
    } cases[] = {
        {"3.14159265358979", 0, "3.14159265359"},
        {"3.14159265358979", 3e-5, "3.1416"},
        {"0.99999999999999", 1e-13, "1"},
        {"-31415.9", 70, "-3.14e+04"},
        {"0.00123456", 2e-6, "0.00123"},
        {"1.234e-16", 1e-15, "~1.2e-16"},
        {"0", 1, "0"},
        {"null", 1, "none"},
        {"false", 1, "no"},
        {"{\"re\": 1.23456, \"im\": -0.0456}", 5e-4, "1.235 - 0.046i"},
        {"{\"re\": 1e-17, \"im\": -2}", 1e-15, "-2i"},
        {"{\"re\": 2, \"im\": 1e-17}", 1e-15, "2"},
        {"{\"re\": null, \"scaled\": {\"re\": 1.5, \"im\": 0.25, \"exp10\": 434}}", 0,
         "1.5e+434 + 2.5e+433i"},
        {"{\"re\": 2.5, \"scaled\": {\"re\": 2.5, \"im\": 0, \"exp10\": 1}}", 0, "25"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *field = json_loads(cases[i].json, JSON_DECODE_ANY, NULL);
        const cell written = numbers_text(numbers_of(field), log10(cases[i].error));
        cr_expect_str_eq(written.text, cases[i].text, "%s gave %s", cases[i].json, written.text);
        json_decref(field);
    }
}

Test(summary, plain_text_keeps_the_grouping_of_latex)
{
    const char *const cases[][2] = {
        {"\\frac{1}{2}\\,y''", "(1/2) y''"},
        {"1\\cdot 10^{-14}\\,\\theta  + 2 \\cdot 10^{3}", "1e-14 θ + 2 * 10^3"},
        {"\\sqrt[3]{x}\\,\\overline{a}\\,30^\\circ ", "cbrt(x) conj(a) 30 degrees"},
        {"\\frac{-1}{2}\\,y + \\frac{-1 + x}{2}", "(-1/2) y + (-1 + x)/2"},
        {"\\frac{a + b}{2\\,m} - \\frac{l\\,\\left(l + 1\\right)}{r^{2}}", "(a + b)/(2 m) - l (l + 1)/r^2"},
        {"e^{-x^{2}}\\,\\omega _{0}^{2}", "e^(-x^2) omega_0^2"},
        {"\\sqrt{x}\\,\\operatorname{cos}{\\left(\\omega \\,t\\right)}", "sqrt(x) cos(omega t)"},
        {"\\begin{gathered}u' = v \\\\ v' = y^{(5)}\\end{gathered}", "u' = v; v' = y^(5)"},
        {"\\begin{cases}1 & x \\le 0 \\\\ 2 & \\text{otherwise}\\end{cases}", "{1 if x <= 0; 2 otherwise}"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        buffer plain = {0};
        put_plain(&plain, cases[i][0], "θ");
        put_char(&plain, '\0');
        cr_expect_str_eq(plain.bytes, cases[i][1], "%s gave %s", cases[i][0], plain.bytes);
        buffer_free(&plain);
    }
}
