/* Multipliers against closed forms, at every order and size. */
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_stable(const json_t *reply)
{
    return json_is_true(field(reply, "stable"));
}

static double multiplier_error(const json_t *reply, size_t i, cplx logarithm)
{
    return cabs(scaled_value(scaled_divide(scaled_entry(reply, "multipliers", i), scaled_exp(logarithm))) -
                1);
}

Test(floquet, kronig_penney_with_the_delta_inside_or_on_the_seam)
{
    static const char *const combs[] = {"delta(x - 0.3)", "delta(x)", "delta(x - 1)"};
    for (int i = 0; i < 30; i++) {
        const double k = 0.4 * (i + 1), expected = 2 * cos(k) + 6 * sin(k) / k;
        json_t *reply =
            solved("{`task`: `floquet`, `equation`: `y'' + (%.17g - 6*%s)*y = 0`, `domain`: [0, 1]}", k * k,
                   combs[i % 3]);
        cr_expect_leq(cabs(entry(reply, "discriminant", 0) - expected), 1e-13, "k = %g", k);
        cr_expect_eq(is_stable(reply), fabs(expected) < 2, "k = %g", k);
        if (expected < -2)
            for (size_t j = 0; j < 2; j++)
                cr_expect_eq(cimag(entry(reply, "exponents", j)), M_PI);
        json_decref(reply);
    }
}

/* The second form hides that the layers are uniform, so it goes by panels. */
Test(floquet, a_crystal_includes_the_jump_where_it_wraps_round)
{
    const double a = 2.3 * 0.7, b = 1.45 * 1.1, contrast = 2.3 / 1.45;
    const double trace = 2 * cos(a) * cos(b) - (contrast + 1 / contrast) * sin(a) * sin(b);
    static const char form[] =
        "{`task`: `floquet`, `equation`: `(y'/n(x)^2)' + %s*y = 0`, `functions`: {`n`: {`layers`: ["
        "{`thickness`: 0.7, `value`: 2.3}, {`thickness`: 1.1, `value`: 1.45}]}}}";
    json_t *uniform = solved(form, "1"), *hidden = solved(form, "(sin(x)^2 + cos(x)^2)");
    cplx monodromy[4];
    for (size_t i = 0; i < 4; i++)
        monodromy[i] = entry(uniform, "monodromy", i);
    cr_expect_leq(cabs(entry(uniform, "discriminant", 0) - trace), 1e-14);
    cr_expect_leq(distance_from(hidden, "monodromy", monodromy, 4), 1e-13);
    cr_expect_leq(cabs(entry(hidden, "multipliers", 0) * entry(hidden, "multipliers", 1) - 1), 1e-13);
    json_decref(uniform);
    json_decref(hidden);
}

Test(floquet, a_closed_gap_keeps_all_digits)
{
    json_t *reply = solved("{`task`: `floquet`, `equation`: `y'' + y = 0`, `domain`: [0, `3*pi`]}");
    cr_expect_leq(distance_from(reply, "multipliers", (cplx[]){-1, -1}, 2), 1e-14);
    cr_expect_leq(distance_from(reply, "exponents", (cplx[]){I / 3.0, I / 3.0}, 2), 1e-14);
    cr_expect_leq(real_at(reply, "error_estimate"), 1e-13);
    cr_expect(is_stable(reply));
    json_decref(reply);
}

/* exp(sin x) is a periodic solution, and the multiplier 1 is defective: rounding splits it by a root. */
Test(floquet, at_a_band_edge_the_estimate_covers_the_lost_digits)
{
    static const char *const equations[] = {"y'' = (cos(x)^2 - sin(x))*y",
                                            "(y'' - (cos(x)^2 - sin(x))*y)' = 0"};
    for (int i = 0; i < 2; i++) {
        json_t *reply = solved("{`task`: `floquet`, `equation`: `%s`, `domain`: [0, `2*pi`],"
                               " `outputs`: [`multipliers`, `stable`]}",
                               equations[i]);
        const double estimate = real_at(reply, "error_estimate");
        cr_expect_leq(distance_from(reply, "multipliers", (cplx[]){1, 1, 1}, 2 + i), 10 * estimate);
        cr_expect(estimate > 1e-9 && estimate < 1e-2, "%g", estimate);
        cr_expect(is_stable(reply));
        json_decref(reply);
    }
}

/* The operator is a product of factors D - r - b cos(x + c), so its multipliers are exp(2 pi r). */
static json_t *solve_factored(int order, const cplx *rates, unsigned short *rng)
{
    char *operand = strdup("y");
    for (int i = 0; i < order; i++) {
        const double swing = 0.3 * erand48(rng), shift = 6 * erand48(rng);
        char *next;
        cr_assert_geq(asprintf(&next, "((%s)' - (%.17g + (%.17g)*i + %.3f*cos(x + %.3f))*%s)", operand,
                               creal(rates[i]), cimag(rates[i]), swing, shift, operand),
                      0);
        free(operand);
        operand = next;
    }
    json_t *reply = solved("{`task`: `floquet`, `equation`: `%s = 0`, `domain`: [0, `2*pi`]}", operand);
    free(operand);
    return reply;
}

Test(floquet, every_multiplier_is_accurate_however_far_apart_they_lie)
{
    unsigned short rng[3] = {5003, 0, 0};
    for (int order = 1; order <= 6; order++)
        for (int trial = 0; trial < 12; trial++) {
            const double spacing = 0.1 * pow(3, trial - trial % 2); /* from a ratio of 2 to one of 1e16000 */
            cplx rates[6];
            for (int i = 0; i < order; i++) {
                const double re = spacing * (order / 2.0 - i - erand48(rng) / 2);
                rates[i] = CMPLX(re, trial % 2 ? 3 * erand48(rng) : 0);
            }
            json_t *reply = solve_factored(order, rates, rng);
            const double estimate = real_at(reply, "error_estimate");
            cr_expect_leq(multiplier_error(reply, 0, 2 * M_PI * rates[0]), 10 * estimate);
            for (int i = 0; i < order; i++) {
                const double error = multiplier_error(reply, i, 2 * M_PI * rates[i]);
                cr_expect_leq(error, 1e-9, "order %d, trial %d, multiplier %d: error %g", order, trial, i,
                              error);
                cr_expect(trial % 2 || cimag(scaled_entry(reply, "multipliers", i).mantissa) == 0);
            }
            json_decref(reply);
        }
}

Test(floquet, order_16_in_conjugate_pairs_by_descending_modulus)
{
    json_t *reply =
        solved("{`task`: `floquet`, `equation`: `diff(y, 16) + 100^16*y = 0`, `domain`: [0, 10]}");
    for (int pair = 0; pair < 8; pair++) {
        const cplx logarithm = 1000 * cexp(I * M_PI * (2 * pair + 1) / 16);
        const cplx lower = sin(cimag(logarithm)) < 0 ? logarithm : conj(logarithm);
        cr_expect_leq(multiplier_error(reply, 2 * pair, lower), 1e-9, "pair %d", pair);
        cr_expect_leq(multiplier_error(reply, 2 * pair + 1, conj(lower)), 1e-9, "pair %d", pair);
    }
    cr_expect_not(is_stable(reply));
    json_decref(reply);
}

/* A beam's equation is self-adjoint, so its multipliers come in reciprocal pairs, jumps and all. */
Test(floquet, a_stepped_beam_has_reciprocal_multipliers)
{
    for (int decades = 0; decades <= 12; decades += 2) {
        json_t *reply =
            solved("{`task`: `floquet`, `equation`: `(p(x)*y'')'' = 1e%d*y`, `functions`: {`p`: {`layers`: ["
                   "{`thickness`: 1, `value`: 3}, {`thickness`: 0.5, `value`: 1}]}}}",
                   decades);
        for (size_t i = 0; i < 2; i++) {
            const scaled both = scaled_multiply(scaled_entry(reply, "multipliers", i),
                                                scaled_entry(reply, "multipliers", 3 - i));
            cr_expect_leq(cabs(scaled_value(both) - 1), 1e-10, "1e%d, pair %zu", decades, i);
        }
        json_decref(reply);
    }
}

/* The exponents are the n-th roots of 1, however the period is cut into layers. A multiplier near 1 holds its
 * exponent only to a rounding over the period. */
Test(floquet, a_short_period_keeps_the_differences_between_multipliers)
{
    for (int n = 3; n <= 8; n++)
        for (int decades = 1; decades <= 7; decades += 2) {
            const double period = pow(10, -decades);
            json_t *reply =
                solved("{`task`: `floquet`, `equation`: `diff(y, %d) = a(x)*y`, `functions`: {`a`:"
                       " {`layers`: [{`thickness`: %g, `value`: 1}, {`thickness`: %g, `value`: 1}]}}}",
                       n, 0.2 * period, 0.8 * period);
            for (int root = 0; root < n; root++) {
                double error = INFINITY;
                for (int i = 0; i < n; i++)
                    error = fmin(error, cabs(entry(reply, "exponents", i) - cexp(2 * M_PI * I * root / n)));
                cr_expect_leq(error, 1e-14 / period, "order %d, period %g: %g", n, period, error);
                cr_expect_leq(error, 10 * real_at(reply, "error_estimate"), "order %d, period %g", n, period);
            }
            json_decref(reply);
        }
}

Test(floquet, samples_give_the_basis_after_the_seam)
{
    json_t *reply = solved(
        "{`task`: `floquet`, `equation`: `y'' + (1 - delta(x))*y = 0`, `domain`: [0, 2], `samples`: [1]}");
    cr_expect_leq(distance_from(reply, "samples.basis", (cplx[]){cos(1), sin(1)}, 2), 1e-14);
    cr_expect_leq(cabs(entry(reply, "discriminant", 0) - 2 * cos(2) - sin(2)), 1e-14);
    json_decref(reply);
}

Test(floquet, a_descending_domain_inverts_the_multipliers_and_keeps_the_exponents)
{
    json_t *reply = solved("{`task`: `floquet`, `equation`: `y'' + 3*y' + 2*y = sin(x)`, `domain`: [1, 0]}");
    cr_expect_leq(distance_from(reply, "multipliers", (cplx[]){exp(2), exp(1)}, 2), 1e-13);
    cr_expect_leq(distance_from(reply, "exponents", (cplx[]){-2, -1}, 2), 1e-13);
    json_decref(reply);
}

Test(floquet, a_period_of_length_0_is_refused)
{
    json_t *refusal =
        refused("invalid_job", "{`task`: `floquet`, `equation`: `y'' + y = 0`, `domain`: [1, 1]}");
    cr_expect_str_eq(text_at(refusal, "pointer"), "/domain");
    json_decref(refusal);
}
