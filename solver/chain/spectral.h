/* Chebyshev calculus on the values at a panel's nodes, for *.simd.c files. A "stream" is NODES aligned
 * doubles: the real or the imaginary part of a nodal. */
#ifndef DTMM_SOLVER_CHAIN_SPECTRAL_H
#define DTMM_SOLVER_CHAIN_SPECTRAL_H

#include "solver/base/chebyshev.h"
#include "solver/base/lanes.h"

enum { HALF_VECTORS = VECTORS / 2 };

#ifndef UNROLLED /* instrumented builds make it empty */
#define UNROLLED _Pragma("GCC unroll 16")
#endif
#define EACH_VECTOR(v) \
    UNROLLED           \
    for (int v = 0; (v) < VECTORS; (v)++) /* NOLINT(bugprone-macro-parentheses): a declaration */

static inline vec get(const double *stream, int v)
{
    return ((const vec *)stream)[v];
}

static inline void set(double *stream, int v, vec x)
{
    ((vec *)stream)[v] = x;
}

/* The largest modulus. NaN if the last vector has one, which suffices: every map spreads a NaN to all nodes.
 */
static inline double stream_size(const double *stream)
{
    vec size = {0};
    EACH_VECTOR (v)
        size = vec_max(size, vec_abs(get(stream, v)));
    return vec_largest(size);
}

static inline double nodal_size(const nodal *f)
{
    vec size = {0};
    EACH_VECTOR (v)
        size = vec_max(size, cvec_norm1(nodal_get(f, v)));
    return vec_largest(size);
}

static inline double stream_dot(const double *a, const double *b)
{
    vec sum = {0};
    EACH_VECTOR (v)
        sum += get(a, v) * get(b, v);
    return vec_sum(sum);
}

static inline cplx nodal_dot(const double *weights, const nodal *f)
{
    return CMPLX(stream_dot(weights, f->re), stream_dot(weights, f->im));
}

/* The mean modulus over the panel. */
static inline double nodal_mean_size(const chebyshev *t, const nodal *f)
{
    vec sum = {0};
    EACH_VECTOR (v)
        sum += get(t->weight, v) * cvec_norm1(nodal_get(f, v));
    return vec_sum(sum) / 2;
}

static inline void nodal_fill(nodal *f, cplx z)
{
    EACH_VECTOR (v)
        nodal_set(f, v, cvec_all(z));
}

static inline void nodal_conjugate(const nodal *f, nodal *out)
{
    EACH_VECTOR (v)
        nodal_set(out, v, (cvec){get(f->re, v), -get(f->im, v)});
}

static inline void nodal_scale(const nodal *f, cplx factor, nodal *out)
{
    EACH_VECTOR (v)
        nodal_set(out, v, cvec_multiply(nodal_get(f, v), cvec_all(factor)));
}

/* sum += a b */
static inline void nodal_add_product(nodal *sum, const nodal *a, const nodal *b)
{
    EACH_VECTOR (v)
        nodal_set(sum, v, cvec_multiply_add(nodal_get(a, v), nodal_get(b, v), nodal_get(sum, v)));
}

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
