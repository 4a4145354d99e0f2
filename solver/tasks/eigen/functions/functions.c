/* An eigenfunction's error is mostly that of its eigenvalue, magnified by any neighbour close by. So it is
 * measured: each is worked out again at an eigenvalue moved by its error. */
#include "solver/tasks/eigen/functions/functions.h"

#include "solver/equation/eigenvalue/shorten.h"
#include "solver/tasks/eigen/functions/basis.h"

enum { LARGEST_GROUP = 256 }; /* of eigenvalues that coincide; more are taken in parts, to bound the cost */

static const double LEAST_ROUNDINGS = 16; /* in any eigenfunction: a safety factor */

typedef struct {
    workspace *work;
    const equation *whole, *core; /* the latter without uniform ends */
    const sample_set *all_samples;

    /* For one group of eigenvalues: the part of the domain that is needed, and the samples in it. */
    const equation *eq;
    sample_set samples;
    size_t first_sample;

    quantity *field;
    double largest, error; /* over all the functions */
    double phase; /* the most that any of them turns through: its rounding cancels in a sum of squares */
    bool failed;  /* one of them is no eigenfunction, or is missing */
    bool zeros;   /* a sample was given as 0 */
} sampler;

/* Eigenvalues that coincide, as items of the spectrum. */
typedef struct {
    size_t first;
    int count;
    cplx mean;
    double error;
} group;

static group group_from(const spectrum *s, size_t first)
{
    const eigenvalue *items = s->items + first;
    group g = {.first = first, .count = 1};
    while (first + g.count < s->count && g.count < LARGEST_GROUP &&
           eigenvalues_coincide(&items[g.count - 1], &items[g.count]))
        g.count++;
    g.mean = items[0].value + (items[g.count - 1].value - items[0].value) / 2;
    for (int i = 0; i < g.count; i++)
        g.error = larger(g.error, items[i].error + cabs(items[i].value - g.mean));
    /* At exactly 0 a rigid motion is an exact mode. Between steep ends, the matching system may then be
     * singular to more than the range of a double. */
    g.mean = g.mean == 0 ? g.error / 8 : g.mean;
    return g;
}

static double total_phase(const chain *c)
{
    double total = 0;
    for (size_t k = 0; k < c->count; k++) {
        double fastest = 0;
        for (int j = 0; j < c->order; j++)
            fastest = larger(fastest, fabs(cimag(c->panels[k].growth[j])));
        total += fastest;
    }
    return total;
}

/* A sample that lies so many e-folds deep in a wall is given as 0. Rounding would leave it only ten digits.
 */
static const double DEEPEST_SAMPLE = 1e6;

/* Leaves out the walls beyond the last sample that has a value, and failing that any uniform ends. */
static bool choose_part(sampler *s, group g)
{
    const sample_set *all = s->all_samples;
    const double reach = 8 * g.error; /* takes in every value at which the functions are worked out */
    wall_request request = {g.mean - reach, g.mean + reach, INFINITY, -INFINITY, DEEPEST_SAMPLE, true};
    const equation *widest = equation_within_walls(s->work, s->whole, &request);
    if (!widest)
        return false;
    size_t first = 0, end = all->count;
    while (first < end && all->along[first] < widest->from)
        first++;
    while (first < end && all->along[end - 1] > widest->to)
        end--;
    s->first_sample = first;
    s->samples = (sample_set){end - first, all->along + first, NULL};
    request.from = first < end ? all->along[first] : INFINITY;
    request.to = first < end ? all->along[end - 1] : -INFINITY;
    request.depth = WALL_DEPTH;
    s->eq = equation_within_walls(s->work, s->whole, &request);
    if (s->eq == s->whole && first < end && s->core->from <= request.from && request.to <= s->core->to)
        s->eq = s->core;
    return s->eq && workspace_spend(s->work, 0.002 * (double)all->count);
}

/* One row a function, of `count` or as many as there are. */
static quantity *sample_functions(sampler *s, cplx at, double error, int count, bool *genuine)
{
    const size_t m = s->samples.count;
    eigenbasis basis;
    if (!eigenbasis_find(s->work, s->eq, at, error, count, &basis))
        return NULL;
    *genuine = basis.genuine;
    s->phase = larger(s->phase, total_phase(basis.chain));
    quantity *rows = quantity_new(s->work, 2, (size_t)basis.count, m, 0);
    accuracy unused = ACCURACY_START;
    for (int j = 0; rows && j < basis.count; j++)
        if (!samples_fill(s->work, basis.chain, &basis.functions[j], 0, &s->samples, rows, j * m, &unused))
            return NULL;
    return rows;
}

/* The functions of a multiple eigenvalue may mix freely, but the sum of their squared moduli is fixed. */
static cplx invariant_at(const quantity *rows, size_t sample)
{
    if (rows->shape[0] == 1)
        return scaled_value(quantity_get(rows, sample));
    double size = 0;
    for (size_t i = sample; i < rows->count; i += rows->shape[1])
        size = hypot(size, cabs(scaled_value(quantity_get(rows, i))));
    return size;
}

static bool fill_group(sampler *s, const spectrum *all, group g)
{
    if (!choose_part(s, g))
        return false;
    const size_t m = s->samples.count, width = s->all_samples->count;
    s->zeros |= m < width;
    if (m == 0)
        return true;
    bool genuine, still_genuine;
    const quantity *rows = sample_functions(s, g.mean, g.error, g.count, &genuine);
    const quantity *moved =
        rows ? sample_functions(s, g.mean + g.error, g.error, (int)rows->shape[0], &still_genuine) : NULL;
    if (!moved)
        return false;
    const size_t distinct = rows->shape[0] > 1 ? rows->shape[0] : 1;
    s->failed |= !genuine || (all->self_adjoint && distinct < (size_t)g.count);
    for (size_t i = 0; i < m; i++) {
        const cplx here = invariant_at(rows, i);
        s->largest = larger(s->largest, norm1(here));
        s->error = larger(s->error, norm1(here - invariant_at(moved, i)));
        for (size_t j = 0; j < (size_t)g.count; j++)
            if (g.first + j >= all->first && g.first + j < all->first + all->shown)
                quantity_set(s->field,
                             (g.first + j - all->first) * width +
                                 sample_index(s->all_samples, s->first_sample + i),
                             quantity_get(rows, j % distinct * m + i));
        if (!workspace_spend(s->work, 0.1 * g.count))
            return false;
    }
    return true;
}

bool eigenfunctions_fill(workspace *work, const equation *eq, const equation *core, const spectrum *s,
                         const sample_set *samples, result *out)
{
    sampler filler = {work, eq, core, samples, .field = quantity_new(work, 2, s->shown, samples->count, 0)};
    if (!filler.field)
        return false;
    const arena_mark mark = arena_here(&work->memory);
    const size_t end = s->shown ? s->first + s->shown : 0;
    for (size_t next = 0; next < end;) {
        const group g = group_from(s, next);
        next += g.count;
        if (next > s->first && !fill_group(&filler, s, g))
            return false;
        arena_release(&work->memory, mark);
        work->progress = 0.5 + 0.5 * smaller((double)next / (double)end, 1);
    }
    out->fields[OUT_SAMPLES_EIGENFUNCTIONS] = filler.field;
    if (filler.largest > 0)
        result_book_error(out, OUT_SAMPLES_EIGENFUNCTIONS,
                          filler.failed + filler.error / filler.largest +
                              (LEAST_ROUNDINGS + filler.phase) * DBL_EPSILON);
    else if (filler.zeros) /* no sample has a digit */
        result_book_error(out, OUT_SAMPLES_EIGENFUNCTIONS, 1);
    return true;
}
