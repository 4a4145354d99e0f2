/* Chebyshev calculus on the values at a panel's nodes, for *.simd.c files. */
#ifndef DTMM_SOLVER_CHAIN_SPECTRAL_H
#define DTMM_SOLVER_CHAIN_SPECTRAL_H

#include "solver/chain/streams.h"

/* The Chebyshev coefficients, in the order of series_index. */
SIMD_DECLARE(void, stream_series, const chebyshev *t, const double *values, double *series);
SIMD_DECLARE(void, nodal_series, const chebyshev *t, const nodal *f, bool real, nodal *series);

/* Derivatives at the nodes, from a series and from values. */
SIMD_DECLARE(void, stream_slope, const chebyshev *t, const double *series, double *out);
SIMD_DECLARE(void, stream_derivative, const chebyshev *t, const double *values, double *out);

/* The derivative of f without its coefficients below `noise_floor`, which are noise that differentiation
 * would amplify a thousandfold; and f itself without them. */
SIMD_DECLARE(void, nodal_derivative, const chebyshev *t, const nodal *f, bool real, double noise_floor,
             nodal *out);
SIMD_DECLARE(void, nodal_smooth, const chebyshev *t, nodal *f, bool real, double noise_floor);

/* The `times`-fold integral from the centre. `out` may be `f`. */
SIMD_DECLARE(void, nodal_integral, const chebyshev *t, int times, const nodal *f, nodal *out);

/* The highest degree whose coefficient exceeds `level`; -1 if none does. */
static inline double series_degree(const chebyshev *t, const double *series, double level)
{
    vec degree = vec_all(-1);
    EACH_VECTOR (v)
        degree = vec_max(degree, vec_select(vec_abs(get(series, v)) > level, get(t->degree, v), vec_all(-1)));
    return vec_largest(degree);
}

/* Zeroes the coefficients of modulus `noise_floor` or less, and all from a little past the last one that
 * stands well above it. A resolved series falls at least that fast, so whatever rises again out there is
 * noise. */
static inline void series_chop(const chebyshev *t, double *series, double noise_floor)
{
    const double last = series_degree(t, series, 16 * noise_floor) + 3;
    EACH_VECTOR (v) {
        const mask kept = (vec_abs(get(series, v)) > noise_floor) & (get(t->degree, v) <= last);
        set(series, v, (vec)((mask)get(series, v) & kept));
    }
}

/* The size of the coefficients just below degree `end`. Two would do but for a chance zero. */
static inline double series_level(const double *series, int end)
{
    const double last = larger(fabs(series[series_index(end - 1)]), fabs(series[series_index(end - 2)]));
    const double before = larger(fabs(series[series_index(end - 3)]), fabs(series[series_index(end - 4)]));
    return larger(before / 4, last);
}

static inline double series_tail(const double *series)
{
    return series_level(series, NODES);
}

/* A series still decays if its tail is below a twentieth of its level 8 degrees earlier. */
static inline bool series_decays(const double *series)
{
    return series_tail(series) < 0.05 * series_level(series, NODES - 8);
}

/* Replaces the real parts of a complex series by moduli, for the three functions above. */
static inline void series_merge(nodal *series)
{
    EACH_VECTOR (v)
        set(series->re, v, cvec_norm1(nodal_get(series, v)));
}

/* The series of f, merged so. */
static inline void nodal_merged_series(const chebyshev *t, const nodal *f, bool real, nodal *series)
{
    SIMD(nodal_series)(t, f, real, series);
    series_merge(series);
}

/* What is cut from a smooth function's series lies beyond its tail and oscillates, so its integral is smaller
 * than the tail by this factor at least. */
#define TAIL_PER_ERROR 16.0

/* By how much to change a panel's width so that a series just falls to `allowed`, given the function's size.
 */
SIMD_DECLARE(double, series_stretch, const chebyshev *t, const double *series, double size, double allowed);

#endif
