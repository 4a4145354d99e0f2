/* The noise of a program at NODES places at once. Every panel pays for it, so the common cases of
 * elementary_noise are written out for vectors, and once more for real ones. */
#include "solver/base/lanes.h"
#include "solver/formula/evaluate/vector.h"

INLINE cvec fetch(const registers *r, int index, int v, bool real)
{
    const cvec z = nodal_get(&r->vectors[index], v);
    return (cvec){z.re, !real && r->imaginary[index] ? z.im : vec_all(0)};
}

INLINE vec size_of(cvec z, bool real)
{
    return real ? vec_abs(z.re) : cvec_norm1(z);
}

static vec noise_by_lane(operation op, cvec a, cvec b, cvec v, vec noise_a, vec noise_b)
{
    for (int k = 0; k < LANES; k++)
        noise_a[k] = elementary_noise(op, CMPLX(a.re[k], a.im[k]), CMPLX(b.re[k], b.im[k]),
                                      CMPLX(v.re[k], v.im[k]), noise_a[k], noise_b[k]);
    return noise_a;
}

/* Where `nonzero` is above 0 the result is not exactly 0, and so has some noise even if it underflows. */
INLINE vec with_underflow(vec noise, vec nonzero)
{
    return vec_max(vec_min(nonzero, vec_all(DBL_TRUE_MIN)), noise);
}

INLINE vec noise_of(operation op, bool real, cvec a, cvec b, cvec result, vec noise_a, vec noise_b)
{
    const vec size = size_of(result, real), own = ROUNDING * size, one = vec_all(1);
    const vec off_axis = real ? vec_all(0) : size;
    switch (op) {
    case OP_NEGATE:
        return noise_a;
    case OP_ADD:
    case OP_SUBTRACT:
        return own + noise_a + noise_b;
    case OP_MULTIPLY: {
        const vec first = size_of(a, real), second = size_of(b, real) + noise_b;
        return with_underflow(own + noise_a * second + noise_b * first, vec_min(first + noise_a, second));
    }
    case OP_DIVIDE:
        return with_underflow(own + (noise_a + noise_b * size) / size_of(b, real),
                              size_of(a, real) + noise_a);
    case OP_SQRT:
        return 2 * own + vec_min(noise_a * M_SQRT1_2 / size, vec_sqrt(2 * noise_a));
    case OP_EXP:
        return with_underflow(2 * own + noise_a * size, one);
    case OP_LOG:
        return 2 * own + noise_a * M_SQRT2 / size_of(a, real);
    case OP_SIN:
    case OP_COS:
        return 2 * own + noise_a * (1 + off_axis);
    case OP_SINH:
    case OP_COSH:
        return 2 * own + noise_a * (1 + size);
    case OP_SECH:
        return with_underflow(2 * own + noise_a * size * (1 + off_axis), one);
    case OP_TANH:
        return 2 * own + noise_a * cvec_norm1(cvec_subtract(cvec_all(1), cvec_multiply(result, result)));
    case OP_ATAN:
        if (real)
            return 2 * own + noise_a / (1 + a.re * a.re);
        break;
    case OP_ERF:
    case OP_ERFC:
        if (real)
            return with_underflow(2 * own + noise_a * M_2_SQRTPI * SLEEF(exp, u10)(-a.re * a.re),
                                  vec_all(op == OP_ERFC));
        break;
    case OP_POWER:
        if (real && vec_smallest(vec_abs(a.re)) > 0) {
            const vec logarithm =
                vec_largest(noise_b) > 0 ? vec_abs(SLEEF(log, u35)(vec_abs(a.re))) : noise_b;
            return with_underflow(2 * own + size * (vec_abs(b.re / a.re) * noise_a + noise_b * logarithm),
                                  one);
        }
        break;
    default:
        break;
    }
    return noise_by_lane(op, a, b, result, noise_a, noise_b);
}

INLINE void run(operation op, bool real, const instruction *in, int i, int vectors, const registers *r)
{
    vec *noise = r->extra, *out = noise + i * VECTORS;
    const vec *noise_a = noise + in->a * VECTORS, *noise_b = noise + in->b * VECTORS;
    const int a = in->a, b = in->b;
    for (int v = 0; v < vectors; v++)
        out[v] = noise_of(op, real, fetch(r, a, v, real), fetch(r, b, v, real), fetch(r, i, v, real),
                          noise_a[v], noise_b[v]);
}

/* Apart from the loop, which stays small for plain arithmetic. */
__attribute__((noinline)) static void run_any(const instruction *in, int i, bool real, int vectors,
                                              const registers *r)
{
    if (real)
        run(in->op, true, in, i, vectors, r);
    else if (in->op == OP_MULTIPLY)
        run(OP_MULTIPLY, false, in, i, vectors, r);
    else if (in->op == OP_ADD || in->op == OP_SUBTRACT)
        run(OP_ADD, false, in, i, vectors, r);
    else
        run(in->op, false, in, i, vectors, r);
}

static void gather(const setting *s, const instruction *in, const lane_cells *cells, double *out)
{
    const dataset *set = s->bindings->sets[in->b];
    for (int v = 0; v < VECTORS; v++)
        ((vec *)out)[v] = vec_all(0);
    if (!set || !set->noise)
        return;
    const double *column = set->noise + in->column;
    const long width = set->width, which = in->a;
    for (int k = 0, count = cells->count; k < count; k++)
        out[k] = column[(long)cells->of[k][which] * width];
}

void SIMD(vector_noise)(const setting *s, const double *along, const lane_cells *cells, const registers *room)
{
    const registers r = *room; /* a copy, which stores to vectors cannot alias */
    const int vectors = cells ? (cells->count + LANES - 1) / LANES : VECTORS;
    for (int i = 0, length = s->count; i < length; i++) {
        const instruction *in = &s->code[i];
        vec *out = (vec *)r.extra + i * VECTORS;
        if (in->op == OP_VARIABLE && !s->exact_place) {
            for (int v = 0; v < VECTORS; v++)
                out[v] = ROUNDING * vec_abs(((const vec *)along)[v]);
            for (int v = 0; v < VECTORS && s->complex_path; v++)
                out[v] += ROUNDING * cvec_norm1(fetch(&r, i, v, false));
        } else if (cells && in->op == OP_ENTRY) {
            gather(s, in, cells, (double *)out);
        } else if (in->op <= OP_VARIABLE) {
            const vec noise = vec_all(load_noise(in, s->bindings, s->cells));
            for (int v = 0; v < VECTORS; v++)
                out[v] = noise;
        } else if (r.imaginary[in->a] || r.imaginary[in->b] || r.imaginary[i]) {
            run_any(in, i, false, vectors, &r);
        } else if (in->op == OP_MULTIPLY) {
            run(OP_MULTIPLY, true, in, i, vectors, &r);
        } else if (in->op == OP_ADD || in->op == OP_SUBTRACT) {
            run(OP_ADD, true, in, i, vectors, &r);
        } else if (in->op == OP_SIN || in->op == OP_COS) {
            run(OP_SIN, true, in, i, vectors, &r);
        } else if (in->op == OP_DIVIDE) {
            run(OP_DIVIDE, true, in, i, vectors, &r);
        } else {
            run_any(in, i, true, vectors, &r);
        }
    }
}

double SIMD(vector_mean_noise)(const registers *r, int index, const double *weights)
{
    const vec *noise = (const vec *)r->extra + index * VECTORS;
    vec sum = {0};
    for (int v = 0; v < VECTORS; v++)
        sum += with_underflow(noise[v] * ((const vec *)weights)[v] / 2, noise[v]);
    return vec_sum(sum);
}

bool SIMD(vector_deliver_noise)(const registers *r, int index, int count, double *out)
{
    const vec *noise = (const vec *)r->extra + index * VECTORS;
    vec sum = {0};
    for (int v = 0; v < VECTORS; v++)
        sum += ((vec *)out)[v] = v * LANES < count ? noise[v] : vec_all(0);
    return vec_sum(sum) < INFINITY;
}
