/* An eigenfunction's error is mostly that of its eigenvalue, magnified by any neighbour close by. So it is
 * measured: each is worked out again at an eigenvalue moved by its error. */
#include "solver/tasks/eigen/functions/functions.h"

#include "solver/tasks/eigen/functions/basis.h"

enum { LARGEST_GROUP = 256 }; /* of eigenvalues that coincide; more are taken in parts, to bound the cost */

static const double LEAST_ROUNDINGS = 16; /* in any eigenfunction: a safety factor */

typedef struct {
    workspace *work;
    const equation *eq;
    const sample_set *samples;
    quantity *field;
    double largest, error; /* over all the functions */
    double phase; /* the most that any of them turns through: its rounding cancels in a sum of squares */
    bool failed;  /* one of them is no eigenfunction, or is missing */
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

/* One row a function, of `count` or as many as there are. */
static quantity *sample_functions(sampler *s, cplx at, double error, int count, bool *genuine)
{
    const size_t m = s->samples->count;
    eigenbasis basis;
    if (!eigenbasis_find(s->work, s->eq, at, error, count, &basis))
        return NULL;
    *genuine = basis.genuine;
    s->phase = larger(s->phase, total_phase(basis.chain));
    quantity *rows = quantity_new(s->work, 2, (size_t)basis.count, m, 0);
    accuracy unused = ACCURACY_START;
    for (int j = 0; rows && j < basis.count; j++)
        if (!samples_fill(s->work, basis.chain, &basis.functions[j], 0, s->samples, rows, j * m, &unused))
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
    const size_t m = s->samples->count;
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
                quantity_set(s->field, (g.first + j - all->first) * m + i,
                             quantity_get(rows, j % distinct * m + i));
        if (!workspace_spend(s->work, 0.1 * g.count))
            return false;
    }
    return true;
}

bool eigenfunctions_fill(workspace *work, const equation *eq, const spectrum *s, const sample_set *samples,
                         result *out)
{
    sampler filler = {work, eq, samples, quantity_new(work, 2, s->shown, samples->count, 0), .failed = false};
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
        result_note_error(out, filler.failed + filler.error / filler.largest +
                                   (LEAST_ROUNDINGS + filler.phase) * DBL_EPSILON);
    return true;
}
