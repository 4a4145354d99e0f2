/* Rows that lie close together make a spline ill-conditioned, so all arithmetic here carries its error along.
 */
#include "solver/formula/functions/interpolation.h"

/* a u + b v, where the weights a and b have a rounding or two of their own. */
static estimate combine(double a, estimate u, double b, estimate v)
{
    const double rounding = DBL_EPSILON * (fabs(a) * norm1(u.value) + fabs(b) * norm1(v.value));
    return (estimate){a * u.value + b * v.value, fabs(a) * u.error + fabs(b) * v.error + rounding};
}

/* (v - u) / width. The difference of close numbers is exact, so it has only the rounding of the result. */
static estimate divided_difference(estimate u, estimate v, double width)
{
    const cplx slope = (v.value - u.value) / width;
    return (estimate){slope, (u.error + v.error) / width + DBL_EPSILON * norm1(slope)};
}

/* The gaps' widths and secant slopes, and room for a derivative at each of the count + 1 rows. */
typedef struct {
    size_t count;
    double *width;
    estimate *secant, *at_rows;
} gaps;

/* The second divided difference over the gaps on both sides of a row: half the curvature of their parabola.
 */
static estimate bend_at(gaps g, size_t row)
{
    return divided_difference(g.secant[row - 1], g.secant[row], g.width[row - 1] + g.width[row]);
}

/* Through three rows the spline is a parabola, and through four one cubic. Newton's form gives its halved
 * second derivatives, where the general system would be nearly singular if the middle gap is narrow. */
static void bends_of_polynomial(gaps g)
{
    const double *h = g.width;
    const estimate bend = bend_at(g, 1);
    const estimate third =
        g.count == 3 ? divided_difference(bend, bend_at(g, 2), h[0] + h[1] + h[2]) : (estimate){0, 0};
    double lever = -(2 * h[0] + h[1]); /* the sum of the distances from the first three rows */
    for (size_t row = 0; row <= g.count; row++) {
        g.at_rows[row] = combine(1, bend, lever, third);
        lever += row < g.count ? 3 * h[row] : 0;
    }
}

/* The outermost row's c, from the two next to it. The third derivative is the same on both gaps, which says
 * it by extrapolation. Where that would reach far, the continuity of the slope says it better. */
static estimate outer_bend(double outer, double inner, estimate bend, estimate next, estimate after)
{
    if (outer <= inner)
        return combine(1 + outer / inner, next, -outer / inner, after);
    const double span = (outer + inner) / outer;
    return combine(span, combine(3, bend, -2, next), -inner / outer, after);
}

/* A continuous slope ties the halved second derivatives c at three rows in a row:
 *     h0 c0 + 2 (h0 + h1) c1 + h1 c2 = 3 (h0 + h1) bend.
 * The not-a-knot condition takes c0 out of the first of these, and likewise at the other end. What is left is
 * tridiagonal and diagonally dominant, so it is eliminated without pivoting. */
static bool bends_of_spline(workspace *work, gaps g)
{
    const size_t n = g.count;
    const double *h = g.width;
    estimate *c = g.at_rows;
    double *upper = workspace_take(work, n, sizeof *upper);
    if (!upper)
        return false;
    upper[0] = 0;
    c[0] = (estimate){0, 0};
    for (size_t i = 1; i < n; i++) {
        const double before = h[i - 1], after = h[i];
        const bool first = i == 1, last = i == n - 1;
        const double weight = first ? after : last ? before : before + after;
        const double lower = first ? 0 : last ? before - after : before;
        const double pivot = before + after + weight - lower * upper[i - 1];
        upper[i] = (first ? after - before : last ? 0 : after) / pivot;
        c[i] = combine(3 * weight / pivot, bend_at(g, i), -lower / pivot, c[i - 1]);
    }
    for (size_t i = n - 2; i > 0; i--)
        c[i] = combine(1, c[i], -upper[i], c[i + 1]);
    c[0] = outer_bend(h[0], h[1], bend_at(g, 1), c[1], c[2]);
    c[n] = outer_bend(h[n - 1], h[n - 2], bend_at(g, n - 1), c[n - 1], c[n - 2]);
    return true;
}

static void set_entry(dataset *content, size_t gap, int power, estimate z)
{
    content->entries[gap * content->width + power] = z.value;
    content->noise[gap * content->width + power] = z.error;
}

static bool fill_spline(workspace *work, gaps g, dataset *content)
{
    if (g.count <= 3)
        bends_of_polynomial(g);
    else if (!bends_of_spline(work, g))
        return false;
    for (size_t i = 0; i < g.count; i++) {
        const estimate left = g.at_rows[i], right = g.at_rows[i + 1];
        set_entry(content, i, 1, combine(1, g.secant[i], -g.width[i] / 3, combine(2, left, 1, right)));
        set_entry(content, i, 2, left);
        set_entry(content, i, 3, divided_difference(left, right, 3 * g.width[i]));
    }
    return true;
}

static bool same_sign(double a, double b)
{
    return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/* Fritsch and Butland's slope from the secants a and b of two gaps: a weighted harmonic mean between them,
 * and at the outer end of the first that of their parabola, limited so that the curve stays monotone. */
static double monotone_part(double h0, double h1, double a, double b, bool between)
{
    if (between)
        return same_sign(a, b) ? 3 * (h0 + h1) / ((h0 + 2 * h1) / a + (2 * h0 + h1) / b) : 0;
    const double slope = a + h0 * (a - b) / (h0 + h1);
    if (!same_sign(slope, a))
        return 0;
    return !same_sign(a, b) && fabs(slope) > 3 * fabs(a) ? 3 * a : slope;
}

/* The slope changes at most three times as fast as a secant. */
static estimate monotone_slope(gaps g, size_t row)
{
    const size_t own = row == g.count ? row - 1 : row, other = row == 0 ? 1 : own - 1;
    const double h0 = g.width[own], h1 = g.width[other];
    const estimate a = g.secant[own], b = g.secant[other];
    const bool between = row > 0 && row < g.count;
    const cplx slope = CMPLX(monotone_part(h0, h1, creal(a.value), creal(b.value), between),
                             monotone_part(h0, h1, cimag(a.value), cimag(b.value), between));
    const double error = 3 * (a.error + b.error);
    const bool level = slope == 0 && a.error <= norm1(a.value) && b.error <= norm1(b.value);
    return (estimate){slope, level ? 0 : error};
}

static void fill_monotone(gaps g, dataset *content)
{
    for (size_t row = 0; row <= g.count; row++)
        g.at_rows[row] = monotone_slope(g, row);
    for (size_t i = 0; i < g.count; i++) {
        const double h = g.width[i];
        const estimate left = divided_difference(g.secant[i], g.at_rows[i], h),
                       right = divided_difference(g.secant[i], g.at_rows[i + 1], h);
        set_entry(content, i, 1, g.at_rows[i]);
        set_entry(content, i, 2, combine(-2, left, -1, right));
        set_entry(content, i, 3, combine(1 / h, left, 1 / h, right));
    }
}

static estimate value_at(const dataset *content, size_t row)
{
    return (estimate){content->entries[row * content->width], content->noise[row * content->width]};
}

bool interpolate(workspace *work, const dataset *layout, dataset *content)
{
    const size_t n = layout->cell_count;
    const arena_mark mark = arena_here(&work->memory);
    const gaps g = {n, workspace_take(work, n, sizeof(double)), workspace_take(work, n, sizeof(estimate)),
                    workspace_take(work, n + 1, sizeof(estimate))};
    if (!g.width || !g.secant || !g.at_rows)
        return false;
    for (size_t i = 0; i < n; i++) {
        g.width[i] = creal(layout->entries[i + 1] - layout->entries[i]);
        g.secant[i] = divided_difference(value_at(content, i), value_at(content, i + 1), g.width[i]);
        g.secant[i].error +=
            norm1(g.secant[i].value) * (layout->noise[i] + layout->noise[i + 1]) / g.width[i];
        for (int power = 1; power < content->width; power++)
            set_entry(content, i, power, power == 1 ? g.secant[i] : (estimate){0, 0});
    }
    const interpolation kind = n > 1 ? layout->source->interpolation : INTERPOLATE_LINEAR;
    if (kind == INTERPOLATE_PCHIP)
        fill_monotone(g, content);
    const bool filled = kind != INTERPOLATE_CUBIC || fill_spline(work, g, content);
    arena_release(&work->memory, mark);
    return filled;
}
