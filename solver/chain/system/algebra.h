/* Matrices whose entries are values at the nodes, for *.simd.c files. Each lane works on one node. A library
 * would take the nodes one by one, and at these sizes spend its time on the calls. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_ALGEBRA_H
#define DTMM_SOLVER_CHAIN_SYSTEM_ALGEBRA_H

#include "solver/chain/folded.h"
#include "solver/chain/system/mode_matrix.h"
#include "solver/chain/system/sizes.h"

/* Whether to go on with work that takes so many products of two nodals. */
static inline bool may_go_on(algebra *a, int products)
{
    a->stopped = a->stopped || !workspace_spend(a->work, 0.005 * products);
    return !a->stopped;
}

/* Fills in the mirrored columns. The rows belong to modes too, or else to states. */
static inline void reflect(const algebra *a, nodal *matrix, bool rows_are_modes)
{
    const int *twin = a->splitting->twin;
    for (int j = 0; j < a->size; j++)
        for (int i = 0; i < a->size && is_mirrored(a, j); i++)
            nodal_conjugate(entry(a, matrix, rows_are_modes ? twin[i] : i, twin[j]), entry(a, matrix, i, j));
}

/* The sum over k < count of row[k step] column[k]. The row is of nodals, or if that is NULL of numbers. */
INLINE void dot(int count, const nodal *row, const cplx *numbers, int step, const nodal *column, nodal *out)
{
    for (int first = 0; first < VECTORS; first += BLOCK) {
        cvec sum[BLOCK] = {0};
        for (int k = 0; k < count; k++) {
            UNROLLED
            for (int v = 0; v < BLOCK; v++)
                sum[v] = cvec_multiply_add(row ? nodal_get(&row[k * step], first + v)
                                               : cvec_all(numbers[k * step]),
                                           nodal_get(&column[k], first + v), sum[v]);
        }
        UNROLLED
        for (int v = 0; v < BLOCK; v++)
            nodal_set(out, first + v, sum[v]);
    }
}

/* Columns are taken a few at a time, so that a row of the left factor serves them all from the cache. */
INLINE void multiply_either(int n, algebra *a, const nodal *left, const cplx *numbers, nodal *right,
                            nodal *out)
{
    enum { COLUMNS = 8 };
    for (int first = 0; first < n && may_go_on(a, n * n * (n < COLUMNS ? n : COLUMNS)); first += COLUMNS)
        for (int i = 0; i < n; i++)
            for (int j = first; j < n && j < first + COLUMNS; j++)
                if (!is_mirrored(a, j))
                    dot(n, left ? left + i : NULL, left ? NULL : numbers + i, left ? a->stride : n,
                        entry(a, right, 0, j), entry(a, out, i, j));
}

/* Neither of these reads or writes the mirrored columns of `right` and `out`. */
static inline __attribute__((nonnull)) void multiply(algebra *a, const nodal *left, nodal *right, nodal *out)
{
    BY_SIZE(multiply_either, a->size, a, left, NULL, right, out);
}

static inline void multiply_numbers(algebra *a, const cplx *left, nodal *right, nodal *out)
{
    multiply_either(a->size, a, NULL, left, right, out);
}

static inline void nodal_multiply(const nodal *f, const nodal *g, nodal *out)
{
    EACH_VECTOR (v)
        nodal_set(out, v, cvec_multiply(nodal_get(f, v), nodal_get(g, v)));
}

/* sum += sign f */
static inline void nodal_add(nodal *sum, double sign, const nodal *f)
{
    EACH_VECTOR (v)
        nodal_set(sum, v, cvec_add(nodal_get(sum, v), cvec_scale(nodal_get(f, v), vec_all(sign))));
}

/* Inverts the leading count x count block in place, by Gauss-Jordan. Lanes cannot each choose their pivots,
 * so it is for a matrix that is not far from the identity. Gives the size of the smallest pivot. */
static inline double invert(algebra *a, int count, nodal *m)
{
    vec least = vec_all(INFINITY);
    for (int p = 0; p < count && may_go_on(a, 2 * count * count); p++) {
        nodal *column = entry(a, m, 0, p), factor, share;
        EACH_VECTOR (v) {
            least = vec_min(least, cvec_norm1(nodal_get(&column[p], v)));
            nodal_set(&factor, v, cvec_reciprocal(nodal_get(&column[p], v)));
        }
        for (int j = 0; j < count; j++) {
            nodal *other = entry(a, m, 0, j);
            if (j == p)
                continue;
            nodal_multiply(&other[p], &factor, &other[p]);
            nodal_scale(&other[p], -1, &share);
            for (int i = 0; i < count; i++)
                if (i != p)
                    nodal_add_product(&other[i], &column[i], &share);
        }
        nodal_scale(&factor, -1, &share);
        for (int i = 0; i < count; i++)
            nodal_multiply(&column[i], &share, &column[i]);
        column[p] = factor;
    }
    return vec_smallest(least);
}

#endif
