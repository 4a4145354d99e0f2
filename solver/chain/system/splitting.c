#include "solver/chain/system/splitting.h"

#include "solver/base/matrix.h"
#include "solver/chain/modes/clusters.h"

/* A vector of a real basis is taken in its turn unless it has shrunk to this share of the best. */
static const double WORTH_ITS_TURN = 0.3;

static mode_group gather(const draft *d, const schur_form *schur, const int *label, int own, int first,
                         int *roots)
{
    const int size = d->system.size;
    mode_group g = {.first = first, .forced = d->system.forced && label[size - 1] == own};
    double nearest = INFINITY;
    for (int i = 0; i < size; i++)
        if (label[i] == own) {
            roots[first + g.count++] = i;
            g.mean += schur->roots[i];
            nearest = smaller(nearest, norm1(schur->roots[i]));
        }
    g.mean /= g.count;
    g.shifted = !g.forced && (g.count == 1 || gains_by_shift(g.mean, nearest));
    for (int k = first; k < first + g.count; k++)
        g.spread = larger(modulus(schur->roots[roots[k]] - (g.shifted ? g.mean : 0)), g.spread);
    return g;
}

/* 1 if all of a cluster is well above the real axis, -1 if all is well below, and 0 otherwise. */
static int side_of(const schur_form *schur, int size, const int *label, int own, double gap)
{
    int sum = 0, count = 0;
    for (int i = 0; i < size; i++)
        if (label[i] == own) {
            sum += (cimag(schur->roots[i]) > gap / 4) - (cimag(schur->roots[i]) < -gap / 4);
            count++;
        }
    return count ? sum / count : 0;
}

static int add_group(splitting *s, mode_group g, int twin_offset)
{
    for (int k = g.first; k < g.first + g.count; k++) {
        s->group_of[k] = s->count;
        s->twin[k] = k + twin_offset;
    }
    s->groups[s->count++] = g;
    return g.first + g.count;
}

bool splitting_group(const draft *d, const schur_form *schur, double gap, splitting *out)
{
    const int size = d->system.size;
    out->groups = workspace_take(d->work, size, sizeof(mode_group) + 4 * sizeof(int));
    if (!out->groups)
        return false;
    out->group_of = (int *)(out->groups + size);
    out->twin = out->group_of + size;
    out->roots = out->twin + size;
    int *label = out->roots + size, balance = 0;
    link_points(size, schur->roots, gap, 0, label);
    for (int i = 0; i < size && d->system.real; i++)
        balance += side_of(schur, size, label, label[i], gap);
    const bool real = d->system.real && balance == 0; /* rounding may hide that huge roots come in pairs */
    const int forced = d->system.forced ? label[size - 1] : -1;
    out->count = 0;
    for (int turn = 0, first = 0; turn <= size; turn++) {
        const int own = turn < size ? turn : forced;
        const int side = real && own >= 0 ? side_of(schur, size, label, own, gap) : 0;
        if (own < 0 || label[own] != own || (own == forced && turn < size) || side > 0)
            continue;
        mode_group g = gather(d, schur, label, own, first, out->roots);
        g.real = real && side == 0;
        first = add_group(out, g, side < 0 ? g.count : 0);
        if (side < 0) {
            g.first = first;
            g.mean = conj(g.mean);
            g.mirror = true;
            first = add_group(out, g, -g.count);
        }
    }
    return true;
}

/* The unit upper triangular Y for which inverse(Y) T Y couples no two clusters (Bavely and Stewart, without
 * reordering). `within` gets that product. */
static void separate(int size, const cplx *t, const int *label, cplx *y, cplx *within)
{
    matrix_identity(size, y);
    for (int j = 0; j < size; j++)
        for (int i = j - 1; i >= 0; i--) {
            cplx sum = t[i + size * j];
            for (int k = i + 1; k < j; k++)
                sum += t[i + size * k] * y[k + size * j] - y[i + size * k] * within[k + size * j];
            const bool together = label[i] == label[j];
            within[i + size * j] = together ? sum : 0;
            y[i + size * j] = together ? 0 : sum * reciprocal(t[j + size * j] - t[i + size * i]);
        }
}

static double length_of(int n, const cplx *column)
{
    double largest = 0, sum = 0;
    for (int i = 0; i < n; i++)
        largest = larger(norm1(column[i]), largest);
    for (int i = 0; i < n && largest > 0; i++)
        sum += creal(column[i] / largest * conj(column[i] / largest));
    return largest * sqrt(sum);
}

/* Turns a vector's phase so that its real part is as long as it can be, and gives that length. */
static double turn_to_real(int n, cplx *column)
{
    cplx square = 0;
    for (int i = 0; i < n; i++)
        square += column[i] * column[i];
    const cplx phase = square == 0 ? 1 : conj(csqrt(square / modulus(square)));
    double sum = 0;
    for (int i = 0; i < n; i++) {
        column[i] *= phase;
        sum += creal(column[i]) * creal(column[i]);
    }
    return sqrt(sum);
}

/* Replaces a basis of a subspace that is its own conjugate by a real one, by Gram and Schmidt. The vectors
 * keep their order where they can, and with it the nearly triangular form of a Jordan block. */
static void make_real(int n, int stride, int count, cplx *basis, cplx *left)
{
    memcpy(left, basis, (size_t)count * stride * sizeof *left);
    for (int k = 0; k < count; k++) {
        double lengths[MAX_STATES];
        int best = k;
        for (int j = 0; j < count; j++)
            lengths[j] = turn_to_real(n, left + stride * j);
        for (int j = 0; j < count; j++)
            best = lengths[j] * (best == k ? WORTH_ITS_TURN : 1) > lengths[best] ? j : best;
        cplx *chosen = basis + stride * k;
        for (int i = 0; i < n; i++)
            chosen[i] = creal(left[i + stride * best]) / lengths[best];
        for (int j = 0; j < count && k + 1 < count; j++) {
            cplx along = 0;
            for (int i = 0; i < n; i++)
                along += creal(chosen[i]) * left[i + stride * j];
            for (int i = 0; i < n; i++)
                left[i + stride * j] -= along * creal(chosen[i]);
        }
    }
}

static void fill_group(const draft *d, const splitting *s, const mode_group *g, const cplx *vectors,
                       cplx *room)
{
    const int size = d->system.size, n = size - d->system.forced;
    for (int k = g->first; k < g->first + g->count; k++) {
        const cplx *source = g->mirror ? s->basis + size * s->twin[k] : vectors + size * s->roots[k];
        const double scale = g->mirror || k == n ? 1 : 1 / length_of(n, source);
        for (int i = 0; i < size; i++)
            s->basis[i + size * k] = g->mirror           ? conj(source[i])
                                     : k == n && g->real ? creal(source[i])
                                                         : source[i] * scale;
    }
    if (g->real)
        make_real(n, size, g->count - g->forced, s->basis + size * g->first, room);
}

/* The constant state stays apart, so that the size of the forcing has no say in the pivots. */
static bool invert_basis(int size, int n, const splitting *s, cplx *square, cplx *room)
{
    for (int k = 0; k < n * n; k++)
        square[k] = s->basis[k % n + size * (k / n)];
    if (!matrix_invert_in(n, square, square + n * n, NULL, room))
        return false;
    matrix_identity(size, s->inverse);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const cplx z = s->inverse[i + size * j] = square[n * n + i + n * j];
            if (size > n)
                s->inverse[i + size * n] -= z * s->basis[j + size * n];
        }
    return true;
}

split_outcome splitting_find_basis(const draft *d, const schur_form *schur, splitting *s)
{
    const int size = d->system.size;
    const size_t entries = (size_t)size * size;
    s->basis = workspace_take(d->work, 4 * entries + matrix_room(size), sizeof(cplx));
    if (!s->basis || !workspace_spend(d->work, 0.01 * (double)entries * size))
        return SPLIT_FAILED;
    s->inverse = s->basis + entries;
    cplx *y = s->inverse + entries, *vectors = y + entries, *room = vectors + entries;
    int label[MAX_STATES + 1];
    for (int i = 0; i < size; i++) /* the roots that are mirrored need not be told apart */
        label[i] = -1;
    for (int k = 0; k < size; k++)
        if (!s->groups[s->group_of[k]].mirror)
            label[s->roots[k]] = s->group_of[k];
    separate(size, schur->triangle, label, y, vectors);
    matrix_multiply(size, schur->vectors, y, vectors);
    for (int k = 0; k < s->count; k++)
        fill_group(d, s, &s->groups[k], vectors, room);
    if (!invert_basis(size, size - d->system.forced, s, y, room))
        return SPLIT_SINGULAR;
    for (int j = 0; j < size; j++)
        for (int i = 0; i < size; i++) {
            s->basis[i + size * j] *= schur->units[i];
            s->inverse[i + size * j] /= schur->units[j];
        }
    return SPLIT_FOUND;
}
