/* The paper's worked examples, against the formulas that it prints. */
#include "tests/solver/paper/expect.h"

Test(examples, first_order)
{
    /* k = -a, U = x a', M = [x a] - integral of a, and exp(M) is exact. */
    json_t *r = solved(
        "{`equation`: `y' + (1 + x^2) y = 0`, `domain`: [0, 2], `method`: `exponent`, `samples`: [1, 2],"
        "`initial_envelope`: [1], `outputs`: [`samples.kernel`, `samples.wavenumbers`, `samples.y`,"
        "`samples.envelopes`, `exponent_matrix`, `transfer_matrix`]}");
    EXPECT_ENTRIES(r, "samples.wavenumbers", 1e-15, -2, -5);
    EXPECT_ENTRIES(r, "samples.kernel", 1e-15, 2, 8);
    EXPECT_ENTRIES(r, "exponent_matrix", 1e-14, 16.0 / 3);
    EXPECT_ENTRIES(r, "transfer_matrix", 1e-13, exp(16.0 / 3));
    EXPECT_ENTRIES(r, "samples.envelopes", 1e-13, exp(2.0 / 3), exp(16.0 / 3));
    EXPECT_ENTRIES(r, "samples.y", 1e-13, exp(-4.0 / 3), exp(-14.0 / 3));
    cr_assert_not(has_warning(r, "tolerance_not_met"));
    json_decref(r);
}

Test(examples, second_order_kernel_and_determinant)
{
    json_t *r = solved("{`equation`: `y'' + (2 + sin(x))^2 y = 0`, `domain`: [0.5, 4], `method`: `kernel`,"
                       "`samples`: [1.7], `outputs`: [`samples.kernel`, `determinant`]}");
    const double x = 1.7, k = 2 + sin(x), factor = cos(x) / (2 * k);
    const cplx phase = 2 * I * k * x;
    EXPECT_ENTRIES(r, "samples.kernel", 1e-14, factor * (phase - 1), factor * cexp(phase),
                   factor * cexp(-phase), factor * (-phase - 1));
    EXPECT_ENTRIES(r, "determinant.computed", 1e-13, (2 + sin(0.5)) / (2 + sin(4)));
    EXPECT_ENTRIES(r, "determinant.closed_form", 1e-14, (2 + sin(0.5)) / (2 + sin(4)));
    json_decref(r);
}

Test(examples, second_order_jump)
{
    json_t *r = solved(
        "{`equation`: `y'' + piecewise(x < 1, 4, 9) y = 0`, `domain`: [0, 2], `method`: `jump`, `steps`: 2}");
    EXPECT_ENTRIES(r, "transfer_matrix", 1e-14, 5 * cexp(I) / 6, cexp(5 * I) / 6, cexp(-5 * I) / 6,
                   5 * cexp(-I) / 6);
    json_decref(r);
}

/* The domain is the gap alone. Where a_0 < 0 the paper's labels are the reverse of root order, which swaps
 * the columns of its type A and the rows of its type B. */
Test(examples, limits_of_the_jumps_over_singularities)
{
    const cplx p = (1 + I) / 2, m = (1 - I) / 2;
    const struct {
        const char *coefficient, *type;
        cplx limit[4];
    } cases[] = {{"x", "A", {m, p, p, m}}, {"(-x)", "B", {p, m, m, p}}, {"x^2", "C", {1, 0, 0, 1}}};
    for (int i = 0; i < 3; i++)
        for (int digits = 2; digits <= 6; digits += 2) {
            const double width = pow(10, -digits);
            json_t *r = solved(
                "{`equation`: `y'' + %s y = 0`, `domain`: [%g, %g], `method`: `kernel`, `jump_width`: %g,"
                "`outputs`: [`transfer_matrix`, `singularities`]}",
                cases[i].coefficient, -width, width, width);
            cr_assert_str_eq(text_at(r, "singularities.0.type"), cases[i].type);
            expect_entries(r, "transfer_matrix", 3 * pow(width, 1.5), cases[i].limit, 4);
            json_decref(r);
        }
}

Test(examples, fourth_order_kernel_and_determinant)
{
    json_t *r = solved("{`equation`: `y'''' - (2 + sin(x))^4 y = 0`, `domain`: [0, 1], `method`: `kernel`,"
                       "`samples`: [0.6], `outputs`: [`samples.kernel`, `determinant`]}");
    const double k = 2 + sin(0.6), u = 0.6 * k;
    const cplx p = 1 + I, m = 1 - I;
    const cplx printed[4][4] = {{2 * u - 3, p * cexp(m * u), exp(2 * u), m * cexp(p * u)},
                                {m * cexp(-m * u), 2 * I * u - 3, p * cexp(p * u), cexp(2 * I * u)},
                                {exp(-2 * u), m * cexp(-p * u), -2 * u - 3, p * cexp(-m * u)},
                                {p * cexp(-p * u), cexp(-2 * I * u), m * cexp(m * u), -2 * I * u - 3}};
    const int label[4] = {1, 0, 2, 3}; /* of -ik, -k, k, ik in the paper */
    cplx expected[16];
    for (int e = 0; e < 16; e++)
        expected[e] = cos(0.6) / (2 * k) * printed[label[e / 4]][label[e % 4]];
    expect_entries(r, "samples.kernel", 1e-14, expected, 16);
    EXPECT_ENTRIES(r, "determinant.computed", 1e-13, pow(2 / (2 + sin(1)), 6));
    json_decref(r);
}

Test(examples, exp_of_m_is_exact_for_euler_cauchy)
{
    const double power = 1.5 + 0.5 * sqrt(5 + 4 * sqrt(17)); /* x^power solves it */
    json_t *r = solved(
        "{`equation`: `y'''' - 16/x^4*y = 0`, `domain`: [1, 3], `method`: `exponent`, `samples`: [2, 3],"
        "`parameters`: {`m`: %.17g}, `initial`: [1, `m`, `m (m - 1)`, `m (m - 1) (m - 2)`]}",
        power);
    EXPECT_ENTRIES(r, "samples.y", 1e-13, pow(2, power), pow(3, power));
    EXPECT_ENTRIES(r, "determinant.computed", 1e-13, pow(3, 6));
    cr_assert_leq(real_at(r, "error_estimate"), 1e-11);
    json_decref(r);
}

/* y = exp(sin x) solves the equation, and y^(m) is the sum of k^m exp(x k) F up to m = n. */
Test(examples, derivative_lemma)
{
    static const char *const methods[] = {"auto", "kernel"};
    const double x = 0.9, c = cos(x), s = sin(x), y = exp(s);
    const double derivatives[] = {y, c * y, (c * c - s) * y, (c * c * c - 3 * s * c - c) * y};
    for (int i = 0; i < 2; i++) {
        json_t *r =
            solved("{`equation`: `y''' + 9 y' = (cos(x)^3 - 3 sin(x) cos(x) + 8 cos(x)) y`, `domain`: [0, 1],"
                   "`method`: `%s`, `initial`: [1, 1, 1], `samples`: [0.9],"
                   "`outputs`: [`samples.envelopes`, `samples.wavenumbers`]}",
                   methods[i]);
        for (int m = 0; m <= 3; m++) {
            cplx sum = 0;
            for (size_t j = 0; j < 3; j++) {
                const cplx k = entry(r, "samples.wavenumbers", j);
                sum += cpow(k, m) * cexp(x * k) * entry(r, "samples.envelopes", j);
            }
            cr_assert_leq(cabs(sum - derivatives[m]), 1e-12, "%s, derivative %d", methods[i], m);
        }
        json_decref(r);
    }
}

Test(examples, abels_formula)
{
    static const char *const methods[] = {"kernel", "exponent"};
    for (int i = 0; i < 2; i++) {
        json_t *r = solved(
            "{`equation`: `y''' + cos(x) y'' + (5 + x) y' + 2 y = 0`, `domain`: [0, 2], `method`: `%s`,"
            "`samples`: 3, `outputs`: [`wronskian`, `samples.wronskian`]}",
            methods[i]);
        EXPECT_ENTRIES(r, "samples.wronskian", 1e-13, 1, exp(-sin(1)), exp(-sin(2)));
        EXPECT_ENTRIES(r, "wronskian.computed", 1e-13, exp(-sin(2)));
        EXPECT_ENTRIES(r, "wronskian.closed_form", 1e-13, exp(-sin(2)));
        json_decref(r);
    }
}

/* Bessel's solutions x^(+-nu) (...) come back multiplied by exp(+-2 pi i nu). */
Test(examples, a_loop_gives_the_monodromy)
{
    static const char *const methods[] = {"auto", "kernel"};
    for (int i = 0; i < 2; i++) {
        json_t *r =
            solved("{`equation`: `x^2 y'' + x y' + (x^2 - 0.09) y = 0`, `domain`: [1, `i`, -1, `-i`, 1],"
                   "`method`: `%s`}",
                   methods[i]);
        cr_assert_leq(cabs(entry(r, "state_matrix", 0) + entry(r, "state_matrix", 3) - 2 * cos(0.6 * M_PI)),
                      1e-12);
        EXPECT_ENTRIES(r, "wronskian.computed", 1e-12, 1);
        json_decref(r);
    }
}

/* The equation for h is h'' + (8 - x^2) h = 0. */
Test(examples, normal_form)
{
    json_t *h =
        solved("{`equation`: `h'' + (8 - x^2) h = 0`, `domain`: [0, 2], `initial`: [1, 0], `samples`: 4,"
               "`outputs`: [`transfer_matrix`, `exponent_matrix`, `samples.kernel`, `samples.envelopes`]}");
    static const char *const substitutes[] = {"normal", "exp(-x^2/2)"};
    for (int i = 0; i < 2; i++) {
        json_t *r =
            solved("{`equation`: `y'' + 2 x y' + 9 y = 0`, `domain`: [0, 2], `initial`: [1, 0], `samples`: 4,"
                   "`substitute`: `%s`, `outputs`: [`transfer_matrix`, `exponent_matrix`, `determinant`,"
                   "`samples.kernel`, `samples.envelopes`]}",
                   substitutes[i]);
        expect_same(r, h, "transfer_matrix", 1e-12);
        expect_same(r, h, "exponent_matrix", 1e-13);
        expect_same(r, h, "samples.kernel", 1e-14);
        expect_same(r, h, "samples.envelopes", 1e-12);
        EXPECT_ENTRIES(r, "determinant.computed", 1e-12, sqrt(2));
        json_decref(r);
    }
    json_decref(h);
}

Test(examples, a_substitution_cures_an_entirely_degenerate_equation)
{
    json_decref(refused("invalid_job", "{`equation`: `y'' = 0`, `domain`: [0, 1.5], `method`: `kernel`}"));
    json_t *r =
        solved("{`equation`: `y'' = 0`, `domain`: [0, 1.5], `method`: `kernel`, `substitute`: `exp(x^2/2)`}");
    EXPECT_ENTRIES(r, "wavenumbers.end", 1e-14, -1.5 - I, -1.5 + I);
    EXPECT_ENTRIES(r, "state_matrix", 1e-13, 1, 1.5, 0, 1);
    json_decref(r);
}
