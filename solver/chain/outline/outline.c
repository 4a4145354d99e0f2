/* On a panel whose modes are all apart, each is exp(integral of a rate) times a slowly varying factor, and so
 * is a wave as it stands. On any other the state is split among the local modes. */
#include "solver/chain/outline/outline.h"

#include "solver/base/sums.h"
#include "solver/chain/outline/local_modes.h"
#include "solver/chain/read/read.h"

/* Samples are taken this many at a time, which bounds the memory for the terms of a large system. */
enum { BATCH = 64 };

typedef struct {
    workspace *work;
    const chain *chain;
    const trajectory *solutions;
    size_t solution_count;
    const sample_set *samples;
    const quantity *y;
    result *out;
    double from, to; /* of the path, as far as it is not beyond a closure */
    local_modes *local;

    /* The samples in hand, which lie on one panel. */
    size_t panel, first;
    sample_set batch;
} sampler;

bool outline_start(workspace *work, const quantity *shape, result *out)
{
    for (output o = OUT_SAMPLES_AMPLITUDE; o <= OUT_SAMPLES_FREQUENCY; o++) {
        out->fields[o] = quantity_new(work, shape->rank, shape->shape[0], shape->shape[1], shape->shape[2]);
        if (!out->fields[o])
            return false;
    }
    return true;
}

bool outline_stands_alone(const equation *eq)
{
    const problem *asked = model_problem(eq->model);
    return wants_outline(eq->problem) && !problem_wants(asked, outlined_output(asked));
}

/* A wave of less than a radian on the path gets through only that share of its amplitude. */
double outline_log2_swing(const equation *eq, const result *r)
{
    const quantity *size = r->fields[OUT_SAMPLES_AMPLITUDE];
    double largest = -INFINITY;
    for (size_t i = 0; i < size->count; i++) {
        const double phase = r->fields[OUT_SAMPLES_FREQUENCY]->re[i] * (eq->to - eq->from);
        if (phase > 0)
            largest = larger(largest, log2(size->re[i] * smaller(phase, 1)) + size->exponent[i]);
    }
    return largest;
}

static void copy_entry(const quantity *from, size_t index, quantity *to, size_t place)
{
    quantity_set(to, place, (scaled){CMPLX(from->re[index], from->im[index]), from->exponent[index]});
}

void outline_copy(const result *from, size_t index, result *to, size_t place)
{
    for (output o = OUT_SAMPLES_AMPLITUDE; o <= OUT_SAMPLES_FREQUENCY; o++)
        copy_entry(from->fields[o], index, to->fields[o], place);
}

void outline_divide(result *r, size_t index, scaled divisor)
{
    quantity *size = r->fields[OUT_SAMPLES_AMPLITUDE], *midline = r->fields[OUT_SAMPLES_MIDLINE];
    quantity_set(
        size, index,
        scaled_divide(quantity_get(size, index), (scaled){cabs(divisor.mantissa), divisor.exponent}));
    quantity_set(midline, index, scaled_divide(quantity_get(midline, index), divisor));
}

static void put(const sampler *s, size_t place, outline o)
{
    quantity_set(s->out->fields[OUT_SAMPLES_AMPLITUDE], place, o.amplitude);
    quantity_set(s->out->fields[OUT_SAMPLES_MIDLINE], place, o.midline);
    s->out->fields[OUT_SAMPLES_FREQUENCY]->re[place] = o.frequency;
}

/* This stays for the samples at an open end itself. */
static bool start_without_waves(const sampler *s)
{
    if (!outline_start(s->work, s->y, s->out))
        return false;
    for (size_t i = 0; i < s->y->count; i++) {
        const bool exists = !isnan(s->y->re[i]);
        put(s, i,
            exists ? waves_outline(quantity_get(s->y, i), &(wave){0}, 0, 0, s->to - s->from)
                   : (outline){{NAN, 0}, {NAN, 0}, NAN});
        if (!workspace_spend(s->work, 0.03))
            return false;
    }
    return true;
}

static void put_waves(const sampler *s, size_t solution, int unknown, size_t sample, wave *waves, int count)
{
    const size_t row = solution * unknown_count(s->chain->equation) + unknown;
    const size_t place = row * s->samples->count + sample_index(s->samples, s->first + sample);
    if (isnan(s->y->re[place]))
        return;
    outline o = waves_outline(quantity_get(s->y, place), waves, count, local_modes_free_frequency(s->local),
                              s->to - s->from);
    if (s->solutions[solution].real)
        o.midline.mantissa = creal(o.midline.mantissa);
    put(s, place, o);
}

static bool move_local_modes(const sampler *s, size_t sample)
{
    return local_modes_find(s->local, s->chain->panels[s->panel].piece, s->batch.along[sample]);
}

static bool split_locally(const sampler *s, const quantity *states, size_t solution, size_t sample)
{
    const int n = s->chain->order;
    scaled state[MAX_STATES];
    wave waves[MOST_LOCAL_MODES];
    for (int r = 0; r < n; r++)
        state[r] = quantity_get(states, (solution * n + r) * s->batch.count + sample);
    local_modes_split(s->local, state);
    for (int u = 0; u < unknown_count(s->chain->equation); u++)
        put_waves(s, solution, u, sample, waves, local_modes_waves(s->local, u, waves));
    return workspace_spend(s->work, 0.1 * n * n);
}

static bool outline_by_local_modes(const sampler *s)
{
    const size_t n = (size_t)s->chain->order, m = s->batch.count;
    quantity *states = quantity_new(s->work, 3, s->solution_count, n, m);
    accuracy unused = ACCURACY_START;
    for (size_t k = 0; states && k < s->solution_count * n; k++)
        if (s->solutions[k / n].at_from && !samples_fill(s->work, s->chain, &s->solutions[k / n],
                                                         (int)(k % n), &s->batch, states, k * m, &unused))
            return false;
    for (size_t i = 0; states && i < m; i++) {
        if (!move_local_modes(s, i))
            return false;
        for (size_t j = 0; j < s->solution_count; j++)
            if (s->solutions[j].at_from && !split_locally(s, states, j, i))
                return false;
    }
    return states != NULL;
}

/* A system's particular solution is a cluster of no modes. */
static bool modes_are_apart(const panel *p)
{
    for (int k = 0; p->interior && k < p->interior->cluster_count; k++) {
        const cluster *group = &p->interior->clusters[k];
        if (group->count > 1 || (group->count == 1 && !group->rate))
            return false;
    }
    return p->interior != NULL;
}

/* The frequency and weight of each of the panel's modes at each sample, by sample. */
static wave *read_rates(const sampler *s)
{
    const panel *p = &s->chain->panels[s->panel];
    const int n = s->chain->order;
    wave *modes = workspace_take(s->work, s->batch.count * n, sizeof *modes);
    for (size_t i = 0; modes && i < s->batch.count; i++) {
        cplx roots[MAX_STATES] = {0};
        double radius = 0;
        for (const cluster *c = p->interior->clusters; c < p->interior->clusters + p->interior->cluster_count;
             c++) {
            if (c->count == 0)
                continue;
            const cplx rate =
                SIMD_PICK(s->work->simd, value_inside)(s->work->tables, p, c->rate, s->batch.along[i]);
            roots[c->first] = rate / ((p->to - p->from) / 2);
            radius = larger(radius, modulus(roots[c->first]));
        }
        for (int j = 0; j < n; j++)
            modes[i * n + j] =
                (wave){{0, 0}, cimag(roots[j]), wave_weight(roots[j], radius, s->to - s->from)};
    }
    return modes;
}

/* The term of each mode in each unknown, by mode: a solution on this panel alone, with all other modes off.
 */
static bool sample_terms(const sampler *s, const trajectory *t, quantity *terms)
{
    const int n = s->chain->order, unknowns = unknown_count(s->chain->equation);
    chain alone = *s->chain;
    alone.panels += s->panel;
    alone.count = 1;
    amplitude at_from[MAX_STATES] = {0}, at_to[MAX_STATES] = {0};
    accuracy unused = ACCURACY_START;
    for (int j = 0; j < n; j++) {
        at_from[j] = t->at_from[s->panel * n + j];
        at_to[j] = t->at_to[s->panel * n + j];
        for (int u = 0; u < unknowns; u++)
            if (!samples_fill_unknown(s->work, &alone, &(trajectory){at_from, at_to, false, false}, false, u,
                                      &s->batch, terms, (size_t)(j * unknowns + u) * s->batch.count, &unused))
                return false;
        at_from[j] = at_to[j] = (amplitude){0};
    }
    return true;
}

/* The particular solution of such a panel is slow beside its modes, but a harmonic forcing is still a wave.
 */
static bool gather_terms(const sampler *s, const wave *modes, const quantity *terms, size_t solution,
                         size_t sample)
{
    const int n = s->chain->order, unknowns = unknown_count(s->chain->equation);
    const bool forced = s->solutions[solution].forced;
    if (forced && !move_local_modes(s, sample))
        return false;
    local_modes_split(s->local, NULL);
    for (int u = 0; u < unknowns; u++) {
        wave waves[MOST_LOCAL_MODES];
        int count = forced ? local_modes_waves(s->local, u, waves) : 0;
        for (int j = 0; j < n; j++) {
            waves[count] = modes[sample * n + j];
            waves[count].term = quantity_get(terms, (size_t)(j * unknowns + u) * s->batch.count + sample);
            count += waves[count].weight > 0;
        }
        put_waves(s, solution, u, sample, waves, count);
    }
    return workspace_spend(s->work, 0.1 * n * unknowns);
}

static bool outline_by_panel_modes(const sampler *s)
{
    const wave *modes = read_rates(s);
    quantity *terms = quantity_new(s->work, 3, (size_t)s->chain->order,
                                   (size_t)unknown_count(s->chain->equation), s->batch.count);
    if (!modes || !terms)
        return false;
    for (size_t j = 0; j < s->solution_count; j++) {
        if (!s->solutions[j].at_from)
            continue;
        if (!sample_terms(s, &s->solutions[j], terms))
            return false;
        for (size_t i = 0; i < s->batch.count; i++)
            if (!gather_terms(s, modes, terms, j, i))
                return false;
    }
    return true;
}

/* The panel that holds a place, or for one beyond a closure the last before that. */
static size_t nearest_panel(const sampler *s, double along)
{
    return chain_find(s->chain, larger(s->from, smaller(along, nextafter(s->to, s->from))));
}

static bool is_beyond_closure(const sampler *s, double along)
{
    return is_closed(s->chain->equation) && (along < s->from || along > s->to);
}

static bool is_at_open_end(const sampler *s, double along)
{
    const equation *eq = s->chain->equation;
    return (is_open(eq, 0) && along <= equation_domain_end(eq, 0)) ||
           (is_open(eq, 1) && along >= equation_domain_end(eq, 1));
}

/* Takes the samples from s->first on that can be done together, and outlines them. */
static bool outline_batch(sampler *s)
{
    const double *along = s->samples->along + s->first;
    const bool beyond = is_beyond_closure(s, along[0]);
    s->batch = (sample_set){1, along, NULL};
    if (is_at_open_end(s, along[0]))
        return true;
    s->panel = nearest_panel(s, along[0]);
    for (; s->batch.count < BATCH && s->first + s->batch.count < s->samples->count; s->batch.count++) {
        const double next = along[s->batch.count];
        if (nearest_panel(s, next) != s->panel || is_beyond_closure(s, next) != beyond ||
            is_at_open_end(s, next))
            break;
    }
    return !beyond && modes_are_apart(&s->chain->panels[s->panel]) ? outline_by_panel_modes(s)
                                                                   : outline_by_local_modes(s);
}

bool outline_sample(workspace *work, const chain *c, const trajectory *solutions, size_t count,
                    const sample_set *samples, const quantity *y, result *out)
{
    const equation *eq = c->equation;
    sampler s = {.work = work,
                 .chain = c,
                 .solutions = solutions,
                 .solution_count = count,
                 .samples = samples,
                 .y = y,
                 .out = out,
                 .from = is_closed(eq) ? closure_place(eq, 0) : eq->from,
                 .to = is_closed(eq) ? closure_place(eq, 1) : eq->to};
    s.local = local_modes_new(work, eq, count > 0 && solutions[0].forced, s.to - s.from);
    if (!s.local || !start_without_waves(&s))
        return false;
    for (; s.first < samples->count; s.first += s.batch.count) {
        const arena_mark mark = arena_here(&work->memory);
        if (!outline_batch(&s))
            return false;
        arena_release(&work->memory, mark);
    }
    return true;
}

bool outline_and_book(workspace *work, const chain *c, const trajectory *solutions, size_t count,
                      const sample_set *samples, output o, accuracy a, result *out)
{
    const equation *eq = c->equation;
    if (wants_outline(eq->problem) && o == outlined_output(eq->problem)) {
        if (!outline_sample(work, c, solutions, count, samples, out->fields[o], out))
            return false;
        if (outline_stands_alone(eq))
            a.size = larger(a.size, outline_log2_swing(eq, out));
    }
    result_book_error(out, o, accuracy_relative(a));
    return true;
}
