#include "solver/paper/kernel/scaled_matrix.h"

#include <string.h>

/* An exponent of 2^52 has a rounding error near 1, which leaves its exponential no digit. */
static const double LOG2_LARGEST_EXPONENT = 52;

/* Taylor's series takes this many terms and n more. For a norm below 1, term 18 is below 1 / 18! = 2e-16; and
 * an entry may first appear in power n - 1. */
enum { TAYLOR_TERMS = 17 };

void scaled_matrix_identity(int n, scaled *out)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            out[i + n * j] = (scaled){i == j, 0};
}

void scaled_matrix_from(int n, const cplx *a, double exponent, scaled *out)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            out[i + n * j] = scaled_make(a[i + n * j], exponent);
}

static scaled row_times(int n, const scaled *row, const scaled *x)
{
    scaled sum = scaled_multiply(row[0], x[0]);
    for (int j = 1; j < n; j++)
        sum = scaled_add(sum, scaled_multiply(row[n * j], x[j]));
    return sum;
}

void scaled_matrix_apply(int n, const scaled *a, const scaled *x, scaled *out)
{
    for (int i = 0; i < n; i++)
        out[i] = row_times(n, a + i, x);
}

void scaled_matrix_add_product(int n, const scaled *a, const scaled *b, scaled *sum)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            sum[i + n * j] = scaled_add(sum[i + n * j], row_times(n, a + i, b + n * j));
}

void scaled_matrix_premultiply(int n, const scaled *a, scaled *b)
{
    for (int j = 0; j < n; j++) {
        scaled column[MAX_ORDER];
        memcpy(column, b + n * j, n * sizeof *b);
        scaled_matrix_apply(n, a, column, b + n * j);
    }
}

void scaled_matrix_rephase(int n, cplx x, const cplx *k, cplx x_before, const cplx *k_before, scaled *a)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            if (a[i + n * j].mantissa != 0)
                a[i + n * j] = scaled_multiply(a[i + n * j], scaled_exp(x * k[i] - x_before * k_before[j]));
}

/* Pivots on the largest entry left, which suits any scaling of the rows and columns. */
scaled scaled_matrix_determinant(int n, const scaled *a)
{
    scaled rest[MAX_ENTRIES], determinant = {1, 0};
    memcpy(rest, a, n * n * sizeof *a);
    for (int last = n - 1; last >= 0; last--) {
        int row = last, column = last;
        double best = -INFINITY;
        for (int j = 0; j <= last; j++)
            for (int i = 0; i <= last; i++) {
                const double size = logb(norm1(rest[i + n * j].mantissa)) + rest[i + n * j].exponent;
                if (size > best) {
                    best = size;
                    row = i;
                    column = j;
                }
            }
        const scaled pivot = rest[row + n * column];
        determinant =
            scaled_multiply(determinant, scaled_times(pivot, (row == last) == (column == last) ? 1 : -1));
        if (pivot.mantissa == 0)
            break;
        scaled share[MAX_ORDER];
        for (int i = 0; i < last; i++)
            share[i] = scaled_divide(rest[(i == row ? last : i) + n * column], scaled_times(pivot, -1));
        for (int j = 0; j < last; j++) {
            const scaled *source = rest + n * (j == column ? last : j), lead = source[row];
            for (int i = 0; i < last; i++)
                rest[i + n * j] = scaled_add(source[i == row ? last : i], scaled_multiply(share[i], lead));
        }
    }
    return determinant;
}

/* log2 of the largest geometric mean of |a| round a cycle of indices, by Karp's formula. A diagonal
 * similarity brings every entry below it, so it bounds the powers of a however lopsided the entries are. */
static double balanced_size(int n, const scaled *a)
{
    double size[MAX_ENTRIES], walk[MAX_ORDER + 1][MAX_ORDER] = {{0}}, largest = -INFINITY;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            size[i + n * j] = scaled_log2(a[i + n * j]);
    for (int length = 1; length <= n; length++)
        for (int i = 0; i < n; i++) {
            walk[length][i] = -INFINITY;
            for (int j = 0; j < n; j++)
                walk[length][i] = larger(walk[length][i], walk[length - 1][j] + size[i + n * j]);
        }
    for (int i = 0; i < n; i++) {
        double mean = walk[n][i] / n;
        for (int length = 1; length < n && mean > -INFINITY; length++)
            mean = smaller(mean, (walk[n][i] - walk[length][i]) / (n - length));
        largest = larger(largest, mean);
    }
    return largest;
}

/* The paper's closed form for a traceless 2 x 2 matrix: its square is d^2 I, so its exponential is
 * cosh(d) I + sinh(d) / d a. For a large d the diagonal is regrouped by exp(d) and exp(-d), and the smaller
 * of d +- a_00 comes from their product, so that a decaying entry keeps its digits. */
static void exp_of_two(const scaled *a, scaled *out)
{
    const cplx corner = scaled_value(a[0]);
    const scaled across = scaled_multiply(a[1], a[2]);
    const cplx d = csqrt(corner * corner + scaled_value(across));
    scaled odd;
    if (creal(d) < 1) {
        odd = scaled_from(d == 0 ? 1 : csinh(d) / d);
        out[0] = scaled_from(ccosh(d) + corner * scaled_value(odd));
        out[3] = scaled_from(ccosh(d) - corner * scaled_value(odd));
    } else {
        const scaled rising = scaled_times(scaled_exp(d), 0.5 / d),
                     falling = scaled_times(scaled_exp(-d), 0.5 / d);
        const bool first = norm1(d + corner) >= norm1(d - corner);
        const scaled large = scaled_from(first ? d + corner : d - corner),
                     small = scaled_divide(across, large);
        odd = scaled_add(rising, scaled_times(falling, -1));
        out[first ? 0 : 3] = scaled_add(scaled_multiply(rising, large), scaled_multiply(falling, small));
        out[first ? 3 : 0] = scaled_add(scaled_multiply(rising, small), scaled_multiply(falling, large));
    }
    out[1] = scaled_multiply(odd, a[1]);
    out[2] = scaled_multiply(odd, a[2]);
}

/* Taylor's series for a / 2^halvings, whose balanced norm is below 1, then squaring. */
static void exp_by_squaring(int n, const scaled *a, int halvings, scaled *out)
{
    scaled factor[MAX_ENTRIES] = {{0}};
    scaled_matrix_identity(n, out);
    for (int term = TAYLOR_TERMS + n; term > 0; term--) {
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                factor[i + n * j] = scaled_times(a[i + n * j], ldexp(1.0 / term, -halvings));
        scaled_matrix_premultiply(n, factor, out);
        for (int i = 0; i < n; i++)
            out[i + n * i] = scaled_add(out[i + n * i], (scaled){1, 0});
    }
    for (int i = 0; i < halvings; i++) {
        memcpy(factor, out, n * n * sizeof *out);
        scaled_matrix_premultiply(n, factor, out);
    }
}

bool scaled_matrix_exp(int n, const scaled *a, scaled *out, scaled *determinant)
{
    scaled traceless[MAX_ENTRIES];
    cplx trace = 0;
    memcpy(traceless, a, n * n * sizeof *a);
    for (int i = 0; i < n; i++)
        trace += scaled_value(a[i + n * i]);
    for (int i = 0; i < n; i++)
        traceless[i + n * i] = scaled_add(a[i + n * i], scaled_from(-trace / n));
    const double size = balanced_size(n, traceless);
    if (!(size < LOG2_LARGEST_EXPONENT) || !is_finite(trace))
        return false;
    if (n == 2)
        exp_of_two(traceless, out);
    else
        exp_by_squaring(n, traceless, (int)ceil(larger(size + log2(n), 0)), out);
    const scaled mean = scaled_exp(trace / n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            out[i + n * j] = scaled_multiply(out[i + n * j], mean);
    *determinant = scaled_exp(trace);
    return true;
}
