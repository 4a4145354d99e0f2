#include "solver/paper/characteristic.h"

#include "solver/equation/values/slopes.h"

#include <string.h>

enum { MAX_TERMS = MAX_ORDER + 2 };

/* The 16th power of a root beyond this comes near overflow, so its distances are taken relative to
 * its size. */
static const double LARGE_ROOT = 0x1p50;

/* The Taylor series of w / w(x) for the normal form, from w' = -a_{n-1} w / n. */
static void normal_series(int n, const cplx *highest, int terms, cplx *series)
{
    series[0] = 1;
    for (int d = 1; d < terms; d++) {
        cplx sum = 0;
        for (int j = 0; j < d; j++)
            sum -= highest[j] * series[d - 1 - j];
        series[d] = sum / (n * d);
    }
}

/* By Leibniz's rule, h^(j) has the coefficient: sum over m >= j of a_m (m! / j!) r_{m-j}, where
 * r_d = w^(d) / (d! w), and so r_d' = (d + 1) r_{d+1} - r_1 r_d. */
static void substitute(characteristic *c, const cplx *r, bool slopes)
{
    const int n = c->order;
    for (int j = 0; j < n; j++) {
        double falling = 1;
        for (int m = j + 1; m <= n; m++) {
            const int d = m - j;
            const cplx a = m < n ? c->a[m] : 1;
            falling *= m;
            c->a[j] += falling * a * r[d];
            c->a_error[j] += falling * norm1(r[d]) * ((m < n ? c->a_error[m] : 0) + FEW_ROUNDINGS * norm1(a));
            if (slopes)
                c->slope[j] +=
                    falling * ((m < n ? c->slope[m] * r[d] : 0) + a * ((d + 1) * r[d + 1] - r[1] * r[d]));
        }
    }
    memcpy(c->ratio, r, n * sizeof *r);
}

static void substitute_series(const equation *eq, const cplx *taylor, int terms, bool slopes,
                              characteristic *c)
{
    const int n = eq->order;
    cplx r[MAX_TERMS];
    if (eq->problem->normal_form) {
        normal_series(n, taylor + (n - 1) * terms, terms, r);
    } else {
        c->w = taylor[(n + 1) * terms];
        for (int d = 0; d < terms; d++)
            r[d] = taylor[(n + 1) * terms + d] / c->w;
    }
    substitute(c, r, slopes);
    if (eq->problem->normal_form)
        c->a[n - 1] = c->slope[n - 1] = c->a_error[n - 1] = 0;
}

/* The slopes and the substitution, which both need derivatives of the formulas. Only those that are used
 * have to be finite. */
static bool differentiate(const equation *eq, const piece *p, double along, bool slopes, characteristic *c)
{
    const int n = eq->order, terms = (is_substituted(eq) ? n + 1 : 1) + slopes;
    if (eq->system) {
        const bool finite = equation_last_row_slope(eq, p, along, c->slope);
        for (int m = 0; m < n; m++)
            c->slope[m] = -c->slope[m];
        return finite;
    }
    cplx taylor[(MAX_ORDER + 2) * MAX_TERMS];
    equation_taylor(eq, p, along, terms, taylor);
    for (int m = 0; slopes && m < n; m++)
        c->slope[m] = taylor[m * terms + 1];
    if (is_substituted(eq))
        substitute_series(eq, taylor, terms, slopes, c);
    for (int m = 0; m < n; m++)
        if (!is_finite(c->a[m]) || !is_finite(c->slope[m]))
            return false;
    return true;
}

static bool coefficients_at(const equation *eq, const piece *p, double along, cplx *a, double *noise)
{
    if (!eq->system)
        return equation_at(eq, p, along, a, noise);
    cplx entries[MOST_COMPANION_ENTRIES];
    double errors[MOST_COMPANION_ENTRIES];
    if (!equation_at(eq, p, along, entries, errors))
        return false;
    for (int m = 0; m < eq->order; m++)
        a[m] = noise[m] = 0;
    for (int entry = 0; entry < eq->entry_count; entry++) {
        const int m = companion_coefficient(eq, entry);
        if (m >= 0) {
            a[m] = 0 - entries[entry];
            noise[m] = errors[entry];
        }
    }
    return true;
}

bool characteristic_at(const equation *eq, const piece *p, double along, bool slopes, characteristic *out)
{
    cplx a[MAX_ORDER + 1];
    double noise[MAX_ORDER + 1];
    return coefficients_at(eq, p, along, a, noise) &&
           characteristic_from(eq, p, along, a, noise, slopes, out);
}

bool characteristic_from(const equation *eq, const piece *p, double along, const cplx *a, const double *noise,
                         bool slopes, characteristic *out)
{
    const int n = eq->order;
    out->order = n;
    out->w = 1;
    for (int m = 0; m < n; m++) {
        out->a[m] = a[m];
        out->a_error[m] = noise[m] + FEW_ROUNDINGS * norm1(a[m]);
        out->slope[m] = out->slope_error[m] = 0;
    }
    return !(is_substituted(eq) || (slopes && !p->constant)) || differentiate(eq, p, along, slopes, out);
}

bool refuse_not_finite(workspace *work, const equation *eq, double along)
{
    fault_set(&work->fault, FAULT_SINGULAR_COEFFICIENT, NULL,
              "A coefficient is not finite at this x. Choose a domain that avoids it.");
    work->fault.has_x = true;
    work->fault.x = equation_x(eq, along);
    return false;
}

bool characteristic_refuse(workspace *work, const equation *eq, const piece *p, double along)
{
    cplx entries[MOST_COMPANION_ENTRIES];
    if (!equation_at(eq, p, along, entries, NULL))
        return refuse_not_finite(work, eq, along);
    if (is_substituted(eq))
        fault_set(&work->fault, FAULT_SINGULAR_COEFFICIENT, FIELD("substitute"),
                  "The equation for h in y = w h has no finite coefficients at this x: w must be smooth, not "
                  "0, and within the range of a double. Choose another `substitute` or a shorter domain.");
    else
        fault_set(
            &work->fault, FAULT_SINGULAR_COEFFICIENT, NULL,
            "The kernel needs the slopes of the coefficients, and one is not finite at this x. Choose a "
            "domain that avoids it, or the method `auto`.");
    work->fault.has_x = true;
    work->fault.x = equation_x(eq, along);
    return false;
}

/* How far the polynomial may be from 0 at its root z, over |z|^(n-1) when `large`. */
static double polynomial_error(const characteristic *c, cplx z, double radius, bool large)
{
    const int n = c->order;
    double sum = 0;
    if (large) {
        for (int m = 0; m < n; m++)
            sum = sum / radius + c->a_error[m];
        return sum;
    }
    cplx residual = 1;
    for (int m = n - 1; m >= 0; m--) {
        sum = sum * radius + c->a_error[m];
        residual = residual * z + c->a[m];
    }
    return larger(2 * norm1(residual), sum);
}

/* The error of a root in a cluster. Moving it by e changes the polynomial by about the product of
 * max(e, distance) over all the roots. This solves "that product = change" for e, taking the neighbours into
 * the cluster one by one, nearest first. `gap` holds the distances in ascending order, from the root's
 * own 0. */
static double cluster_error(int n, const double *gap, double change)
{
    double error = 0;
    for (int within = 1; within <= n; within++) {
        double power = change;
        for (int j = within; j < n; j++)
            power /= gap[j];
        error = pow(power, 1.0 / within);
        if (within == n || error < gap[within])
            break;
    }
    return error;
}

static void sort_gaps(int n, double *gap)
{
    for (int i = 1; i < n; i++)
        for (int j = i; j > 0 && gap[j] < gap[j - 1]; j--) {
            const double held = gap[j];
            gap[j] = gap[j - 1];
            gap[j - 1] = held;
        }
}

/* A simple root moves by the polynomial's error over its slope. Two roots d apart meet when the
 * polynomial changes by its value midway, d/4 times the slope: so, when that first-order error reaches d/4.
 * The same test holds, within a small factor, for the ring into which a higher multiple root breaks up. */
bool characteristic_errors(const characteristic *c, const cplx *k, double *error)
{
    const int n = c->order;
    bool coincide = false;
    for (int i = 0; i < n; i++) {
        const double radius = modulus(k[i]), unit = radius > LARGE_ROOT ? radius : 1;
        double gap[MAX_ORDER], slope = 1, nearest = INFINITY;
        for (int j = 0; j < n; j++) {
            gap[j] = j == i ? 0 : modulus(k[i] - k[j]) / unit;
            if (j != i) {
                slope *= gap[j];
                nearest = smaller(nearest, gap[j]);
            }
        }
        const double change = polynomial_error(c, k[i], radius, unit > 1) / unit;
        error[i] = change / slope;
        if (!(COINCIDENCE_MARGIN * error[i] < nearest)) {
            coincide = true;
            sort_gaps(n, gap);
            error[i] = cluster_error(n, gap, change);
        }
        error[i] *= unit;
    }
    return coincide;
}
