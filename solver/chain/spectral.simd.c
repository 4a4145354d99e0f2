#include "solver/chain/spectral.h"

#include "solver/chain/folded.h"

void SIMD(stream_series)(const chebyshev *t, const double *values, double *series)
{
    alignas(64) double parts[NODES];
    fold(values, parts);
    product(&t->series, parts, (vec *)series);
}

void SIMD(nodal_series)(const chebyshev *t, const nodal *f, bool real, nodal *series)
{
    if (real) {
        SIMD(stream_series)(t, f->re, series->re);
        EACH_VECTOR (v)
            set(series->im, v, (vec){0});
        return;
    }
    nodal parts;
    fold(f->re, parts.re);
    fold(f->im, parts.im);
    product_of_two(&t->series, &parts, series);
}

void SIMD(stream_slope)(const chebyshev *t, const double *series, double *out)
{
    apply(&t->series_derivative, series, true, out);
}

void SIMD(stream_derivative)(const chebyshev *t, const double *values, double *out)
{
    alignas(64) double parts[NODES];
    fold(values, parts);
    apply(&t->derivative, parts, true, out);
}

INLINE void apply_to_chopped(const chebyshev *t, const folded_map *map, bool swaps, const nodal *f, bool real,
                             double noise_floor, nodal *out)
{
    nodal series;
    SIMD(nodal_series)(t, f, real, &series);
    series_chop(t, series.re, noise_floor);
    if (!real)
        series_chop(t, series.im, noise_floor);
    THROUGH_MEMORY(&series);
    if (!real) {
        apply_to_two(map, &series, swaps, out);
        return;
    }
    apply(map, series.re, swaps, out->re);
    EACH_VECTOR (v)
        set(out->im, v, (vec){0});
}

void SIMD(nodal_derivative)(const chebyshev *t, const nodal *f, bool real, double noise_floor, nodal *out)
{
    apply_to_chopped(t, &t->series_derivative, true, f, real, noise_floor, out);
}

void SIMD(nodal_smooth)(const chebyshev *t, nodal *f, bool real, double noise_floor)
{
    apply_to_chopped(t, &t->values, false, f, real, noise_floor, f);
}

void SIMD(nodal_integral)(const chebyshev *t, int times, const nodal *f, nodal *out)
{
    nodal parts;
    fold(f->re, parts.re);
    fold(f->im, parts.im);
    apply_to_two(&t->integral[times], &parts, times % 2, out);
}

/* log2 to within 0.09, from the bits of a positive number. */
static double rough_log2(double x)
{
    const union {
        double number;
        int64_t bits;
    } view = {x};
    return (double)view.bits * 0x1p-52 - 1023;
}

/* Whether a singularity or a frequency limits it, the degree that a function needs goes about as the width to
 * the power 2/3 over the range that matters. Where the series has not got there, its decay is extrapolated.
 * The aim leaves three degrees to spare, and no prediction is trusted beyond a factor of 8. */
double SIMD(series_stretch)(const chebyshev *t, const double *series, double size, double allowed)
{
    const double tail = series_tail(series), aim = NODES - 3;
    double ratio = 0;
    if (tail <= allowed)
        ratio = aim / larger(series_degree(t, series, allowed) + 1, 1);
    else if (tail < size / 2)
        ratio = aim / NODES * rough_log2(size / tail) / rough_log2(size / allowed);
    return smaller(larger(ratio * sqrt(ratio), 0.125), 8);
}
