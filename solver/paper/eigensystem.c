/* LAPACK's eigenvectors are accurate only beside the largest entry of the matrix. One Newton step on the
 * residual A V - V K makes small roots and small entries as good as the matrix allows, and what is left of
 * the residual, with the errors of A, gives the errors of all. */
#include "solver/paper/eigensystem.h"

#include "solver/base/roots.h"
#include "solver/chain/system/sizes.h"
#include "solver/paper/characteristic.h"

#include <lapacke.h>

#include "solver/base/perron.h"

/* The interface promises it: see docs/paper.md. */
static const double CLEARLY_AN_ENTRY = 1e-6;

/* Rough costs in microseconds, over the cube of the order. */
static const double COST_OF_EIGENVECTORS = 0.03, COST_OF_A_PRODUCT = 0.002;

typedef struct {
    workspace *work;
    int n;
    const cplx *a;
    const double *errors;
    eigensystem *out;
    cplx *triangle; /* the Schur form, with the values on its diagonal */
    cplx *left;     /* the left eigenvectors */
    cplx *residual;
    double *margin; /* the residual's size, and what the errors of A could add to it */
    cplx *room;     /* as matrix_room */
} decomposition;

int leading_entry(int n, const cplx *vector)
{
    int row = 0;
    while (row + 1 < n && !(modulus(vector[row]) > CLEARLY_AN_ENTRY))
        row++;
    return row;
}

double *sizes_of(workspace *work, int n, const cplx *a)
{
    double *sizes = workspace_take(work, (size_t)n * n, sizeof *sizes);
    for (int k = 0; sizes && k < n * n; k++)
        sizes[k] = modulus(a[k]);
    return sizes;
}

static bool take_room(decomposition *d)
{
    const size_t n = (size_t)d->n, each = n * (n + 1); /* a spare column: OpenBLAS reads past the last */
    eigensystem *e = d->out = workspace_take_zeros(d->work, 1, sizeof *e);
    cplx *matrices = workspace_take_zeros(d->work, 5 * each + matrix_room(d->n) + n, sizeof *matrices);
    double *sizes = workspace_take_zeros(d->work, 3 * each, sizeof *sizes);
    if (!e || !matrices || !sizes)
        return false;
    e->order = d->n;
    e->vectors = matrices;
    e->inverse = matrices + each;
    d->triangle = matrices + 2 * each;
    d->left = matrices + 3 * each;
    d->residual = matrices + 4 * each;
    d->room = matrices + 5 * each;
    e->values = d->room + matrix_room(d->n);
    e->vector_errors = sizes;
    e->mixing = sizes + each;
    d->margin = sizes + 2 * each;
    e->value_errors = d->margin + n * n;
    return true;
}

static bool decompose(decomposition *d)
{
    const int n = d->n;
    double scales[MAX_STATES], conditions[2][MAX_STATES], real_room[2 * MAX_STATES], norm;
    lapack_int low, high;
    memcpy(d->triangle, d->a, (size_t)n * n * sizeof *d->a);
    if (!workspace_spend(d->work, 2 + COST_OF_EIGENVECTORS * n * n * n))
        return false;
    return LAPACKE_zgeevx_work(LAPACK_COL_MAJOR, 'B', 'V', 'V', 'N', n, d->triangle, n, d->out->values,
                               d->left, n, d->out->vectors, n, &low, &high, scales, &norm, conditions[0],
                               conditions[1], d->room, 3 * n, real_room) == 0 ||
           fault_set(&d->work->fault, FAULT_NOT_CONVERGED, FIELD("outputs"),
                     "The eigenvalues of the system's matrix could not be found. Ask only for `state_matrix` "
                     "and the solution.");
}

/* The errors of A are bounds, of which this share counts. */
static bool find_residual(decomposition *d, double share)
{
    const int n = d->n;
    const eigensystem *e = d->out;
    const double *sizes = sizes_of(d->work, n, e->vectors);
    if (!sizes)
        return false;
    matrix_multiply(n, d->a, e->vectors, d->residual);
    sizes_multiply(n, d->errors, sizes, d->margin);
    for (int k = 0; k < n * n; k++) {
        d->residual[k] -= e->vectors[k] * e->values[k / n];
        d->margin[k] = share * d->margin[k] + modulus(d->residual[k]);
    }
    return workspace_spend(d->work, 2 * COST_OF_A_PRODUCT * n * n * n);
}

/* To first order a value moves by u* E v / u* v, for its left and right vectors u and v. That needs no
 * inverse, which a multiple value would spoil for all. */
static void estimate_value_errors(const decomposition *d)
{
    const int n = d->n;
    for (int j = 0; j < n; j++) {
        cplx overlap = 0;
        double change = 0;
        for (int k = n * j; k < n * (j + 1); k++) {
            overlap += conj(d->left[k]) * d->out->vectors[k];
            change += modulus(d->left[k]) * d->margin[k];
        }
        d->out->value_errors[j] = overlap != 0 ? change / modulus(overlap) : INFINITY;
    }
}

/* The closest two values that lie in different clusters and coincide. False if there are none. */
static bool find_closest(const eigensystem *e, const int *cluster, int pair[2])
{
    double closest = INFINITY;
    for (int i = 0; i < e->order; i++)
        for (int j = 0; j < i; j++) {
            const double gap = modulus(e->values[i] - e->values[j]);
            if (cluster[i] != cluster[j] && gap < closest &&
                gap <= COINCIDENCE_MARGIN * (e->value_errors[i] + e->value_errors[j])) {
                closest = gap;
                pair[0] = cluster[i];
                pair[1] = cluster[j];
            }
        }
    return closest < INFINITY;
}

/* The factor by which the mean of the chosen values amplifies an error of the matrix. Values that are exactly
 * equal come from a triangular matrix, which has them on its diagonal. */
static double condition_of_mean(const decomposition *d, const lapack_logical *chosen, cplx one_of_them)
{
    const int n = d->n;
    bool equal = true;
    for (int j = 0; j < n; j++)
        equal &= !chosen[j] || d->out->values[j] == one_of_them;
    if (equal)
        return 1;
    cplx *copy = d->out->inverse, values[MAX_STATES];
    double reciprocal_condition = 0, separation;
    lapack_int count;
    memcpy(copy, d->triangle, (size_t)n * n * sizeof *copy);
    LAPACKE_ztrsen_work(LAPACK_COL_MAJOR, 'E', 'N', chosen, n, copy, n, NULL, 1, values, &count,
                        &reciprocal_condition, &separation, d->room, n * n);
    return 1 / reciprocal_condition;
}

static void replace_by_means(eigensystem *e, const int *cluster)
{
    cplx sum[MAX_STATES] = {0};
    int count[MAX_STATES] = {0};
    for (int j = 0; j < e->order; j++) {
        sum[cluster[j]] += e->values[j] - e->values[cluster[j]];
        count[cluster[j]]++;
    }
    for (int j = 0; j < e->order; j++)
        sum[j] = e->values[j] + (count[j] ? sum[j] / count[j] : 0);
    for (int j = 0; j < e->order; j++)
        e->values[j] = sum[cluster[j]];
}

/* Values that coincide count as one multiple value, which lies at their mean. The mean of a whole cluster is
 * well conditioned although its members are not, so joining the closest first keeps distinct clusters apart.
 */
static bool merge_coinciding(const decomposition *d)
{
    const int n = d->n;
    eigensystem *e = d->out;
    int cluster[MAX_STATES] = {0}, pair[2] = {0};
    for (int j = 0; j < n; j++)
        cluster[j] = j;
    double error_of_matrix = 0;
    while (find_closest(e, cluster, pair)) {
        if (!e->degenerate)
            error_of_matrix = matrix_perron_root(n, d->errors);
        e->degenerate = true;
        lapack_logical chosen[MAX_STATES];
        for (int j = 0; j < n; j++)
            chosen[j] = cluster[j] == pair[0] || cluster[j] == pair[1];
        const double error = error_of_matrix * condition_of_mean(d, chosen, e->values[pair[0]]);
        for (int j = 0; j < n; j++)
            if (chosen[j]) {
                cluster[j] = pair[0];
                e->value_errors[j] = error;
            }
        if (!workspace_spend(d->work, COST_OF_A_PRODUCT * n * n * n))
            return false;
    }
    if (e->degenerate)
        replace_by_means(e, cluster);
    return true;
}

/* With G = V^-1 (A V - V K), value j gains G_jj, and its vector gains G_ij / (k_j - k_i) of vector i. */
static void refine(const decomposition *d)
{
    const int n = d->n;
    eigensystem *e = d->out;
    cplx *shares = d->left, *change = d->triangle;
    matrix_multiply(n, e->inverse, d->residual, shares);
    for (int j = 0; j < n; j++) {
        e->values[j] += shares[j + n * j];
        shares[j + n * j] = 0;
    }
    for (int k = 0; k < n * n; k++)
        if (k % n != k / n)
            shares[k] *= reciprocal(e->values[k / n] - e->values[k % n]);
    matrix_multiply(n, e->vectors, shares, change);
    for (int k = 0; k < n * n; k++)
        e->vectors[k] += change[k];
}

/* A value of a real matrix that cannot be told from its conjugate is real. Root order depends on that. A part
 * that is lost in the rounding of the other is dropped too. */
static void drop_noise(const decomposition *d)
{
    bool real = true;
    for (int k = 0; k < d->n * d->n; k++)
        real &= cimag(d->a[k]) == 0;
    for (int j = 0; j < d->n; j++) {
        const cplx z = d->out->values[j];
        const double error = d->out->value_errors[j], rounding = smaller(DBL_EPSILON / 2 * modulus(z), error);
        d->out->values[j] = CMPLX(fabs(creal(z)) <= rounding ? 0 : creal(z),
                                  fabs(cimag(z)) <= (real ? error : rounding) ? 0 : cimag(z));
    }
}

static void sort(const decomposition *d)
{
    const int n = d->n;
    eigensystem *e = d->out;
    int source[MAX_STATES];
    double errors[MAX_STATES];
    for (int i = 0; i < n; i++) {
        const cplx next = e->values[i];
        int j = i;
        for (; j > 0 && root_precedes(next, e->values[j - 1]); j--) {
            e->values[j] = e->values[j - 1];
            source[j] = source[j - 1];
        }
        e->values[j] = next;
        source[j] = i;
        errors[i] = e->value_errors[i];
    }
    memcpy(d->room, e->vectors, (size_t)n * n * sizeof *d->room);
    for (int j = 0; j < n; j++) {
        e->value_errors[j] = errors[source[j]];
        memcpy(e->vectors + n * j, d->room + n * source[j], n * sizeof *d->room);
    }
}

static void normalise(int n, cplx *vector)
{
    double square = 0;
    for (int row = 0; row < n; row++)
        square += creal(vector[row] * conj(vector[row]));
    for (int row = 0; row < n; row++)
        vector[row] /= sqrt(square);
    const int lead = leading_entry(n, vector);
    const double size = modulus(vector[lead]);
    const cplx turn = conj(vector[lead]) / size;
    for (int row = 0; row < n; row++)
        vector[row] = row == lead ? size : vector[row] * turn;
}

/* A vector's error changes its length, and the phase of its leading entry, and normalising passes both on to
 * the whole vector. */
static void add_normalising_error(eigensystem *e, const double *sizes, int j)
{
    const int n = e->order, lead = leading_entry(n, e->vectors + n * j) + n * j;
    double share = DBL_EPSILON + e->vector_errors[lead] / sizes[lead];
    for (int k = n * j; k < n * (j + 1); k++)
        share += sizes[k] * e->vector_errors[k];
    for (int k = n * j; k < n * (j + 1); k++)
        e->vector_errors[k] += share * sizes[k];
    e->mixing[j + n * j] = share;
    e->determinant_error += share;
}

static bool estimate_errors(const decomposition *d)
{
    const int n = d->n;
    eigensystem *e = d->out;
    const double *sizes = sizes_of(d->work, n, e->vectors), *of_inverse = sizes_of(d->work, n, e->inverse);
    if (!sizes || !of_inverse)
        return false;
    sizes_multiply(n, of_inverse, d->margin, e->mixing);
    for (int j = 0; j < n; j++) {
        e->value_errors[j] = e->mixing[j + n * j];
        for (int i = 0; i < n; i++) {
            e->mixing[i + n * j] = i == j ? 0 : e->mixing[i + n * j] / modulus(e->values[i] - e->values[j]);
            e->determinant_error += DBL_EPSILON * of_inverse[j + n * i] * sizes[i + n * j];
        }
    }
    sizes_multiply(n, sizes, e->mixing, e->vector_errors);
    for (int j = 0; j < n; j++)
        add_normalising_error(e, sizes, j);
    return workspace_spend(d->work, 4 * COST_OF_A_PRODUCT * n * n * n);
}

static void invert(const decomposition *d)
{
    eigensystem *e = d->out;
    e->degenerate =
        e->degenerate || !matrix_invert_in(d->n, e->vectors, e->inverse, &e->determinant, d->room);
}

eigensystem *eigensystem_find(workspace *work, int n, const cplx *a, const double *errors)
{
    decomposition d = {.work = work, .n = n, .a = a, .errors = errors};
    if (!take_room(&d) || !decompose(&d) || !find_residual(&d, 1))
        return NULL;
    estimate_value_errors(&d);
    if (!merge_coinciding(&d))
        return NULL;
    invert(&d);
    if (!d.out->degenerate)
        refine(&d);
    drop_noise(&d);
    sort(&d);
    for (int j = 0; j < n && !d.out->degenerate; j++)
        normalise(n, d.out->vectors + n * j);
    invert(&d);
    return d.out->degenerate || (find_residual(&d, LIKELY_NOISE_SHARE) && estimate_errors(&d)) ? d.out : NULL;
}
