/* The output `singularities`: places and types of turning points, against known zeros. */
#include "tests/solver/paper/expect.h"
#include "tests/support/random.h"

#include <stdio.h>
#include <string.h>

static json_t *singularities_of(const char *equation, const char *domain)
{
    return solved("{`equation`: `%s`, `domain`: [%s], `outputs`: [`singularities`]}", equation, domain);
}

/* `types` has a letter for each, with o for other. */
static void expect_list(const json_t *r, const char *what, const char *types, const double *x,
                        double tolerance)
{
    const json_t *list = field(r, "singularities");
    cr_assert_eq(json_array_size(list), strlen(types), "%s: %zu found", what, json_array_size(list));
    for (size_t i = 0; types[i]; i++) {
        const json_t *item = json_array_get(list, i);
        cr_assert_eq(text_at(item, "type")[0], types[i], "%s: type %zu is %s", what, i,
                     text_at(item, "type"));
        cr_assert_leq(fabs(real_at(item, "x") - x[i]), tolerance, "%s: %.17g", what, real_at(item, "x"));
    }
}

Test(singularities, none_is_missed_or_made_up)
{
    const double pulse = sqrt(log(2)) * 1e-6;
    const struct {
        const char *equation, *domain, *types;
        double x[4], tolerance;
    } cases[] = {
        {"y'' + (4 - x^2) y", "-3, 3.3", "AB", {-2, 2}, 1e-14},
        {"y'' + (4 - x^2) y", "3.3, -3", "AB", {-2, 2}, 1e-14},
        {"y'' + 2 x y' + y", "-3, 3", "AB", {-1, 1}, 1e-14},
        {"y'' + (x - 1) (x - 1 - 1e-11) y", "-3, 3.3", "BA", {1, 1 + 1e-11}, 1e-14},
        {"y'' + x (x - 1e-9) (x + 1e-9) y", "-3, 3.3", "ABA", {-1e-9, 0, 1e-9}, 1e-20},
        {"y'' + (x - 2)^2 y", "-3, 3.3", "C", {2}, 1e-12},
        {"y'' - x^4 y", "-3, 3.3", "C", {0}, 1e-12},
        {"y'' + (x - 0.1)^3 y", "-3, 3.3", "A", {0.1}, 1e-12},
        {"y'' + (1 + cos(x)) y", "0, 10", "CC", {M_PI, 3 * M_PI}, 1e-12},
        {"y'' + (x^2 + 1e-20) y", "-3, 3.3", "", {0}, 0},
        {"y'' + (1 + 1e-12 + cos(x)) y", "0, 10", "", {0}, 0},
        {"y'' + x (1 - x) y", "0, 1", "AB", {0, 1}, 0},
        {"y'' + x^2 cos(x) y", "0, `pi/2`", "CB", {0, M_PI_2}, 0},
        {"y'' + sqrt(x) y", "0, 1", "A", {0}, 0},
        {"y'' + abs(x - 0.3) y", "0, 1", "C", {0.3}, 1e-15},
        {"y'' + (1 - 2 exp(-1e12 (x - 0.3)^2)) y", "0, 1", "BA", {0.3 - pulse, 0.3 + pulse}, 1e-15},
        {"y'' + exp(-x^2) y", "-20, 20", "", {0}, 0},
        {"y'' + (exp(x) - 1)/x*y", "-1, 1", "", {0}, 0},
        {"y'' + piecewise(x < 1, 4, x < 2, -1, x < 3, -2, 5) y", "0, 4", "BA", {1, 3}, 0},
        {"y'' + (1 + 2i) (x - 0.7) y", "0, 1", "o", {0.7}, 1e-15},
        {"y'' + (x - 0.7) (x - i) y", "0, 1", "o", {0.7}, 1e-15},
        {"y'' + i (x - 0.7)^2 y", "0, 1", "o", {0.7}, 1e-12},
        {"y'' + (x - 0.7 + 1e-12 i) y", "0, 1", "", {0}, 0},
        {"y''' - 3 y' + 2 x y", "-3, 3.3", "oo", {-1, 1}, 1e-13},
        {"y'''' + (x - 0.5) y", "0, 2", "o", {0.5}, 1e-13},
        {"y'''' + (4 + x) y'' + 4 x y", "1, 7", "o", {4}, 1e-6},
        {"diff(y, 16) + (x - 0.5) y", "0, 2", "o", {0.5}, 1e-13},
        {"y' + x y", "-1, 1", "", {0}, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        json_t *r = singularities_of(cases[i].equation, cases[i].domain);
        expect_list(r, cases[i].equation, cases[i].types, cases[i].x, cases[i].tolerance);
        cr_assert_not(has_warning(r, "entirely_degenerate"), "%s", cases[i].equation);
        cr_assert_leq(real_at(r, "error_estimate"), larger(cases[i].tolerance, 1e-13), "%s",
                      cases[i].equation);
        json_decref(r);
    }
}

/* Written out, (x - 1)^4 is lost in rounding within 1e-4 of its zero. */
Test(singularities, an_uncertain_place_shows_in_the_error_estimate)
{
    json_t *r = singularities_of("y'' + (x^4 - 4 x^3 + 6 x^2 - 4 x + 1) y", "0, 3");
    expect_list(r, "quartic", "C", (double[]){1}, 10 * real_at(r, "error_estimate"));
    cr_assert_leq(real_at(r, "error_estimate"), 1e-3);
    json_decref(r);
}

Test(singularities, of_fast_coefficients)
{
    enum { COUNT = 318 };
    char alternating[COUNT + 1] = "", touching[COUNT + 1] = "";
    double x[COUNT];
    for (int i = 0; i < COUNT; i++) {
        x[i] = (i + 0.5) * M_PI / 1000;
        alternating[i] = "BA"[i % 2];
        touching[i] = 'C';
    }
    json_t *r = singularities_of("y'' + cos(1000 x) y", "0, 1");
    expect_list(r, "crossing", alternating, x, 1e-14);
    json_decref(r);
    r = singularities_of("y'' + cos(1000 x)^2 y", "0, 1");
    expect_list(r, "touching", touching, x, 1e-12);
    json_decref(r);
}

Test(singularities, of_random_polynomials_with_clustered_and_multiple_zeros)
{
    unsigned short rng[3] = {3007};
    for (int trial = 0; trial < 60; trial++) {
        char equation[256] = "y'' + y", types[5] = "";
        double x[4], place = 1;
        int sign = 1;
        for (int i = 3; i >= 0; i--) {
            const int power = 1 + (int)uniform(rng, 0, 2.5);
            x[i] = place -= 0.4 * pow(10, uniform(rng, -9, 0));
            (void)sprintf(equation + strlen(equation), "*(x - %.17g)^%d", x[i], power);
            types[i] = (char)(power == 2 ? 'C' : sign > 0 ? 'A' : 'B');
            sign *= power == 2 ? 1 : -1;
        }
        json_t *r = singularities_of(equation, "-1, 1.1");
        expect_list(r, equation, types, x, 1e-12);
        json_decref(r);
    }
}

Test(singularities, in_repeated_layers)
{
    json_t *r = solved(
        "{`equation`: `y'' + a(x) y`, `outputs`: [`singularities`], `functions`: {`a`: {`layers`:"
        "[{`repeat`: 3, `layers`: [{`thickness`: 1, `value`: 4}, {`thickness`: 0.5, `value`: -1}]}]}}}");
    expect_list(r, "layers", "BABAB", (double[]){1, 1.5, 2.5, 3, 4}, 0);
    json_decref(r);
}

Test(singularities, on_a_complex_path)
{
    json_t *r = singularities_of("y'' + (x^2 + 1) y", "0, 1, `-1 + 2i`");
    expect_list(r, "path", "o", (double[]){0}, 1e-14);
    cr_assert_leq(fabs(real_at(r, "singularities.0.x_im") - 1), 1e-14);
    json_decref(r);
}

Test(singularities, an_entirely_degenerate_stretch_is_named)
{
    static const char *const equations[] = {"y''", "y'' + 2 x y' + x^2 y", "y''' + x y''",
                                            "y''' + 3 x y'' + 3 x^2 y' + x^3 y"};
    for (size_t i = 0; i < sizeof equations / sizeof *equations; i++) {
        json_t *r = singularities_of(equations[i], "1, 2");
        expect_list(r, equations[i], i < 2 ? "CC" : "oo", (double[]){1, 2}, 0);
        cr_assert(has_warning(r, "entirely_degenerate"));
        json_decref(r);
    }
    json_t *r = singularities_of("y'' + piecewise(x < 1, -1, x < 1.01, 0, 1) y", "0, 2");
    expect_list(r, "a layer", "AA", (double[]){1, 1.01}, 0);
    cr_assert(has_warning(r, "entirely_degenerate"));
    json_decref(r);
}
