/* schur_at_centre: the Schur form of a system at the node next to the centre of its panel.
 *
 * States that all reach each other form a block, and the blocks are ordered so that the matrix is block
 * triangular. LAPACK then never mixes two of them, whose units may have nothing in common. */
#include "solver/chain/system/splitting.h"

#include <lapacke.h>

/* `order` gets the states with those downstream first, and `block` the least state of the block that each is
 * in. */
static void find_blocks(const nodal_matrix *m, int n, int *order, int *block)
{
    int keys[MAX_STATES];
    for (int i = 0; i < n; i++) {
        int upstream = 0;
        block[i] = i;
        for (int j = n; j-- > 0;) {
            upstream += m->gains[i + m->size * j] > 0;
            block[i] = m->gains[i + m->size * j] > 0 && m->gains[j + m->size * i] > 0 ? j : block[i];
        }
        int place = i;
        for (keys[i] = block[i] - n * upstream; place > 0 && keys[order[place - 1]] > keys[i]; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
}

/* As LAPACK does, with the diagonal counted in. */
static void balance_two(const double *sizes, double *units)
{
    const double middle = larger(sqrt(sizes[1]) * sqrt(sizes[2]), larger(sizes[0], sizes[3]));
    const double ratio = sizes[1] > middle ? sizes[1] / middle : sizes[2] > middle ? middle / sizes[2] : 1;
    units[0] = 1;
    units[1] = isnormal(ratio) ? ldexp(1, ilogb(ratio)) : 1;
}

/* Each block is balanced by itself, and then scaled so that nothing that flows into it is above the radius.
 * The sizes are those on the whole panel: at the centre an entry may happen to vanish, as at a turning point.
 * `room` is for a matrix and a spare column. */
static bool find_units(const nodal_matrix *m, int n, const int *order, const int *block, double *room,
                       double *units)
{
    lapack_int low, high;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            room[i + n * j] = block[i] == block[j] ? m->sizes[i + m->size * j] : 0;
    units[0] = units[m->size - 1] = 1;
    if (n == 2)
        balance_two(room, units);
    if (n > 2 && LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, room, n, &low, &high, units) != 0)
        return false;
    for (int end = n, first; end > 0; end = first) {
        double inflow = 0;
        for (first = end; first > 0 && block[order[first - 1]] == block[order[end - 1]]; first--)
            for (int j = end; j < n; j++)
                inflow = larger(m->sizes[order[first - 1] + m->size * order[j]] *
                                    (units[order[j]] / units[order[first - 1]]),
                                inflow);
        const double excess = inflow / larger(m->radius, 1);
        for (int k = first; k < end && excess > 2 && isfinite(excess); k++)
            units[order[k]] = ldexp(units[order[k]], ilogb(excess));
    }
    return true;
}

/* One rotation, to the eigenvector that is found without cancellation. */
static void triangulate_two(int stride, cplx *t, cplx *q)
{
    const cplx a = t[0], c = t[1], b = t[stride], d = t[1 + stride], half = (a - d) / 2;
    q[0] = q[1 + stride] = 1;
    if (c == 0)
        return;
    const double size = norm1(half) + sqrt(norm1(b)) * sqrt(norm1(c)) + DBL_MIN;
    const cplx root = size * csqrt(half / size * (half / size) + b / size * (c / size));
    const cplx top = half + (creal(conj(half) * root) >= 0 ? root : -root),
               shift = top != 0 ? b * (c / top) : 0;
    const double length = hypot(modulus(top), modulus(c));
    const cplx u = q[0] = top / length, v = q[1] = c / length;
    q[stride] = -conj(v);
    q[1 + stride] = conj(u);
    t[0] = a + shift;
    t[1] = 0;
    t[stride] = conj(u) * (b * conj(u) - a * conj(v)) + conj(v) * (d * conj(u) - c * conj(v));
    t[1 + stride] = d - shift;
}

static split_outcome triangulate(workspace *work, int n, int stride, schur_form *out)
{
    if (n <= 2) {
        out->vectors[0] = 1;
        if (n == 2)
            triangulate_two(stride, out->triangle, out->vectors);
        return SPLIT_FOUND;
    }
    const int length = 4 * n;
    cplx *room = workspace_take(work, length + n, sizeof *room);
    lapack_int selected;
    if (!room || !workspace_spend(work, 2 + 0.02 * n * n * n))
        return SPLIT_FAILED;
    return LAPACKE_zgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, out->triangle, stride, &selected,
                              out->roots, out->vectors, stride, room, length, (double *)(room + length),
                              NULL) == 0
               ? SPLIT_FOUND
               : SPLIT_SINGULAR;
}

/* Writes the balanced matrix with its states in this order. False if it is not finite. */
static bool read_centre(const nodal_matrix *m, int n, const int *order, const double *units, cplx *matrix,
                        cplx *forcing)
{
    int place[MAX_STATES];
    double total = 0;
    for (int k = 0; k < n; k++)
        place[order[k]] = k;
    for (int i = 0; i < n; i++)
        for (const matrix_link *l = m->links + m->row_start[i]; l < m->links + m->row_start[i + 1]; l++) {
            const cplx z =
                CMPLX(l->values->re[HALF - 1], l->values->im[HALF - 1]) * (units[l->column] / units[i]);
            *(l->column < n ? &matrix[place[i] + m->size * place[l->column]] : &forcing[i]) = z;
            total += norm1(z);
        }
    return isfinite(total);
}

split_outcome schur_at_centre(const draft *d, schur_form *out)
{
    const nodal_matrix *m = &d->system;
    const int size = m->size, n = size - m->forced;
    const size_t entries = (size_t)size * (size + 1); /* a spare column: OpenBLAS reads past the last */
    cplx *t = out->triangle = workspace_take_zeros(d->work, 2 * entries + 4 * (size_t)size, sizeof *t);
    if (!t)
        return SPLIT_FAILED;
    out->vectors = t + entries;
    out->roots = out->vectors + entries;
    cplx *forcing = out->roots + size, *column = forcing + size;
    out->units = (double *)(column + size);
    int order[MAX_STATES], block[MAX_STATES];
    find_blocks(m, n, order, block);
    if (!find_units(m, n, order, block, (double *)out->vectors, out->units) ||
        !read_centre(m, n, order, out->units, t, forcing))
        return SPLIT_SINGULAR;
    memset(out->vectors, 0, entries * sizeof *t);
    const split_outcome outcome = triangulate(d->work, n, size, out);
    for (int j = 0; j < n; j++) {
        memcpy(column, out->vectors + size * j, n * sizeof *column);
        for (int k = 0; k < n; k++) {
            out->vectors[order[k] + size * j] = column[k];
            if (m->forced)
                t[j + size * n] += conj(column[k]) * forcing[order[k]];
        }
    }
    if (m->forced)
        out->vectors[size * size - 1] = 1;
    for (int i = 0; i < size; i++)
        out->roots[i] = t[i + size * i];
    return outcome;
}
