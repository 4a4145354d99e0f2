/* The errors of the wavenumbers: that they cover what the root finder leaves, and when roots coincide. */
#include "solver/paper/characteristic.h"
#include "solver/base/roots.h"
#include "tests/solver/base/polynomials.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

static characteristic with_roots(int n, const cplx *k)
{
    characteristic c = {.order = n};
    polynomial_with_roots(n, k, c.a);
    for (int m = 0; m < n; m++)
        c.a_error[m] = 4 * DBL_EPSILON * norm1(c.a[m]);
    return c;
}

static characteristic real_with_roots(int n, const cplx *k)
{
    characteristic c = with_roots(n, k);
    for (int m = 0; m < n; m++)
        c.a[m] = creal(c.a[m]);
    return c;
}

static void draw_roots(unsigned short *rng, int n, double decades, bool real, cplx *k)
{
    for (int i = 0; i < n; i++) {
        k[i] = scattered(rng, decades);
        if (real && i + 1 < n && erand48(rng) < 0.5) {
            k[i + 1] = conj(k[i]);
            i++;
        } else if (real) {
            k[i] = creal(k[i]);
        }
    }
}

Test(characteristic, each_root_is_as_accurate_as_its_conditioning_allows)
{
    unsigned short rng[3] = {3001};
    for (int trial = 0; trial < 6000; trial++) {
        const int n = 1 + trial % MAX_ORDER;
        const bool real = trial / MAX_ORDER % 2, warm = trial / (2 * MAX_ORDER) % 2;
        cplx wanted[MAX_ORDER], k[MAX_ORDER];
        double error[MAX_ORDER];
        draw_roots(rng, n, (double[]){0.3, 9, 280.0 / n}[trial % 3], real, wanted);
        const characteristic c = real ? real_with_roots(n, wanted) : with_roots(n, wanted);
        characteristic_errors(&c, wanted, error);
        for (int i = 0; i < n; i++)
            k[i] = wanted[i] * uniform(rng, 0.8, 1.2);
        cr_assert(roots_find(n, c.a, warm, k));
        cr_assert_leq(root_mismatch(n, wanted, k, error), 2, "trial %d: %g", trial,
                      root_mismatch(n, wanted, k, error));
        for (int i = 0; real && i < n; i++) {
            bool mirrored = false;
            for (int j = 0; j < n; j++)
                mirrored |= k[j] == conj(k[i]);
            cr_assert(mirrored, "trial %d: root %d has no exact conjugate", trial, i);
        }
    }
}

static bool coincide(int n, const cplx *wanted)
{
    const characteristic c = with_roots(n, wanted);
    cplx k[MAX_ORDER];
    double error[MAX_ORDER];
    cr_assert(roots_find(n, c.a, false, k));
    return characteristic_errors(&c, k, error);
}

Test(characteristic, roots_coincide_when_roundings_could_make_them_equal)
{
    cr_assert(coincide(2, (cplx[]){0, 0}));
    cr_assert(coincide(2, (cplx[]){1, 1 + 5e-8}));
    cr_assert_not(coincide(2, (cplx[]){1, 1 + 3e-7}));
    cr_assert_not(coincide(2, (cplx[]){-1e-100, 1e-100}));
    cr_assert_not(coincide(4, (cplx[]){1e-9, 2e-9, 1e9, 1e60}));
    cr_assert(coincide(3, (cplx[]){1e60, 1.00000001e60, 1}));
    for (int n = 3; n <= 8; n++) /* a ring of radius r about 1 is a change of r^n in a_0 */
        for (int wide = 0; wide < 2; wide++) {
            cplx k[MAX_ORDER];
            for (int i = 0; i < n; i++)
                k[i] = 1 + 2 * pow(wide ? 1e-14 : 2e-16, 1.0 / n) * cexp(2 * M_PI * I * i / n);
            cr_assert_eq(coincide(n, k), !wide, "order %d", n);
        }
}
