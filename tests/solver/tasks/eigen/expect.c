#include "tests/solver/tasks/eigen/expect.h"

#include <string.h>

void expect_only_warning(const json_t *reply, const char *warning)
{
    const size_t count = json_array_size(field(reply, "warnings"));
    cr_assert_eq(count, warning != NULL, "%zu warnings, first %s", count,
                 count ? text_at(reply, "warnings.0.code") : "none");
    cr_assert(!warning || has_warning(reply, warning), "no warning %s", warning);
}

static void expect_within(const json_t *reply, const cplx *expected, size_t count, double allowed)
{
    cr_assert_eq(entry_count(reply, "eigenvalues"), count, "%zu eigenvalues, not %zu",
                 entry_count(reply, "eigenvalues"), count);
    double scale = 0;
    for (size_t k = 0; k < count; k++)
        scale = larger(scale, cabs(expected[k]));
    for (size_t k = 0; k < count; k++) {
        const cplx got = entry(reply, "eigenvalues", k);
        cr_assert_leq(cabs(got - expected[k]), allowed * scale,
                      "eigenvalue %zu is %.17g%+.17gi, not %.17g%+.17gi to within %.1e", k, creal(got),
                      cimag(got), creal(expected[k]), cimag(expected[k]), allowed);
    }
}

void expect_eigenvalues(json_t *reply, const char *warning, const cplx *expected, size_t count)
{
    expect_only_warning(reply, warning);
    /* The expected values carry a few roundings of their own. */
    const double allowed = 10 * real_at(reply, "error_estimate") + 4 * DBL_EPSILON;
    expect_within(reply, expected, count, smaller(allowed, 1e-11));
    json_decref(reply);
}

void expect_same_eigenvalues(json_t *reply, json_t *other, cplx shift)
{
    expect_only_warning(reply, NULL);
    expect_only_warning(other, NULL);
    cplx expected[256];
    const size_t count = entry_count(other, "eigenvalues");
    cr_assert(count > 0 && count <= 256);
    for (size_t k = 0; k < count; k++)
        expected[k] = entry(other, "eigenvalues", k) - shift;
    expect_within(reply, expected, count,
                  10 * (real_at(reply, "error_estimate") + real_at(other, "error_estimate")));
    json_decref(reply);
    json_decref(other);
}

void expect_cause(json_t *reply, const char *pointer, const char *cause)
{
    cr_assert_str_eq(text_at(reply, "pointer"), pointer);
    cr_assert_not_null(strstr(text_at(reply, "detail"), cause), "%s", text_at(reply, "detail"));
    json_decref(reply);
}

double root_between(double (*f)(double, const double *), const double *context, double low, double high)
{
    const bool rising = f(low, context) < 0;
    cr_assert_neq(rising, f(high, context) < 0, "no root between %g and %g", low, high);
    for (int i = 0; i < 200; i++) {
        const double middle = (low + high) / 2;
        *((f(middle, context) < 0) == rising ? &low : &high) = middle;
    }
    return low;
}
