#include "solver/paper/kernel/kernel.h"

#include "solver/paper/kernel/continuation.h"

#include <string.h>

/* Limits on the slope, by t, of the exponent in exp(phase): on its modulus and on its real part. Within the
 * first the nodes resolve the oscillation to rounding. Within the second an entry grows by at most
 * e^5 = 150 over the panel, which costs its small values two digits. */
static const double MOST_TURNING = 6, MOST_GROWTH = 2.5;

/* A panel over those limits is cut into this many times the parts that it seems to need, so that each part
 * passes at the first try. A safety factor. */
static const double SPARE_PARTS = 1.05;

/* Roots mixed up between two nodes leave a tail near the size of their gap. A tail below this share of the
 * gap rules that out, however fine the tolerance. Chosen by experiment. */
static const double KINK_SHARE = 1e-7;

/* A safety factor on the error of a root, where a tail is compared with it. */
static const double ROOT_MARGIN = 4;

/* The narrowest part of a ramp over [0, 1]: about KERNEL_ULPS roundings. */
static const double NARROWEST_RAMP = 1e-12;

enum {
    SHORT_PANEL_PARTS = 64, /* a panel this much shorter than the path gets a noise floor; by experiment */
    NODE_ULPS = 4,          /* the roundings in the place of a node */
    CENTRAL_NODE = HALF - 1
};

/* slope[i] is P_i, the product of k_i - k_j over the other roots, and slope_error[i] its relative error. */
static void root_slopes(int n, const kernel_point *p, cplx *slope, double *slope_error)
{
    for (int i = 0; i < n; i++) {
        slope[i] = 1;
        slope_error[i] = n * DBL_EPSILON;
        for (int j = 0; j < n; j++)
            if (j != i) {
                slope[i] *= p->k[i] - p->k[j];
                slope_error[i] += (p->k_error[i] + p->k_error[j]) / norm1(p->k[i] - p->k[j]);
            }
    }
}

/* D^-1 C has the diagonal entries sum of 1 / (k_j - k_i), and the others P_j / (P_i (k_j - k_i)). */
static void set_coupling(int n, const cplx *slope, const double *slope_error, kernel_point *p)
{
    for (int j = 0; j < n; j++) {
        cplx diagonal = 0;
        double terms = 0;
        for (int i = 0; i < n; i++) {
            if (i == j)
                continue;
            const cplx over_gap = reciprocal(p->k[j] - p->k[i]),
                       share = slope[j] * reciprocal(slope[i]) * over_gap;
            diagonal += over_gap;
            terms += norm1(over_gap);
            p->coupling[i + n * j] = share * p->rate[j];
            p->coupling_error[i + n * j] =
                norm1(share) * (p->rate_error[j] + norm1(p->rate[j]) * slope_error[i]);
        }
        p->coupling[j + n * j] = diagonal * p->rate[j];
        p->coupling_error[j + n * j] = terms * (p->rate_error[j] + norm1(p->rate[j]) * slope_error[j]);
    }
}

/* Differentiating the characteristic equation gives k_i' = -(sum of a_m' k_i^m) / P_i. */
bool kernel_at(const characteristic *c, kernel_point *out)
{
    const int n = c->order;
    cplx slope[MAX_ORDER];
    double slope_error[MAX_ORDER];
    if (characteristic_errors(c, out->k, out->k_error))
        return false;
    root_slopes(n, out, slope, slope_error);
    for (int i = 0; i < n; i++) {
        const double radius = modulus(out->k[i]);
        cplx numerator = 0;
        double terms = 0, error = 0;
        for (int m = n - 1; m >= 0; m--) {
            numerator = numerator * out->k[i] + c->slope[m];
            error = error * radius + terms * out->k_error[i] + 2 * DBL_EPSILON * norm1(c->slope[m]) +
                    c->slope_error[m];
            terms = terms * radius + norm1(c->slope[m]);
        }
        const cplx factor = reciprocal(slope[i]);
        out->rate[i] = -numerator * factor;
        out->rate_error[i] = error * norm1(factor) + norm1(out->rate[i]) * slope_error[i];
    }
    set_coupling(n, slope, slope_error, out);
    return true;
}

kernel_panel *kernel_panel_new(workspace *work, const equation *eq)
{
    const int n = eq->order;
    kernel_panel *p = workspace_take(work, 1, sizeof *p);
    interpolant *interpolants = workspace_take(work, n * (n + 2), sizeof *interpolants);
    if (!p || !interpolants)
        return NULL;
    p->order = n;
    p->k = interpolants;
    p->rate = interpolants + n;
    p->coupling = interpolants + 2 * n;
    p->tolerance = mesh_tolerance(eq);
    return p;
}

static void clear_errors(kernel_panel *p)
{
    const int n = p->order;
    memset(p->k_error, 0, n * sizeof *p->k_error);
    memset(p->rate_error, 0, n * sizeof *p->rate_error);
    memset(p->coupling_error, 0, n * n * sizeof *p->coupling_error);
    p->noise_floor = 0;
}

/* `step` turns the point's derivatives into those by t; `node_error` is a further relative error. */
static void store_node(const kernel_point *point, int node, cplx step, double node_error, kernel_panel *p)
{
    const int n = p->order;
    const double length = norm1(step);
    for (int i = 0; i < n; i++) {
        p->k[i].at[node] = point->k[i];
        p->rate[i].at[node] = step * point->rate[i];
        p->k_error[i] = larger(p->k_error[i], point->k_error[i]);
        p->rate_error[i] =
            larger(p->rate_error[i], length * (point->rate_error[i] + node_error * norm1(point->rate[i])));
        for (int e = n * i; e < n * (i + 1); e++) {
            p->coupling[e].at[node] = step * point->coupling[e];
            p->coupling_error[e] =
                larger(p->coupling_error[e],
                       length * (point->coupling_error[e] + node_error * norm1(point->coupling[e])));
        }
    }
}

/* Roots that were mixed up between two nodes show as a kink. Sets the noise floor on the way. */
static bool roots_are_smooth(const chebyshev *tables, bool is_short, kernel_panel *p)
{
    for (int i = 0; i < p->order; i++) {
        double gap = INFINITY;
        for (int j = 0; j < p->order; j++)
            if (j != i)
                gap = smaller(gap, norm1(p->k[i].at[CENTRAL_NODE] - p->k[j].at[CENTRAL_NODE]));
        if (interpolant_tail(tables, &p->k[i]) >
            larger(p->tolerance, KINK_SHARE) * gap + ROOT_MARGIN * p->k_error[i])
            return false;
        if (is_short)
            p->noise_floor = larger(p->noise_floor, DBL_EPSILON + p->k_error[i] * (1 / gap + norm1(p->half)));
    }
    return true;
}

int kernel_sample(const route *r, const piece *p, double from, double to, bool last, const cplx *k_from,
                  kernel_panel *out)
{
    const equation *eq = r->eq;
    const int n = eq->order;
    coefficient_panel coefficients;
    if (!mesh_sample(r->work, eq, p, from, to, &coefficients))
        return PANEL_FAILED;
    if (coefficients.hiding && !last)
        return PANEL_HALVE;
    out->last = last;
    out->half = (to - from) / 2 * p->direction;
    out->centre = equation_x(eq, from + (to - from) / 2);
    clear_errors(out);
    const double node_error = mesh_narrowest(eq, NODE_ULPS, to) / (to - from);
    cplx k[MAX_ORDER];
    memcpy(out->k_from, k_from, n * sizeof *k);
    memcpy(k, k_from, n * sizeof *k);
    for (int place = 0; place < NODES; place++) {
        const int node = node_index(place);
        characteristic c;
        kernel_point point;
        if (!workspace_spend(r->work, n) ||
            !mesh_characteristic(r->work, eq, p, &coefficients, node, true, &c))
            return PANEL_FAILED;
        roots_find_following(&c, k, point.k);
        if (!kernel_at(&c, &point)) {
            route_refuse(
                r, coefficients.along[node], FAULT_NOT_CONVERGED, NULL,
                "The wavenumbers come too close near this x for the kernel to be integrated. Use the "
                "method `auto`, a wider `jump_width`, or a domain that avoids the place.");
            return PANEL_FAILED;
        }
        store_node(&point, node, out->half, node_error, out);
        memcpy(k, point.k, n * sizeof *k);
    }
    const bool is_short = SHORT_PANEL_PARTS * (to - from) <= eq->to - eq->from;
    if (!roots_are_smooth(r->work->tables, is_short, out) && !last)
        return PANEL_HALVE;
    return roots_followed_to(r, p, to, k, out->k_to) ? PANEL_DONE : PANEL_FAILED;
}

void kernel_ramp(const chebyshev *tables, cplx x, const cplx *before, const cplx *after, double from,
                 double to, kernel_panel *out)
{
    const int n = out->order;
    kernel_point point;
    out->last = to - from < NARROWEST_RAMP;
    out->centre = x;
    out->half = 0;
    clear_errors(out);
    for (int i = 0; i < n; i++) {
        out->k_from[i] = (1 - from) * before[i] + from * after[i];
        out->k_to[i] = (1 - to) * before[i] + to * after[i];
        point.rate[i] = after[i] - before[i];
        point.k_error[i] = point.rate_error[i] = 2 * DBL_EPSILON * (norm1(before[i]) + norm1(after[i]));
    }
    for (int node = 0; node < NODES; node++) {
        const double share = from + (to - from) * (1 + tables->node[node]) / 2;
        cplx slope[MAX_ORDER];
        double slope_error[MAX_ORDER];
        for (int i = 0; i < n; i++)
            point.k[i] = (1 - share) * before[i] + share * after[i];
        root_slopes(n, &point, slope, slope_error);
        set_coupling(n, slope, slope_error, &point);
        store_node(&point, node, (to - from) / 2, 0, out);
    }
}

void kernel_phase(const chebyshev *tables, const kernel_panel *p, cplx zero, int i, int j, interpolant *phase,
                  interpolant *slope)
{
    for (int node = 0; node < NODES; node++) {
        const cplx x = p->centre - zero + p->half * tables->node[node],
                   gap = p->k[j].at[node] - p->k[i].at[node];
        phase->at[node] = x * gap;
        slope->at[node] = p->half * gap + x * (p->rate[j].at[node] - p->rate[i].at[node]);
    }
}

double kernel_phase_error(const kernel_panel *p, cplx zero, int i, int j)
{
    return (norm1(p->centre - zero) + norm1(p->half)) * (p->k_error[i] + p->k_error[j]);
}

/* Multiplies the entry by exp(phase), less its value near the centre. Returns the number of parts, as for
 * kernel_entry. */
static int apply_phase(const chebyshev *tables, const kernel_panel *p, cplx zero, int i, int j,
                       interpolant *entry, cplx *phase_taken, double *error)
{
    interpolant phase, slope;
    kernel_phase(tables, p, zero, i, j, &phase, &slope);
    *phase_taken = phase.at[CENTRAL_NODE];
    if (interpolant_size(entry) == 0)
        return PANEL_DONE;
    double load = 0, growth = 0;
    for (int node = 0; node < NODES; node++) {
        load = larger(
            load, larger(modulus(slope.at[node]) / MOST_TURNING, fabs(creal(slope.at[node])) / MOST_GROWTH));
        growth = larger(growth, creal(phase.at[node] - *phase_taken));
    }
    if (load > 1 && !p->last)
        return (int)ceil(smaller(SPARE_PARTS * load, MOST_PARTS));
    for (int node = 0; node < NODES; node++)
        entry->at[node] *= cexp(phase.at[node] - *phase_taken);
    *error = *error * exp(growth) + kernel_phase_error(p, zero, i, j) * interpolant_size(entry);
    return PANEL_DONE;
}

int kernel_entry(const chebyshev *tables, const kernel_panel *p, cplx zero, int i, int j, interpolant *entry,
                 cplx *phase_taken, double *error)
{
    const int e = i + p->order * j;
    *phase_taken = 0;
    *error = p->coupling_error[e];
    for (int node = 0; node < NODES; node++)
        entry->at[node] = -p->coupling[e].at[node];
    if (i == j) {
        for (int node = 0; node < NODES; node++)
            entry->at[node] -= (p->centre - zero + p->half * tables->node[node]) * p->rate[i].at[node];
        *error += (norm1(p->centre - zero) + norm1(p->half)) * p->rate_error[i];
    } else {
        const int parts = apply_phase(tables, p, zero, i, j, entry, phase_taken, error);
        if (parts > 1)
            return parts;
    }
    const double tail = interpolant_tail(tables, entry);
    if (tail > p->tolerance * interpolant_size(entry) + *error + p->noise_floor && !p->last)
        return PANEL_HALVE;
    *error += tail;
    return PANEL_DONE;
}
