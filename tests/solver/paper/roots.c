#include "solver/base/roots.h"
#include "solver/paper/characteristic.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

/* Multiplied out in extended precision, so that each coefficient has about one rounding. */
static characteristic with_roots(int n, const cplx *k)
{
    long double complex a[MAX_ORDER + 1] = {1};
    for (int i = 0; i < n; i++)
        for (int m = i + 1; m >= 0; m--)
            a[m] = (m > 0 ? a[m - 1] : 0) - k[i] * a[m];
    characteristic c = {.order = n};
    for (int m = 0; m < n; m++) {
        c.a[m] = (cplx)a[m];
        c.slack[m] = 4 * DBL_EPSILON * norm1(c.a[m]);
    }
    return c;
}

static characteristic real_with_roots(int n, const cplx *k)
{
    characteristic c = with_roots(n, k);
    for (int m = 0; m < n; m++)
        c.a[m] = creal(c.a[m]);
    return c;
}

/* The largest distance from a wanted root to the found root that it claims, over the error allowed. */
static double mismatch(int n, const cplx *wanted, const cplx *found, const double *allowed)
{
    unsigned taken = 0;
    double worst = 0;
    for (int i = 0; i < n; i++) {
        int best = -1;
        for (int j = 0; j < n; j++)
            if (!(taken >> j & 1) && (best < 0 || cabs(found[j] - wanted[i]) < cabs(found[best] - wanted[i])))
                best = j;
        taken |= 1U << best;
        const double distance = cabs(found[best] - wanted[i]);
        if (distance != 0 && !(distance <= worst * allowed[i]))
            worst = distance / allowed[i];
    }
    return worst;
}

static void expect_roots(int n, const cplx *wanted, const cplx *start, double tolerance)
{
    const characteristic c = with_roots(n, wanted);
    cplx k[MAX_ORDER];
    double allowed[MAX_ORDER];
    for (int i = 0; i < n; i++) {
        k[i] = start ? start[i] : 0;
        allowed[i] = tolerance * cabs(wanted[i]);
    }
    cr_assert(roots_find(n, c.a, start != NULL, k));
    cr_assert_leq(mismatch(n, wanted, k, allowed), 1, "order %d, first root %g%+gi: %g times the tolerance",
                  n, creal(wanted[0]), cimag(wanted[0]), mismatch(n, wanted, k, allowed));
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

Test(roots, each_is_as_accurate_as_its_conditioning_allows)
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
        cr_assert_leq(mismatch(n, wanted, k, error), 2, "trial %d: %g", trial, mismatch(n, wanted, k, error));
        for (int i = 0; real && i < n; i++) {
            bool mirrored = false;
            for (int j = 0; j < n; j++)
                mirrored |= k[j] == conj(k[i]);
            cr_assert(mirrored, "trial %d: root %d has no exact conjugate", trial, i);
        }
    }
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
    const characteristic c = with_roots(5, wanted);
    cplx k[5];
    cr_assert(roots_of_companion(5, c.a, k));
    cr_assert_leq(mismatch(5, wanted, k, (double[]){1, 1, 1, 1, 1}), 1e-13);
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

static bool coincide(int n, const cplx *wanted)
{
    const characteristic c = with_roots(n, wanted);
    cplx k[MAX_ORDER];
    double error[MAX_ORDER];
    cr_assert(roots_find(n, c.a, false, k));
    return characteristic_errors(&c, k, error);
}

Test(roots, coincide_when_roundings_could_make_them_equal)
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
