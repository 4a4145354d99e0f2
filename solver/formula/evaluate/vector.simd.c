#include "solver/formula/evaluate/vector.h"

#include "solver/base/lanes.h"

/* Over the vectors v of a register. */
#define EACH_V _Pragma("GCC unroll 4") for (int v = 0; v < VECTORS; v++)
#define MAP(expression)      \
    EACH_V                   \
    {                        \
        const vec u = a[v];  \
        out[v] = expression; \
    }                        \
    return true

static bool any(mask test)
{
    return vec_largest(vec_select(test, vec_all(1), vec_all(0))) > 0;
}

static bool within(const vec *a, double low, double high)
{
    mask outside = {0};
    EACH_V outside |= (a[v] < low) | (a[v] > high);
    return !any(outside);
}

static bool all_whole(const double *b)
{
    for (int k = 0; k < NODES; k++)
        if (b[k] != rint(b[k]))
            return false;
    return true;
}

/* As a scalar run does, gives NaN where the overflow or underflow of the divisor has spoilt the quotient. */
static inline mask is_spoilt(vec above, vec below)
{
    return ((below > DBL_MAX) & (above > HUGE_DIVIDEND)) | ((below < DBL_MIN) & (below > 0));
}

static inline vec quotient(vec a, vec b)
{
    return vec_select(is_spoilt(vec_abs(a), vec_abs(b)), vec_all(NAN), a / b);
}

static inline vec real_sech(vec u)
{
    const vec small = SLEEF(exp, u10)(-vec_abs(u));
    return 2 * small / (1 + small * small);
}

/* SLEEF's sinh and cosh overflow a little early, and are slower than this. */
static inline vec real_cosh(vec u)
{
    const vec big = SLEEF(exp, u10)(vec_abs(u));
    return 0.5 * (big + 1 / big);
}

/* Of the roots, logarithms and inverse functions. SLEEF's asinh and acosh overflow from 1e154, and its log1p
 * from 1e307. */
static interval real_domain(operation op)
{
    if (op == OP_ASINH || op == OP_ACOSH)
        return (interval){op == OP_ASINH ? -1e150 : 1, 1e150};
    if (op == OP_LOG1P)
        return (interval){-1, 1e300};
    return op == OP_SQRT || op == OP_LOG ? (interval){0, INFINITY} : (interval){-1, 1};
}

/* False if some lane leaves the real line, or if the function has no vector form. */
static inline bool apply_real(operation op, const vec *a, const vec *b, vec *out)
{
    switch (op) {
    case OP_ADD:
        MAP(u + b[v]);
    case OP_SUBTRACT:
        MAP(u - b[v]);
    case OP_MULTIPLY:
        MAP(u * b[v]);
    case OP_DIVIDE:
        MAP(quotient(u, b[v]));
    case OP_NEGATE:
        MAP(-u);
    case OP_MODULUS:
        MAP(vec_abs(u));
    case OP_EXP:
        MAP(SLEEF(exp, u10)(u));
    case OP_SIN:
        MAP(SLEEF(sin, u10)(u));
    case OP_COS:
        MAP(SLEEF(cos, u10)(u));
    case OP_TAN:
        MAP(SLEEF(tan, u10)(u));
    case OP_SINH:
        MAP(SLEEF(sinh, u10)(u));
    case OP_COSH:
        MAP(real_cosh(u));
    case OP_TANH:
        MAP(SLEEF(tanh, u10)(u));
    case OP_SECH:
        MAP(real_sech(u));
    case OP_ATAN:
        MAP(SLEEF(atan, u10)(u));
    case OP_ERF:
        MAP(SLEEF(erf, u10)(u));
    case OP_ERFC:
        MAP(SLEEF(erfc, u15)(u));
    case OP_EXPM1:
        MAP(SLEEF(expm1, u10)(u));
    case OP_SINC:
        MAP(vec_select(u == 0, vec_all(1), SLEEF(sin, u10)(u) / u));
    case OP_POWER:
        if (!within(a, 0, INFINITY) && !all_whole((const double *)b))
            return false;
        MAP(SLEEF(pow, u10)(u, b[v]));
    default:
        break;
    }
    const interval allowed = real_domain(op);
    if (!within(a, allowed.low, allowed.high))
        return false;
    switch (op) {
    case OP_SQRT:
        MAP(vec_sqrt(u));
    case OP_LOG:
        MAP(SLEEF(log, u10)(u));
    case OP_ASIN:
        MAP(SLEEF(asin, u10)(u));
    case OP_ACOS:
        MAP(SLEEF(acos, u10)(u));
    case OP_ASINH:
        MAP(SLEEF(asinh, u10)(u));
    case OP_ACOSH:
        MAP(SLEEF(acosh, u10)(u));
    case OP_ATANH:
        MAP(SLEEF(atanh, u10)(u));
    case OP_LOG1P:
        MAP(SLEEF(log1p, u10)(u));
    default:
        return false;
    }
}

static cvec complex_exp(cvec z)
{
    const vec_pair turn = SLEEF(sincos, u10)(z.im);
    return cvec_scale((cvec){turn.y, turn.x}, SLEEF(exp, u10)(z.re));
}

/* sinh z if `odd`, else cosh z. */
static cvec complex_hyperbolic(cvec z, bool odd)
{
    const vec_pair turn = SLEEF(sincos, u10)(z.im);
    const vec even_part = real_cosh(z.re), odd_part = SLEEF(sinh, u10)(z.re);
    return odd ? (cvec){odd_part * turn.y, even_part * turn.x}
               : (cvec){even_part * turn.y, odd_part * turn.x};
}

static cvec complex_sqrt(cvec z)
{
    const vec major = vec_sqrt(0.5 * vec_abs(z.re) + 0.5 * SLEEF(hypot, u05)(z.re, z.im));
    const vec minor = vec_select(major == 0, major, 0.5 * vec_abs(z.im) / major);
    const vec im = vec_select(z.re < 0, major, minor);
    return (cvec){vec_select(z.re < 0, minor, major), vec_select(z.im < 0, -im, im)};
}

static cvec lane_by_lane(operation op, cvec a, cvec b)
{
    for (int k = 0; k < LANES; k++) {
        const cplx z = elementary(op, CMPLX(a.re[k], a.im[k]), CMPLX(b.re[k], b.im[k]));
        a.re[k] = creal(z);
        a.im[k] = cimag(z);
    }
    return a;
}

INLINE cvec apply_complex(operation op, cvec a, cvec b)
{
    const cvec turned = {-a.im, a.re};
    switch (op) {
    case OP_ADD:
        return cvec_add(a, b);
    case OP_SUBTRACT:
        return cvec_subtract(a, b);
    case OP_MULTIPLY:
        return cvec_multiply(a, b);
    case OP_DIVIDE:
        a = cvec_scale(a, vec_select(is_spoilt(cvec_norm1(a), cvec_norm1(b)), vec_all(NAN), vec_all(1)));
        return cvec_multiply(a, cvec_reciprocal(b));
    case OP_NEGATE:
        return (cvec){-a.re, -a.im};
    case OP_SQRT:
        return complex_sqrt(a);
    case OP_EXP:
        return complex_exp(a);
    case OP_SINH:
    case OP_COSH:
        return complex_hyperbolic(a, op == OP_SINH);
    case OP_COS:
        return complex_hyperbolic(turned, false);
    case OP_SIN:
        a = complex_hyperbolic(turned, true);
        return (cvec){a.im, -a.re};
    default:
        return lane_by_lane(op, a, b);
    }
}

static inline cvec fetch(const registers *r, int index, int v)
{
    const nodal *from = &r->vectors[index];
    return (cvec){((const vec *)from->re)[v], r->imaginary[index] ? ((const vec *)from->im)[v] : vec_all(0)};
}

static bool all_real(const nodal *values)
{
    mask imaginary = {0};
    EACH_V imaginary |= ((const vec *)values->im)[v] != 0;
    return !any(imaginary);
}

INLINE void map_complex(operation op, const instruction *in, int i, const registers *room)
{
    const registers r = *room; /* a copy, which stores to vectors cannot alias */
    const int a = in->a, b = in->b;
    for (int v = 0; v < VECTORS; v++)
        nodal_set(&r.vectors[i], v, apply_complex(op, fetch(&r, a, v), fetch(&r, b, v)));
}

/* Apart from the loop, which stays small for real programs. A result may be real again, as (i x)^2 is. */
__attribute__((noinline)) static void run_complex(const instruction *in, int i, const registers *r)
{
    if (in->op == OP_MULTIPLY)
        map_complex(OP_MULTIPLY, in, i, r);
    else
        map_complex(in->op, in, i, r);
    charge_values(r, in->op, r->imaginary[in->a] ? I : 1, r->vectors[in->b].re[0], NODES);
    r->imaginary[i] = r->vectors[i].im[0] != 0 || !all_real(&r->vectors[i]);
}

static void gather(const setting *s, int i, const lane_cells *cells, const registers *r)
{
    const instruction *in = &s->code[i];
    nodal *out = &r->vectors[i];
    const dataset *set = in->op == OP_ENTRY ? s->bindings->sets[in->b] : NULL;
    const cplx *column = set ? set->entries + in->column : NULL;
    const long width = set ? set->width : 0;
    const int count = cells->count, which = in->a;
    const double last = cells->of[count - 1][which];
    const cvec rest = cvec_all(column ? column[(long)last * width] : last);
    EACH_V nodal_set(out, v, rest);
    for (int k = 0; k < count; k++) {
        const cplx z = column ? column[(long)cells->of[k][which] * width] : cells->of[k][which];
        out->re[k] = creal(z);
        out->im[k] = cimag(z);
    }
    r->imaginary[i] = !all_real(out);
}

void SIMD(vector_run)(const setting *s, const double *along, const lane_cells *cells, const registers *r)
{
    const instruction *code = s->code;
    nodal *vectors = r->vectors;
    bool *imaginary = r->imaginary;
    for (int i = 0, count = s->count; i < count; i++) {
        const instruction *in = &code[i];
        vec *re = (vec *)vectors[i].re, *im = (vec *)vectors[i].im;
        if (in->op > OP_VARIABLE) {
            imaginary[i] = false;
            if (imaginary[in->a] || imaginary[in->b] ||
                !apply_real(in->op, (const vec *)vectors[in->a].re, (const vec *)vectors[in->b].re, re))
                run_complex(in, i, r);
        } else if (in->op == OP_VARIABLE) {
            imaginary[i] = cimag(s->start) != 0 || cimag(s->direction) != 0;
            EACH_V re[v] = creal(s->start) + creal(s->direction) * (((const vec *)along)[v] - s->from);
            if (imaginary[i])
                EACH_V im[v] = cimag(s->start) + cimag(s->direction) * (((const vec *)along)[v] - s->from);
        } else if (cells && in->op >= OP_FLOOR) {
            gather(s, i, cells, r);
        } else {
            const cplx z = load(in, s->bindings, s->cells);
            imaginary[i] = cimag(z) != 0;
            EACH_V re[v] = vec_all(creal(z));
            if (imaginary[i])
                EACH_V im[v] = vec_all(cimag(z));
        }
    }
}

delivered SIMD(vector_deliver)(const registers *r, const int *results, int count, nodal *const *out)
{
    bool imaginary = false;
    vec poison = vec_all(0); /* stays 0 while all is finite */
    for (int m = 0; m < count; m++) {
        if (!out[m])
            continue;
        const vec *re = (const vec *)r->vectors[results[m]].re;
        imaginary |= r->imaginary[results[m]];
        EACH_V poison += 0 * (((vec *)out[m]->re)[v] = re[v]);
    }
    for (int m = 0; m < count && imaginary; m++)
        if (out[m])
            EACH_V poison += 0 * (((vec *)out[m]->im)[v] = fetch(r, results[m], v).im);
    return vec_sum(poison) != 0 ? DELIVERED_NOT_FINITE : imaginary ? DELIVERED_COMPLEX : DELIVERED_REAL;
}

/* Neighbours stand side by side within each half, and the halves meet at their last entries. */
static interval part_range(const double *values, double *step)
{
    vec low = vec_load(values), high = low, steps = vec_all(fabs(values[HALF - 1] - values[NODES - 1]));
    EACH_V
    {
        const int at = v * LANES - ((v + 1) * LANES % HALF == 0);
        low = vec_min(vec_load(values + v * LANES), low);
        high = vec_max(vec_load(values + v * LANES), high);
        steps = vec_max(vec_abs(vec_load(values + at + 1) - vec_load(values + at)), steps);
    }
    *step += vec_largest(steps);
    return (interval){vec_smallest(low), vec_largest(high)};
}

sampled_range SIMD(vector_range)(const registers *r, int index)
{
    sampled_range seen = {0};
    seen.range.re = part_range(r->vectors[index].re, &seen.step);
    if (r->imaginary[index])
        seen.range.im = part_range(r->vectors[index].im, &seen.step);
    return seen;
}
