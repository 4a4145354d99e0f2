/* A sweep in a summary: its quantities plotted over the swept parameters, and a table of some of its points.
 */
#include "server/cli/summary/map.h"
#include "server/cli/summary/report.h"
#include "server/cli/summary/table.h"

enum { MOST_ROWS = 11, MOST_COLUMNS = 12 };

typedef struct {
    report *report;
    const json_t *axes;
    size_t points;
    bool places_differ; /* between the points, as on an infinite domain */
    buffer curves, row; /* of the point that was listed last */
    item headings[MOST_COLUMNS];
    size_t columns, widest_row;
} sweep;

/* Of the many fields of a scattering result, a sweep shows the shares of power unless --outputs chose. */
static bool is_shown(const sweep *w, const item *entry)
{
    return w->report->set->typed.outputs ||
           (strcmp(entry->field, "reflection") != 0 && strcmp(entry->field, "transmission") != 0 &&
            strcmp(entry->field, "log10_transmittance") != 0);
}

static void add_samples(sweep *w, const item *curve, numbers places)
{
    for (size_t i = 0; i < json_array_size(places.re); i++) {
        const cell label = w->places_differ ? cell_format("%s[%zu]", curve->label.text, i)
                                            : cell_format("%s(%s)", curve->label.text,
                                                          numbers_exact(numbers_at(places, i)).text);
        const item entry = {label, curve->field, numbers_at(curve->values, i), curve->error_log10};
        put_bytes(&w->row, (const char *)&entry, sizeof entry);
    }
}

/* Each sample of a curve counts as a quantity of its own. */
static void list_row(sweep *w, size_t point)
{
    const naming *names = &w->report->names;
    const json_t *outcome = outcome_at(w->report->reply, point);
    const numbers places = places_of(outcome);
    list_entries(&w->row, names, outcome);
    list_curves(&w->curves, names, outcome);
    if (w->places_differ)
        add_samples(w, &(item){cell_format("%s", names->variable), "x", places, -INFINITY}, places);
    for (size_t i = 0; i < item_count(&w->curves); i++)
        add_samples(w, item_at(&w->curves, i), places);
}

/* An entry without values if the row lacks it. */
static item find_in_row(const sweep *w, size_t column)
{
    for (size_t i = 0; i < item_count(&w->row); i++)
        if (strcmp(item_at(&w->row, i)->label.text, w->headings[column].label.text) == 0)
            return *item_at(&w->row, i);
    return (item){0};
}

static bool places_differ(const json_t *reply)
{
    const json_t *seen = NULL;
    for (size_t i = 0; i < outcome_count(reply); i++) {
        const json_t *places = places_of(outcome_at(reply, i)).re;
        if (seen && places && !json_equal(seen, places))
            return true;
        seen = places ? places : seen;
    }
    return false;
}

/* The columns are those of the point that has most, such as the one with most eigenvalues in a range. */
static void choose_columns(sweep *w)
{
    for (size_t point = 0; point < w->points; point++) {
        list_row(w, point);
        size_t shown = 0;
        for (size_t i = 0; i < item_count(&w->row); i++)
            shown += is_shown(w, item_at(&w->row, i));
        if (shown <= w->widest_row)
            continue;
        w->widest_row = shown;
        w->columns = 0;
        for (size_t i = 0; i < item_count(&w->row) && w->columns < MOST_COLUMNS; i++)
            if (is_shown(w, item_at(&w->row, i)))
                w->headings[w->columns++] = *item_at(&w->row, i);
    }
}

/* The real and the imaginary part of a column, over all points. */
typedef struct {
    panel parts[2];
    double error; /* the largest, absolute */
} trace;

static void trace_columns(sweep *w, trace *traces)
{
    const numbers axis = axis_values(w->axes, 0);
    for (size_t point = 0; point < w->points; point++) {
        const double x = axis.im ? (double)point : creal(numbers_value(numbers_at(axis, point), 0));
        list_row(w, point);
        for (size_t column = 0; column < w->columns; column++) {
            const item entry = find_in_row(w, column);
            const cplx y = numbers_value(entry.values, 0);
            panel_add(&traces[column].parts[0], (mark){x, creal(y), creal(y)});
            panel_add(&traces[column].parts[1], (mark){x, cimag(y), cimag(y)});
            if (is_finite(y))
                traces[column].error = fmax(traces[column].error, pow(10, entry.error_log10));
        }
    }
}

/* By more than its error could explain. The true error is within ten times the estimate, either way. */
static bool varies(const trace *t, bool imaginary)
{
    const span extent = panel_extent(&t->parts[imaginary]);
    return extent.most - extent.least > 2 * 10 * t->error;
}

/* Eigenvalues share a panel, in which they are levels that cross or avoid each other. Without an
 * index they are dots, since the second of a range becomes the first when a level leaves it. */
static void gather(const sweep *w, const trace *traces, plot *p)
{
    panel *levels[2] = {NULL, NULL};
    for (size_t column = 0; column < w->columns; column++) {
        const item *heading = &w->headings[column];
        const bool is_level = json_array_size(w->axes) == 1 && strcmp(heading->field, "eigenvalues") == 0;
        const bool is_complex = varies(&traces[column], true);
        for (int imaginary = 0; imaginary <= is_complex; imaginary++) {
            if (strcmp(heading->field, "x") == 0 || (!is_level && !varies(&traces[column], imaginary)))
                continue;
            const cell title = part_title(is_level ? w->report->names.eigenvalue : heading->label.text,
                                          is_complex, imaginary);
            panel *to = is_level && levels[imaginary] ? levels[imaginary] : plot_add_panel(p, title);
            levels[imaginary] = is_level ? to : levels[imaginary];
            if (to)
                panel_append(to, &traces[column].parts[imaginary], !is_level || w->report->names.is_indexed);
        }
    }
}

/* A map has room for one quantity. Of a periodic equation that is its chart of stability. */
static const panel *panel_to_map(const plot *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (strcmp(p->panels[i].title.text, "stable") == 0)
            return &p->panels[i];
    return &p->panels[0];
}

static void print_picture(sweep *w)
{
    screen *s = w->report->screen;
    trace traces[MOST_COLUMNS] = {0};
    plot p = {0};
    trace_columns(w, traces);
    gather(w, traces, &p);
    if (json_array_size(w->axes) == 1)
        plot_print(s, &p, axis_values(w->axes, 0).im ? "point" : axis_name(w->axes, 0));
    else if (p.count > 0)
        map_print(s, w->axes, panel_to_map(&p));
    plot_free(&p);
    for (size_t column = 0; column < w->columns; column++) {
        buffer_free(&traces[column].parts[0].marks);
        buffer_free(&traces[column].parts[1].marks);
    }
}

static void add_row(sweep *w, table *t, size_t point)
{
    const json_t *swept = json_object_get(outcome_at(w->report->reply, point), "parameters");
    for (size_t i = 0; i < t->keys; i++) {
        const char *name = axis_name(w->axes, i);
        table_add(t, numbers_exact(numbers_of(json_object_get(swept, name))));
    }
    list_row(w, point);
    for (size_t column = 0; column < w->columns; column++) {
        const item entry = find_in_row(w, column);
        table_add(t, numbers_text(entry.values, entry.error_log10));
    }
}

/* Evenly spread along each axis, so with two axes along the diagonal. */
static size_t picked_point(const sweep *w, size_t row)
{
    size_t point = 0;
    for (size_t i = 0; i < json_array_size(w->axes); i++) {
        const size_t count = json_array_size(axis_values(w->axes, i).re);
        point = point * count + row * (count - 1) / (MOST_ROWS - 1);
    }
    return point;
}

static void print_table(sweep *w)
{
    report *r = w->report;
    table t = {.keys = json_array_size(w->axes), .columns = json_array_size(w->axes) + w->columns};
    for (size_t i = 0; i < t.keys; i++)
        table_add(&t, cell_format("%s", axis_name(w->axes, i)));
    for (size_t column = 0; column < w->columns; column++)
        table_add(&t, w->headings[column].label);
    /* A sweep that is only a little longer is shown whole, since picked rows would be unevenly spaced. */
    const size_t rows = w->points < 2 * MOST_ROWS ? w->points : MOST_ROWS;
    for (size_t row = 0; row < rows; row++)
        add_row(w, &t, rows < w->points ? picked_point(w, row) : row);
    r->has_rough = table_print(r->screen, &t);
    if (rows < w->points)
        screen_say(r->screen, "These are %zu of %zu points. --csv gives all.", rows, w->points);
    if (w->places_differ)
        screen_say(r->screen, "The samples lie at other places for each point. --at fixes them.");
    if (w->columns < w->widest_row)
        screen_say(r->screen, "These are %zu of %zu columns. --csv gives all.", w->columns, w->widest_row);
}

void print_sweep(report *r, bool with_plot)
{
    sweep w = {.report = r,
               .axes = json_object_get(r->reply, "sweep"),
               .points = outcome_count(r->reply),
               .places_differ = places_differ(r->reply)};
    choose_columns(&w);
    if (with_plot)
        print_picture(&w);
    print_table(&w);
    r->screen->failed = r->screen->failed || w.row.failed || w.curves.failed;
    buffer_free(&w.row);
    buffer_free(&w.curves);
}
