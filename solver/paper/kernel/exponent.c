#include "solver/paper/kernel/exponent.h"

/* The least slope of the phase for Levin's iteration. Each pass differentiates and divides by the slope, and
 * below this the derivative on the nodes amplifies rounding more than the division damps it. */
static const double FAST_SLOPE = 100;

/* An iteration that has not settled by then is given up, and the panel is halved. Chosen by experiment. */
enum { MOST_PASSES = 10 };

/* Levin's idea: the integral of g exp(phase) is p exp(phase) if p' + phase' p = g. Where phase' is large,
 * that equation has a solution as smooth as g, and iterating p = (g - p') / phase' finds it. So the cost does
 * not follow the frequency. Returns the error of p: infinity if the iteration does not settle. */
static double levin_iteration(const chebyshev *tables, const interpolant *coupling, const interpolant *slope,
                              double allowed, interpolant *p)
{
    interpolant derivative = {{0}};
    *p = derivative;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        double change = 0;
        for (int node = 0; node < NODES; node++) {
            const cplx next = -(coupling->at[node] + derivative.at[node]) * reciprocal(slope->at[node]);
            change = larger(change, norm1(next - p->at[node]));
            p->at[node] = next;
        }
        if (change <= allowed)
            return change + interpolant_tail(tables, p);
        interpolant_differentiate(tables, p, &derivative);
    }
    return INFINITY;
}

static bool fit_fast(const chebyshev *tables, const kernel_panel *p, int i, int j, entry_integral *out)
{
    const int e = i + p->order * j;
    interpolant phase, slope;
    kernel_phase(tables, p, 0, i, j, &phase, &slope);
    double least = INFINITY, highest = larger(creal((p->centre - p->half) * (p->k_from[j] - p->k_from[i])),
                                              creal((p->centre + p->half) * (p->k_to[j] - p->k_to[i])));
    for (int node = 0; node < NODES; node++) {
        least = smaller(least, norm1(slope.at[node]));
        highest = larger(highest, creal(phase.at[node]));
    }
    if (least < FAST_SLOPE)
        return false;
    const double size = interpolant_size(&p->coupling[e]);
    const double allowed = (p->tolerance * size + p->coupling_error[e] + p->noise_floor) / least;
    const double error = levin_iteration(tables, &p->coupling[e], &slope, allowed, &out->values);
    if (!(error <= 2 * allowed)) /* once for the last change, once for the tail */
        return false;
    const double rounding = (p->coupling_error[e] + kernel_phase_error(p, 0, i, j) * size) / least;
    out->error = scaled_times(scaled_exp(highest), error + rounding);
    return true;
}

int exponent_fit(const chebyshev *tables, const kernel_panel *p, entry_integral *out)
{
    const int n = p->order;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            entry_integral *entry = &out[i + n * j];
            entry->fast = i != j && fit_fast(tables, p, i, j, entry);
            if (entry->fast)
                continue;
            cplx phase;
            double error;
            if (kernel_entry(tables, p, 0, i, j, &entry->values, &phase, &error) > 1)
                return PANEL_HALVE; /* and no finer: a half may be fast */
            interpolant_integrate(tables, &entry->values, &entry->values);
            entry->scale = scaled_exp(phase);
            entry->error = scaled_times(scaled_exp(creal(phase)), error);
        }
    return PANEL_DONE;
}

void exponent_add(const chebyshev *tables, const kernel_panel *p, const entry_integral *integrals, double t,
                  const cplx *k, scaled *sum)
{
    const int n = p->order;
    const cplx x = p->centre + t * p->half, x_from = p->centre - p->half;
    double weights[NODES];
    interpolant_weights(tables, t, weights);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            const entry_integral *entry = &integrals[i + n * j];
            const scaled factor = entry->fast ? scaled_exp(x * (k[j] - k[i])) : entry->scale;
            scaled term = scaled_times(factor, interpolant_value(&entry->values, weights));
            if (entry->fast)
                term =
                    scaled_add(term, scaled_times(scaled_exp(x_from * (p->k_from[j] - p->k_from[i])),
                                                  -interpolant_value(&entry->values, tables->at_end[0][0])));
            sum[i + n * j] = scaled_add(sum[i + n * j], term);
        }
}
