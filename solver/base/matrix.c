#include "solver/base/matrix.h"

#include "solver/base/perron.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdint.h>
#include <string.h>

/* From this order on, LAPACK inverts faster than the plain loop: see tests/bench/algebra.c. */
enum { LAPACK_FROM = 13 };

/* Between these, norm1 shows that a number is a valid mantissa as it stands: see scaled.h. */
static const double SMALLEST_PLAIN = 0x1p-199, LARGEST_PLAIN = 0x1p200;
static const double LARGEST_PLAIN_EXPONENT = 200;

/* An entry below this, over a determinant above SMALLEST_PLAIN, cannot overflow. */
static const double LARGEST_ENTRY = 0x1p800;

void matrix_identity(int n, cplx *out)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            out[i + n * j] = i == j;
}

void matrix_apply(int n, const cplx *a, const cplx *x, cplx *out)
{
    for (int i = 0; i < n; i++) {
        cplx sum = a[i] * x[0];
        for (int j = 1; j < n; j++)
            sum += a[i + n * j] * x[j];
        out[i] = sum;
    }
}

void matrix_multiply(int n, const cplx *a, const cplx *b, cplx *out)
{
    if (n == 2) {
        out[0] = a[0] * b[0] + a[2] * b[1];
        out[1] = a[1] * b[0] + a[3] * b[1];
        out[2] = a[0] * b[2] + a[2] * b[3];
        out[3] = a[1] * b[2] + a[3] * b[3];
        return;
    }
    if (n > MAX_ORDER) {
        cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, &(cplx){1}, a, n, b, n, &(cplx){0},
                    out, n);
        return;
    }
    for (int j = 0; j < n; j++)
        matrix_apply(n, a, b + n * j, out + n * j);
}

/* Cramer's rule is stable at order 2. False where its products might leave the range. */
static bool invert_two(const cplx *a, cplx *inverse, scaled *determinant)
{
    const cplx a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3], whole = a0 * a3 - a1 * a2;
    const double size = norm1(whole);
    if (!(size > SMALLEST_PLAIN && size < LARGEST_PLAIN &&
          norm1(a0) + norm1(a1) + norm1(a2) + norm1(a3) < LARGEST_ENTRY))
        return false;
    *determinant = (scaled){whole, 0};
    if (inverse) {
        const cplx factor = reciprocal(whole);
        inverse[0] = a3 * factor;
        inverse[1] = -a1 * factor;
        inverse[2] = -a2 * factor;
        inverse[3] = a0 * factor;
    }
    return true;
}

/* Multiplies each row by the power of two that brings it near 1. Returns the sum of the powers taken out,
 * which is NaN if an entry is not finite. */
static double equilibrate(int n, const cplx *a, cplx *out, double *scale)
{
    double taken = 0;
    for (int i = 0; i < n; i++) {
        double size = 0;
        for (int j = 0; j < n; j++)
            size += norm1(0x1p-8 * a[i + n * j]); /* so that the sum of 256 parts cannot overflow */
        if (!isfinite(size))
            return NAN;
        uint64_t bits; /* frexp and ldexp would cost as much as the whole elimination at order 3 */
        memcpy(&bits, &size, sizeof bits);
        /* The exponent field of the sum, with the 2^-8 undone. Up to 2045 its reciprocal is a
         * normal double. */
        const int biased = (int)smaller((double)(bits >> 52) + 8, 2045);
        bits = (uint64_t)(2046 - biased) << 52;
        memcpy(&scale[i], &bits, sizeof bits);
        taken += biased - 1023;
        for (int j = 0; j < n; j++)
            out[i + n * j] = scale[i] * a[i + n * j];
    }
    return taken;
}

static void swap(cplx *a, cplx *b)
{
    const cplx held = *a;
    *a = *b;
    *b = held;
}

static void multiply_determinant(scaled *determinant, cplx pivot)
{
    const cplx product = determinant->mantissa * pivot;
    const double size = norm1(product);
    if (size > SMALLEST_PLAIN && size < LARGEST_PLAIN)
        determinant->mantissa = product;
    else
        *determinant = scaled_times(*determinant, pivot);
}

/* Gauss-Jordan elimination in place, with partial pivoting. */
static bool eliminate(int n, cplx *a, scaled *determinant)
{
    int source[MAX_ORDER];
    for (int p = 0; p < n; p++) {
        cplx *column = a + n * p;
        int best = p;
        for (int i = p + 1; i < n; i++)
            best = norm1(column[i]) > norm1(column[best]) ? i : best;
        const cplx pivot = column[best];
        if (pivot == 0)
            return false;
        source[p] = best;
        multiply_determinant(determinant, best == p ? pivot : -pivot);
        const cplx factor = reciprocal(pivot);
        column[best] = column[p];
        for (int j = 0; j < n; j++) {
            if (j == p)
                continue;
            cplx *other = a + n * j;
            const cplx share = other[best] * factor;
            other[best] = other[p];
            for (int i = 0; i < n; i++)
                other[i] -= column[i] * share;
            other[p] = share;
        }
        for (int i = 0; i < n; i++)
            column[i] *= -factor;
        column[p] = factor;
    }
    for (int p = n - 2; p >= 0; p--)
        for (int i = 0; source[p] != p && i < n; i++)
            swap(&a[i + n * p], &a[i + n * source[p]]);
    return true;
}

static bool eliminate_by_lapack(int n, cplx *a, scaled *determinant, cplx *factors)
{
    lapack_int source[MAX_STATES + 1];
    memcpy(factors, a, n * n * sizeof *a);
    matrix_identity(n, a);
    if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, n, factors, n, source, a, n) != 0)
        return false;
    for (int p = 0; p < n; p++)
        multiply_determinant(determinant, source[p] == p + 1 ? factors[p + n * p] : -factors[p + n * p]);
    return true;
}

static bool invert(int n, const cplx *a, cplx *inverse, scaled *determinant, cplx *balanced)
{
    double scale[MAX_STATES + 1];
    memset(scale, 0, n * sizeof *scale); /* the path analyser cannot tell that all are set next */
    *determinant = (scaled){1, equilibrate(n, a, balanced, scale)};
    if (isnan(determinant->exponent))
        return false;
    if (!(n < LAPACK_FROM ? eliminate(n, balanced, determinant)
                          : eliminate_by_lapack(n, balanced, determinant, balanced + n * (n + 1))))
        return false;
    if (fabs(determinant->exponent) < LARGEST_PLAIN_EXPONENT) /* ordinary numbers keep exponent 0 */
        *determinant = scaled_from(scaled_value(*determinant));
    double size = 0;
    for (int j = 0; inverse && j < n; j++)
        for (int i = 0; i < n; i++) {
            inverse[i + n * j] = balanced[i + n * j] * scale[j];
            size += norm1(0x1p-14 * inverse[i + n * j]); /* so that the sum of all parts cannot overflow */
        }
    return isfinite(size) && is_finite(determinant->mantissa);
}

bool matrix_invert_in(int n, const cplx *a, cplx *inverse, scaled *determinant, cplx *room)
{
    scaled unwanted;
    if (!determinant)
        determinant = &unwanted;
    if (n == 1 && norm1(a[0]) > SMALLEST_PLAIN && norm1(a[0]) < LARGEST_PLAIN) {
        *determinant = (scaled){a[0], 0};
        if (inverse)
            *inverse = reciprocal(a[0]);
        return true;
    }
    if ((n == 2 && invert_two(a, inverse, determinant)) || invert(n, a, inverse, determinant, room))
        return true;
    *determinant = (scaled){0, 0};
    return false;
}

bool matrix_invert(int n, const cplx *a, cplx *inverse, scaled *determinant)
{
    cplx room[2 * MAX_ORDER * (MAX_ORDER + 1)];
    return matrix_invert_in(n, a, inverse, determinant, room);
}

/* With E = exp(a) - 1, doubling a gives E^2 + 2 E, which keeps the digits of a small E. */
bool matrix_exponential_less_one(workspace *work, int n, cplx *a, cplx *room, double *roundings)
{
    enum { TERMS = 24 }; /* ample for a radius of 1/2, even after a chain of entries that lead nowhere */
    const int count = n * n;
    cplx *sum = room, *product = room + count;
    double *sizes = (double *)room;
    for (int k = 0; k < count; k++)
        sizes[k] = norm1(a[k]);
    *roundings = matrix_perron_root(n, sizes);
    const int doublings = *roundings > 0.5 && isfinite(*roundings) ? ilogb(*roundings) + 2 : 0;
    for (int k = 0; k < count; k++) {
        a[k] = times_power_of_two(a[k], -doublings);
        sum[k] = 0;
    }
    for (int pass = -TERMS - n; pass < doublings; pass++) {
        matrix_multiply(n, pass < 0 ? a : sum, sum, product);
        for (int k = 0; k < count; k++)
            sum[k] = pass < 0 ? (a[k] + product[k]) / -pass : product[k] + 2 * sum[k];
        if (!workspace_spend(work, 0.001 * count * n))
            return false;
    }
    memcpy(a, sum, count * sizeof *a);
    return true;
}
