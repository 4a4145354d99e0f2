/* Orthogonal iteration. One sweep carries a unitary basis Q through every factor, with a QR decomposition
 * after each, so that (product) Q = Q' R, where R is the product of the triangles. The eigenvalues are then
 * those of R W, with W = Q* Q'. As the sweeps go on, W splits into blocks wherever the moduli of the
 * eigenvalues differ. No block mixes a large eigenvalue with a small one, so LAPACK finds all
 * equally well.
 *
 * A sweep gains only the ratio of two neighbouring moduli, and a large system has many that lie close. So a
 * block that stays too wide is turned to its own Schur vectors, which the next sweeps need only polish. */
#include "solver/tasks/floquet/orthogonal_iteration.h"

#include "solver/base/sums.h"

#include <cblas.h>
#include <lapacke.h>

enum {
    /* log2 of the ratio of moduli that one block may hold. Its smallest eigenvalue loses that many bits in
     * LAPACK; a smaller ratio would take more sweeps. */
    BLOCK_SPREAD = 8,
    SETTLED_SWEEPS = 10, /* across such a ratio the coupling has then fallen by 2^-80, far below rounding */
    SWEEPS_A_TURN = 3,   /* between two turns to Schur vectors; by experiment */
    MOST_SWEEPS = 64     /* a safeguard: the coupling that is left goes into the error */
};

/* More than the exponents of two tidy numbers differ when their sizes are alike, so it limits only that of a
 * 0. */
static const double LARGEST_SHIFT = 500;

typedef struct {
    workspace *work;
    matrix_product *product;
    int n, sweeps;
    scaled *r, *x; /* R, and room for one triangle */
    cplx *w;
    cplx *room[3]; /* a matrix each, with a spare column: OpenBLAS reads past the last */
} iteration;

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

/* A factor on its way to a triangle. Each row is contiguous, and has an exponent of its own. */
typedef struct {
    cplx *rows;
    double exponents[MAX_STATES];
} graded_matrix;

/* (x, y) becomes (m0 x + m1 y, m2 x + m3 y). */
static void mix(int count, const cplx m[4], cplx *restrict x, cplx *restrict y)
{
    for (int k = 0; k < count; k++) {
        const cplx first = x[k], second = y[k];
        x[k] = times(first, m[0]) + times(second, m[1]);
        y[k] = times(first, m[2]) + times(second, m[3]);
    }
}

static cplx in_units(scaled z, double exponent)
{
    return z.mantissa * power_of_two(smaller(z.exponent - exponent, LARGEST_SHIFT));
}

/* Two weights, not both 0, over the power of two that brings the larger near 1. Returns its exponent. */
static double share_exponent(scaled a, scaled b, cplx *weights)
{
    const double exponent = rint(larger(magnitude(a), magnitude(b)));
    weights[0] = in_units(a, exponent);
    weights[1] = in_units(b, exponent);
    return exponent;
}

/* A Givens rotation of rows j and i that clears x(i, j), applied to the columns of q as well. Its sine has an
 * exponent of its own, so a row far smaller than the other keeps all its digits. */
static void apply_givens(int n, int j, int i, graded_matrix *x, cplx *q)
{
    cplx *upper = x->rows + n * j + j, *lower = x->rows + n * i + j, pair[2], weights[4];
    if (*lower == 0)
        return;
    const double above = x->exponents[j], below = x->exponents[i];
    const scaled top = tidy(*upper, above), bottom = tidy(*lower, below);
    const double exponent = share_exponent(top, bottom, pair);
    const double over_length = 1 / sqrt(creal(times(pair[0], conj(pair[0])) + times(pair[1], conj(pair[1]))));
    const scaled c = {top.mantissa * over_length, top.exponent - exponent};
    const scaled s = {bottom.mantissa * over_length, bottom.exponent - exponent};
    x->exponents[j] = share_exponent((scaled){conj(c.mantissa), c.exponent + above},
                                     (scaled){conj(s.mantissa), s.exponent + below}, weights);
    x->exponents[i] = share_exponent((scaled){-s.mantissa, s.exponent + above},
                                     (scaled){c.mantissa, c.exponent + below}, weights + 2);
    mix(n - j, weights, upper, lower);
    const cplx cosine = pair[0] * over_length, sine = pair[1] * over_length;
    mix(n, (cplx[]){cosine, sine, -conj(sine), conj(cosine)}, q + n * j, q + n * i);
}

/* diag(scales) carried = q triangle */
static void triangulate(int n, const scaled *scales, const cplx *carried, cplx *room, cplx *q,
                        scaled *triangle)
{
    graded_matrix x;
    x.rows = room;
    for (int i = 0; i < n; i++) {
        x.exponents[i] = scales[i].mantissa != 0 ? rint(magnitude(scales[i])) : 0;
        const cplx scale = in_units(scales[i], x.exponents[i]);
        for (int j = 0; j < n; j++)
            x.rows[n * i + j] = times(scale, carried[i + n * j]);
    }
    matrix_identity(n, q);
    for (int j = 0; j < n; j++) {
        for (int i = j + 1; i < n; i++)
            apply_givens(n, j, i, &x, q);
        for (int column = j; column < n; column++)
            triangle[j + n * column] = tidy(x.rows[n * j + column], x.exponents[j]);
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

static bool sweep(iteration *it)
{
    const matrix_product *c = it->product;
    const int n = it->n;
    cplx *adjoint = it->room[0], *carried = it->room[1];
    scaled *r = it->r, *x = it->x;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            adjoint[j + n * i] = conj(c->basis[i + n * j]);
            r[i + n * j] = (scaled){i == j, 0};
        }
    for (size_t k = 0; k < c->count; k++) {
        matrix_multiply(n, &c->matrices[k * n * n], c->basis, carried);
        triangulate(n, &c->scales[k * n], carried, it->room[2], c->basis, x);
        multiply_triangles(n, x, r);
        if (!workspace_spend(it->work, 0.02 * n * n * n))
            return false;
    }
    matrix_multiply(n, adjoint, c->basis, it->w);
    it->sweeps++;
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

/* The first place after `first` at which W splits. Eigenvalues of one modulus stay together however weak
 * their coupling, because neglecting a coupling c moves a cluster of m of them by c^(1/m). A short period
 * gives such a cluster. */
static int next_split(const iteration *it, int first, double negligible)
{
    const int n = it->n;
    for (int end = first + 1; end < n; end++) {
        const double gap = magnitude(it->r[(end - 1) * (n + 1)]) - magnitude(it->r[end * (n + 1)]);
        const bool parted = fabs(gap) > BLOCK_SPREAD / larger(n, MAX_ORDER);
        if ((parted && coupling(n, it->w, end) <= negligible) ||
            (gap > BLOCK_SPREAD && it->sweeps >= SETTLED_SWEEPS))
            return end;
    }
    return n;
}

static bool is_narrow(const iteration *it, int first, int end)
{
    double least = INFINITY, most = -INFINITY;
    for (int i = first; i < end; i++) {
        least = smaller(least, magnitude(it->r[i * (it->n + 1)]));
        most = larger(most, magnitude(it->r[i * (it->n + 1)]));
    }
    return !(most - least > BLOCK_SPREAD);
}

/* Ill-conditioned factors keep the coupling above the rounding of a sweep. Once it has settled, neglecting
 * somewhat more costs less than a wide block would. */
static int block_end(const iteration *it, int first)
{
    const double rounding = 2 * it->n * DBL_EPSILON * sqrt((double)it->product->count);
    const int end = next_split(it, first, rounding);
    return it->sweeps < SETTLED_SWEEPS || is_narrow(it, first, end)
               ? end
               : next_split(it, first, ldexp(rounding, BLOCK_SPREAD));
}

static bool blocks_are_narrow(const iteration *it)
{
    for (int first = 0, end; first < it->n; first = end) {
        end = block_end(it, first);
        if (!is_narrow(it, first, end))
            return false;
    }
    return true;
}

/* The m x m diagonal block of R W that starts at `first` is room[0] times 2^*exponent. False if it is not
 * finite. */
static bool form_block(const iteration *it, int first, int m, double *exponent)
{
    const int n = it->n;
    const scaled *r = it->r + first * (n + 1);
    const cplx *w = it->w + first * (n + 1);
    *exponent = -INFINITY;
    for (int j = 0; j < m; j++)
        for (int i = 0; i <= j; i++)
            *exponent = larger(*exponent, rint(magnitude(r[i + n * j])));
    cplx *block = memset(it->room[0], 0, m * (m + 1) * sizeof *block);
    for (int i = 0; i < m; i++)
        for (int k = i; k < m; k++) {
            const cplx entry = times_power_of_two(r[i + n * k].mantissa, r[i + n * k].exponent - *exponent);
            if (!is_finite(entry))
                return false;
            for (int j = 0; j < m; j++)
                block[i + m * j] += entry * w[k + n * j];
        }
    return true;
}

/* Turns the basis within a block to the block's Schur vectors, by descending modulus. If LAPACK fails, the
 * sweeps go on without. */
static void turn_block(const iteration *it, int first, int m)
{
    const int n = it->n;
    cplx *block = it->room[0], *vectors = it->room[1], *basis = it->product->basis + n * first;
    cplx values[MAX_STATES], scratch[4 * MAX_STATES];
    double real_scratch[MAX_STATES], exponent;
    lapack_int selected;
    if (!form_block(it, first, m, &exponent) ||
        LAPACKE_zgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, m, block, m, &selected, values, vectors, m,
                           scratch, 4 * m, real_scratch, NULL) != 0)
        return;
    for (int i = 0; i < m; i++) {
        int largest = i;
        for (int j = i + 1; j < m; j++)
            largest = modulus(block[j + m * j]) > modulus(block[largest + m * largest]) ? j : largest;
        LAPACKE_ztrexc_work(LAPACK_COL_MAJOR, 'V', m, block, m, vectors, m, largest + 1, i + 1);
    }
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, m, m, &(cplx){1}, basis, n, vectors, m,
                &(cplx){0}, it->room[2], n);
    memcpy(basis, it->room[2], (size_t)n * m * sizeof *basis);
}

static bool turn_wide_blocks(const iteration *it)
{
    for (int first = 0, end; first < it->n; first = end) {
        end = block_end(it, first);
        if (is_narrow(it, first, end))
            continue;
        turn_block(it, first, end - first);
        if (!workspace_spend(it->work, 0.03 * it->n * it->n * (end - first)))
            return false;
    }
    return true;
}

/* Over a short period all eigenvalues lie close to 1, and their block is close to the identity. LAPACK's
 * balancing counts the diagonal, so it would leave such a block badly scaled. The mean is subtracted first,
 * so that their differences keep their digits. */
static bool block_eigenvalues(const iteration *it, int first, int m, scaled *out)
{
    cplx *block = it->room[0], values[MAX_STATES], scratch[4 * MAX_STATES];
    double real_scratch[2 * MAX_STATES], exponent;
    if (!form_block(it, first, m, &exponent))
        return false;
    cplx mean = 0;
    for (int i = 0; i < m; i++)
        mean += block[i + m * i] / m;
    for (int i = 0; i < m; i++)
        block[i + m * i] -= mean;
    values[0] = 0;
    if (m > 1 && LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', m, block, m, values, NULL, 1, NULL, 1,
                                    scratch, 4 * MAX_STATES, real_scratch) != 0)
        return false;
    for (int i = 0; i < m; i++)
        out[i] = tidy(mean + values[i], exponent);
    return true;
}

static bool begin(workspace *work, matrix_product *c, iteration *it)
{
    const size_t n = (size_t)c->order, each = n * (n + 1);
    scaled *triangles = workspace_take(work, 2 * n * n, sizeof *triangles);
    cplx *w = workspace_take(work, 4 * each, sizeof *w);
    if (!triangles || !w)
        return false;
    *it = (iteration){
        work, c, c->order, 0, triangles, triangles + n * n, w, {w + each, w + 2 * each, w + 3 * each}};
    return true;
}

bool matrix_product_eigenvalues(workspace *work, matrix_product *c, scaled *eigenvalues, double *neglected)
{
    const arena_mark mark = arena_here(&work->memory);
    iteration it;
    if (!begin(work, c, &it) || !sweep(&it))
        return false;
    while (it.sweeps < MOST_SWEEPS && !blocks_are_narrow(&it))
        if ((it.sweeps % SWEEPS_A_TURN == 0 && !turn_wide_blocks(&it)) || !sweep(&it))
            return false;

    *neglected = 0;
    for (int first = 0, end; first < it.n; first = end) {
        end = block_end(&it, first);
        *neglected = larger(*neglected, coupling(it.n, it.w, end));
        if (!block_eigenvalues(&it, first, end - first, &eigenvalues[first]))
            return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("outputs"),
                             "The multipliers could not be found. Ask for the monodromy alone in outputs.");
    }
    arena_release(&work->memory, mark);
    return true;
}
