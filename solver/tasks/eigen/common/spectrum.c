#include "solver/tasks/eigen/common/spectrum.h"

#include "solver/base/list.h"
#include "solver/base/roots.h"

#include <stdlib.h>

/* Two distances from the centre tie if they agree to TIE of their size, which is well above rounding, and to
 * TIE_APART of the distance between the two eigenvalues. */
static const double TIE = 1e-9, TIE_APART = 1e-3;

/* Safety factors on error estimates: for lying on an end of a range, and for coinciding. */
static const double END_MARGIN = 2, COINCIDENCE_MARGIN = 8;

bool spectrum_expect(workspace *work, const problem *p, const spectrum *s, double more)
{
    const size_t unknowns = p->matrix.items ? p->matrix_order : p->equations.items ? p->equations.count : 1;
    const size_t functions = problem_wants(p, OUT_SAMPLES_EIGENFUNCTIONS) ? unknowns * p->sample_count : 0;
    const double total = (double)s->count + more;
    const size_t matrices = problem_wants(p, OUT_ELEMENTS) ? p->eigen.element_count : 0;
    if (2 * total * ((double)(1 + functions) + (double)matrices * total) <= (double)p->limits.result_numbers)
        return true;
    return fault_set(&work->fault, FAULT_LIMIT, EIGEN_FIELD(p->eigen.range.items ? "range" : "count"),
                     "That is at least %.3g eigenvalues, and a result holds at most %zu numbers. Ask for "
                     "fewer eigenvalues or fewer %s.",
                     total, p->limits.result_numbers, matrices ? "elements" : "samples");
}

bool refuse_accumulation(workspace *work, const problem *p, double edge)
{
    const bool range = p->eigen.range.items;
    return fault_set(&work->fault, range ? FAULT_LIMIT : FAULT_INVALID, EIGEN_FIELD(range ? "range" : "near"),
                     "The eigenvalues accumulate at %.6g, where the continuum begins, so %s.", edge + 0.0,
                     range ? "this range holds countless of them. End it short of there"
                           : "none is nearest to this. Give a value among them");
}

bool spectrum_add(workspace *work, spectrum *s, eigenvalue item)
{
    s->items = list_extend(work, s->items, s->count, &s->room, sizeof item);
    if (!s->items)
        return false;
    s->items[s->count++] = item;
    return true;
}

static int by_real_part(const void *a, const void *b)
{
    const double x = creal(((const eigenvalue *)a)->value), y = creal(((const eigenvalue *)b)->value);
    return (x > y) - (x < y);
}

void spectrum_show_between(spectrum *s, double low, double high)
{
    if (s->count)
        qsort(s->items, s->count, sizeof *s->items, by_real_part);
    size_t first = 0, end = s->count;
    while (first < end && creal(s->items[first].value) + END_MARGIN * s->items[first].error < low)
        first++;
    while (first < end && creal(s->items[end - 1].value) - END_MARGIN * s->items[end - 1].error > high)
        end--;
    s->first = first;
    s->shown = end - first;
}

static int by_distance(const void *a, const void *b, void *centre)
{
    const cplx from = *(const cplx *)centre;
    const double x = cabs(((const eigenvalue *)a)->value - from);
    const double y = cabs(((const eigenvalue *)b)->value - from);
    return (x > y) - (x < y);
}

/* Two that lie side by side have nearly the same distance too, but are no tie: the nearer stays first. */
static bool wins_tie(const eigenvalue *a, const eigenvalue *b, cplx centre)
{
    const double x = cabs(a->value - centre), y = cabs(b->value - centre);
    const double margin = smaller(TIE * larger(x, y), cabs(a->value - b->value) * TIE_APART);
    return fabs(x - y) <= margin && root_precedes(a->value, b->value);
}

bool spectrum_show_nearest(workspace *work, spectrum *s, cplx centre, size_t count)
{
    if (s->count)
        qsort_r(s->items, s->count, sizeof *s->items, by_distance, &centre);
    for (size_t i = 1; i < s->count; i++) {
        const eigenvalue item = s->items[i];
        size_t place = i;
        for (; place > 0 && wins_tie(&item, &s->items[place - 1], centre); place--)
            s->items[place] = s->items[place - 1];
        s->items[place] = item;
        if (!workspace_spend(work, 0.05 * (double)(1 + i - place)))
            return false;
    }
    s->first = 0;
    s->shown = count < s->count ? count : s->count;
    s->fewer = s->shown < count;
    return true;
}

bool eigenvalues_coincide(const eigenvalue *a, const eigenvalue *b)
{
    return cabs(a->value - b->value) <= COINCIDENCE_MARGIN * (a->error + b->error);
}
