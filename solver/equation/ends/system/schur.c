#include "solver/equation/ends/system/schur.h"

#include <lapacke.h>

enum { LAPACK_ROOM = 8 }; /* entries of work for each row: more than any routine here needs */

void close_dependence(int n, uint64_t *depends)
{
    for (int k = 0; k < n; k++) {
        depends[k] |= (uint64_t)1 << k;
        for (int i = 0; i < n; i++)
            depends[i] |= depends[i] >> k & 1 ? depends[k] : 0;
    }
}

/* One sweep of Osborne's iteration, on all states at once and at half strength. False if nothing changed. */
static bool balance_together(int n, double *sizes, double *units)
{
    double rows[MAX_STATES] = {0}, columns[MAX_STATES] = {0}, factors[MAX_STATES];
    bool changed = false;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            rows[i] += sizes[i + n * j];
            columns[j] += sizes[i + n * j];
        }
    for (int i = 0; i < n; i++) {
        const int power =
            isnormal(rows[i]) && isnormal(columns[i]) ? (ilogb(rows[i]) - ilogb(columns[i])) / 4 : 0;
        factors[i] = ldexp(1, power);
        units[i] *= factors[i];
        changed |= power != 0;
    }
    for (int j = 0; j < n && changed; j++)
        for (int i = 0; i < n; i++)
            sizes[i + n * j] *= factors[j] / factors[i];
    return changed;
}

/* Balancing leaves the unit of a state on which nothing depends, such as an integral, as it finds it. This
 * gives it the size that it gathers while the states that drive it change, so that its errors are of its own
 * size. */
static void scale_unused(int n, const double *sizes, double *units)
{
    double rates[MAX_STATES] = {0}, gathered[MAX_STATES] = {0};
    bool used[MAX_STATES] = {0};
    for (int k = 0; k < n * n; k++)
        used[k / n] |= k % n != k / n && sizes[k] > 0;
    for (int k = 0; k < n * n; k++)
        rates[k / n] += used[k % n] ? sizes[k] : 0;
    for (int k = 0; k < n * n; k++)
        gathered[k % n] += rates[k / n] > 0 ? sizes[k] / rates[k / n] : 0;
    for (int i = 0; i < n; i++)
        if (!used[i] && isnormal(gathered[i]) && isnormal(units[i] * gathered[i] * DBL_EPSILON))
            units[i] = ldexp(units[i], ilogb(gathered[i]));
}

/* LAPACK takes one state at a time, which leaves channels that are alike but weakly coupled in units that
 * differ by many decades. So it only finishes the work. */
void balancing_units(int n, double *sizes, double *units)
{
    enum { MOST_SWEEPS = 16 };
    double rest[MAX_STATES];
    lapack_int low, high;
    for (int i = 0; i < n; i++)
        units[i] = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && balance_together(n, sizes, units);)
        sweep++;
    const bool done = LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, sizes, n, &low, &high, rest) == 0;
    for (int i = 0; i < n && done; i++)
        units[i] *= rest[i];
    scale_unused(n, sizes, units);
}

/* A state comes before those on which it depends. States of one block have the same set. */
static void order_states(int n, const cplx *a, int *states, int *block_end)
{
    uint64_t depends[MAX_STATES] = {0};
    for (int k = 0; k < n * n; k++)
        depends[k % n] |= (uint64_t)(a[k] != 0) << k / n;
    close_dependence(n, depends);
    for (int i = 0; i < n; i++) {
        int place = i;
        for (; place > 0; place--) {
            const uint64_t other = depends[states[place - 1]];
            const int more = __builtin_popcountll(depends[i]) - __builtin_popcountll(other);
            if (more < 0 || (more == 0 && depends[i] >= other))
                break;
            states[place] = states[place - 1];
        }
        states[place] = i;
    }
    for (int i = n; i-- > 0;)
        block_end[i] = i + 1 < n && depends[states[i]] == depends[states[i + 1]] ? block_end[i + 1] : i + 1;
}

static void measure_blocks(block_schur *s)
{
    for (int first = 0, end; first < s->size; first = end) {
        double norm = 0;
        end = s->block_end[first];
        for (int j = first; j < end; j++)
            for (int i = first; i < end; i++)
                norm = larger(norm, norm1(s->triangle[i + s->size * j]));
        for (int j = first; j < end; j++)
            s->norms[j] = norm;
    }
}

bool schur_begin(workspace *work, int n, const cplx *a, bool with_vectors, block_schur *out)
{
    const size_t entries = (size_t)n * (n + 1); /* a spare column: OpenBLAS reads past the last */
    out->size = n;
    out->triangle = workspace_take_zeros(work, 2 * entries, sizeof *out->triangle);
    double *sizes = workspace_take(work, entries, sizeof *sizes);
    if (!out->triangle || !sizes || !workspace_spend(work, 0.05 * n * n))
        return false;
    out->vectors = with_vectors ? out->triangle + entries : NULL;
    for (int k = 0; k < n * n; k++)
        sizes[k] = norm1(a[k]);
    balancing_units(n, sizes, out->units);
    int states[MAX_STATES] = {0};
    order_states(n, a, states, out->block_end);
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            out->triangle[i + n * j] =
                a[states[i] + n * states[j]] / out->units[states[i]] * out->units[states[j]];
        if (with_vectors)
            out->vectors[states[j] + n * j] = 1;
    }
    measure_blocks(out);
    return true;
}

/* Multiplies `count` entries that lie `stride` apart, as a row, by the matrix v or by its conjugate. */
static void rotate(cplx *entries, int stride, int count, const cplx *v, bool conjugate)
{
    cplx sums[MAX_STATES];
    for (int j = 0; j < count; j++) {
        sums[j] = 0;
        for (int k = 0; k < count; k++)
            sums[j] += entries[k * stride] * (conjugate ? conj(v[k + count * j]) : v[k + count * j]);
    }
    for (int j = 0; j < count; j++)
        entries[j * stride] = sums[j];
}

/* The similarity by a unitary v on the places from `first` on. */
static void transform(block_schur *s, int first, int count, const cplx *v)
{
    const int n = s->size;
    for (int i = 0; i < n; i++) {
        rotate(s->triangle + i + n * first, n, count, v, false);
        rotate(s->vectors + i + n * first, n, count, v, false);
    }
    for (int j = first; j < n; j++)
        rotate(s->triangle + first + n * j, 1, count, v, true);
}

/* A copy of a part less a multiple of the identity, with the room that LAPACK needs for it. */
typedef struct {
    cplx *matrix, *vectors, *room;
    double *reals;
} part_copy;

static bool copy_part(workspace *work, const block_schur *s, int first, int count, cplx shift, part_copy *out)
{
    const size_t entries = (size_t)count * (count + 1), room = (size_t)LAPACK_ROOM * count;
    out->matrix = workspace_take_zeros(work, 2 * (entries + room), sizeof *out->matrix);
    if (!out->matrix)
        return false;
    out->vectors = out->matrix + entries;
    out->room = out->vectors + entries;
    out->reals = (double *)(out->room + room);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            out->matrix[i + count * j] =
                s->triangle[first + i + s->size * (first + j)] - (i == j ? shift : 0);
    return workspace_spend(work, 2 + 0.03 * count * count * s->size);
}

static bool refuse_matrix(workspace *work)
{
    return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("domain"),
                     "The modes of the system at an end could not be found. Change the units.");
}

bool schur_triangulate(workspace *work, block_schur *s, int first, int end)
{
    const int count = end - first;
    const arena_mark mark = arena_here(&work->memory);
    part_copy part;
    cplx roots[MAX_STATES];
    lapack_int selected;
    if (count < 2)
        return true;
    if (!copy_part(work, s, first, count, 0, &part))
        return false;
    if (LAPACKE_zgees_work(LAPACK_COL_MAJOR, s->vectors ? 'V' : 'N', 'N', NULL, count, part.matrix, count,
                           &selected, roots, part.vectors, count, part.room, LAPACK_ROOM * count, part.reals,
                           NULL) != 0)
        return refuse_matrix(work);
    if (s->vectors)
        transform(s, first, count, part.vectors);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            s->triangle[first + i + s->size * (first + j)] = i <= j ? part.matrix[i + count * j] : 0;
    arena_release(&work->memory, mark);
    return true;
}

bool schur_find(workspace *work, int n, const cplx *a, bool with_vectors, block_schur *out)
{
    if (!schur_begin(work, n, a, with_vectors, out))
        return false;
    for (int first = 0; first < n; first = out->block_end[first])
        if (!schur_triangulate(work, out, first, out->block_end[first]))
            return false;
    return true;
}

/* One stair. The right singular vectors, from the smallest value up, are the new basis. */
static bool split_off(workspace *work, block_schur *s, int *first, int end, cplx root, double tolerance)
{
    const int count = end - *first;
    part_copy part;
    double values[MAX_STATES];
    if (!copy_part(work, s, *first, count, root, &part))
        return false;
    if (LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', count, count, part.matrix, count, values, NULL, 1,
                            part.vectors, count, part.room, LAPACK_ROOM * count, part.reals) != 0)
        return refuse_matrix(work);
    if (values[count - 1] > tolerance)
        return true;
    for (int k = 0; k < count * count; k++)
        part.matrix[k] = conj(part.vectors[count - 1 - k / count + count * (k % count)]);
    transform(s, *first, count, part.matrix);
    const int top = *first;
    for (int k = count - 1; k >= 0 && values[k] <= tolerance; k--, ++*first)
        for (int i = top; i < end; i++)
            s->triangle[i + s->size * *first] = i == *first ? root : 0;
    return true;
}

bool schur_deflate(workspace *work, block_schur *s, int *first, int end, cplx root, double tolerance)
{
    for (int before = -1; before < *first && *first < end;) {
        const arena_mark mark = arena_here(&work->memory);
        before = *first;
        if (!split_off(work, s, first, end, root, tolerance))
            return false;
        arena_release(&work->memory, mark);
    }
    return true;
}

void schur_move(block_schur *s, int from, int to)
{
    const double norm = s->norms[from];
    LAPACKE_ztrexc_work(LAPACK_COL_MAJOR, 'V', s->size, s->triangle, s->size, s->vectors, s->size, from + 1,
                        to + 1);
    memmove(s->norms + to + 1, s->norms + to, (size_t)(from - to) * sizeof *s->norms);
    s->norms[to] = norm;
}
