/* schur_at_centre: the Schur form of a system at the node next to the centre of its panel. */
#include "solver/chain/system/splitting.h"

#include <lapacke.h>

/* From the sizes on the whole panel: at the centre an entry may happen to vanish, as at a turning point. */
static bool find_units(workspace *work, const nodal_matrix *m, int n, double *units)
{
    units[0] = units[m->size - 1] = 1;
    if (n == 2) { /* as LAPACK does, with the diagonal counted in */
        const double *s = m->sizes, diagonal = larger(s[0], s[1 + m->size]);
        const double middle = larger(sqrt(s[1]) * sqrt(s[m->size]), diagonal);
        const double ratio = s[1] > middle ? s[1] / middle : s[m->size] > middle ? middle / s[m->size] : 1;
        units[1] = isnormal(ratio) ? ldexp(1, ilogb(ratio)) : 1;
    }
    if (n <= 2)
        return true;
    double *sizes = workspace_take(work, (size_t)n * (n + 1), sizeof *sizes);
    for (int k = 0; sizes && k < n * n; k++)
        sizes[k] = m->sizes[k % n + m->size * (k / n)];
    lapack_int low, high;
    return sizes && LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, sizes, n, &low, &high, units) == 0;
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

split_outcome schur_at_centre(const draft *d, schur_form *out)
{
    const nodal_matrix *m = &d->system;
    const int size = m->size, n = size - m->forced;
    const size_t entries = (size_t)size * (size + 1); /* a spare column: OpenBLAS reads past the last */
    cplx *t = out->triangle = workspace_take_zeros(d->work, 2 * entries + 3 * (size_t)size, sizeof *t);
    if (!t)
        return SPLIT_FAILED;
    out->vectors = t + entries;
    out->roots = out->vectors + entries;
    cplx *forcing = out->roots + size;
    out->units = (double *)(forcing + size);
    if (!find_units(d->work, m, n, out->units))
        return d->work->fault.code ? SPLIT_FAILED : SPLIT_SINGULAR;
    double total = 0;
    for (int i = 0; i < n; i++)
        for (const matrix_link *l = m->links + m->row_start[i]; l < m->links + m->row_start[i + 1]; l++) {
            const cplx z = CMPLX(l->values->re[HALF - 1], l->values->im[HALF - 1]) *
                           (out->units[l->column] / out->units[i]);
            *(l->column < n ? &t[i + size * l->column] : &forcing[i]) = z;
            total += norm1(z);
        }
    const split_outcome outcome = isfinite(total) ? triangulate(d->work, n, size, out) : SPLIT_SINGULAR;
    for (int i = 0; i < size; i++)
        out->roots[i] = t[i + size * i];
    if (m->forced)
        out->vectors[size * size - 1] = 1;
    for (int k = 0; k < n * n && m->forced; k++)
        t[k / n + size * n] += conj(out->vectors[k % n + size * (k / n)]) * forcing[k % n];
    return outcome;
}
