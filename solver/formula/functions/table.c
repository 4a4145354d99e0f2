/* Tables. Every interpolation is a polynomial on each gap; the cubic ones differ in the slopes at the rows.
 */
#include "solver/formula/functions/dataset.h"

bool dataset_read_real(workspace *work, value_reader reader, const value *v, const char *what, double *out)
{
    cplx z;
    if (!reader.read(work, reader.context, v, &z) || !workspace_spend(work, 0.02))
        return false;
    *out = creal(z);
    return cimag(z) == 0 || fault_set(&work->fault, FAULT_INVALID, &v->where, "%s must be real.", what);
}

bool dataset_refuse(workspace *work, const dataset *layout, cplx x)
{
    const function *f = layout->source;
    if (cimag(x) != 0)
        return fault_set(&work->fault, FAULT_INVALID, &f->where,
                         "`%.60s` is read at %.15g%+.15gi, but tables and layers take a real argument.",
                         f->name, creal(x), cimag(x));
    return fault_set(
        &work->fault, FAULT_INVALID, &f->where,
        "The table `%.60s` covers %.15g to %.15g, but is read outside that, at %.15g. Add rows, or "
        "keep its argument inside.",
        f->name, layout->start, layout->end, creal(x));
}

const dataset *table_layout(workspace *work, const dataset_plan *plan, value_reader reader)
{
    const value_list rows = plan->source->x;
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *knots = workspace_take(work, rows.count, sizeof *knots);
    double first, last, previous = 0;
    if (!set || !knots || !dataset_read_real(work, reader, &rows.items[0], "A table's x", &first) ||
        !dataset_read_real(work, reader, &rows.items[1], "A table's x", &last))
        return NULL;
    const bool descending = last < first;
    for (size_t i = 0; i < rows.count; i++, previous = last) {
        if (!dataset_read_real(work, reader, &rows.items[i], "A table's x", &last))
            return NULL;
        if (i > 0 && !(descending ? last < previous : last > previous)) {
            fault_set(&work->fault, FAULT_INVALID, &rows.items[i].where,
                      last == previous
                          ? "x = %.15g is repeated. Give each x once; for a jump use layers or piecewise."
                          : "x = %.15g is out of order. Sort the rows, ascending or descending.",
                      last);
            return NULL;
        }
        knots[descending ? rows.count - 1 - i : i] = last;
    }
    *set = (dataset){.source = plan->source,
                     .entries = knots,
                     .width = 1,
                     .cell_count = rows.count - 1,
                     .start = smaller(first, last),
                     .end = larger(first, last),
                     .descending = descending};
    return set;
}

cell table_find(const dataset *layout, double x)
{
    if (!(x >= layout->start))
        return (cell){NAN, -INFINITY, layout->start};
    if (x > layout->end)
        return (cell){NAN, layout->end, INFINITY};
    size_t low = 0, high = layout->cell_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(creal(layout->entries[middle]) <= x ? &low : &high) = middle;
    }
    return (cell){(double)low, creal(layout->entries[low]), creal(layout->entries[high])};
}

/* The gaps' widths and secant slopes, and room for the slopes at the count + 1 rows. */
typedef struct {
    size_t count;
    double *width;
    cplx *secant, *slope;
} gaps;

/* At the outer end of two gaps: the slope of the parabola through their three rows. */
static cplx parabola_slope(double width, double next_width, cplx secant, cplx next_secant)
{
    return secant + width * (secant - next_secant) / (width + next_width);
}

/* The right side of the row  h1 s0 + (h0 + h1) s1 = ...,  which makes the third derivative continuous across
 * the knot between the two outermost gaps. */
static cplx not_a_knot(double h0, double h1, cplx secant, cplx next_secant)
{
    return ((3 * h0 + 2 * h1) * h1 * secant + h0 * h0 * next_secant) / (h0 + h1);
}

/* A continuous second derivative gives a tridiagonal system, which is eliminated without pivoting. */
static bool spline_slopes(workspace *work, gaps g)
{
    const size_t n = g.count;
    const double *h = g.width;
    if (n == 2) {
        g.slope[0] = parabola_slope(h[0], h[1], g.secant[0], g.secant[1]);
        g.slope[1] = 2 * g.secant[0] - g.slope[0];
        g.slope[2] = 2 * g.secant[1] - g.slope[1];
        return true;
    }
    double *upper = workspace_take(work, n, sizeof *upper);
    if (!upper)
        return false;
    upper[0] = (h[0] + h[1]) / h[1];
    g.slope[0] = not_a_knot(h[0], h[1], g.secant[0], g.secant[1]) / h[1];
    for (size_t i = 1; i < n; i++) {
        const double pivot = 2 * (h[i - 1] + h[i]) - h[i] * upper[i - 1];
        upper[i] = h[i - 1] / pivot;
        g.slope[i] = (3 * (h[i] * g.secant[i - 1] + h[i - 1] * g.secant[i]) - h[i] * g.slope[i - 1]) / pivot;
    }
    const double lower = h[n - 1] + h[n - 2];
    g.slope[n] = (not_a_knot(h[n - 1], h[n - 2], g.secant[n - 1], g.secant[n - 2]) - lower * g.slope[n - 1]) /
                 (h[n - 2] - lower * upper[n - 1]);
    for (size_t i = n; i-- > 0;)
        g.slope[i] -= upper[i] * g.slope[i + 1];
    return true;
}

static bool same_sign(double a, double b)
{
    return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/* Fritsch and Butland: a weighted harmonic mean of the secants inside, a limited parabola at the ends. */
static double monotone_slope(gaps g, size_t row, double (*part)(cplx))
{
    const size_t own = row == g.count ? row - 1 : row, other = row == 0 ? 1 : own - 1;
    const double h0 = g.width[own], h1 = g.width[other], a = part(g.secant[own]), b = part(g.secant[other]);
    if (row > 0 && row < g.count)
        return same_sign(a, b) ? 3 * (h0 + h1) / ((h0 + 2 * h1) / a + (2 * h0 + h1) / b) : 0;
    const double slope = creal(parabola_slope(h0, h1, a, b));
    if (!same_sign(slope, a))
        return 0;
    return !same_sign(a, b) && fabs(slope) > 3 * fabs(a) ? 3 * a : slope;
}

static bool fill_cubics(workspace *work, interpolation kind, gaps g, cplx *entries)
{
    if (g.count == 1)
        g.slope[0] = g.slope[1] = g.secant[0];
    else if (kind == INTERPOLATE_PCHIP)
        for (size_t row = 0; row <= g.count; row++)
            g.slope[row] = CMPLX(monotone_slope(g, row, creal), monotone_slope(g, row, cimag));
    else if (!spline_slopes(work, g))
        return false;
    for (size_t i = 0; i < g.count; i++) {
        const cplx left = g.slope[i] - g.secant[i], right = g.slope[i + 1] - g.secant[i];
        entries[4 * i + 1] = g.slope[i];
        entries[4 * i + 2] = -(2 * left + right) / g.width[i];
        entries[4 * i + 3] = (left + right) / g.width[i] / g.width[i];
    }
    return true;
}

const dataset *table_content(workspace *work, const dataset *layout, value_reader reader)
{
    const function *f = layout->source;
    const size_t n = layout->cell_count;
    const int width = f->interpolation == INTERPOLATE_LINEAR ? 2 : 4;
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *entries = workspace_take(work, (n + 1) * width, sizeof *entries);
    const arena_mark mark = arena_here(&work->memory);
    const gaps g = {n, workspace_take(work, n, sizeof(double)), workspace_take(work, n, sizeof(cplx)),
                    workspace_take(work, n + 1, sizeof(cplx))};
    if (!set || !entries || !g.width || !g.secant || !g.slope)
        return NULL;
    for (size_t i = 0; i <= n; i++)
        if (!reader.read(work, reader.context, &f->values.items[layout->descending ? n - i : i],
                         &entries[width * i]) ||
            !workspace_spend(work, 0.05))
            return NULL;
    for (size_t i = 0; i < n; i++) {
        g.width[i] = creal(layout->entries[i + 1] - layout->entries[i]);
        g.secant[i] = entries[width * i + 1] = (entries[width * (i + 1)] - entries[width * i]) / g.width[i];
    }
    if (width == 4 && !fill_cubics(work, f->interpolation, g, entries))
        return NULL;
    arena_release(&work->memory, mark);
    *set = (dataset){.source = f, .entries = entries, .width = width, .cell_count = n};
    return set;
}
