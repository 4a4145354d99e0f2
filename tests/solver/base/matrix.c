/* Products, inverses and determinants of small matrices. */
#include "solver/base/matrix.h"

#include "solver/base/perron.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

/* L U with its rows turned round and scaled over 10^+-decades has a known determinant. */
static scaled draw_matrix(unsigned short *rng, int n, double decades, cplx *a)
{
    cplx lower[MAX_ENTRIES], upper[MAX_ENTRIES], product[MAX_ENTRIES];
    scaled determinant = scaled_from(n % 2 ? 1 : -1);
    matrix_identity(n, lower);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            upper[i + n * j] = i > j ? 0 : scattered(rng, 0.1) * (i == j ? 1 : 0.3);
            if (i > j)
                lower[i + n * j] = 0.3 * scattered(rng, 0.1);
        }
    matrix_multiply(n, lower, upper, product);
    for (int i = 0; i < n; i++) {
        const cplx scale = scattered(rng, decades);
        determinant = scaled_times(scaled_times(determinant, scale), upper[i + n * i]);
        for (int j = 0; j < n; j++)
            a[(i + 1) % n + n * j] = scale * product[i + n * j];
    }
    return determinant;
}

Test(matrix, inverse_and_determinant_whatever_the_scale_of_the_rows)
{
    unsigned short rng[3] = {3002};
    for (int trial = 0; trial < 960; trial++) {
        const int n = 1 + trial % MAX_ORDER;
        cplx a[MAX_ENTRIES], inverse[MAX_ENTRIES], product[MAX_ENTRIES];
        const scaled wanted = draw_matrix(rng, n, (double[]){0, 20, 290}[trial % 3], a);
        scaled determinant, alone;
        cr_assert(matrix_invert(n, a, inverse, &determinant), "trial %d", trial);
        cr_assert(matrix_invert(n, a, NULL, &alone));
        cr_assert_leq(cabs(scaled_value(scaled_divide(determinant, wanted)) - 1), 1e-13, "trial %d", trial);
        cr_assert_leq(cabs(scaled_value(scaled_divide(alone, wanted)) - 1), 1e-13, "trial %d", trial);
        matrix_multiply(n, inverse, a, product);
        double worst = 0;
        for (int i = 0; i < n * n; i++)
            worst += cabs(product[i] - (i % (n + 1) == 0)) / (n * n);
        cr_assert_leq(worst, 1e-14, "trial %d: %g", trial, worst);
    }
}

Test(matrix, singular_or_not_finite_is_refused)
{
    for (int n = 1; n <= MAX_ORDER; n++)
        for (int kind = 0; kind < 3; kind++) {
            cplx a[MAX_ENTRIES], inverse[MAX_ENTRIES];
            scaled determinant;
            matrix_identity(n, a);
            a[n * n - 1] = (double[]){0, NAN, INFINITY}[kind];
            cr_assert_not(matrix_invert(n, a, inverse, &determinant), "order %d, kind %d", n, kind);
            cr_assert(determinant.mantissa == 0);
        }
}

Test(matrix, is_stored_by_columns)
{
    cplx image[2];
    matrix_apply(2, (cplx[]){1, 2, 3, 4 * I}, (cplx[]){10, 1}, image);
    cr_assert(image[0] == 13 && image[1] == 20 + 4 * I);
}

/* A cycle of n steps has the root 3, and a full matrix of ones n, in any units. */
Test(matrix, the_perron_root_does_not_depend_on_units)
{
    unsigned short rng[3] = {1907, 0, 0};
    for (int trial = 0; trial < 200; trial++) {
        const int n = 1 + trial % MAX_ORDER;
        const bool full = trial / MAX_ORDER % 2;
        double units[MAX_ORDER], sizes[MAX_ENTRIES];
        for (int i = 0; i < n; i++)
            units[i] = pow(10, 120 * erand48(rng));
        for (int k = 0; k < n * n; k++)
            sizes[k] = (full ? 1 : 3 * (k / n == (k % n + 1) % n)) * units[k % n] / units[k / n];
        const double share = matrix_perron_root(n, sizes) / (full ? n : 3);
        const double typical = matrix_typical_root(n, sizes) / (full ? sqrt(n) : 3);
        cr_expect(share > 0.999 && share < 1.2 && typical > 0.999 && typical < 1.2, "trial %d: %g, %g", trial,
                  share, typical);
    }
    cr_expect_eq(matrix_perron_root(3, (double[]){0, 0, 0, 1e9, 0, 0, 5, 1e9, 0}), 0);
}
