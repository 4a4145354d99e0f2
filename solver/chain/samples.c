#include "solver/chain/samples.h"

#include <stdlib.h>

typedef struct {
    double along;
    size_t index;
} place;

static int compare_places(const void *first, const void *second)
{
    const place *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                : (a->index > b->index) - (a->index < b->index);
}

static bool sort_places(workspace *work, double *along, sample_set *samples)
{
    place *places = workspace_take(work, samples->count, sizeof *places);
    size_t *index = workspace_take(work, samples->count, sizeof *index);
    if (!places || !index)
        return false;
    for (size_t i = 0; i < samples->count; i++)
        places[i] = (place){along[i], i};
    qsort(places, samples->count, sizeof *places, compare_places);
    for (size_t i = 0; i < samples->count; i++) {
        along[i] = places[i].along;
        index[i] = places[i].index;
    }
    samples->index = index;
    return true;
}

static bool locate_listed(workspace *work, const equation *eq, double *along, sample_set *samples,
                          quantity *x, double *error)
{
    bool ascending = true;
    double largest = 0, noise = 0;
    for (size_t i = 0; i < samples->count; i++) {
        const value *point = &eq->problem->sample_points.items[i];
        const cplx z = equation_value(eq, point);
        if (!workspace_spend(work, eq->complex_path ? 0.01 * (double)eq->piece_count : 0.02))
            return false;
        if (!equation_locate(eq, z, &along[i]))
            return fault_set(
                &work->fault, FAULT_INVALID, &point->where,
                "This sample lies outside the domain%s. Remove it, or extend `domain` to reach it.",
                has_infinite_end(eq) ? ", in which only \"inf\" lies beyond 1e59" : "");
        x->re[i] = creal(z);
        x->im[i] = cimag(z);
        largest = is_finite(z) ? larger(largest, norm1(z)) : largest;
        noise = larger(noise, equation_value_noise(eq, point));
        ascending = ascending && (i == 0 || along[i] >= along[i - 1]);
    }
    *error = noise > 0 ? noise / larger(largest, has_infinite_end(eq) ? noise : eq->to - eq->from) : 0;
    return ascending || sort_places(work, along, samples);
}

static void space_evenly(const equation *eq, const double part[2], double *along, size_t count, quantity *x)
{
    /* Dividing last makes 3 of 10 steps over [0, 1] come out as 0.3. */
    const double length = part[1] - part[0], steps = count > 1 ? (double)(count - 1) : 1;
    for (size_t i = 0; i < count; i++)
        along[i] = smaller(part[0] + length * (double)(int64_t)i / steps, part[1]);
    if (count > 1)
        along[count - 1] = part[1];
    const double direction = creal(eq->end) < creal(eq->start) ? -1 : 1;
    for (size_t i = 0; i < count; i++) {
        const cplx z = eq->complex_path ? equation_x(eq, along[i]) : direction * along[i] + 0.0;
        x->re[i] = creal(z);
        x->im[i] = cimag(z);
    }
}

/* `part` is for a count of samples. */
static bool place_samples(workspace *work, const equation *eq, const double part[2], sample_set *samples,
                          result *out)
{
    const problem *p = eq->problem;
    double *along = workspace_take(work, samples->count, sizeof *along);
    quantity *x = quantity_new(work, 1, samples->count, 0, 0);
    if (!along || !x)
        return false;
    samples->along = along;
    out->fields[OUT_SAMPLES_X] = x;
    double error = 0; /* of places that are formulas */
    if (!p->sample_points.items)
        space_evenly(eq, part, along, samples->count, x);
    else if (!locate_listed(work, eq, along, samples, x, &error))
        return false;
    account_enter(&work->account, SOURCE_NOISE, error);
    result_book_error(out, OUT_SAMPLES_X, error);
    return true;
}

bool samples_locate(workspace *work, const equation *eq, sample_set *samples, result *out)
{
    const problem *p = eq->problem;
    *samples = (sample_set){.count = p->sample_points.items ? p->sample_points.count : p->sample_count};
    if (samples->count == 0 || (!p->sample_points.items && has_infinite_end(eq)))
        return true;
    return place_samples(work, eq, (double[]){eq->from, eq->to}, samples, out);
}

/* The ends are moved outward to round numbers, at two digits of the length. */
bool samples_spread(workspace *work, const equation *eq, const closing *request, sample_set *samples,
                    result *out)
{
    double part[2];
    if (!equation_living_part(work, eq, request, part))
        return false;
    if (part[0] >= part[1])
        part[eq->ends[1].nature == INFINITE_END] +=
            (eq->ends[1].nature == INFINITE_END ? 2 : -2) * (part[0] - part[1] + 1);
    const double digits = 1 - floor(log10(part[1] - part[0])), unit = pow(10, fabs(digits));
    for (int side = 0; side < 2; side++)
        if (eq->ends[side].nature == INFINITE_END) {
            const double whole = (side ? ceil : floor)(digits > 0 ? part[side] * unit : part[side] / unit);
            part[side] = digits > 0 ? whole / unit : whole * unit;
        }
    return place_samples(work, eq, part, samples, out);
}

void samples_request(const equation *eq, const sample_set *samples, closing *request)
{
    size_t first = 0, end = samples->along ? samples->count : 0;
    while (first < end && is_open(eq, 0) && samples->along[first] <= eq->from)
        first++;
    while (first < end && is_open(eq, 1) && samples->along[end - 1] >= eq->to)
        end--;
    request->reads_end[0] = first > 0;
    request->reads_end[1] = samples->along && end < samples->count;
    request->from = first < end ? samples->along[first] : INFINITY;
    request->to = first < end ? samples->along[end - 1] : -INFINITY;
}

const equation *samples_close_ends(workspace *work, const equation *eq, const sample_set *samples)
{
    closing request = {.depth = CLOSING_DEPTH};
    samples_request(eq, samples, &request);
    return equation_close(work, eq, &request);
}

void accuracy_add(accuracy *a, amplitude entry)
{
    const double size = larger(fabs(creal(entry.mantissa)), fabs(cimag(entry.mantissa)));
    if (!isfinite(norm1(entry.mantissa) + entry.error)) {
        a->error = INFINITY;
        return;
    }
    a->size = larger(a->size, log2(size) + entry.exponent);
    a->error = larger(a->error, log2(entry.error) + entry.exponent);
}

double accuracy_relative(accuracy a)
{
    return a.error == -INFINITY ? 0 : exp2(a.error - a.size);
}

static void judge_row(sample_row row, size_t count, accuracy *a)
{
    double size = 0, error = 0, check = 0;
    for (size_t i = 0; i < count; i++) {
        if (row.exponent[i] != 0) {
            accuracy_add(a, (amplitude){CMPLX(row.re[i], row.im[i]), row.error[i], row.exponent[i]});
            continue;
        }
        const double own = fabs(row.re[i]) + fabs(row.im[i]);
        size = larger(size, own);
        error = larger(error, row.error[i]);
        check += own + row.error[i]; /* a NaN would slip through the comparisons */
    }
    accuracy_add(a, (amplitude){size, isnan(check) ? check : error, 0});
}

/* With `t` NULL, the Wronskian. */
static bool fill(workspace *work, const chain *c, const trajectory *t, int row, const sample_set *samples,
                 quantity *q, size_t offset, accuracy *a)
{
    const size_t count = samples->count;
    const arena_mark mark = arena_here(&work->memory);
    double *room = workspace_take(work, samples->index ? 4 * count : count, sizeof *room);
    if (!room)
        return false;
    const sample_row values = samples->index
                                  ? (sample_row){room + count, room + 2 * count, room + 3 * count, room}
                                  : (sample_row){q->re + offset, q->im + offset, q->exponent + offset, room};
    if (!(t ? chain_sample(work, c, t, row, samples->along, count, values)
            : chain_sample_wronskian(work, c, samples->along, count, values)))
        return false;
    judge_row(values, count, a);
    for (size_t i = 0; samples->index && i < count; i++)
        quantity_set(q, offset + samples->index[i],
                     (scaled){CMPLX(values.re[i], values.im[i]), values.exponent[i]});
    arena_release(&work->memory, mark);
    return true;
}

const end_solution *chain_continue(workspace *work, const chain *c, const trajectory *t, int side)
{
    const double along = side ? c->equation->to : c->equation->from;
    amplitude *state = workspace_take(work, c->order, sizeof *state);
    if (!state)
        return NULL;
    for (int r = 0; r < c->order; r++) {
        double re, im;
        if (!chain_sample(work, c, t, r, &along, 1,
                          (sample_row){&re, &im, &state[r].exponent, &state[r].error}))
            return NULL;
        state[r].mantissa = CMPLX(re, im);
    }
    return end_solution_fit(work, c->equation, side, state);
}

/* The samples from `first` up to `end` lie beyond the closure on this side. */
static bool fill_beyond(workspace *work, const chain *c, const trajectory *t, int side, int row,
                        const sample_set *samples, size_t first, size_t end, quantity *q, size_t offset,
                        accuracy *a)
{
    const arena_mark mark = arena_here(&work->memory);
    const end_solution *y = first < end ? chain_continue(work, c, t, side) : NULL;
    for (size_t i = first; i < end; i++) {
        if (!y || !workspace_spend(work, 1 + row))
            return false;
        const amplitude z = end_solution_at(y, row, samples->along[i]);
        quantity_set(q, offset + sample_index(samples, i),
                     (scaled){t->real ? creal(z.mantissa) : z.mantissa, z.exponent});
        if (!isnan(creal(z.mantissa)))
            accuracy_add(a, z);
    }
    arena_release(&work->memory, mark);
    return true;
}

bool samples_fill(workspace *work, const chain *c, const trajectory *t, int row, const sample_set *samples,
                  quantity *q, size_t offset, accuracy *a)
{
    if (!is_closed(c->equation))
        return fill(work, c, t, row, samples, q, offset, a);
    size_t first = 0, end = samples->count;
    while (first < end && samples->along[first] < closure_place(c->equation, 0))
        first++;
    while (first < end && samples->along[end - 1] > closure_place(c->equation, 1))
        end--;
    const sample_set inside = {end - first, samples->along + first,
                               samples->index ? samples->index + first : NULL};
    return fill_beyond(work, c, t, 0, row, samples, 0, first, q, offset, a) &&
           (first == end || fill(work, c, t, row, &inside, q, offset + (samples->index ? 0 : first), a)) &&
           fill_beyond(work, c, t, 1, row, samples, end, samples->count, q, offset, a);
}

bool samples_fill_wronskian(workspace *work, const chain *c, const sample_set *samples, quantity *q,
                            accuracy *a)
{
    return fill(work, c, NULL, 0, samples, q, 0, a);
}
