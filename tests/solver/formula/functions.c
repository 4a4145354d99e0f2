/* Tables and layers. */
#include "tests/solver/bound.h"

#include <stdio.h>
#include <stdlib.h>

static bound bind_function(const char *formula, const char *definition, const char *domain)
{
    return bind_job("{`coefficients`: [`%s`, 1], `functions`: {`f`: %s}, `domain`: %s}", formula, definition,
                    domain);
}

Test(tables, a_spline_reproduces_a_polynomial_of_its_degree)
{
    const struct {
        const char *rows;
        cplx want;
    } cases[] = {
        {"`x`: [0, 3], `values`: [0, 6]", 3.4},
        {"`x`: [0, 1, 3], `values`: [0, 1, 9]", 1.7 * 1.7},
        {"`x`: [0, 1, 2.5, 3], `values`: [0, 1, 15.625, 27]", 1.7 * 1.7 * 1.7},
        {"`x`: [3, 2, `1/2`, 0.25, 0], `values`: [`27i`, `8i`, `i/8`, `i/64`, 0]", 1.7 * 1.7 * 1.7 * I},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char table[256];
        (void)snprintf(table, sizeof table, "{%s, `interpolation`: `cubic`}", cases[i].rows);
        const bound b = bind_function("f(x)", table, "[0, 3]");
        EXPECT_NEAR(coefficient_at(b, 0, 1.7), cases[i].want, 1e-14, table);
        unbind(b);
    }
}

Test(tables, pchip_keeps_monotone_data_monotone)
{
    const bound b = bind_function(
        "f'(x)", "{`x`: [0, 1, 1.1, 3, 4, 9], `values`: [0, 0.1, 5, 5, 6, 6.01], `interpolation`: `pchip`}",
        "[0, 9]");
    for (int k = 0; k <= 900; k++)
        cr_expect_geq(creal(coefficient_at(b, 0, k / 100.0)), -1e-14);
    EXPECT_NEAR(coefficient_at(b, 0, 4), 18 / (11 / 1.0 + 7 / 0.002), 1e-14, "the weighted harmonic mean");
    unbind(b);
}

Test(tables, take_any_real_argument)
{
    const char *table = "{`x`: [0, 0.5, 1], `values`: [0, 2, 3]}";
    const bound folded = bind_function("f(sin(x)^2) + f(1)", table, "[0, 3]");
    cr_expect_eq(folded.eq->piece_count, 3);
    EXPECT_NEAR(folded.eq->pieces[1].to, 3 * M_PI_4, 1e-15, "a row");
    EXPECT_NEAR(coefficient_at(folded, 0, M_PI_2), 6, 1e-15, "at the last row");
    const bound guarded = bind_function("piecewise(x < 2, f(x/2), 7)", table, "[0, 3]");
    EXPECT_NEAR(coefficient_at(guarded, 0, 1.5) + coefficient_at(guarded, 0, 2.5), 9.5, 1e-15, "guarded");
    const bound point = bind_function("f(x)", table, "[1, 1]");
    EXPECT_NEAR(coefficient_at(point, 0, 1), 3, 0, "a domain of length 0");
    unbind(folded);
    unbind(guarded);
    unbind(point);
}

Test(tables, bad_rows_and_layers_are_refused_by_row)
{
    const char *cases[][3] = {
        {"{`x`: [0, 1, 1, 2], `values`: [1, 2, 3, 4]}", "repeated", "/functions/f/x/2"},
        {"{`x`: [0, 2, 1, 3], `values`: [1, 2, 3, 4]}", "out of order", "/functions/f/x/2"},
        {"{`x`: [0, `2i`], `values`: [1, 2]}", "real", "/functions/f/x/1"},
        {"{`x`: [0, 2], `values`: [1, `x`]}", "constant", "/functions/f/values/1"},
        {"{`x`: [0, 1.5], `values`: [1, 2]}", "at 2", "/functions/f"},
        {"{`layers`: [{`repeat`: 2, `layers`: [{`thickness`: `1 - 2`, `value`: 1}]}]}", "negative",
         "/functions/f/layers/0/layers/0/thickness"},
        {"{`layers`: [{`thickness`: 1, `value`: `1/0`}]}", "zero", "/functions/f/layers/0/value"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        (void)snprintf(text, sizeof text,
                       "{`equation`: `y' = f(x)*y`, `domain`: [0, 2], `functions`: {`f`: %s}}", cases[i][0]);
        expect_refusal(text, "invalid_job", cases[i][1], cases[i][2], -1);
    }
}

Test(tables, a_sweep_past_the_rows_fails_at_that_point_alone)
{
    json_t *document = solved(
        "{`equation`: `y' = f(a)*y`, `domain`: [0, 1], `sweep`: [{`parameter`: `a`, `values`: [1, 3]}],"
        "`functions`: {`f`: {`x`: [0, 2], `values`: [0, `4a`]}}}");
    EXPECT_NEAR(entry(document, "results.0.state_matrix", 0), exp(2), 1e-13, "inside");
    cr_expect_str_eq(text_at(document, "results.1.error.pointer"), "/functions/f");
    json_decref(document);
}

#define NESTED                                                                                               \
    "{`start`: -0.3, `layers`: [{`thickness`: 0, `value`: 9}, {`repeat`: 7, `layers`: [{`thickness`: 0.1, "  \
    "`value`: 1},"                                                                                           \
    "{`repeat`: 5, `layers`: [{`thickness`: 0.02, `value`: 2}, {`thickness`: 0, `value`: 9}, {`thickness`: " \
    "0.04, `value`: 3}]}]},"                                                                                 \
    "{`repeat`: 0, `layers`: [{`thickness`: 1, `value`: 9}]}]}"

static double nested_value(double x)
{
    const double within = fmod(x + 0.3, 0.4);
    return x < -0.3 ? 1 : x > 2.5 ? 3 : within < 0.1 ? 1 : fmod(within - 0.1, 0.06) < 0.02 ? 2 : 3;
}

static double total_length(const piece *first, size_t count)
{
    double sum = 0;
    for (const piece *p = first; p < first + count; p += 1 + p->span)
        sum += p->repeat ? p->repeat * total_length(p + 1, p->span) : p->length;
    return sum;
}

Test(layers, groups_cover_any_part_of_the_stack_in_either_direction)
{
    unsigned short rng[3] = {1414, 0, 0};
    for (int trial = 0; trial < 200; trial++) {
        const double start = rint(200 * erand48(rng) - 40) / 50, end = rint(200 * erand48(rng) - 40) / 50,
                     step = 3 * erand48(rng);
        const bound b = bind_job("{`coefficients`: [`f(x) + 10(x > %.17g)`, 1], `functions`: {`f`: " NESTED
                                 "}, `domain`: [%.17g, %.17g]}",
                                 step, start, end);
        cr_assert_leq(b.eq->piece_count, 36, "trial %d", trial);
        EXPECT_NEAR(total_length(b.eq->pieces, b.eq->piece_count), fabs(end - start), 1e-14, "length");
        for (const piece *p = b.eq->pieces; p < b.eq->pieces + b.eq->piece_count; p++)
            cr_assert(p->length > 1e-9 || start == end, "%g to %g leaves a sliver at %.17g", start, end,
                      p->from);
        for (int k = 0; k < 50 && start != end; k++) {
            const double along = b.eq->from + erand48(rng) * (b.eq->to - b.eq->from),
                         x = creal(equation_x(b.eq, along));
            cr_assert_eq(creal(coefficient_at(b, 0, along)), nested_value(x) + 10 * (x > step),
                         "trial %d at %g", trial, x);
        }
        unbind(b);
    }
}

Test(layers, repeats_are_not_written_out)
{
    const bound b = bind_function("f(x)", NESTED, "null");
    const piece *p = b.eq->pieces;
    cr_assert_eq(b.eq->piece_count, 5);
    cr_expect(p[0].repeat == 7 && p[0].span == 4 && p[0].layers_per_repeat == 16 && p[2].repeat == 5 &&
              p[2].span == 2);
    cr_expect(p[1].layer == 1 && p[3].layer == 2 && p[4].layer == 4 && b.eq->layer_count == 113);
    cr_expect(p[0].from == -0.3 && p[0].to == b.eq->to && p[4].length == 0.04);
    unbind(b);
}

Test(layers, graded_ones_follow_the_variable_and_are_held_outside)
{
    const char *stack = "{`layers`: [{`repeat`: 2, `layers`: [{`thickness`: 1, `value`: `1 + x`}, "
                        "{`thickness`: 1, `value`: `x^2`}]}]}";
    const bound b = bind_function("f(x)", stack, "[-1, 5]"),
                stretched = bind_function("f(x/2) + f(3)", stack, "[0, 8]");
    const double want[] = {1, 1.5, 2.25, 3.5, 12.25, 16};
    for (int k = 0; k < 6; k++)
        EXPECT_NEAR(coefficient_at(b, 0, k - 0.5), want[k], 0, "value");
    EXPECT_NEAR(coefficient_at(stretched, 0, 5), 3.5 + 9, 0, "stretched");
    unbind(b);
    unbind(stretched);
}

Test(layers, constants_are_sampled_together_with_the_outside)
{
    const bound b = bind_job("{`equation`: `(y'/n(x))' + a*y`, `task`: `scatter`, `sweep`: [{`parameter`: "
                             "`a`, `values`: [1]}], `functions`: {`n`: "
                             "{`before`: `5 + x`, `layers`: [{`thickness`: 0.1, `value`: 2}, {`thickness`: "
                             "0.7, `value`: `3a*i`}]}}, `domain`: [0, 0.8]}");
    cr_assert(b.eq->piece_count == 2 && b.eq->matches_flux);
    const piece *pieces[] = {equation_outside(b.work, b.eq, 0), &b.eq->pieces[0], &b.eq->pieces[1],
                             equation_outside(b.work, b.eq, 1)};
    const cplx want[] = {5, 2, 3 * I, 3 * I, 3 * I};
    nodal out[3], leading;
    cr_assert_eq(equation_sample_constants(b.eq, pieces, 4, out, &leading), SAMPLED_COMPLEX);
    for (int k = 0; k < 5; k++) {
        EXPECT_NEAR(CMPLX(out[0].re[k], out[0].im[k]), want[k], 1e-15, "a_0");
        EXPECT_NEAR(CMPLX(out[1].re[k], out[1].im[k]), 0, 0, "a_1");
        EXPECT_NEAR(CMPLX(leading.re[k], leading.im[k]), 1 / want[k], 1e-15, "p");
    }
    unbind(b);
}

Test(layers, a_swept_thickness_moves_the_domain)
{
    const bound b = bind_job(
        "{`equation`: `y' = f(x)*y`, `sweep`: [{`parameter`: `d`, `values`: [1]}], `functions`: {`f`: "
        "{`layers`: [{`thickness`: `d`, `value`: 2}, {`thickness`: 1, `value`: 3}]}}}");
    const equation *thin = equation_bind(b.work, b.eq->model, (cplx[]){0}, 0);
    cr_expect(b.eq->to == 2 && b.eq->piece_count == 2 && thin->to == 1 && thin->piece_count == 1 &&
              thin->pieces->layer == 1);
    cr_expect_null(equation_bind(b.work, b.eq->model, (cplx[]){-1}, 0));
    cr_expect_str_eq(b.work->fault.place, "/functions/f/layers/0/thickness");
    unbind(b);
}
