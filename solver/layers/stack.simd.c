#include "solver/layers/stack.h"

#include "solver/base/lanes.h"

enum { SIDES = 2 };

/* Past this imaginary part of kd, cosh and sinh differ by the share 2 e^-128, far below rounding. */
static const double OPAQUE = 64;

/* Below this |kd|, sin(z) / z is 1 far beyond rounding, and the quotient might underflow to 0 / 0. */
static const double THIN = 0x1p-100;

static const double ROUNDER = 0x1p52; /* adding and subtracting it rounds to a whole number */

/* Up to NODES pieces, one a lane. The two sides come first, then the equation's entries, where a head stands
 * in for the layer after it. */
typedef struct {
    nodal a0, p;
    alignas(64) double thickness[NODES]; /* signed */
    alignas(64) double jump_error[NODES];
    constants_noise noise;
    const piece *pieces[NODES];
    int count;
    bool real;
} batch;

/* cos z and sin(z) / z, both over 2^exponent, and a bound on cos z and sin z over the same. */
typedef struct {
    cvec cosine, sinc;
    vec angle; /* |z|, roughly */
    vec bound, exponent;
} wave;

/* False if a piece is not constant. */
static bool gather(const equation *eq, const piece *const *sides, size_t first, batch *out)
{
    const size_t left = SIDES + eq->piece_count - first;
    const double direction = creal(sides[0]->direction);
    bool constant = true;
    out->count = left < NODES ? (int)left : NODES;
    const int last = (out->count - 1) / LANES;
    ((vec *)out->thickness)[last] = ((vec *)out->jump_error)[last] = (vec){0};
    for (int i = 0; i < out->count; i++) {
        const piece *p = first + i < SIDES ? sides[i] : first_layer(&eq->pieces[first + i - SIDES]);
        out->pieces[i] = p;
        out->thickness[i] = p->length * direction;
        out->jump_error[i] = p->jump_error;
        constant &= p->constant;
    }
    return constant;
}

/* False if a value is not finite or a_1 is not 0. */
static bool sample_batch(const equation *eq, batch *b)
{
    nodal a[3];
    const sampled kind = equation_sample_noisy_constants(eq, b->pieces, b->count, a, &b->p, &b->noise);
    if (kind == SAMPLED_NOT_FINITE)
        return false;
    const vec zero = {0};
    vec damping = zero;
    b->real = kind == SAMPLED_REAL;
    for (int v = 0; v * LANES < b->count; v++) {
        const cvec a0 = eq->present & 1 ? nodal_get(&a[0], v) : (cvec){zero, zero};
        nodal_set(&b->a0, v, (cvec){a0.re, b->real ? zero : a0.im});
        if (b->real)
            ((vec *)b->p.im)[v] = zero;
        if (eq->present & 2)
            damping += b->real ? vec_abs(nodal_get(&a[1], v).re) : cvec_norm1(nodal_get(&a[1], v));
    }
    return vec_sum(damping) == 0;
}

static wave travelling_wave(vec square)
{
    const vec z = vec_sqrt(square), one = vec_all(1), zero = {0};
    const vec_pair trig = SLEEF(sincos, u10)(z);
    return (wave){{trig.y, zero}, {vec_select(z == 0, one, trig.x / z), zero}, z, one, zero};
}

/* The root of `square` with an imaginary part of at least 0. */
static cvec upper_root(cvec square)
{
    const vec size = vec_max(cvec_norm1(square), vec_all(DBL_MIN));
    const cvec unit = cvec_scale(square, 1 / size);
    const vec radius = size * vec_sqrt(unit.re * unit.re + unit.im * unit.im);
    const vec major = vec_sqrt((radius + vec_abs(square.re)) / 2);
    const vec minor = square.im / (2 * vec_max(major, vec_all(DBL_MIN)));
    const mask travels = square.re >= 0;
    return (cvec){vec_select(travels, vec_select(minor < 0, -major, major), minor),
                  vec_select(travels, vec_abs(minor), major)};
}

/* For any complex z^2. In an opaque layer cosh and sinh are equal, and a power of two is taken out
 * of them. */
static wave damped_wave(cvec square)
{
    const cvec z = upper_root(square);
    const vec zero = {0}, one = vec_all(1), bits = z.im * M_LOG2E;
    const mask opaque = z.im > OPAQUE;
    const vec exponent = vec_select(opaque, (bits + ROUNDER) - ROUNDER, zero);
    const vec rise = SLEEF(expm1, u10)(vec_select(opaque, (bits - exponent) * M_LN2, z.im));
    const vec fall = 1 / (1 + rise);
    const vec cosh = (1 + rise + vec_select(opaque, zero, fall)) / 2;
    const vec sinh = vec_select(opaque, cosh, rise * (1 + fall) / 2);
    const vec_pair trig = SLEEF(sincos, u10)(z.re);
    const cvec sinc = cvec_multiply((cvec){trig.x * cosh, trig.y * sinh}, cvec_reciprocal(z));
    const vec angle = cvec_norm1(z);
    const mask thin = angle < THIN;
    return (wave){{trig.y * cosh, -trig.x * sinh},
                  {vec_select(thin, one, sinc.re), vec_select(thin, zero, sinc.im)},
                  angle,
                  cosh,
                  exponent};
}

/* The matrices of the layers in vector v of a batch. With z = kd, the derivative of cos z by z^2 is
 * -sin(z) / (2z). So an error in z^2 moves cos z by at most bound * reach / 2 times as much, where reach is
 * 1 / max(|z|, 1), and it moves sin(z) / z by `reach` times that. */
static void layer_matrices(const batch *b, int v, transfer *out, vec *booked)
{
    const cvec a0 = nodal_get(&b->a0, v), p = nodal_get(&b->p, v);
    const vec d = ((const vec *)b->thickness)[v], size = cvec_norm1(a0);
    const cvec square = cvec_scale(a0, d * d);
    const wave w = b->real && vec_smallest(square.re) >= 0 ? travelling_wave(square.re) : damped_wave(square);
    const cvec over_p = b->real ? (cvec){1 / p.re, p.im} : cvec_reciprocal(p), sine = cvec_scale(w.sinc, d);
    const cvec upper = cvec_multiply(sine, over_p), lower = cvec_multiply(sine, cvec_multiply(p, a0));

    const vec rounding = 2 * DBL_EPSILON * size, place = ((const vec *)b->jump_error)[v] * size;
    const vec noise = vec_max(LIKELY_NOISE_SHARE * ((const vec *)b->noise.a0)[v], rounding) + place;
    const vec p_error = vec_max(
        LIKELY_NOISE_SHARE * ((const vec *)b->noise.leading)[v] * cvec_norm1(over_p) - DBL_EPSILON, (vec){0});
    const vec reach = 1 / vec_max(w.angle, vec_all(1)), span = w.bound * reach * vec_abs(d);
    const vec relative_error = d * d * noise * reach / 2 + DBL_EPSILON;
    const vec diagonal_error = w.bound * relative_error,
              upper_error = span * cvec_norm1(over_p) * (relative_error + p_error);
    const vec lower_error = span * cvec_norm1(p) * (size * (relative_error + p_error) + noise);
    const vec effect = d * d * reach / 2;
    booked[SOURCE_PHASE] += effect * rounding;
    booked[SOURCE_PLACE] += effect * place;
    booked[SOURCE_NOISE] += effect * (noise - rounding - place) + p_error;
    for (int i = 0; i < LANES && v * LANES + i < b->count; i++)
        out[i] = (transfer){{w.cosine.re[i], -lower.re[i], upper.re[i], w.cosine.re[i]},
                            {w.cosine.im[i], -lower.im[i], upper.im[i], w.cosine.im[i]},
                            {diagonal_error[i], lower_error[i], upper_error[i], diagonal_error[i]},
                            w.exponent[i]};
}

/* A medium acts through p k, so the noise of p is counted as an error of k^2. */
static medium medium_of(const batch *b, int lane)
{
    const cplx square = CMPLX(b->a0.re[lane], b->a0.im[lane]), p = CMPLX(b->p.re[lane], b->p.im[lane]);
    const double noise = b->noise.a0[lane] + 2 * norm1(square) * b->noise.leading[lane] / norm1(p);
    return (medium){square, larger(LIKELY_NOISE_SHARE * noise, 2 * DBL_EPSILON * norm1(square)), p};
}

stack_outcome SIMD(stack_solve)(workspace *work, const equation *eq, const piece *const *sides, stack *out)
{
    if (!eq->matches_flux || eq->complex_path || !first_layer(eq->pieces)->constant)
        return STACK_UNSUITED;
    const size_t count = SIDES + eq->piece_count, batch_count = (count + NODES - 1) / NODES;
    batch *batches = workspace_take(work, batch_count, sizeof *batches);
    transfer *matrices = workspace_take(work, count, sizeof *matrices);
    if (!batches || !matrices)
        return STACK_FAILED;
    out->real = true;
    for (size_t b = 0; b < batch_count; b++) {
        if (!gather(eq, sides, b * NODES, &batches[b]) || !sample_batch(eq, &batches[b]))
            return STACK_UNSUITED;
        out->real = out->real && batches[b].real;
        if (!workspace_spend(work, 0.2))
            return STACK_FAILED;
    }
    vec booked[ERROR_SOURCES] = {0};
    for (size_t i = 0; i < count; i += LANES) {
        layer_matrices(&batches[i / NODES], (int)(i % NODES / LANES), &matrices[i], booked);
        if (!workspace_spend(work, 0.05))
            return STACK_FAILED;
    }
    if (!SIMD(stack_multiply)(work, eq->pieces, eq->piece_count, out->real, &matrices[SIDES]))
        return STACK_FAILED;
    for (int source = 0; source < ERROR_SOURCES; source++)
        account_enter(&work->account, source, vec_sum(booked[source]));
    out->matrix = matrices[SIDES];
    out->layers = eq->piece_count;
    for (int side = 0; side < SIDES; side++)
        out->sides[side] = medium_of(batches, side);
    double total = 0;
    for (int i = 0; i < 4; i++)
        total += out->matrix.re[i] + out->matrix.im[i];
    return isfinite(total) ? STACK_DONE : STACK_UNSUITED;
}
