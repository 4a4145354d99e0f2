/* Tables: reading their rows, and finding the gap that holds an argument. */
#include "solver/formula/functions/dataset.h"
#include "solver/formula/functions/interpolation.h"

bool dataset_read_real(workspace *work, value_reader reader, const value *v, const char *what, double *out,
                       double *noise)
{
    estimate z;
    if (!reader.read(work, reader.context, v, &z) || !workspace_spend(work, 0.02))
        return false;
    *out = creal(z.value);
    if (noise)
        *noise = z.error;
    return cimag(z.value) == 0 || fault_set(&work->fault, FAULT_INVALID, &v->where, "%s must be real.", what);
}

bool dataset_refuse(workspace *work, const dataset *layout, cplx x)
{
    const function *f = layout->source;
    if (cimag(x) != 0)
        return fault_set(&work->fault, FAULT_INVALID, &f->where,
                         "`%.60s` is read at %.15g%+.15gi, but tables and layers take a real argument.",
                         f->name, creal(x), cimag(x));
    return fault_set(
        &work->fault, FAULT_INVALID, &f->where,
        "The table `%.60s` covers %.15g to %.15g, but is read outside that, at %.15g. Add rows, or "
        "keep its argument inside.",
        f->name, layout->start, layout->end, creal(x));
}

const dataset *table_layout(workspace *work, const dataset_plan *plan, value_reader reader)
{
    const value_list rows = plan->source->x;
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *knots = workspace_take(work, rows.count, sizeof *knots);
    double *noise = workspace_take(work, rows.count, sizeof *noise);
    double first, last, previous = 0;
    if (!set || !knots || !noise ||
        !dataset_read_real(work, reader, &rows.items[0], "A table's x", &first, NULL) ||
        !dataset_read_real(work, reader, &rows.items[1], "A table's x", &last, NULL))
        return NULL;
    const bool descending = last < first;
    for (size_t i = 0; i < rows.count; i++, previous = last) {
        const size_t row = descending ? rows.count - 1 - i : i;
        if (!dataset_read_real(work, reader, &rows.items[i], "A table's x", &last, &noise[row]))
            return NULL;
        if (i > 0 && !(descending ? last < previous : last > previous)) {
            fault_set(&work->fault, FAULT_INVALID, &rows.items[i].where,
                      last == previous
                          ? "x = %.15g is repeated. Give each x once; for a jump use layers or piecewise."
                          : "x = %.15g is out of order. Sort the rows, ascending or descending.",
                      last);
            return NULL;
        }
        knots[row] = last;
    }
    *set = (dataset){.source = plan->source,
                     .entries = knots,
                     .noise = noise,
                     .width = 1,
                     .cell_count = rows.count - 1,
                     .start = smaller(first, last),
                     .end = larger(first, last),
                     .descending = descending};
    return set;
}

cell table_find(const dataset *layout, double x)
{
    if (!(x >= layout->start))
        return (cell){NAN, -INFINITY, layout->start};
    if (x > layout->end)
        return (cell){NAN, layout->end, INFINITY};
    size_t low = 0, high = layout->cell_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(creal(layout->entries[middle]) <= x ? &low : &high) = middle;
    }
    return (cell){(double)low, creal(layout->entries[low]), creal(layout->entries[high])};
}

/* The rows' own rounding is noise of the values, but is not passed on to the slopes: a table's doubles are
 * its data, and the curve through exactly those is what was asked for. */
const dataset *table_content(workspace *work, const dataset *layout, value_reader reader)
{
    const function *f = layout->source;
    const size_t n = layout->cell_count;
    const int width = f->interpolation == INTERPOLATE_LINEAR ? 2 : 4;
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *entries = workspace_take(work, (n + 1) * width, sizeof *entries);
    double *noise = workspace_take(work, (n + 1) * width, sizeof *noise);
    if (!set || !entries || !noise)
        return NULL;
    *set = (dataset){.source = f, .entries = entries, .noise = noise, .width = width, .cell_count = n};
    for (size_t i = 0; i <= n; i++) {
        estimate z;
        if (!reader.read(work, reader.context, &f->values.items[layout->descending ? n - i : i], &z) ||
            !workspace_spend(work, 0.05))
            return NULL;
        entries[width * i] = z.value;
        noise[width * i] = z.error;
    }
    if (!interpolate(work, layout, set))
        return NULL;
    for (size_t i = 0; i <= n; i++)
        noise[width * i] = larger(noise[width * i], literal_noise(entries[width * i]));
    return set;
}
