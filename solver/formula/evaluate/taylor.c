/* Truncated power series. A function's series comes from its differential equation, v' = f'(u) u'. */
#include "solver/formula/evaluate/program.h"

#include <string.h>

typedef cplx series[MOST_TERMS];

/* The order of a zero is read at this share of the scale of x: a little above the root of rounding, which is
 * how well the place of a double zero is known. */
static const double ZERO_DISTANCE = 1e-7;

_Static_assert(sizeof(series) <= EXTRA_BYTES, "a register holds a series");

/* A missing term of one factor does not spoil the product where the other's is exactly 0. */
static cplx term(cplx a, cplx b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

void series_multiply(const cplx *a, const cplx *b, int terms, cplx *out)
{
    for (int k = 0; k < terms; k++) {
        cplx sum = 0;
        for (int j = 0; j <= k; j++)
            sum += a[j] * b[k - j];
        out[k] = sum;
    }
}

void series_divide(const cplx *a, const cplx *b, int terms, cplx *out)
{
    for (int k = 0; k < terms; k++) {
        cplx rest = a[k];
        for (int j = 0; j < k; j++)
            rest -= term(out[j], b[k - j]);
        out[k] = rest / b[0];
    }
}

/* Term k >= 1 of v, where v' = w u'. */
static cplx integral_term(const cplx *w, const cplx *u, int k)
{
    cplx sum = 0;
    for (int j = 1; j <= k; j++)
        sum += j * term(u[j], w[k - j]);
    return sum / k;
}

/* Terms 1 and up of v, where v' = u' / w. */
static void integrate_quotient(const cplx *u, const cplx *w, int terms, cplx *v)
{
    series one = {1}, inverse;
    series_divide(one, w, terms, inverse);
    for (int k = 1; k < terms; k++)
        v[k] = integral_term(inverse, u, k);
}

/* v' = w u' and w' = sign v u', from v[0] and w[0]: sine and cosine, plain or hyperbolic. */
static void coupled(const cplx *u, double sign, int terms, cplx *v, cplx *w)
{
    for (int k = 1; k < terms; k++) {
        v[k] = integral_term(w, u, k);
        w[k] = sign * integral_term(v, u, k);
    }
}

static void exponential(const cplx *u, int terms, cplx *v)
{
    for (int k = 1; k < terms; k++)
        v[k] = integral_term(v, u, k);
}

/* Terms 1 and up of v = u^p, from u v' = p v u'. At a zero of u, the terms below the power are 0. */
static void power(const cplx *u, cplx p, int terms, cplx *v)
{
    for (int k = 1; k < terms; k++) {
        cplx sum = 0;
        for (int j = 1; j <= k; j++)
            sum += (p * j - (k - j)) * u[j] * v[k - j];
        v[k] = u[0] != 0 ? sum / (k * u[0]) : k < creal(p) ? 0 : NAN;
    }
}

static void whole_power(const cplx *u, int p, int terms, cplx *v)
{
    series so_far = {1};
    for (memcpy(v, so_far, terms * sizeof *v); p > 0; p--) {
        series_multiply(so_far, u, terms, v);
        memcpy(so_far, v, terms * sizeof *v);
    }
}

/* v' = (1 + sign v^2) u', from v[0] and w0, the first term of that factor. */
static void tangent(const cplx *u, double sign, cplx w0, int terms, cplx *v)
{
    series w = {w0};
    for (int k = 1; k < terms; k++) {
        v[k] = integral_term(w, u, k);
        for (int j = 0; j <= k; j++)
            w[k] += sign * v[j] * v[k - j];
    }
}

/* Near 0, where sin(u) / u would cancel, by Horner's rule on the Maclaurin series. Up to |u| = 3 that
 * reaches rounding by degree 30. */
static void sinc(const cplx *u, int terms, cplx *v)
{
    series a = {csin(u[0])}, b = {ccos(u[0])};
    if (norm1(u[0]) > 3) {
        coupled(u, -1, terms, a, b);
        series_divide(a, u, terms, v);
        return;
    }
    series_multiply(u, u, terms, a);
    memset(v, 0, terms * sizeof *v);
    for (int n = 30 + 2 * terms; n > 0; n -= 2) {
        series_multiply(a, v, terms, b);
        for (int k = 0; k < terms; k++)
            v[k] = (k == 0) - b[k] / (n * (n + 1));
    }
}

/* The inverse functions, erf and erfc, whose derivatives are functions of u^2. */
static void through_square(operation op, const cplx *u, int terms, cplx *v)
{
    series square = {0}, w;
    series_multiply(u, u, terms, square);
    const double sign = op == OP_ATAN || op == OP_ASINH || op == OP_ACOSH ? 1 : -1;
    for (int k = 0; k < terms; k++)
        square[k] *= sign;
    if (op == OP_ERF || op == OP_ERFC) {
        w[0] = (op == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI) * cexp(square[0]);
        exponential(square, terms, w);
        for (int k = 1; k < terms; k++)
            v[k] = integral_term(w, u, k);
        return;
    }
    square[0] += op == OP_ACOSH ? -1 : 1;
    if (op == OP_ATAN || op == OP_ATANH) {
        integrate_quotient(u, square, terms, v);
        return;
    }
    /* The root's sign follows the branch that the value is on. */
    const cplx guide = op == OP_ASIN    ? ccos(v[0])
                       : op == OP_ACOS  ? -csin(v[0])
                       : op == OP_ASINH ? ccosh(v[0])
                                        : csinh(v[0]);
    w[0] = csqrt(square[0]);
    w[0] *= creal(w[0] * conj(guide)) < 0 ? -1 : 1;
    power(square, 0.5, terms, w);
    integrate_quotient(u, w, terms, v);
}

/* Terms 1 and up of the sum of own[k] (u - u[0])^k, by Horner's rule. */
static void substitute(const cplx *own, const cplx *u, int terms, cplx *v)
{
    series sum = {0};
    for (int k = terms; k-- > 0;) {
        for (int d = terms - k; d-- > 1;) {
            sum[d] = 0;
            for (int j = 1; j <= d; j++)
                sum[d] += term(u[j], sum[d - j]);
        }
        sum[0] = own[k];
    }
    memcpy(v + 1, sum + 1, (terms - 1) * sizeof *v);
}

/* Terms 1 and up of a polygamma function. The order -1 stands for the logarithm of gamma. */
static void polygamma_terms(int order, const cplx *u, int terms, cplx *v)
{
    series own = {0};
    double factorial = 1;
    for (int k = 1; k < terms; k++) {
        factorial *= k;
        own[k] = elementary(OP_POLYGAMMA, u[0], order + k) / factorial;
    }
    substitute(own, u, terms, v);
}

/* Each derivative is half the difference of the one before at the two neighbouring orders. On the cut of Y,
 * the side is the one that v[0] is on. */
static void bessel_terms(operation op, cplx order, const cplx *u, int terms, cplx *v)
{
    cplx at = u[0], orders[2 * MOST_TERMS];
    if (op == OP_BESSEL_Y && creal(at) < 0 && elementary(op, at, order) != v[0])
        at = CMPLX(creal(at), cimag(at) < 0 ? DBL_TRUE_MIN : -DBL_TRUE_MIN);
    const int middle = terms - 1;
    for (int j = 0; j <= 2 * middle; j++)
        orders[j] = elementary(op, at, order + (j - middle));
    series own = {0};
    for (int k = 1; k < terms; k++) {
        for (int j = 0; j <= 2 * (middle - k); j++)
            orders[j] = (orders[j] - orders[j + 2]) / (2 * k);
        own[k] = orders[middle - k];
    }
    substitute(own, u, terms, v);
}

/* Terms 1 and up of v = f(u). */
static void function_series(operation op, cplx order, const cplx *u, int terms, cplx *v)
{
    series w, t;
    switch (op) {
    case OP_SQRT:
        power(u, 0.5, terms, v);
        break;
    case OP_EXP:
        exponential(u, terms, v);
        break;
    case OP_LOG:
        integrate_quotient(u, u, terms, v);
        break;
    case OP_SIN:
    case OP_COS:
        w[0] = op == OP_SIN ? elementary(OP_COS, u[0], 0) : -elementary(OP_SIN, u[0], 0);
        coupled(u, -1, terms, v, w);
        break;
    case OP_SINH:
    case OP_COSH:
        w[0] = elementary(op == OP_SINH ? OP_COSH : OP_SINH, u[0], 0);
        coupled(u, 1, terms, v, w);
        break;
    case OP_TAN:
        tangent(u, 1, 1 + v[0] * v[0], terms, v);
        break;
    case OP_TANH:
        w[0] = elementary(OP_SECH, u[0], 0);
        tangent(u, -1, w[0] * w[0], terms, v);
        break;
    case OP_SECH: /* v' = -v tanh(u) u' */
        t[0] = elementary(OP_TANH, u[0], 0);
        tangent(u, -1, v[0] * v[0], terms, t);
        for (int k = 1; k < terms; k++)
            w[k] = -integral_term(t, u, k);
        exponential(w, terms, v);
        break;
    case OP_SINC:
        sinc(u, terms, v);
        break;
    case OP_EXPM1:
        w[0] = elementary(OP_EXP, u[0], 0);
        exponential(u, terms, w);
        memcpy(v + 1, w + 1, (terms - 1) * sizeof *v);
        break;
    case OP_LOG1P:
        memcpy(w, u, terms * sizeof *w);
        w[0] += 1;
        integrate_quotient(u, w, terms, v);
        break;
    case OP_GAMMA:
        polygamma_terms(-1, u, terms, w);
        exponential(w, terms, v);
        break;
    case OP_POLYGAMMA:
        polygamma_terms((int)creal(order), u, terms, v);
        break;
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        bessel_terms(op, order, u, terms, v);
        break;
    default:
        through_square(op, u, terms, v);
    }
}

static void power_series(const cplx *a, const cplx *b, bool fixed_exponent, int terms, cplx *v)
{
    if (!fixed_exponent) {
        const cplx logarithm = elementary(OP_LOG, a[0], 0); /* the base is fixed, then */
        series exponent;
        for (int k = 0; k < terms; k++)
            exponent[k] = logarithm * b[k];
        exponential(exponent, terms, v);
    } else if (b[0] == rint(creal(b[0])) && creal(b[0]) >= 0 && creal(b[0]) < MOST_TERMS) {
        whole_power(a, (int)creal(b[0]), terms, v);
    } else {
        power(a, b[0], terms, v);
    }
}

void taylor_of_function(operation op, cplx at, cplx fixed, int terms, cplx *out)
{
    const series argument = {at, 1};
    memset(out, 0, terms * sizeof *out);
    out[0] = elementary(op, at, fixed);
    if (op == OP_POWER)
        power(argument, fixed, terms, out);
    else
        function_series(op, fixed, argument, terms, out);
}

/* The order of a zero: which term is largest at a distance that is tiny, but well above rounding. */
static int zero_order(const cplx *a, double noise, int terms, double distance)
{
    int order = norm1(a[0]) <= 16 * noise ? 1 : 0;
    for (int k = 2; k < terms && order > 0; k++)
        if (norm1(a[k]) * pow(distance, k - order) > norm1(a[order]) || a[order] == 0)
            order = k;
    return order;
}

static void quotient_series(const cplx *a, const cplx *b, int shift, int terms, cplx *v)
{
    series_divide(a + shift, b + shift, terms - shift, v);
    for (int k = terms - shift; k < terms; k++)
        v[k] = NAN;
}

const cplx *taylor_run(const setting *s, int terms, double scale, const registers *r)
{
    cplx *all = r->extra;
    bool cancelled = false; /* the scalar run's values no longer hold */
    for (int i = 0; i < s->count; i++) {
        const instruction *in = &s->code[i];
        cplx *v = all + (size_t)i * terms;
        memset(v, 0, terms * sizeof *v);
        v[0] = r->values[i];
        if (in->op == OP_VARIABLE && terms > 1)
            v[1] = 1;
        if (in->op <= OP_VARIABLE || !(in->flags & VARIES))
            continue;
        const cplx *a = all + (size_t)in->a * terms, *b = all + (size_t)in->b * terms;
        if (cancelled) {
            v[0] = elementary(in->op, a[0], b[0]);
            r->noise[i] = elementary_noise(in->op, a[0], b[0], v[0], r->noise[in->a], r->noise[in->b]);
        }
        if (in->op == OP_ADD || in->op == OP_SUBTRACT || in->op == OP_NEGATE) {
            for (int k = 0; k < terms; k++)
                v[k] = elementary(in->op, a[k], b[k]);
        } else if (in->op == OP_MULTIPLY) {
            series_multiply(a, b, terms, v);
        } else if (in->op == OP_DIVIDE) {
            int shift = zero_order(b, r->noise[in->b], terms, ZERO_DISTANCE * scale);
            if (zero_order(a, r->noise[in->a], terms, ZERO_DISTANCE * scale) < shift)
                shift = terms;
            quotient_series(a, b, shift, terms, v);
            cancelled |= shift > 0;
            r->noise[i] = shift > 0 ? 8 * ROUNDING * norm1(v[0]) : r->noise[i];
        } else if (in->op == OP_POWER) {
            power_series(a, b, !(s->code[in->b].flags & VARIES), terms, v);
        } else {
            function_series(in->op, b[0], a, terms, v);
            charge_values(r, in->op, a[0], b[0], 2 * terms);
        }
    }
    return all;
}
