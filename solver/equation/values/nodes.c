/* A piece's formulas at the nodes of a panel. */
#include "solver/equation/compiled.h"
#include "solver/formula/evaluate/hidden.h"
#include "solver/formula/evaluate/majorant.h"
#include "solver/formula/evaluate/vector.h"

/* Beside a 0/0, a value whose noise is more roundings of the coefficient's size than this is mended. */
static const double CANCELLED = 256;

/* Where each entry and then the flux factor goes; NULL for nowhere. */
typedef struct {
    nodal **to;
    int count;
} destinations;

static void choose_destinations(const equation *eq, nodal *out, nodal *leading, destinations *d)
{
    *d = (destinations){eq->state->room.destinations, eq->entry_count + 1};
    for (int m = 0; m < eq->entry_count; m++)
        d->to[m] = has_entry(eq, m) ? &out[m] : NULL;
    d->to[eq->entry_count] = leading;
}

static sampled run(const equation *eq, const piece *p, const double *along, const lane_cells *cells,
                   const destinations *d)
{
    const equation_state *state = eq->state;
    const program *code = p->branch->program;
    const setting s = setting_of(eq, p, code->main_count);
    const simd_level level = state->work->simd;
    state->work->credit -= 0.01 * s.count; /* the caller cannot know how long a formula is */
    SIMD_PICK(level, vector_run)(&s, along, cells, &state->registers);
    const delivered kind =
        SIMD_PICK(level, vector_deliver)(&state->registers, code->results, d->count, d->to);
    return kind == DELIVERED_REAL      ? SAMPLED_REAL
           : kind == DELIVERED_COMPLEX ? SAMPLED_COMPLEX
                                       : SAMPLED_NOT_FINITE;
}

/* Computes one lane by itself. So far the lanes are of this kind; returns what they are afterwards. */
static sampled patch(const equation *eq, const piece *p, double along, int lane, const destinations *d,
                     sampled kind)
{
    cplx *values = eq->state->room.values;
    if (!piece_values(eq, p, along, 0, d->count - !d->to[d->count - 1], values, NULL))
        return SAMPLED_NOT_FINITE;
    bool imaginary = false;
    for (int m = 0; m < d->count; m++)
        imaginary |= d->to[m] && cimag(values[m]) != 0;
    for (int m = 0; m < d->count; m++) {
        if (!d->to[m])
            continue;
        if (imaginary && kind == SAMPLED_REAL)
            memset(d->to[m]->im, 0, sizeof d->to[m]->im);
        d->to[m]->re[lane] = creal(values[m]);
        if (imaginary || kind == SAMPLED_COMPLEX)
            d->to[m]->im[lane] = cimag(values[m]);
    }
    return imaginary ? SAMPLED_COMPLEX : kind;
}

static const double *noise_of_register(const registers *r, int reg)
{
    return (const double *)r->extra + (size_t)reg * NODES;
}

static void copy_noise(const equation *eq, const piece *p, const double *along, double (*noise)[NODES])
{
    const program *code = p->branch->program;
    const registers *r = &eq->state->registers;
    const setting s = setting_of(eq, p, code->main_count);
    eq->state->work->credit -= 0.02 * s.count;
    SIMD_PICK(eq->state->work->simd, vector_noise)(&s, along, NULL, r);
    for (int m = 0; m < eq->entry_count; m++)
        memcpy(noise[m], noise_of_register(r, code->results[m]), sizeof noise[m]);
}

static cplx lane_of(const registers *r, int reg, int lane)
{
    return CMPLX(r->vectors[reg].re[lane], r->imaginary[reg] ? r->vectors[reg].im[lane] : 0);
}

/* Where root m cancels on its way to 0/0, its series takes over, in `noise` and, unless NULL, in `out`. */
static void mend(const equation *eq, const piece *p, const double *along, int m, double *noise, nodal *out)
{
    const registers *r = &eq->state->registers;
    const int reg = p->branch->program->results[m];
    double size = 0;
    for (int lane = 0; lane < NODES; lane++)
        size = larger(norm1(lane_of(r, reg, lane)) - noise[lane], size);
    expansion ends[2];
    ends[0].count = ends[1].count = -1;
    for (int lane = 0; lane < NODES; lane++) {
        if (!(noise[lane] > CANCELLED * DBL_EPSILON * size))
            continue;
        const int side = nearer_quotient_end(p, along[lane]);
        if (ends[side].count < 0)
            expand_at_end(eq, p, side, m, &ends[side]);
        const estimate best = better_of((estimate){lane_of(r, reg, lane), noise[lane]},
                                        expansion_at(&ends[side], equation_x(eq, along[lane]), 0));
        noise[lane] = best.error;
        if (out)
            out->re[lane] = creal(best.value);
        if (out && r->imaginary[reg])
            out->im[lane] = cimag(best.value);
    }
}

/* After vector_run. */
static void find_noise(const equation *eq, const piece *p, const double *along, double (*noise)[NODES],
                       nodal *out)
{
    copy_noise(eq, p, along, noise);
    for (int m = 0; m < eq->entry_count && nearer_quotient_end(p, p->from) >= 0; m++)
        if (has_entry(eq, m))
            mend(eq, p, along, m, noise[m], out ? &out[m] : NULL);
}

sampled equation_sample(const equation *eq, const piece *p, const double *along, nodal *out)
{
    destinations d;
    choose_destinations(eq, out, NULL, &d);
    sampled kind = p->branch->outward != 0 ? SAMPLED_NOT_FINITE : run(eq, p, along, NULL, &d);
    if (kind != SAMPLED_NOT_FINITE) {
        if (p->branch->ends[0] == END_QUOTIENT || p->branch->ends[1] == END_QUOTIENT)
            find_noise(eq, p, along, eq->state->room.nodal_noise, out);
        return kind;
    }
    kind = SAMPLED_REAL; /* something overflowed on the way, or a node fell on a removable singularity */
    for (int lane = 0; lane < NODES && kind != SAMPLED_NOT_FINITE; lane++)
        kind = patch(eq, p, along[lane], lane, &d, kind);
    return kind;
}

bool equation_entry_varies(const piece *p, int entry)
{
    const program *code = p->branch->program;
    return code->code[code->results[entry]].flags & VARIES;
}

static void noise_apart(const equation *eq, const piece *p, int lane, constants_noise *out)
{
    const int flux = flux_root(eq->model);
    cplx values[MAX_ORDER + 2];
    double noise[MAX_ORDER + 2];
    piece_values(eq, p, p->from, 0, flux + 1, values, noise);
    out->a0[lane] = noise[0];
    out->leading[lane] = noise[flux];
}

static alignas(64) const double NOWHERE[NODES];

/* After vector_run. False if the analysis overflowed. */
static bool noise_together(const equation *eq, const piece *p, const lane_cells *cells, constants_noise *out)
{
    const program *code = p->branch->program;
    const registers *r = &eq->state->registers;
    const setting s = setting_of(eq, p, code->main_count);
    const simd_level level = eq->state->work->simd;
    SIMD_PICK(level, vector_noise)(&s, NOWHERE, cells, r);
    return SIMD_PICK(level, vector_deliver_noise)(r, code->results[0], cells->count, out->a0) &&
           SIMD_PICK(level, vector_deliver_noise)(r, code->results[flux_root(eq->model)], cells->count,
                                                  out->leading);
}

/* The lanes that share the program of the middle one go through it together: in a stack, all but a few. */
sampled equation_sample_noisy_constants(const equation *eq, const piece *const *pieces, int count, nodal *out,
                                        nodal *leading, constants_noise *noise)
{
    const piece *common = pieces[count / 2];
    const program *code = common->branch->program;
    lane_cells cells;
    cells.count = count;
    uint32_t apart = 0;
    destinations d;
    choose_destinations(eq, out, leading, &d);
    for (int lane = 0; lane < count; lane++) {
        const branch *b = pieces[lane]->branch;
        cells.of[lane] = b->cells;
        if (b->program != code) {
            cells.of[lane] = common->branch->cells;
            apart |= lane + 1 < count ? 1U << lane : UINT32_MAX << lane;
        }
    }
    sampled kind = code->varies ? SAMPLED_NOT_FINITE : run(eq, common, NOWHERE, &cells, &d);
    if (kind == SAMPLED_NOT_FINITE || (noise && !noise_together(eq, common, &cells, noise))) {
        apart = UINT32_MAX;
        kind = SAMPLED_REAL;
    }
    for (; apart && kind != SAMPLED_NOT_FINITE; apart &= apart - 1) {
        const int lane = __builtin_ctz(apart);
        const piece *p = pieces[lane < count ? lane : count - 1];
        kind = patch(eq, p, p->from, lane, &d, kind);
        if (noise)
            noise_apart(eq, p, lane, noise);
    }
    return kind;
}

sampled equation_sample_constants(const equation *eq, const piece *const *pieces, int count, nodal *out,
                                  nodal *leading)
{
    return equation_sample_noisy_constants(eq, pieces, count, out, leading, NULL);
}

bool equation_sample_faint_forcing(const equation *eq, const piece *p, const double *along, nodal *out,
                                   double *exponent)
{
    const int reg = p->branch->program->results[eq->order];
    const setting s = setting_of(eq, p, reg + 1);
    scaled f[NODES];
    double top = -INFINITY;
    eq->state->work->credit -= s.count;
    for (int lane = 0; lane < NODES; lane++) {
        f[lane] = wide_run(&s, along[lane], &eq->state->registers)[reg];
        if (!is_finite(f[lane].mantissa))
            return false;
        top = larger(scaled_log2(f[lane]), top);
    }
    *exponent = isfinite(top) ? floor(top) : 0;
    for (int lane = 0; lane < NODES; lane++) {
        const cplx z = times_power_of_two(f[lane].mantissa, f[lane].exponent - *exponent);
        out->re[lane] = creal(z);
        out->im[lane] = cimag(z);
    }
    return true;
}

void equation_hidden(const equation *eq, const piece *p, double from, double to, double *hidden)
{
    const program *code = p->branch->program;
    const double *all = NULL;
    /* A pulse or a ripple would be huge off the axis, and a ray is laid only where nothing is. */
    if (code->may_hide && !p->constant && (eq->complex_path || !is_off_axis(eq, p))) {
        const setting s = setting_of(eq, p, code->main_count);
        const double singular[] = {p->branch->ends[0] && from <= p->from ? p->from : NAN,
                                   p->branch->ends[1] && to >= p->to ? p->to : NAN};
        all = hidden_run(&s, from, to, singular, eq->state->work->simd, &eq->state->registers);
        eq->state->work->credit -= 0.05 * s.count;
    }
    for (int m = 0; m < eq->entry_count; m++)
        hidden[m] = all ? all[code->results[m]] : 0;
}

void equation_noise(const equation *eq, const piece *p, const double *along, double (*noise)[NODES])
{
    const setting s = setting_of(eq, p, p->branch->program->main_count);
    SIMD_PICK(eq->state->work->simd, vector_run)(&s, along, NULL, &eq->state->registers);
    find_noise(eq, p, along, noise, NULL);
    double total = 0;
    for (int m = 0; m < eq->entry_count; m++)
        for (int lane = 0; lane < NODES && has_entry(eq, m); lane++)
            total += noise[m][lane];
    for (int lane = 0; lane < NODES && !isfinite(total); lane++) {
        double *errors = eq->state->room.noise;
        equation_at(eq, p, along[lane], eq->state->room.values, errors);
        for (int m = 0; m < eq->entry_count; m++)
            noise[m][lane] = errors[m];
    }
}

void equation_mean_noise(const equation *eq, const piece *p, const double *along, double *mean)
{
    const equation_state *state = eq->state;
    const program *code = p->branch->program;
    const double *weights = state->work->tables->weight;
    double total = INFINITY;
    if (p->branch->ends[0] != END_QUOTIENT && p->branch->ends[1] != END_QUOTIENT) {
        setting s = setting_of(eq, p, code->main_count);
        s.exact_place = true;
        SIMD_PICK(state->work->simd, vector_noise)(&s, along, NULL, &state->registers);
        total = 0;
        for (int m = 0; m < eq->entry_count; m++)
            if (has_entry(eq, m))
                total += mean[m] = SIMD_PICK(state->work->simd, vector_mean_noise)(&state->registers,
                                                                                   code->results[m], weights);
    }
    if (total < INFINITY)
        return;
    double(*noise)[NODES] = state->room.nodal_noise; /* beside a 0/0, or after an overflow on the way */
    equation_noise(eq, p, along, noise);
    for (int m = 0; m < eq->entry_count; m++) {
        mean[m] = 0;
        for (int lane = 0; lane < NODES; lane++)
            mean[m] += noise[m][lane] * weights[lane] / 2;
    }
}

void equation_piece_bounds(const equation *eq, const piece *p, double from, double to, piece_bounds *out)
{
    const program *code = p->branch->program;
    const setting s = setting_of(eq, p, code->main_count);
    out->plain_width = s.complex_path ? 0 : majorant_run(&s, from, to, &eq->state->registers);
    for (int m = 0; m < eq->entry_count; m++)
        out->noise[m] = s.complex_path ? INFINITY : eq->state->registers.noise[code->results[m]];
}
