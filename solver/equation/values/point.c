/* A piece's formulas at one place, where they may be limits. */
#include "solver/equation/compiled.h"

/* Two estimates contradict each other if they differ by more than this times the sum of their errors. */
static const double DISAGREEMENT = 4;

/* A limit exists if extrapolation settles to this share of the values' size. */
static const double SETTLED = 1e-3;

/* Shares of a piece's length: how far from a singular end values get special care, and how far inside it is
 * decided which side of a branch cut an end lies on. */
static const double NEAR_END = 1e-3, JUST_INSIDE = 1e-6;

/* Near a singular end, a value with more roundings of noise than this is sought another way. */
static const double CANCELLED = 64;

/* The relative errors below which a Taylor series is trusted for a value and for a derivative: about a tenth
 * of the default tolerance, and that tolerance. */
static const double TRUSTED_VALUE = 1e-13, TRUSTED_DERIVATIVE = 1e-12;

static estimate read_register(const setting *s, const registers *r, double along, int reg)
{
    scalar_run(s, along, true, r);
    const double noise = r->noise[reg];
    if (!is_finite(r->values[reg]))
        wide_run(s, along, r);
    return (estimate){r->values[reg], usable_noise(noise, r->values[reg])};
}

/* A later estimate, from nearer the point, also replaces one that it contradicts. */
static void consider(estimate *best, estimate next)
{
    if (next.error < best->error ||
        norm1(next.value - best->value) > DISAGREEMENT * (next.error + best->error))
        *best = next;
}

/* Richardson extrapolation on halved distances, for a removable singularity. For one like x log(x) the
 * extrapolation gains nothing, and the values themselves converge. */
static estimate limit(const equation *eq, const setting *s, int reg, double along, double reach)
{
    /* 140 halvings bring even x^(1/2) log(x) down to rounding. The first 24 are always made, since a feature
     * near the point can make early values settle on something else. */
    enum { COLUMNS = 8, ROWS = 140, FEWEST_ROWS = 24 };
    estimate best = {NAN, INFINITY};
    cplx row[COLUMNS];
    double size = 0;
    for (int k = 0, filled = 0; k < ROWS && fabs(reach /= 2) > 8 * DBL_EPSILON * fabs(along); k++) {
        const estimate sample = read_register(s, &eq->state->registers, along + reach, reg);
        eq->state->work->credit -= 0.02 * s->count;
        if (!is_finite(sample.value)) {
            filled = 0;
            continue;
        }
        if (k > FEWEST_ROWS &&
            (sample.error > 16 * best.error || best.error <= 8 * DBL_EPSILON * norm1(best.value)))
            break;
        size = size > 0 ? size : norm1(sample.value);
        cplx next = sample.value;
        for (int j = 0; j < filled; j++) {
            const cplx change = next - row[j];
            consider(&best, (estimate){next, 4 * (norm1(change) + sample.error)});
            row[j] = next;
            next += change / ((2 << j) - 1);
        }
        if (filled < COLUMNS)
            row[filled++] = next;
    }
    return best.error <= SETTLED * (norm1(best.value) + size) ? best : (estimate){NAN, INFINITY};
}

/* Beyond the domain nothing has been examined, so the end of an outside piece may be 0/0. */
int nearer_quotient_end(const piece *p, double along)
{
    const branch *b = p->branch;
    if (b->outward != 0)
        return b->program->may_hide ? 0 : -1;
    if (b->ends[0] == END_QUOTIENT && (b->ends[1] != END_QUOTIENT || along - p->from <= p->to - along))
        return 0;
    return b->ends[1] == END_QUOTIENT ? 1 : -1;
}

/* A distance from the place that stays in the piece, or leads outward. */
static double room_beside(const piece *p, double along)
{
    if (p->to == p->from)
        return p->branch->outward != 0 ? p->branch->outward : larger(fabs(along), 1);
    return along - p->from < p->to - along ? p->to - along : p->from - along;
}

static bool near_singular_end(const piece *p, double along)
{
    const double near = NEAR_END * (p->to - p->from);
    return (p->branch->ends[0] && along - p->from <= near) || (p->branch->ends[1] && p->to - along <= near) ||
           nearer_quotient_end(p, along) >= 0;
}

static int instructions_for(const program *code, int first, int count)
{
    int last = 0;
    for (int k = first; k < first + count; k++)
        last = code->results[k] > last ? code->results[k] : last;
    return last + 1;
}

static void run_at(const setting *s, const piece *p, double along, bool with_noise, const registers *r)
{
    if (p->branch->program->has_cut && (along <= p->from || along >= p->to))
        scalar_run_beside(s, along, along + JUST_INSIDE * room_beside(p, along), r);
    else
        scalar_run(s, along, with_noise, r);
}

static const cplx *series_at(const equation *eq, const piece *p, double along, int instructions, int terms)
{
    const setting s = setting_of(eq, p, instructions);
    run_at(&s, p, along, true, &eq->state->registers);
    eq->state->work->credit -= 0.003 * s.count * terms * terms;
    return taylor_run(&s, terms, larger(fabs(along), p->to - p->from), &eq->state->registers);
}

void expand_at_end(const equation *eq, const piece *p, int side, int root, expansion *out)
{
    const int reg = p->branch->program->results[root];
    const double end = side ? p->to : p->from;
    const cplx *terms = series_at(eq, p, end, reg + 1, MOST_TERMS) + (size_t)reg * MOST_TERMS;
    out->centre = equation_x(eq, end);
    for (out->count = 0; out->count < MOST_TERMS && is_finite(terms[out->count]); out->count++)
        out->terms[out->count] = terms[out->count];
}

/* The last three terms stand for the tail, since a series may have only every second or third. */
estimate expansion_at(const expansion *e, cplx x, int d)
{
    enum { TAIL = 3 };
    estimate sum = {0, e->count > d + TAIL ? 0 : INFINITY};
    cplx factor = 1; /* binomial(k, d) (x - centre)^(k - d) */
    for (int k = d; k < e->count; k++) {
        const cplx term = factor * e->terms[k];
        sum.value += term;
        sum.error += norm1(term) * (k >= e->count - TAIL ? 1 : 4 * DBL_EPSILON);
        factor *= (x - e->centre) * ((k + 1.0) / (k + 1 - d));
    }
    return sum;
}

estimate better_of(estimate direct, estimate other)
{
    const bool agrees = !(norm1(other.value - direct.value) > DISAGREEMENT * (direct.error + other.error));
    return !is_finite(direct.value) || (other.error < direct.error && agrees) ? other : direct;
}

/* The slow way: after an overflow, or where the formula cancels towards 0/0. */
static estimate carefully(const equation *eq, const piece *p, const setting *s, int root, double along,
                          estimate direct)
{
    const int reg = p->branch->program->results[root], side = nearer_quotient_end(p, along);
    const bool overflowed = !is_finite(direct.value);
    if (overflowed)
        direct = read_register(s, &eq->state->registers, along, reg);
    if (!(s->code[reg].flags & VARIES) || (is_finite(direct.value) && !near_singular_end(p, along)))
        return direct;
    if (side >= 0) {
        expansion e;
        expand_at_end(eq, p, side, root, &e);
        const estimate summed = expansion_at(&e, equation_x(eq, along), 0);
        if (isfinite(summed.error) &&
            (is_finite(direct.value) || summed.error <= TRUSTED_VALUE * norm1(summed.value)))
            return better_of(direct, summed);
    }
    if (overflowed && is_finite(direct.value)) /* the places beside it would overflow too */
        return direct;
    return better_of(direct, limit(eq, s, reg, along, room_beside(p, along)));
}

bool piece_values(const equation *eq, const piece *p, double along, int first, int count, cplx *out,
                  double *noise)
{
    const program *code = p->branch->program;
    const registers *r = &eq->state->registers;
    const setting s = setting_of(eq, p, instructions_for(code, first, count));
    along = p->branch->outward != 0 ? p->from : along;
    const bool near = near_singular_end(p, along), with_noise = near || noise;
    double *errors = noise ? noise : eq->state->room.noise;
    bool finite = true;
    run_at(&s, p, along, with_noise, r);
    eq->state->work->credit -= 0.005 * s.count;
    for (int k = 0; k < count; k++) {
        out[k] = r->values[code->results[first + k]];
        errors[k] = with_noise ? usable_noise(r->noise[code->results[first + k]], out[k]) : 0;
    }
    for (int k = 0; k < count; k++) {
        const bool direct = is_finite(out[k]);
        if (!direct || (near && errors[k] > CANCELLED * DBL_EPSILON * norm1(out[k]))) {
            const estimate better = carefully(eq, p, &s, first + k, along, (estimate){out[k], errors[k]});
            out[k] = better.value;
            errors[k] = better.error;
            finite &= is_finite(out[k]);
            if (noise && !direct) { /* the noise analysis has overflowed as well */
                const estimate wide = wide_estimate(&s, along, code->results[first + k], r);
                noise[k] = wide.value == out[k] ? larger(wide.error, noise[k]) : noise[k];
            }
        }
    }
    return finite;
}

/* A value that the rounding of x could make 0 keeps that error: sin(x) vanishes at the double nearest pi.
 * So the noise must be clearly above one rounding, and yet leave three digits. */
static bool suffers_from_place(cplx v, double noise)
{
    return noise > 16 * DBL_EPSILON * norm1(v) && noise < 1e-3 * norm1(v);
}

/* The caller asks about this very double. Counting its rounding would make sin(x) at 3e5 a million times less
 * certain than it is, and with it the phase x k of an envelope. */
static void discount_place(const equation *eq, const piece *p, double along, const cplx *values,
                           double *noise)
{
    const program *code = p->branch->program;
    const registers *r = &eq->state->registers;
    setting s = setting_of(eq, p, code->main_count);
    for (int m = 0; m < eq->entry_count; m++) {
        if (!suffers_from_place(values[m], noise[m]))
            continue;
        if (!s.exact_place) {
            s.exact_place = true;
            scalar_run(&s, along, true, r);
        }
        if (r->values[code->results[m]] == values[m])
            noise[m] = smaller(r->noise[code->results[m]], noise[m]);
    }
}

bool equation_at(const equation *eq, const piece *p, double along, cplx *out, double *noise)
{
    if (!piece_values(eq, p, along, 0, eq->entry_count, out, noise))
        return false;
    if (noise && !p->constant && !is_off_axis(eq, p))
        discount_place(eq, p, along, out, noise);
    for (int m = 0; noise && p->constant && p->jump_error > 0 && m < eq->entry_count; m++)
        noise[m] += p->jump_error * norm1(out[m]);
    return true;
}

/* Near 0/0 each further term of the formula's own series loses more digits. */
static void mend_series(const equation *eq, const piece *p, double along, int root, int terms, cplx *series)
{
    const int side = nearer_quotient_end(p, along);
    if (side >= 0 && p->branch->program->code[p->branch->program->results[root]].flags & VARIES) {
        expansion e;
        expand_at_end(eq, p, side, root, &e);
        for (int d = 1; d < terms; d++) {
            const estimate summed = expansion_at(&e, equation_x(eq, along), d);
            series[d] = summed.error <= TRUSTED_DERIVATIVE * norm1(summed.value) ? summed.value : series[d];
        }
    }
    if (side >= 0 || !is_finite(series[0]))
        piece_values(eq, p, along, root, 1, series, NULL);
}

void piece_series(const equation *eq, const piece *p, double along, int first, int count, int terms,
                  cplx *out)
{
    const program *code = p->branch->program;
    along = p->branch->outward != 0 ? p->from : along;
    const cplx *all = series_at(eq, p, along, instructions_for(code, first, count), terms);
    for (int k = 0; k < count; k++)
        memcpy(out + (size_t)k * terms, all + (size_t)code->results[first + k] * terms, terms * sizeof *out);
    for (int k = 0; k < count; k++)
        mend_series(eq, p, along, first + k, terms, out + (size_t)k * terms);
}

bool equation_taylor(const equation *eq, const piece *p, double along, int terms, cplx *out)
{
    const int rows = eq->order + 2;
    piece_series(eq, p, along, 0, rows - 1, terms, out);
    piece_series(eq, p, along, substitute_root(eq->model), 1, terms, out + (rows - 1) * terms);
    for (int i = 0; i < rows * terms; i++)
        if (!is_finite(out[i]))
            return false;
    return true;
}

double equation_value_noise(const equation *eq, const value *v)
{
    return v->text ? bindings_estimate(&eq->state->bindings, v->slot).error : 0;
}
