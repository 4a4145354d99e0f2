#include "solver/paper/kernel/dyson.h"

#include "solver/paper/kernel/scaled_matrix.h"

#include <string.h>

/* Of |U| over a panel. A larger one means fewer panels, but more terms on each: see MOST_LOCAL_TERMS. */
static const double LARGEST_INTEGRAL = 1.5;

/* One term gets this share of the tolerance, or of a rounding, since the errors of all add up. A safety
 * factor. */
static const double TERM_SHARE = 0.1;

dyson_panel *dyson_panel_new(workspace *work, int order)
{
    dyson_panel *d = workspace_take(work, 1, sizeof *d);
    interpolant *interpolants =
        workspace_take(work, (MOST_LOCAL_TERMS + 1) * order * order, sizeof *interpolants);
    if (!d || !interpolants)
        return NULL;
    d->order = order;
    d->kernel = interpolants;
    d->terms = interpolants + order * order;
    return d;
}

/* The coupling (i, j) holds the ratio P_j / P_i of the polynomial's slopes, which is far from 1 when the
 * roots differ in size. Like the phases, it is a diagonal similarity, and is taken out. */
static void slope_sizes(const kernel_panel *p, double *size)
{
    for (int i = 0; i < p->order; i++) {
        size[i] = 1;
        for (int j = 0; j < p->order; j++)
            if (j != i)
                size[i] *= norm1(p->k[i].at[HALF] - p->k[j].at[HALF]);
    }
}

/* Returns as a panel_attempt does, and sets the largest error of an entry. */
static int balance_kernel(const chebyshev *tables, const kernel_panel *p, cplx zero, dyson_panel *d,
                          double *kernel_error)
{
    const int n = p->order;
    double slope[MAX_ORDER], norm = 0;
    slope_sizes(p, slope);
    *kernel_error = 0;
    for (int i = 0; i < n; i++) {
        double row = 0;
        for (int j = 0; j < n; j++) {
            interpolant *entry = &d->kernel[i + n * j];
            cplx phase;
            double error;
            const int parts = kernel_entry(tables, p, zero, i, j, entry, &phase, &error);
            if (parts > 1)
                return parts;
            const double ratio = slope[i] / slope[j];
            for (int node = 0; node < NODES; node++) {
                entry->at[node] *= ratio;
                row += tables->weight[node] * norm1(entry->at[node]);
            }
            d->scale[i + n * j] = scaled_times(scaled_exp(phase), 1 / ratio);
            *kernel_error = larger(*kernel_error, error * ratio);
        }
        norm = larger(norm, row);
    }
    return norm <= LARGEST_INTEGRAL || p->last ? PANEL_DONE
                                               : (int)ceil(smaller(norm / LARGEST_INTEGRAL, MOST_PARTS));
}

static void multiply_entry(int n, const interpolant *kernel, const interpolant *before, int i, int j,
                           interpolant *out)
{
    *out = (interpolant){{0}};
    for (int l = 0; l < n; l++)
        for (int node = 0; node < NODES; node++)
            out->at[node] += kernel[i + n * l].at[node] * before[l + n * j].at[node];
}

int dyson_fit(workspace *work, const kernel_panel *p, cplx zero, size_t most, dyson_panel *out)
{
    const chebyshev *tables = work->tables;
    const int n = p->order;
    double kernel_error, first = 0;
    const int verdict = balance_kernel(tables, p, zero, out, &kernel_error);
    if (verdict != PANEL_DONE)
        return verdict;
    for (out->count = 0; out->count < MOST_LOCAL_TERMS && (size_t)out->count < most;) {
        interpolant *term = out->terms + out->count++ * n * n;
        double size = 0, tail = 0;
        if (!workspace_spend(work, n * n * (0.4 + 0.04 * n)))
            return PANEL_FAILED;
        for (int e = 0; e < n * n; e++) {
            if (out->count > 1)
                multiply_entry(n, out->kernel, term - n * n, e % n, e / n, &term[e]);
            interpolant_integrate(tables, out->count > 1 ? &term[e] : &out->kernel[e], &term[e]);
            size = larger(size, interpolant_size(&term[e]));
            tail = larger(tail, interpolant_tail(tables, &term[e]));
        }
        first = larger(first, size);
        if (out->count > 1 && tail > TERM_SHARE * p->tolerance * first + kernel_error && !p->last)
            return PANEL_HALVE;
        if (size <= TERM_SHARE * DBL_EPSILON * first)
            break;
    }
    return PANEL_DONE;
}

void dyson_collapse(dyson_panel *d)
{
    const int entries = d->order * d->order;
    for (; d->count > 1; d->count--) {
        interpolant *term = d->terms + (d->count - 1) * entries;
        for (int e = 0; e < entries; e++)
            for (int node = 0; node < NODES; node++)
                term[e - entries].at[node] += term[e].at[node];
    }
}

static void term_at(const dyson_panel *d, int m, const double *weights, scaled *out)
{
    const int entries = d->order * d->order;
    for (int e = 0; e < entries; e++)
        out[e] = scaled_times(d->scale[e], interpolant_value(&d->terms[(m - 1) * entries + e], weights));
}

void dyson_total(const chebyshev *tables, const dyson_panel *d, double t, scaled *out)
{
    double weights[NODES];
    interpolant_weights(tables, t, weights);
    term_at(d, 1, weights, out);
    for (int i = 0; i < d->order; i++)
        out[i + d->order * i] = scaled_add(out[i + d->order * i], (scaled){1, 0});
}

static const scaled *sum_up_to(int n, const dyson_sums *s, size_t m)
{
    return s->sums + (m < s->known ? m : s->known) * n * n;
}

/* An m-fold ordered integral over two stretches is the sum, over the ways to share out its m points, of the
 * products of those over each. So the sum up to m gains Z_l times the old sum up to m - l. */
static void extend(int n, const dyson_panel *d, const double *weights, const dyson_sums *s, size_t m,
                   scaled *out)
{
    scaled term[MAX_ENTRIES];
    memmove(out, sum_up_to(n, s, m), n * n * sizeof *out);
    for (int l = 1; d && l <= d->count && (size_t)l <= m; l++) {
        term_at(d, l, weights, term);
        scaled_matrix_add_product(n, term, sum_up_to(n, s, m - l), out);
    }
}

void dyson_extend(const chebyshev *tables, int n, const dyson_panel *d, double t, const dyson_sums *s,
                  scaled *out)
{
    double weights[NODES];
    interpolant_weights(tables, t, weights);
    extend(n, d, weights, s, s->terms, out);
}

static bool same_sums(int n, const scaled *a, const scaled *b)
{
    for (int e = 0; e < n * n; e++)
        if (a[e].mantissa != b[e].mantissa || a[e].exponent != b[e].exponent)
            return false;
    return true;
}

bool dyson_advance(workspace *work, const dyson_panel *d, dyson_sums *s)
{
    const int n = d->order;
    const size_t reached = s->known + d->count < s->terms ? s->known + d->count : s->terms;
    for (size_t m = reached; m > 0; m--) {
        if (!workspace_spend(work, d->count * n * n * (0.05 + 0.02 * n)))
            return false;
        extend(n, d, work->tables->at_end[0][1], s, m, s->sums + m * n * n);
    }
    s->known = reached;
    while (s->known > 0 && same_sums(n, s->sums + s->known * n * n, s->sums + (s->known - 1) * n * n))
        s->known--;
    return true;
}
