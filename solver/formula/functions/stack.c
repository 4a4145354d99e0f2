/* Layers. Repeats are never written out: a place is found by descending through the groups. */
#include "solver/formula/functions/dataset.h"

typedef struct {
    workspace *work;
    value_reader reader;
    int next_cell;
    int first, last; /* the outermost cells with a thickness; 0 while there is none */
} measurement;

static bool measure_group(measurement *s, const layer *layers, size_t count, bool occurs, stack_part *group);

static bool measure_part(measurement *s, const layer *l, bool occurs, stack_part *part)
{
    if (l->layers) {
        *part = (stack_part){.repeat = l->repeat};
        return measure_group(s, l->layers, l->layer_count, occurs && l->repeat > 0, part);
    }
    *part = (stack_part){.repeat = 1, .layers_per_repeat = 1, .cell = s->next_cell++};
    if (!dataset_read_real(s->work, s->reader, &l->thickness, "A thickness", &part->period,
                           &part->period_noise))
        return false;
    if (part->period < 0)
        return fault_set(&s->work->fault, FAULT_INVALID, &l->thickness.where,
                         "The thickness is %.15g, but cannot be negative.", part->period);
    if (part->period > 0 && occurs) {
        s->first = s->first ? s->first : part->cell;
        s->last = part->cell;
    }
    return true;
}

/* The sum is compensated, so that a boundary is within a rounding however many layers lie before it. */
static bool measure_group(measurement *s, const layer *layers, size_t count, bool occurs, stack_part *group)
{
    stack_part *parts = workspace_take(s->work, count, sizeof *parts);
    if (!parts)
        return false;
    group->parts = parts;
    double sum = 0, lost = 0;
    for (size_t i = 0; i < count; i++) {
        stack_part *part = &parts[group->part_count];
        if (!measure_part(s, &layers[i], occurs, part))
            return false;
        part->offset = sum + lost;
        part->first_layer = group->layers_per_repeat;
        group->layers_per_repeat += part->repeat * part->layers_per_repeat;
        const double extent = part->period * part->repeat, next = sum + extent;
        lost += sum >= extent ? (sum - next) + extent : (extent - next) + sum;
        sum = next;
        group->part_count += extent > 0;
    }
    group->period = sum + lost;
    return true;
}

/* The cell whose value a cell takes: `before` and `after` default to the layers at the ends. */
static size_t source_cell(const dataset_plan *plan, const dataset *layout, size_t index)
{
    if (plan->cells[index]->given || (index > 0 && index + 1 < plan->cell_count))
        return index;
    return index == 0 ? layout->first : layout->last;
}

const dataset *stack_layout(workspace *work, const dataset_plan *plan, value_reader reader)
{
    const function *f = plan->source;
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *entries = workspace_take(work, plan->cell_count * STACK_COLUMNS, sizeof *entries);
    if (!set || !entries)
        return NULL;
    *set = (dataset){.source = f,
                     .entries = entries,
                     .width = STACK_COLUMNS,
                     .cell_count = plan->cell_count,
                     .whole.repeat = 1};
    measurement s = {.work = work, .reader = reader, .next_cell = 1};
    if ((f->start.given &&
         !dataset_read_real(work, reader, &f->start, "The start of the layers", &set->start, NULL)) ||
        !measure_group(&s, f->layers, f->layer_count, true, &set->whole))
        return NULL;
    set->end = set->start + set->whole.period;
    if (!isfinite(set->end)) {
        fault_set(&work->fault, FAULT_INVALID, &f->where,
                  "The layers are too thick for a double. Change the units.");
        return NULL;
    }
    set->first = s.first ? s.first : 1;
    set->last = s.last ? s.last : (int)plan->cell_count - 2;
    for (size_t i = 0; i < plan->cell_count; i++, entries += STACK_COLUMNS) {
        const size_t source = source_cell(plan, set, i);
        entries[COLUMN_SHAPE] = plan->shapes[source];
        entries[COLUMN_HELD] = source != i;
        entries[COLUMN_HELD_AT] = i == 0 ? set->start : set->end;
    }
    return set;
}

const dataset *stack_content(workspace *work, const dataset_plan *plan, const dataset *layout,
                             value_reader reader)
{
    dataset *set = workspace_take(work, 1, sizeof *set);
    cplx *entries = workspace_take(work, plan->cell_count, sizeof *entries);
    double *noise = workspace_take(work, plan->cell_count, sizeof *noise);
    if (!set || !entries || !noise || !workspace_spend(work, 0.005 * plan->cell_count))
        return NULL;
    for (size_t i = 0; i < plan->cell_count; i++) {
        const size_t source = source_cell(plan, layout, i);
        const value *v = plan->cells[source];
        estimate z = {v->number, v->text ? 0 : literal_noise(v->number)};
        if (v->text && !plan->shapes[source] && !reader.read(work, reader.context, v, &z))
            return NULL;
        entries[i] = z.value;
        noise[i] = z.error;
    }
    *set = (dataset){.source = plan->source,
                     .entries = entries,
                     .noise = noise,
                     .width = 1,
                     .cell_count = plan->cell_count};
    return set;
}

/* The last part that starts at or before x, in the repeat of a group that starts at `base`. */
static const stack_part *part_at(const stack_part *group, double base, double x)
{
    size_t low = 0, high = group->part_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(base + group->parts[middle].offset <= x ? &low : &high) = middle;
    }
    return &group->parts[low];
}

void stack_find(const dataset *layout, double x, stack_place *out)
{
    out->depth = 0;
    out->layer = SIZE_MAX;
    out->thickness = INFINITY;
    out->thickness_noise = 0;
    if (!(x >= layout->start && x < layout->end)) {
        out->cell = x < layout->start ? (cell){0, -INFINITY, layout->start}
                                      : (cell){layout->cell_count - 1.0, layout->end, INFINITY};
        return;
    }
    double low = layout->start, high = layout->end;
    const stack_part *s = &layout->whole;
    for (out->layer = 0; s->parts; out->layer += s->first_layer) {
        if (s->repeat > 1) {
            const size_t k = (size_t)larger(0, smaller(floor((x - low) / s->period), s->repeat - 1.0));
            high = k + 1 < s->repeat ? low + (k + 1.0) * s->period : high;
            out->levels[out->depth] = (stack_level){s, low, low + k * s->period, high, k, s->repeat - 1 - k};
            low = out->levels[out->depth++].low;
            out->layer += k * s->layers_per_repeat;
        }
        const stack_part *part = part_at(s, low, x);
        high = part + 1 < s->parts + s->part_count ? low + part[1].offset : high;
        low += part->offset;
        s = part;
    }
    out->cell = (cell){s->cell, low, high};
    out->thickness = s->period;
    out->thickness_noise = s->period_noise;
}
