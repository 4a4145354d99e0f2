#include "solver/paper/path/interpolant.h"

#include <string.h>

/* Two terms of each parity, so that neither a symmetry nor one chance zero makes the tail look small. */
enum { TAIL_TERMS = 4 };

double interpolant_size(const interpolant *f)
{
    double size = 0;
    for (int j = 0; j < NODES; j++)
        size = larger(size, norm1(f->at[j]));
    return size;
}

void interpolant_series(const chebyshev *tables, const interpolant *f, int first, cplx *series)
{
    for (int degree = first; degree < NODES; degree++) {
        const double(*map)[HALF] = degree % 2 ? tables->series.odd : tables->series.even;
        const double sign = degree % 2 ? -1 : 1;
        cplx sum = 0;
        for (int i = 0; i < HALF; i++)
            sum += map[i][degree / 2] * (f->at[i] + sign * f->at[HALF + i]);
        series[degree] = sum;
    }
}

double interpolant_tail(const chebyshev *tables, const interpolant *f)
{
    cplx series[NODES];
    interpolant_series(tables, f, NODES - TAIL_TERMS, series);
    double tail = 0;
    for (int degree = NODES - TAIL_TERMS; degree < NODES; degree++)
        tail = larger(tail, norm1(series[degree]));
    return isnan(tail) ? INFINITY : tail;
}

/* A map that turns even functions into odd ones, and odd into even. */
static void apply_swapping(const folded_map *map, const interpolant *f, interpolant *out)
{
    double image[4][HALF] = {{0}};
    for (int i = 0; i < HALF; i++) {
        const cplx even = f->at[i] + f->at[HALF + i], odd = f->at[i] - f->at[HALF + i];
        for (int j = 0; j < HALF; j++) {
            image[0][j] += map->even[i][j] * creal(even);
            image[1][j] += map->even[i][j] * cimag(even);
            image[2][j] += map->odd[i][j] * creal(odd);
            image[3][j] += map->odd[i][j] * cimag(odd);
        }
    }
    for (int j = 0; j < HALF; j++) {
        out->at[j] = CMPLX(image[2][j] + image[0][j], image[3][j] + image[1][j]);
        out->at[HALF + j] = CMPLX(image[2][j] - image[0][j], image[3][j] - image[1][j]);
    }
}

void interpolant_integrate(const chebyshev *tables, const interpolant *f, interpolant *out)
{
    const cplx at_start = interpolant_value(f, tables->at_end[1][0]);
    apply_swapping(&tables->integral[1], f, out);
    for (int j = 0; j < NODES; j++)
        out->at[j] -= at_start;
}

void interpolant_differentiate(const chebyshev *tables, const interpolant *f, interpolant *out)
{
    apply_swapping(&tables->derivative, f, out);
}

/* The barycentric formula. Its weights are in proportion to those that extrapolate to 1, times 1 - node. */
void interpolant_weights(const chebyshev *tables, double t, double *weights)
{
    double sum = 0;
    for (int j = 0; j < NODES; j++) {
        if (t == tables->node[j]) {
            memset(weights, 0, NODES * sizeof *weights);
            weights[j] = 1;
            return;
        }
        weights[j] = tables->at_end[0][1][j] * (1 - tables->node[j]) / (t - tables->node[j]);
        sum += weights[j];
    }
    for (int j = 0; j < NODES; j++)
        weights[j] /= sum;
}

cplx interpolant_value(const interpolant *f, const double *weights)
{
    cplx sum = 0;
    for (int j = 0; j < NODES; j++)
        sum += weights[j] * f->at[j];
    return sum;
}
