/* Arithmetic on the values at a panel's nodes, for *.simd.c files. A "stream" is NODES aligned doubles: the
 * real or the imaginary part of a nodal. */
#ifndef DTMM_SOLVER_CHAIN_STREAMS_H
#define DTMM_SOLVER_CHAIN_STREAMS_H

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

#endif
