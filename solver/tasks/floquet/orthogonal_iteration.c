/* Orthogonal iteration. One sweep carries a unitary basis Q through every factor, with a QR decomposition
 * after each, so that (product) Q = Q' R, where R is the product of the triangles. The eigenvalues are then
 * those of R W, with W = Q* Q'. As the sweeps go on, W splits into blocks wherever the moduli of the
 * eigenvalues differ. No block mixes a large eigenvalue with a small one, so LAPACK finds all
 * equally well. */
#include "solver/tasks/floquet/orthogonal_iteration.h"

#include "solver/base/sums.h"

#include <lapacke.h>

enum {
    /* log2 of the ratio of moduli that one block may hold. Its smallest eigenvalue loses that many bits in
     * LAPACK; a smaller ratio would take more sweeps. */
    BLOCK_SPREAD = 8,
    SETTLED_SWEEPS = 10, /* across such a ratio the coupling has then fallen by 2^-80, far below rounding */
    MOST_SWEEPS = 64     /* a safeguard: the coupling that is left goes into the error */
};

/* More than the exponents of two tidy numbers differ when their sizes are alike, so it limits only that of a
 * 0. */
static const double LARGEST_SHIFT = 500;

static bool has_steep_scales(const matrix_product *c)
{
    for (size_t i = 0; i < c->count * c->order; i++)
        if (fabs(magnitude(c->scales[i]) - magnitude(c->scales[i - i % c->order])) > BLOCK_SPREAD)
            return true;
    return false;
}

/* The identity keeps the digits of a product that is close to triangular, as that of a short period is. But
 * steep scales would magnify the rounding of its zeros, so they get a Fourier matrix with random phases,
 * which has a part along every direction that a problem might favour. */
void matrix_product_choose_basis(matrix_product *c)
{
    const int n = c->order;
    if (!has_steep_scales(c)) {
        matrix_identity(n, c->basis);
        return;
    }
    uint64_t phases = 1;
    for (int i = 0; i < n; i++) {
        const cplx phase = next_phase(&phases) / sqrt(n);
        for (int j = 0; j < n; j++)
            c->basis[i + n * j] = phase * cexp(2 * M_PI * I * (i * j % n) / n);
    }
}

static scaled combine(scaled a, scaled x, scaled b, scaled y)
{
    scaled sum = {times(a.mantissa, x.mantissa), a.exponent + x.exponent};
    add_term(&sum, times(b.mantissa, y.mantissa), b.exponent + y.exponent);
    return tidy(sum.mantissa, sum.exponent);
}

/* A Givens rotation of rows j and i that clears x(i, j), applied to the columns of q as well. Its sine has an
 * exponent of its own, so a row far smaller than the other keeps all its digits. */
static void apply_givens(int n, int j, int i, scaled *x, cplx *q)
{
    const scaled top = x[j + n * j], bottom = x[i + n * j];
    if (bottom.mantissa == 0)
        return;
    const double exponent = magnitude(top) > magnitude(bottom) ? top.exponent : bottom.exponent;
    const cplx a = top.mantissa * power_of_two(smaller(top.exponent - exponent, LARGEST_SHIFT));
    const cplx b = bottom.mantissa * power_of_two(smaller(bottom.exponent - exponent, LARGEST_SHIFT));
    const double over_length = 1 / sqrt(creal(times(a, conj(a)) + times(b, conj(b))));
    const scaled c = tidy(top.mantissa * over_length, top.exponent - exponent);
    const scaled s = tidy(bottom.mantissa * over_length, bottom.exponent - exponent);
    const scaled c_bar = {conj(c.mantissa), c.exponent}, s_bar = {conj(s.mantissa), s.exponent};
    for (int column = j; column < n; column++) {
        const scaled upper = x[j + n * column], lower = x[i + n * column];
        x[j + n * column] = combine(c_bar, upper, s_bar, lower);
        x[i + n * column] = combine((scaled){-s.mantissa, s.exponent}, upper, c, lower);
    }
    const cplx cosine = a * over_length, sine = b * over_length;
    for (int row = 0; row < n; row++) {
        const cplx left = q[row + n * j], right = q[row + n * i];
        q[row + n * j] = times(left, cosine) + times(right, sine);
        q[row + n * i] = times(right, conj(cosine)) - times(left, conj(sine));
    }
}

/* r = triangle r, reading only the upper triangles. */
static void multiply_triangles(int n, const scaled *triangle, scaled *r)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i <= j; i++) {
            scaled sum = {0};
            for (int m = i; m <= j; m++) {
                const scaled a = triangle[i + n * m], b = r[m + n * j];
                add_term(&sum, times(a.mantissa, b.mantissa), a.exponent + b.exponent);
            }
            r[i + n * j] = tidy(sum.mantissa, sum.exponent);
        }
}

static bool sweep(workspace *work, matrix_product *c, scaled *r, cplx *w)
{
    const int n = c->order;
    cplx adjoint[MAX_ENTRIES], carried[MAX_ENTRIES];
    scaled x[MAX_ENTRIES];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            adjoint[j + n * i] = conj(c->basis[i + n * j]);
            r[i + n * j] = (scaled){i == j, 0};
        }
    for (size_t k = 0; k < c->count; k++) {
        matrix_multiply(n, &c->matrices[k * n * n], c->basis, carried);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                x[i + n * j] = product(c->scales[k * n + i], tidy(carried[i + n * j], 0));
        matrix_identity(n, c->basis);
        for (int j = 0; j < n; j++)
            for (int i = j + 1; i < n; i++)
                apply_givens(n, j, i, x, c->basis);
        multiply_triangles(n, x, r);
        if (!workspace_spend(work, 0.02 * n * n * n))
            return false;
    }
    matrix_multiply(n, adjoint, c->basis, w);
    return true;
}

/* The largest entry of w that ties the first `split` vectors to the others. */
static double coupling(int n, const cplx *w, int split)
{
    double largest = 0;
    for (int j = 0; j < split; j++)
        for (int i = split; i < n; i++)
            largest = larger(largest, norm1(w[i + n * j]));
    return largest;
}

/* Where the block that starts at `first` ends. Eigenvalues of one modulus stay together however weak their
 * coupling, because neglecting a coupling c moves a cluster of m of them by c^(1/m). A short period gives
 * such a cluster. */
static int block_end(int n, const scaled *r, const cplx *w, int first, int sweeps)
{
    for (int end = first + 1; end < n; end++) {
        const double gap = magnitude(r[(end - 1) * (n + 1)]) - magnitude(r[end * (n + 1)]);
        const bool parted = fabs(gap) > (double)BLOCK_SPREAD / MAX_ORDER;
        if ((parted && coupling(n, w, end) <= 2 * n * DBL_EPSILON) ||
            (gap > BLOCK_SPREAD && sweeps >= SETTLED_SWEEPS))
            return end;
    }
    return n;
}

static bool blocks_are_narrow(int n, const scaled *r, const cplx *w, int sweeps)
{
    for (int first = 0, end; first < n; first = end) {
        end = block_end(n, r, w, first, sweeps);
        for (int i = first; i < end; i++)
            for (int j = first; j < end; j++)
                if (magnitude(r[i * (n + 1)]) - magnitude(r[j * (n + 1)]) > BLOCK_SPREAD)
                    return false;
    }
    return true;
}

/* The eigenvalues of the m x m diagonal block of R W whose corners r and w point to. Over a short period they
 * all lie close to 1, and the block is close to the identity. LAPACK's balancing counts the diagonal, so it
 * would leave such a block badly scaled. The mean is subtracted first, so that their differences keep their
 * digits. */
static bool block_eigenvalues(int n, int m, const scaled *r, const cplx *w, scaled *out)
{
    double exponent = -INFINITY;
    for (int j = 0; j < m; j++)
        for (int i = 0; i <= j; i++)
            exponent = larger(exponent, rint(magnitude(r[i + n * j])));
    cplx block[MAX_ENTRIES + MAX_ORDER], values[MAX_ORDER], scratch[4 * MAX_ORDER]; /* OpenBLAS reads ahead */
    double real_scratch[2 * MAX_ORDER];
    memset(block, 0, m * (m + 1) * sizeof *block);
    for (int i = 0; i < m; i++)
        for (int k = i; k < m; k++) {
            const cplx entry = times_power_of_two(r[i + n * k].mantissa, r[i + n * k].exponent - exponent);
            if (!is_finite(entry))
                return false;
            for (int j = 0; j < m; j++)
                block[i + m * j] += entry * w[k + n * j];
        }
    cplx mean = 0;
    for (int i = 0; i < m; i++)
        mean += block[i + m * i] / m;
    for (int i = 0; i < m; i++)
        block[i + m * i] -= mean;
    values[0] = 0;
    if (m > 1 && LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', m, block, m, values, NULL, 1, NULL, 1,
                                    scratch, 4 * MAX_ORDER, real_scratch) != 0)
        return false;
    for (int i = 0; i < m; i++)
        out[i] = tidy(mean + values[i], exponent);
    return true;
}

bool matrix_product_eigenvalues(workspace *work, matrix_product *c, scaled *eigenvalues, double *neglected)
{
    const int n = c->order;
    scaled r[MAX_ENTRIES];
    cplx w[MAX_ENTRIES];
    int sweeps = 0;
    do {
        if (!sweep(work, c, r, w))
            return false;
        sweeps++;
    } while (sweeps < MOST_SWEEPS && !blocks_are_narrow(n, r, w, sweeps));

    *neglected = 0;
    for (int first = 0, end; first < n; first = end) {
        end = block_end(n, r, w, first, sweeps);
        *neglected = larger(*neglected, coupling(n, w, end));
        if (!block_eigenvalues(n, end - first, &r[first * (n + 1)], &w[first * (n + 1)], &eigenvalues[first]))
            return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("outputs"),
                             "The multipliers could not be found. Ask for the monodromy alone in outputs.");
    }
    return true;
}
