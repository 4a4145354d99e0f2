#include "solver/chain/modes/clusters.h"

static double square_of(cplx z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

void link_points(int count, const cplx *points, double gap, double widening, int *label)
{
    for (int i = 0; i < count; i++)
        label[i] = i;
    for (int i = 1; i < count; i++)
        for (int j = 0; j < i; j++) {
            const double reach = widening > 0 ? gap + widening * sqrt(norm1(points[i] + points[j]) / 2) : gap;
            if (label[i] == label[j] || square_of(points[i] - points[j]) >= reach * reach)
                continue;
            const int kept = label[i] < label[j] ? label[i] : label[j], dropped = label[i] + label[j] - kept;
            for (int k = 0; k < count; k++)
                label[k] = label[k] == dropped ? kept : label[k];
        }
}

static void gather(int n, const cplx *roots, const int *label, int own, root_group *g)
{
    double gap = INFINITY;
    g->count = 0;
    g->mean = 0;
    for (int i = 0; i < n; i++) {
        if (label[i] != own)
            continue;
        g->roots[g->count++] = roots[i];
        g->mean += roots[i];
        for (int j = 0; j < n; j++)
            if (label[j] != own)
                gap = smaller(gap, square_of(roots[i] - roots[j]));
    }
    g->mean /= g->count;
    g->gap = sqrt(gap);
}

/* 1 if all of the group is above the real axis, -1 if all is below, and 0 otherwise. */
static int side_of(const root_group *g)
{
    int sum = 0;
    for (int i = 0; i < g->count; i++)
        sum += (cimag(g->roots[i]) > 0) - (cimag(g->roots[i]) < 0);
    return sum / g->count;
}

/* Not if the mean is small, for its rounding noise would be differentiated. Nor if it is mostly real and a
 * root lies near 0: that root's steady mode would become a difference of growing and decaying ones.
 * Small is below a radian, and near is within a third of the mean. */
bool gains_by_shift(cplx mean, double nearest)
{
    return norm1(mean) > 1 && (fabs(cimag(mean)) > 1 || nearest > norm1(mean) / 3);
}

static bool is_shifted(const root_group *g)
{
    double nearest = INFINITY;
    for (int i = 0; i < g->count; i++)
        nearest = smaller(nearest, norm1(g->roots[i]));
    return g->count > 1 && !g->forced && gains_by_shift(g->mean, nearest);
}

void group_roots(int n, const cplx *roots, double gap, double widening, bool real, bool forced, grouping *out)
{
    cplx points[MAX_ORDER + 1];
    int label[MAX_ORDER + 1];
    for (int i = 0; i <= n; i++)
        points[i] = i < n ? roots[i] : 0;
    link_points(n + forced, points, gap, widening, label);
    out->count = 0;
    for (int own = 0; own < n; own++) {
        if (label[own] != own)
            continue;
        root_group g;
        gather(n, roots, label, own, &g);
        const int side = real ? side_of(&g) : 0;
        if (side > 0)
            continue; /* it comes with its conjugate */
        g.forced = forced && label[n] == own;
        g.real = real && side == 0;
        g.mirror = false;
        if (g.real)
            g.mean = creal(g.mean);
        g.shifted = is_shifted(&g);
        out->groups[out->count++] = g;
        if (side < 0) {
            g.mirror = true;
            out->groups[out->count++] = g;
        }
    }
}

void group_polynomial(const root_group *g, cplx shift, cplx *q)
{
    for (int degree = 0; degree < g->count; degree++) {
        const cplx root = g->roots[degree] - shift;
        q[degree] = 1;
        for (int l = degree; l >= 0; l--)
            q[l] = (l ? q[l - 1] : 0) - root * q[l];
    }
    for (int l = 0; g->real && l < g->count; l++)
        q[l] = creal(q[l]);
}
