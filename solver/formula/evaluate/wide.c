/* A program at one place, in numbers that neither overflow nor underflow. */
#include "solver/formula/evaluate/program.h"

/* Exponents are held in doubles, and must stay whole numbers. */
static const double LARGEST_EXPONENT = 1e15;

/* A shadow's errors are this many times the true ones, so that they stand clear of its own rounding. */
static const double MAGNIFIED = 1024;

/* A shadow shows the error that was made, and noise is a bound on it: this is a safety factor. */
static const double NOISE_PER_ERROR = 4;

static const double GOLDEN_SECTION = 0.6180339887498949;

static scaled wide_exp(cplx z)
{
    const cplx capped = CMPLX(larger(-LARGEST_EXPONENT, smaller(LARGEST_EXPONENT, creal(z))), cimag(z));
    return is_finite(capped) ? scaled_exp(capped) : (scaled){NAN, 0};
}

/* (exp(z) + sign exp(-z)) / 2 */
static scaled wide_hyperbolic(cplx z, double sign)
{
    return scaled_add(scaled_times(wide_exp(z), 0.5), scaled_times(wide_exp(-z), 0.5 * sign));
}

static scaled wide_apply(operation op, scaled a, scaled b)
{
    const cplx z = scaled_value(a), plain = elementary(op, z, scaled_value(b));
    if (op == OP_ADD || op == OP_SUBTRACT)
        return scaled_add(a, scaled_times(b, op == OP_ADD ? 1 : -1));
    if (op == OP_MULTIPLY)
        return scaled_multiply(a, b);
    if (op == OP_NEGATE)
        return scaled_times(a, -1);
    if (op == OP_DIVIDE)
        return b.mantissa == 0 ? (scaled){NAN, 0} : scaled_divide(a, b);
    if (a.mantissa == 0 || (isnormal(norm1(z)) && isnormal(norm1(plain))))
        return is_finite(plain) ? scaled_from(plain) : (scaled){NAN, 0};
    switch (op) {
    case OP_POWER:
        return wide_exp(scaled_value(b) * scaled_log(a));
    case OP_SQRT:
        return wide_exp(scaled_log(a) / 2);
    case OP_LOG:
        return scaled_from(scaled_log(a));
    case OP_EXP:
        return wide_exp(z);
    case OP_SINH:
        return norm1(z) < 1 ? a : wide_hyperbolic(z, -1);
    case OP_COSH:
        return wide_hyperbolic(z, 1);
    case OP_SECH:
        return scaled_divide(scaled_from(1), wide_hyperbolic(z, 1));
    case OP_SIN:
        return norm1(z) < 1 ? a : scaled_times(wide_hyperbolic(I * z, -1), -I);
    case OP_COS:
        return wide_hyperbolic(I * z, 1);
    case OP_EXPM1:
        return norm1(z) < 1 ? a : scaled_add(wide_exp(z), scaled_from(-1));
    case OP_LOG1P:
        return norm1(z) < 1 ? a : z == -1 ? (scaled){NAN, 0} : scaled_from(scaled_log(a));
    case OP_ERFC:
    case OP_GAMMA:
    case OP_BESSEL_J:
    case OP_BESSEL_Y:
        return elementary_wide(op, z, scaled_value(b));
    default:
        return is_finite(plain) ? scaled_from(plain) : (scaled){NAN, 0};
    }
}

static scaled wide_step(const setting *s, double along, int i, const scaled *v, const registers *r)
{
    const instruction *in = &s->code[i];
    if (in->op <= OP_VARIABLE)
        return (scaled){in->op == OP_VARIABLE ? setting_x(s, along) : load(in, s->bindings, s->cells), 0};
    const scaled a = v[in->a], b = v[in->b];
    if (!is_finite(a.mantissa) || !is_finite(b.mantissa))
        return (scaled){NAN, 0};
    charge_values(r, in->op, a.mantissa, b.mantissa, 2);
    return wide_apply(in->op, scaled_make(a.mantissa, a.exponent), scaled_make(b.mantissa, b.exponent));
}

const scaled *wide_run(const setting *s, double along, const registers *r)
{
    scaled *v = r->extra;
    for (int i = 0; i < s->count; i++) {
        v[i] = wide_step(s, along, i, v, r);
        r->values[i] = is_finite(v[i].mantissa) ? scaled_value(v[i]) : NAN;
    }
    return v;
}

/* The relative error that instruction i has added. That of arithmetic shows in long double. Any other gets a
 * sign and a share that differ from its neighbours', so that two do not cancel. */
static cplx own_error(const setting *s, int i, const cplx *values)
{
    const instruction *in = &s->code[i];
    const cplx v = values[i];
    const double share = 2 * remainder((i + 1) * GOLDEN_SECTION, 1);
    if (in->op == OP_VARIABLE || in->op == OP_NEGATE || v == 0)
        return 0;
    if (in->op < OP_VARIABLE)
        return share * load_noise(in, s->bindings, s->cells) / norm1(v);
    const long_cplx a = values[in->a], b = values[in->b];
    const long_cplx exact = in->op == OP_ADD        ? a + b
                            : in->op == OP_SUBTRACT ? a - b
                            : in->op == OP_MULTIPLY ? a * b
                            : in->op == OP_DIVIDE   ? a / b
                                                    : NAN;
    const cplx error = (cplx)((exact - v) / v);
    return norm1(error) < 4 * DBL_EPSILON ? error : share * ROUNDING;
}

/* Bounds would count the error of u twice in exp(u) / cosh(u), where it cancels, and that far out it is not
 * small. So the program is run again as a shadow, with each rounding magnified. */
estimate wide_estimate(const setting *s, double along, int reg, const registers *r)
{
    const scaled *v = wide_run(s, along, r);
    scaled *shadow = (scaled *)r->extra + s->count;
    for (int i = 0; i <= reg; i++)
        shadow[i] =
            scaled_times(wide_step(s, along, i, shadow, r), 1 + MAGNIFIED * own_error(s, i, r->values));
    const double moved = norm1(scaled_value(scaled_add(shadow[reg], scaled_times(v[reg], -1))));
    return (estimate){r->values[reg], isfinite(moved) ? NOISE_PER_ERROR * moved / MAGNIFIED : 0};
}
