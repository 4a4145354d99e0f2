/* The roots of polynomials that are built from known ones. */
#include "solver/base/roots.h"
#include "tests/solver/base/polynomials.h"

#include <criterion/criterion.h>

static void expect_roots(int n, const cplx *wanted, const cplx *start, double tolerance)
{
    cplx a[MAX_ORDER], k[MAX_ORDER];
    double allowed[MAX_ORDER];
    polynomial_with_roots(n, wanted, a);
    for (int i = 0; i < n; i++) {
        k[i] = start ? start[i] : 0;
        allowed[i] = tolerance * cabs(wanted[i]);
    }
    cr_assert(roots_find(n, a, start != NULL, k));
    cr_assert_leq(root_mismatch(n, wanted, k, allowed), 1,
                  "order %d, first root %g%+gi: %g times the tolerance", n, creal(wanted[0]),
                  cimag(wanted[0]), root_mismatch(n, wanted, k, allowed));
}

Test(roots, small_beside_large)
{
    expect_roots(2, (cplx[]){1e-9, 1e9}, NULL, 1e-15);
    expect_roots(2, (cplx[]){1e-200 * I, 1e200}, NULL, 1e-15);
    expect_roots(2, (cplx[]){3e153 + 4e153 * I, 3e153 - 4e153 * I}, NULL, 1e-15);
    expect_roots(2, (cplx[]){1e-151, 3e-152}, NULL, 1e-15);
    expect_roots(4, (cplx[]){1e-9, -2e-9, 1e9 * I, -1e9 * I}, NULL, 1e-15);
    expect_roots(4, (cplx[]){1e-9, -1e-9, 1e9 * I, -1e9 * I}, NULL, 1e-15);
    expect_roots(5, (cplx[]){1e150, 1, -2, 3 * I, 1e-100}, NULL, 1e-14);
}

Test(roots, multiple_roots_come_out_equal)
{
    cplx k[MAX_ORDER];
    for (int n = 1; n <= MAX_ORDER; n++)
        for (int kind = 0; kind < 3; kind++) {
            for (int i = 0; i < n; i++)
                k[i] = (cplx[]){0, -0.1, 3e5 + 1e5 * I}[kind];
            expect_roots(n, k, NULL, 1e-14);
            expect_roots(n, k, k, 1e-14);
        }
    expect_roots(4, (cplx[]){I, I, -I, -I}, NULL, 1e-15);
    expect_roots(6, (cplx[]){0.3, 0.3, 0.3, -2, -2, 7}, NULL, 1e-13);
    expect_roots(6, (cplx[]){1 + I, 1 + I, 1 + I, 1 - I, 1 - I, 1 - I}, NULL, 1e-13);
}

Test(roots, a_misleading_warm_start_does_no_harm)
{
    const cplx real[] = {-2, 0.9, 1.1}, pair[] = {-2, 1 + 0.1 * I, 1 - 0.1 * I};
    expect_roots(3, pair, real, 1e-14);
    expect_roots(3, real, pair, 1e-14);
    expect_roots(3, real, (cplx[]){-2, -2, -2}, 1e-14);
    expect_roots(3, real, (cplx[]){1, NAN, INFINITY}, 1e-14);
    expect_roots(3, (cplx[]){1, 1, 5}, (cplx[]){1, 1 + 1e-9, 1 - 1e-9}, 1e-14);
    expect_roots(4, (cplx[]){1, 0, 5, 2}, (cplx[]){1.1, 4, 0.1, 2}, 1e-14);
}

Test(roots, the_companion_matrix_has_the_same_roots)
{
    const cplx wanted[] = {1, 2 * I, -3, 0.5 - I, 4};
    cplx a[5], k[5];
    polynomial_with_roots(5, wanted, a);
    cr_assert(roots_of_companion(5, a, k));
    cr_assert_leq(root_mismatch(5, wanted, k, (double[]){1, 1, 1, 1, 1}), 1e-13);
}

Test(roots, coefficients_must_be_finite)
{
    cplx k[3];
    cr_assert_not(roots_find(3, (cplx[]){1, NAN, 1}, false, k));
    cr_assert_not(roots_find(1, (cplx[]){INFINITY}, false, k));
}

Test(roots, order_is_by_imaginary_then_real_part)
{
    cplx k[] = {2 * I, 1 - 1e-10 * I, -1 + 1e-10 * I, -3 * I, 5 - 1e-7 * I};
    const cplx sorted[] = {k[3], k[4], k[2], k[1], k[0]};
    roots_sort(5, k);
    for (int i = 0; i < 5; i++)
        cr_assert(k[i] == sorted[i], "place %d", i);
}
