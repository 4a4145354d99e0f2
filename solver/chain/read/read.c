/* Reading a chain: its determinant, and solutions at given places. */
#include "solver/chain/read/read.h"

#include "solver/base/sums.h"

size_t chain_find(const chain *c, double along)
{
    size_t low = 0, high = c->count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (c->panels[middle].from <= along)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* A sum that keeps what each addition rounds away, since Abel's integral can be long and large. */
typedef struct {
    cplx high, low;
} long_sum;

static void accumulate(long_sum *s, cplx x)
{
    const cplx sum = s->high + x, part = sum - s->high;
    s->low += (s->high - (sum - part)) + (x - part);
    s->high = sum;
}

static scaled exponential(const chain *c, long_sum s)
{
    scaled z = s.high == 0 && s.low == 0 ? (scaled){1, 0} : scaled_exp(s.high + s.low);
    if (c->real)
        z.mantissa = creal(z.mantissa);
    return z;
}

double chain_wronskian(const chain *c, scaled *computed, scaled *closed_form)
{
    long_sum abel = {0, 0};
    *computed = (scaled){1, 0};
    for (size_t k = 0; k < c->count; k++) {
        *computed = scaled_multiply(*computed, c->panels[k].determinant);
        accumulate(&abel, c->panels[k].abel);
    }
    *closed_form = exponential(c, abel);
    if (c->real)
        computed->mantissa = creal(computed->mantissa);
    return norm1(scaled_value(scaled_divide(*computed, *closed_form)) - 1) + c->abel_error + DBL_EPSILON;
}

bool chain_march(workspace *work, const chain *c, const march *solutions, int count)
{
    return SIMD_PICK(work->simd, march_in_lanes)(work, c, solutions, count);
}

static bool is_nothing(amplitude a)
{
    return a.mantissa == 0 && a.error == 0;
}

static double top_exponent(const amplitude *a, int count)
{
    double top = -INFINITY;
    for (int j = 0; j < count; j++)
        if (!is_nothing(a[j]))
            top = larger(top, a[j].exponent);
    return top;
}

static amplitude at_exponent(amplitude a, double exponent)
{
    return (amplitude){times_power_of_two(a.mantissa, a.exponent - exponent),
                       creal(times_power_of_two(a.error, a.exponent - exponent)), exponent};
}

/* A solution on one panel, as seen from one of its ends. */
typedef struct {
    const chain *chain;
    const panel *panel;
    const amplitude *weights;
    bool forced, real;
    int row, end;
} view;

static amplitude value_at_end(const view *v)
{
    const panel *p = v->panel;
    const int n = v->chain->order;
    const cplx *states = v->end ? p->right : p->left;
    const bool exact = !v->end && p->kind >= PANEL_JUMP;
    amplitude sum = {0, 0, top_exponent(v->weights, n)};
    if (v->forced) {
        const amplitude particular = {p->forced[v->end * n + v->row], p->state_error[n * n + v->row],
                                      p->forced_exponent};
        sum = at_exponent(particular,
                          is_nothing(particular) ? sum.exponent : larger(sum.exponent, particular.exponent));
    }
    if (!isfinite(sum.exponent))
        return (amplitude){0, 0, 0};
    for (int j = 0; j < n; j++) {
        const amplitude a = at_exponent(v->weights[j], sum.exponent);
        const int k = v->row + n * j;
        sum.mantissa += states[k] * a.mantissa;
        sum.error += norm1(states[k]) * a.error + (exact ? 0 : p->state_error[k] * norm1(a.mantissa));
    }
    return sum;
}

static double largest_value(const nodal *f)
{
    double size = 0;
    for (int i = 0; i < NODES; i += 3)
        size = larger(size, fabs(f->re[i]) + fabs(f->im[i]));
    return size;
}

/* One cluster's share. Several modes are added up at the nodes, in `room`. False if it has none. */
static bool cluster_term(const view *v, const cluster *group, nodal *room, term *out)
{
    const panel *p = v->panel;
    const int n = v->chain->order;
    const double exponent = top_exponent(v->weights + group->first, group->count);
    if (!isfinite(exponent))
        return false;
    *out = (term){room, group->rate, {1, 0, exponent}, p->growth_error[group->first]};
    if (group->count != 1)
        *room = (nodal){0};
    for (int j = group->first; j < group->first + group->count; j++) {
        const amplitude a = at_exponent(v->weights[j], exponent);
        const nodal *mode = &p->interior->rows[j * v->chain->rows + v->row];
        const double re = creal(a.mantissa), im = cimag(a.mantissa);
        out->weight.error +=
            a.error * largest_value(mode) + p->state_error[v->row + n * j] * norm1(a.mantissa);
        if (group->count == 1) {
            out->values = mode;
            out->weight.mantissa = a.mantissa;
            break;
        }
        for (int i = 0; i < NODES; i++) {
            room->re[i] += re * mode->re[i] - im * mode->im[i];
            room->im[i] += re * mode->im[i] + im * mode->re[i];
        }
    }
    return true;
}

static sample_row from_index(sample_row row, size_t i)
{
    return (sample_row){row.re + i, row.im + i, row.exponent + i, row.error + i};
}

static void put(sample_row row, size_t i, amplitude a)
{
    row.re[i] = creal(a.mantissa);
    row.im[i] = cimag(a.mantissa);
    row.exponent[i] = a.exponent;
    row.error[i] = a.error;
}

static amplitude entry_of(sample_row row, size_t i)
{
    return (amplitude){CMPLX(row.re[i], row.im[i]), row.error[i], row.exponent[i]};
}

/* The terms of the clusters from *next on, as many as can be summed at once. The last batch has the
 * particular solution too. Returns their count. */
static int next_terms(const view *v, int *next, nodal *room, term *terms)
{
    const interior *inside = v->panel->interior;
    const int n = v->chain->order;
    int used = 0;
    for (; *next < inside->cluster_count && used < MOST_SUMMED - 1; ++*next) {
        /* In a real solution a conjugate pair is twice the real part of either. */
        const bool paired =
            v->real && *next + 1 < inside->cluster_count && inside->clusters[*next + 1].mirror;
        if (cluster_term(v, &inside->clusters[*next], &room[used], &terms[used])) {
            terms[used].weight.mantissa *= 1 + paired;
            terms[used++].weight.error *= 1 + paired;
        }
        *next += paired;
    }
    if (v->forced && *next == inside->cluster_count) {
        const nodal *particular = &inside->rows[n * v->chain->rows + v->row];
        const term last = {
            particular, NULL, {1, v->panel->state_error[n * n + v->row], v->panel->forced_exponent}, 0};
        if (last.weight.error > 0 || largest_value(particular) > 0)
            terms[used++] = last;
    }
    return used;
}

static bool sample_inside(workspace *work, const view *v, const double *along, size_t count, sample_row out)
{
    nodal room[MOST_SUMMED - 1];
    term terms[MOST_SUMMED];
    int next = 0, used = next_terms(v, &next, room, terms);
    SIMD_PICK(work->simd, sum_terms)(work->tables, v->panel, v->end, terms, used, along, count, out);
    if (next == v->panel->interior->cluster_count)
        return true;
    const arena_mark mark = arena_here(&work->memory);
    double *parts = workspace_take(work, 4 * count, sizeof *parts);
    if (!parts)
        return false;
    const sample_row more = {parts, parts + count, parts + 2 * count, parts + 3 * count};
    while (next < v->panel->interior->cluster_count) {
        used = next_terms(v, &next, room, terms);
        SIMD_PICK(work->simd, sum_terms)(work->tables, v->panel, v->end, terms, used, along, count, more);
        for (size_t i = 0; i < count; i++) {
            amplitude sum = entry_of(out, i);
            add_amplitude(&sum, entry_of(more, i));
            put(out, i, sum);
        }
    }
    arena_release(&work->memory, mark);
    return true;
}

/* The places that can be done together with along[0]: on the same half of a panel, and not on its end. */
typedef struct {
    size_t panel, count;
    int end;
    bool on_end;
} run;

static run next_run(const chain *c, const double *along, size_t count)
{
    enum { LONGEST = 4096 };
    run r = {.panel = chain_find(c, along[0]), .count = 1};
    const panel *p = &c->panels[r.panel];
    const double middle = p->from + (p->to - p->from) / 2;
    r.end = along[0] >= middle;
    /* A place can miss the end of a group of layers by a rounding, and then the panel has no interior. */
    r.on_end = along[0] <= p->from || along[0] >= p->to || !p->interior;
    const double limit = r.end ? p->to : middle;
    while (!r.on_end && r.count < count && r.count < LONGEST && along[r.count] < limit)
        r.count++;
    return r;
}

bool chain_sample(workspace *work, const chain *c, const trajectory *t, int row, const double *along,
                  size_t count, sample_row out)
{
    for (size_t i = 0; i < count;) {
        const run r = next_run(c, along + i, count - i);
        const panel *p = &c->panels[r.panel];
        const amplitude *weights = (r.end ? t->at_to : t->at_from) + r.panel * (size_t)c->order;
        const view v = {c, p, weights, t->forced && p->forced, t->real, row, r.end};
        if (!workspace_spend(work, (0.2 + 0.01 * (double)r.count) * c->order))
            return false;
        if (r.on_end)
            put(out, i, value_at_end(&v));
        else if (!sample_inside(work, &v, along + i, r.count, from_index(out, i)))
            return false;
        i += r.count;
    }
    for (size_t i = 0; t->real && i < count; i++)
        out.im[i] = 0;
    return true;
}

bool chain_sample_wronskian(workspace *work, const chain *c, const double *along, size_t count,
                            sample_row out)
{
    long_sum abel = {0, 0};
    size_t summed = 0;
    for (size_t i = 0; i < count;) {
        const run r = next_run(c, along + i, count - i);
        const panel *p = &c->panels[r.panel];
        if (!workspace_spend(work, 0.3 + 0.01 * (double)r.count))
            return false;
        for (; summed < r.panel + (size_t)r.end; summed++)
            accumulate(&abel, c->panels[summed].abel);
        const scaled w = exponential(c, abel);
        const amplitude weight = {w.mantissa, (c->abel_error + DBL_EPSILON) * norm1(w.mantissa), w.exponent};
        if (r.on_end) {
            put(out, i, weight);
        } else {
            const term only = {NULL, p->interior->damping, weight, 0};
            SIMD_PICK(work->simd, sum_terms)
            (work->tables, p, r.end, &only, 1, along + i, r.count, from_index(out, i));
        }
        i += r.count;
    }
    return true;
}

static void modes_at_end(const panel *p, int n, int end, int row, cplx *states, cplx *from_start,
                         cplx *from_end)
{
    states[n] = p->forced ? p->forced[end * n + row] : 0;
    for (int j = 0; j < n; j++) {
        states[j] = (end ? p->right : p->left)[row + n * j];
        from_start[j] = end ? p->growth[j] : 0;
        from_end[j] = end ? 0 : -p->growth[j];
    }
}

void chain_modes_at(const workspace *work, const chain *c, size_t index, double along, int row, cplx *states,
                    cplx *from_start, cplx *from_end)
{
    const panel *p = &c->panels[index];
    const int n = c->order;
    if (along <= p->from || along >= p->to || !p->interior) {
        modes_at_end(p, n, along - p->from > p->to - along, row, states, from_start, from_end);
        return;
    }
    for (int j = 0; j <= n; j++) {
        const nodal *values = &p->interior->rows[j * c->rows + row];
        states[j] =
            j < n || p->forced ? SIMD_PICK(work->simd, value_inside)(work->tables, p, values, along) : 0;
    }
    for (int i = 0; i < p->interior->cluster_count; i++) {
        const cluster *group = &p->interior->clusters[i];
        cplx integrals[2] = {0, 0};
        if (group->rate)
            SIMD_PICK(work->simd, integrals_inside)(work->tables, p, group->rate, along, integrals);
        for (int j = group->first; j < group->first + group->count; j++) {
            from_start[j] = integrals[0];
            from_end[j] = integrals[1];
        }
    }
}
