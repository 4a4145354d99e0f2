#include "solver/chain/draft.h"

/* The tolerance is shared among this many panels, which few chains exceed by much. */
static const double PANELS_A_TOLERANCE = 32;

/* Beyond this, a series that passes for resolved no longer tells reliably what was cut from it. */
static const double LOOSEST_TOLERANCE = 1e-5;

/* The series of a slow panel loses about exp(2 reach) roundings: 20, 90, 400 or 3000. Each reach is taken for
 * the goals that leave room for so much. */
static double slow_reach(double goal)
{
    return goal < 1e-15 ? 1.5 : goal < 1e-14 ? 2.25 : goal < 1e-12 ? 3 : 4;
}

/* All in one piece of memory, since a small job feels every call. */
static bool start_entries(workspace *work, draft *d, int count, size_t scratch)
{
    enum { LISTS = 11 };
    entry_table *t = &d->entries;
    const size_t each = sizeof *t->nodal_noise + sizeof(cplx) + LISTS * sizeof(double) + 2 * sizeof(bool);
    t->count = count;
    t->b = workspace_take(work, count + scratch + count * each / sizeof(nodal) + 1, sizeof(nodal));
    if (!t->b)
        return false;
    d->scratch = t->b + count;
    t->nodal_noise = (double(*)[NODES])(d->scratch + scratch);
    t->values = (cplx *)(t->nodal_noise + count);
    double *next = (double *)(t->values + count);
    double **lists[LISTS] = {&t->size,  &t->error,      &t->tail,      &t->unit, &t->truncation,  &t->hidden,
                             &t->noise, &t->unresolved, &t->own_bound, &t->seen, &d->bounds.noise};
    for (int k = 0; k < LISTS; k++, next += count)
        *lists[k] = next;
    t->flat = (bool *)next;
    t->noisy = t->flat + count;
    return true;
}

/* Every second derivative from the highest down, so that none passes on to another that is passed over. */
static uint64_t find_passed_over(const system_layout *layout, int count)
{
    uint64_t states = 0;
    for (const system_unknown *u = layout->unknowns; u < layout->unknowns + layout->unknown_count; u++)
        for (int derivative = u->order - 1; derivative > 0; derivative -= 2)
            states |= (uint64_t)1 << (u->first + derivative);
    for (const entry_place *at = layout->places; at < layout->places + count; at++)
        if (at->column < MAX_STATES && at->row + 1 != at->column)
            states &= ~((uint64_t)1 << at->column);
    return states;
}

/* Sorts the entries that are in use by rows. */
static bool start_system(workspace *work, draft *d, int count)
{
    const system_layout *layout = d->equation->system;
    nodal_matrix *m = &d->system;
    *m = (nodal_matrix){.forced = count > layout->matrix_entries};
    m->size = d->equation->order + m->forced;
    const size_t entries = (size_t)m->size * m->size;
    m->row_start = workspace_take_zeros(work, m->size + 2, sizeof *m->row_start);
    m->links = workspace_take(work, count, sizeof *m->links);
    m->sizes = workspace_take_zeros(work, 3 * entries, sizeof *m->sizes);
    if (!m->row_start || !m->links || !m->sizes)
        return false;
    m->errors = m->sizes + entries;
    m->gains = m->errors + entries;
    for (int k = 0; k < count; k++)
        m->row_start[layout->places[k].row + 2]++;
    for (int row = 2; row <= m->size; row++)
        m->row_start[row] += m->row_start[row - 1];
    for (int k = 0; k < count; k++) {
        m->links[m->row_start[layout->places[k].row + 1]++] =
            (matrix_link){&d->entries.b[k], layout->places[k].column};
        d->entries.seen[k] = 0;
    }
    d->entries.count = count;
    m->passed_over = find_passed_over(layout, count);
    return true;
}

bool draft_start(workspace *work, const equation *eq, const chain_options *options, int rows, draft *d)
{
    const int n = eq->order;
    d->work = work;
    d->tables = work->tables;
    d->equation = eq;
    d->goal = larger(smaller(options->tolerance, LOOSEST_TOLERANCE) / PANELS_A_TOLERANCE, DBL_EPSILON);
    d->reach = slow_reach(d->goal);
    d->rows = rows;
    d->forcing_seen = d->radius_seen = d->level = d->level_slope = 0;
    d->has_roots = d->noisy = false;
    d->sampled.order = n;
    if (!start_entries(work, d, eq->entry_count, eq->system ? 0 : draft_scratch_size(n)))
        return false;
    if (eq->system)
        return start_system(work, d, options->homogeneous ? first_forcing(eq) : eq->entry_count);
    d->sampled.present = options->homogeneous ? eq->present & ~(1U << n) : eq->present;
    d->sampled.b = d->entries.b;
    return true;
}
