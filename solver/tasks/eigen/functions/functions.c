/* For samples alone, each group of eigenvalues is solved on the part of the domain that it needs, and then
 * forgotten. Matrix elements need all the eigenfunctions at once, on one part. The samples are then read from
 * those same functions, so that the two outputs agree in sign and in the basis of a multiple eigenvalue. */
#include "solver/tasks/eigen/functions/functions.h"

#include "solver/chain/outline/outline.h"
#include "solver/equation/eigenvalue/shorten.h"
#include "solver/tasks/eigen/functions/elements.h"

static const double LEAST_ROUNDINGS = 16; /* in any eigenfunction: a safety factor */

/* A sample that lies so many e-folds deep in a wall is given as 0. Rounding would leave it only ten digits.
 */
static const double DEEPEST_SAMPLE = 1e6;

/* An integrand may grow into a wall, or lie wholly inside one. At this depth the square of an eigenfunction
 * is about to underflow, so nothing that a double can hold is left out. */
static const double INTEGRAND_DEPTH = 350;

typedef struct {
    workspace *work;
    const equation *whole, *core; /* the latter without uniform ends */
    const spectrum *spectrum;
    sample_set all_samples; /* none unless the eigenfunctions are wanted at them */

    /* For some groups of eigenvalues: the part of the domain that is needed, and the samples in it. */
    const equation *eq;
    sample_set samples;
    size_t first_sample;

    quantity *field;
    result *out;           /* for their outline */
    double largest, error; /* over all the samples */
    bool zeros;            /* a sample was given as 0 */

    /* The worst of any group. */
    double phase, norm_error;
    bool failed, unbounded;
} sampler;

/* Holds for every value at which the functions of these groups are worked out. */
static wall_request walls_for(const group *groups, size_t count)
{
    cplx low = CMPLX(INFINITY, INFINITY), high = -low;
    for (const group *g = groups; g < groups + count; g++) {
        const double reach = 8 * g->error, re = creal(g->mean), im = cimag(g->mean);
        low = CMPLX(smaller(creal(low), re - reach), smaller(cimag(low), im));
        high = CMPLX(larger(creal(high), re + reach), larger(cimag(high), im));
    }
    return (wall_request){low, high, INFINITY, -INFINITY, DEEPEST_SAMPLE, true};
}

/* Beyond a closure samples still have values. */
static bool close_for_samples(sampler *s, wall_request request, double depth)
{
    closing places;
    samples_request(s->whole, &s->all_samples, &places);
    request.from = places.from;
    request.to = places.to;
    request.depth = depth;
    s->first_sample = 0;
    s->samples = (sample_set){s->all_samples.count, s->all_samples.along, NULL};
    s->eq = equation_within_walls(s->work, s->whole, &request);
    s->norm_error = s->eq ? larger(s->norm_error, closure_error(s->eq)) : 0;
    return s->eq != NULL;
}

/* Chooses one part of the domain for all these groups. It leaves out the walls beyond the last sample that
 * has a value, and failing that any uniform ends. */
static bool choose_part(sampler *s, const group *groups, size_t count)
{
    const problem *p = s->whole->problem;
    const sample_set *all = &s->all_samples;
    wall_request request = walls_for(groups, count);
    const double depth =
        p->eigen.weight.given || problem_wants(p, OUT_ELEMENTS) ? INTEGRAND_DEPTH : WALL_DEPTH;
    if (has_open_end(s->whole))
        return close_for_samples(s, request, depth);
    const equation *widest = all->count ? equation_within_walls(s->work, s->whole, &request) : s->whole;
    if (!widest)
        return false;
    size_t first = 0, end = all->count;
    while (first < end && all->along[first] < widest->from)
        first++;
    while (first < end && all->along[end - 1] > widest->to)
        end--;
    s->first_sample = first;
    s->samples = (sample_set){end - first, first < end ? all->along + first : NULL, NULL};
    s->zeros |= s->samples.count < all->count;
    request.from = first < end ? all->along[first] : INFINITY;
    request.to = first < end ? all->along[end - 1] : -INFINITY;
    request.depth = depth;
    s->eq = equation_within_walls(s->work, s->whole, &request);
    if (s->eq == s->whole && s->core->from <= request.from && request.to <= s->core->to)
        s->eq = s->core;
    return s->eq && workspace_spend(s->work, 0.002 * (double)all->count);
}

/* One row a function, which holds the samples of each unknown in turn. */
static quantity *sample_functions(const sampler *s, const eigenbasis *basis)
{
    const size_t m = s->samples.count, unknowns = (size_t)unknown_count(s->whole);
    quantity *rows = quantity_new(s->work, 2, (size_t)basis->count, unknowns * m, 0);
    accuracy unused = ACCURACY_START;
    for (size_t k = 0; rows && k < basis->count * unknowns; k++)
        if (!samples_fill_unknown(s->work, basis->chain, &basis->functions[k / unknowns], false,
                                  (int)(k % unknowns), &s->samples, rows, k * m, &unused))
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

/* The first of the largest, where symmetry makes several of them equal but for rounding. */
static size_t largest_sample(const quantity *rows, size_t row)
{
    static const double TIE = 1e-9; /* in the logarithm */
    const size_t m = rows->shape[1];
    size_t best = 0;
    double top = -INFINITY;
    for (size_t i = 0; i < m; i++) {
        const double size = scaled_log2(quantity_get(rows, row * m + i));
        best = size > top + TIE ? i : best;
        top = size > top + TIE ? size : top;
    }
    return best;
}

/* Gives a function the size or the phase that only its samples can. `outline` may be NULL. */
static void scale_by_sample(const eigenbasis *basis, size_t row, size_t sample, quantity *rows,
                            result *outline)
{
    const size_t m = rows->shape[1];
    const scaled peak = quantity_get(rows, row * m + sample);
    if (!(norm1(peak.mantissa) > 0))
        return;
    const scaled size = basis->unbounded ? (scaled){cabs(peak.mantissa), peak.exponent} : scaled_from(1);
    const scaled divisor = scaled_times(size, basis->unphased ? peak.mantissa / cabs(peak.mantissa) : 1);
    for (size_t i = row * m; i < (row + 1) * m; i++) {
        if (isnan(rows->re[i]))
            continue;
        quantity_set(rows, i, scaled_divide(quantity_get(rows, i), divisor));
        if (outline)
            outline_divide(outline, i, divisor);
    }
    if (basis->unphased)
        rows->im[row * m + sample] = 0;
}

static bool outline_functions(const sampler *s, const eigenbasis *basis, const quantity *rows, result *out)
{
    return outline_sample(s->work, basis->chain, basis->functions, (size_t)basis->count, &s->samples, rows,
                          out);
}

/* The amplitudes of a multiple eigenvalue change as its functions mix, so only those of a simple one are
 * compared. */
static void judge_outline(sampler *s, const result *outline, const result *moved)
{
    const quantity *here = outline->fields[OUT_SAMPLES_AMPLITUDE],
                   *there = moved->fields[OUT_SAMPLES_AMPLITUDE];
    s->largest = larger(s->largest, exp2(outline_log2_swing(s->eq, outline)));
    for (size_t i = 0; here->shape[0] == 1 && i < here->count; i++)
        s->error = larger(norm1(invariant_at(here, i) - invariant_at(there, i)), s->error);
}

static bool sample_group(sampler *s, const group *g)
{
    const size_t m = s->samples.count, unknowns = (size_t)unknown_count(s->whole),
                 width = s->all_samples.count;
    const arena_mark mark = arena_here(&s->work->memory);
    quantity *rows = sample_functions(s, &g->basis);
    quantity *moved = rows ? sample_functions(s, &g->moved) : NULL;
    const bool outlined = wants_outline(s->whole->problem),
               alone = outlined && outline_stands_alone(s->whole);
    result outline = {0}, moved_outline = {0};
    if (!moved || (outlined && !outline_functions(s, &g->basis, rows, &outline)) ||
        (alone && !outline_functions(s, &g->moved, moved, &moved_outline)))
        return false;
    for (int j = 0; j < g->basis.count && (g->basis.unbounded || g->basis.unphased); j++) {
        const size_t sample = largest_sample(rows, (size_t)j);
        scale_by_sample(&g->basis, (size_t)j, sample, rows, outlined ? &outline : NULL);
        if (j < g->moved.count)
            scale_by_sample(&g->basis, (size_t)j, sample, moved, alone ? &moved_outline : NULL);
    }
    if (alone)
        judge_outline(s, &outline, &moved_outline);
    for (size_t i = 0; i < unknowns * m; i++) {
        const cplx here = invariant_at(rows, i);
        if (!isnan(creal(here))) { /* else it has no limit at an open end */
            s->largest = larger(s->largest, norm1(here));
            s->error = larger(s->error, norm1(here - invariant_at(moved, i)));
        }
        const size_t column = i / m * width + sample_index(&s->all_samples, s->first_sample + i % m);
        for (int j = 0; j < g->count; j++) {
            size_t place;
            if (!group_shows(s->spectrum, g, j, &place))
                continue;
            const size_t from = (size_t)(j % g->basis.count) * unknowns * m + i,
                         to = place * unknowns * width + column;
            quantity_set(s->field, to, quantity_get(rows, from));
            if (outlined)
                outline_copy(&outline, from, s->out, to);
        }
        if (!workspace_spend(s->work, 0.1 * g->count))
            return false;
    }
    arena_release(&s->work->memory, mark);
    return true;
}

static bool fill_group(sampler *s, group *g)
{
    if (!group_solve(s->work, s->eq, s->spectrum, g))
        return false;
    if (g->basis.unbounded && problem_wants(s->eq->problem, OUT_ELEMENTS))
        return fault_set(
            &s->work->fault, FAULT_INVALID, EIGEN_FIELD("elements"),
            "An eigenfunction has no finite norm, so it has no matrix elements. For polynomials, "
            "give the `weight` under which they are orthogonal, and put it into each element too.");
    s->unbounded |= g->basis.unbounded;
    s->failed |= g->failed;
    s->phase = larger(s->phase, g->phase);
    s->norm_error = larger(s->norm_error, g->basis.norm_error);
    return s->samples.count == 0 || sample_group(s, g);
}

/* A measured relative error, with those that moving the eigenvalue does not show. */
static double whole_error(const sampler *s, double measured)
{
    return s->failed + measured + (LEAST_ROUNDINGS + s->phase) * DBL_EPSILON + s->norm_error;
}

static bool fill_one_by_one(sampler *s, group *groups, size_t count)
{
    const arena_mark mark = arena_here(&s->work->memory);
    for (size_t k = 0; k < count; k++) {
        if (!choose_part(s, &groups[k], 1) || (s->samples.count > 0 && !fill_group(s, &groups[k])))
            return false;
        arena_release(&s->work->memory, mark);
        s->work->progress = 0.5 + 0.5 * (double)(k + 1) / (double)count;
    }
    return true;
}

static bool fill_with_elements(sampler *s, group *groups, size_t count, result *out)
{
    const size_t shown = s->spectrum->shown;
    quantity *matrices = quantity_new(s->work, 3, s->whole->problem->eigen.element_count, shown, shown);
    out->fields[OUT_ELEMENTS] = matrices;
    if (!matrices || count == 0)
        return matrices != NULL;
    if (!choose_part(s, groups, count))
        return false;
    for (size_t k = 0; k < count; k++) {
        if (!fill_group(s, &groups[k]))
            return false;
        s->work->progress = 0.5 + 0.1 * (double)(k + 1) / (double)count;
    }
    double error;
    if (!elements_fill(s->work, s->spectrum, groups, count, matrices, &error))
        return false;
    result_book_error(out, OUT_ELEMENTS, whole_error(s, error));
    return true;
}

bool eigenfunctions_fill(workspace *work, const equation *eq, const equation *core, const spectrum *s,
                         const sample_set *samples, result *out)
{
    sampler filler = {.work = work, .whole = eq, .core = core, .spectrum = s, .out = out};
    if (problem_wants(eq->problem, OUT_SAMPLES_EIGENFUNCTIONS)) {
        filler.all_samples = *samples;
        filler.field = samples_new_quantity(work, eq, &s->shown, samples->count);
        if (!filler.field || (wants_outline(eq->problem) && !outline_start(work, filler.field, out)))
            return false;
    }
    size_t count;
    group *groups = groups_find(work, s, &count);
    if (!groups ||
        !(problem_wants(eq->problem, OUT_ELEMENTS) ? fill_with_elements(&filler, groups, count, out)
                                                   : fill_one_by_one(&filler, groups, count)))
        return false;
    out->fields[OUT_SAMPLES_EIGENFUNCTIONS] = filler.field;
    if (filler.unbounded)
        result_warn(
            out, "not_normalizable",
            "The norm of an eigenfunction diverges, as that of a resonance or a polynomial does. Its "
            "largest sample has modulus 1 instead. Polynomials can be normalised by an `eigen.weight`.");
    if (filler.largest > 0)
        result_book_error(out, OUT_SAMPLES_EIGENFUNCTIONS,
                          whole_error(&filler, filler.error / filler.largest));
    else if (filler.zeros) /* no sample has a digit */
        result_book_error(out, OUT_SAMPLES_EIGENFUNCTIONS, 1);
    return true;
}
