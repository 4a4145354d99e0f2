/* The plot of a job's solutions along the domain.
 *
 * Evenly spaced samples of a fast wave trace a slow wave that does not exist. So the job is solved again at
 * irregular places, many for each column of dots, and a column covers all the values that fall into it. Where
 * the waves outrun the columns that gives a band, whose edges are then taken from `samples.amplitude`. */
#include "server/cli/run.h"
#include "server/cli/summary/plot.h"
#include "server/cli/summary/refusal.h"
#include "server/cli/summary/report.h"

#include <stdlib.h>

enum { SAMPLES_PER_DOT = 16 };

/* A real or imaginary part below this share of the modulus gets no panel, which would magnify its errors. */
static const double INVISIBLE = 1e-6;

/* What the service says of the waves in one curve. It has no entries where it cannot tell. */
typedef struct {
    numbers amplitude, midline, frequency;
} outline;

typedef struct {
    numbers places, values;
    outline waves;
    double shift; /* the values are drawn divided by 10^shift */
} curve;

/* Only the eigenvalues whose functions have room in the plot. */
static json_t *fewer_eigenvalues(const report *r)
{
    json_t *eigen = json_deep_copy(json_object_get(r->document, "eigen"));
    const numbers found = numbers_of(json_object_get(r->reply, "eigenvalues"));
    if (json_array_size(found.re) <= MOST_PANELS)
        return eigen;
    const cplx between = numbers_value(numbers_at(found, MOST_PANELS - 1), 0) / 2 +
                         numbers_value(numbers_at(found, MOST_PANELS), 0) / 2;
    json_t *range = json_object_get(eigen, "range");
    if (range)
        json_array_set_new(range, 1, json_real(creal(between)));
    else
        json_object_set_new(eigen, "count", json_integer(MOST_PANELS));
    return eigen;
}

/* A sweep of just one of its points, since each may have a domain of its own. NULL without a sweep. */
static json_t *single_point(const json_t *outcome)
{
    json_t *axes = json_object_get(outcome, "parameters") ? json_array() : NULL;
    const char *name;
    json_t *swept;
    json_object_foreach(json_object_get(outcome, "parameters"), name, swept)
        json_array_append_new(axes, json_pack("{sss[O]}", "parameter", name, "values", swept));
    return axes;
}

/* Solves the job of that outcome again. Takes over the references to `samples` and `outputs`. */
static json_t *run_sampled(const report *r, const json_t *outcome, json_t *samples, json_t *outputs)
{
    return run_changed(r->set, r->document,
                       json_pack("{sososo*so*}", "samples", samples, "outputs", outputs, "eigen",
                                 fewer_eigenvalues(r), "sweep", single_point(outcome)));
}

/* One place at random in each of `count` equal parts of the domain, or of the part of an infinite one where
 * the solutions live. On a complex path, just the count. */
static json_t *choose_samples(const report *r, const json_t *outcome, size_t count)
{
    json_t *ends = run_sampled(r, outcome, json_integer(2), json_pack("[s]", "samples.x"));
    const numbers places = places_of(outcome_at(ends, 0));
    const double start = creal(numbers_value(numbers_at(places, 0), 0));
    const double end = places.im ? start : creal(numbers_value(numbers_at(places, 1), 0));
    const double least = fmin(start, end), most = fmax(start, end);
    json_decref(ends);
    if (!(least < most))
        return json_integer((json_int_t)count);
    unsigned short seed[3] = {1, 2, 3}; /* fixed, so that a job always gives the same plot */
    json_t *samples = json_array();
    for (size_t i = 0; i < count; i++) {
        const double inside = least + (most - least) * ((double)i + erand48(seed)) / (double)count;
        json_array_append_new(samples, json_real(i == 0 ? least : i + 1 == count ? most : inside));
    }
    return samples;
}

static double part(cplx z, bool imaginary)
{
    return imaginary ? cimag(z) : creal(z);
}

static mark sample_mark(const curve *c, size_t index, bool imaginary)
{
    const double y = part(numbers_value(numbers_at(c->values, index), c->shift), imaginary);
    const double along_path = (double)index / (double)(json_array_size(c->values.re) - 1);
    return (mark){c->places.im ? along_path : creal(numbers_value(numbers_at(c->places, index), 0)), y, y};
}

/* The band that the waves fill around one sample, if a whole wave fits into `width`. Else not a number. */
static mark band_at(const curve *c, size_t index, bool imaginary, double width)
{
    const double frequency = creal(numbers_value(numbers_at(c->waves.frequency, index), 0));
    const cplx midline = numbers_value(numbers_at(c->waves.midline, index), c->shift);
    const double swing =
        creal(numbers_value(numbers_at(c->waves.amplitude, index), c->shift)) - cabs(midline);
    const double middle = frequency * width >= 2 * M_PI ? part(midline, imaginary) : NAN;
    return (mark){sample_mark(c, index, imaginary).x, middle - swing, middle + swing};
}

/* The samples of about one column of dots. The amplitude adds up all waves, also slow ones that the plot can
 * show. So its band is drawn only if the samples span at least half of it, which a fast ripple does not.
 * The samples of a complex path are even, so they may miss the waves, and there the band is always drawn. */
static void add_column(panel *p, const curve *c, size_t first, bool imaginary)
{
    mark marks[SAMPLES_PER_DOT];
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < SAMPLES_PER_DOT; i++) {
        marks[i] = sample_mark(c, first + i, imaginary);
        least = fmin(least, marks[i].low);
        most = fmax(most, marks[i].high);
    }
    const double width = cabs(numbers_value(numbers_at(c->places, first + SAMPLES_PER_DOT - 1), 0) -
                              numbers_value(numbers_at(c->places, first), 0));
    const double spanned = c->places.im ? INFINITY : most - least;
    for (size_t i = 0; i < SAMPLES_PER_DOT; i++) {
        const mark band = band_at(c, first + i, imaginary, width);
        panel_add(p, spanned >= (band.high - band.low) / 2 ? band : marks[i]);
    }
}

static bool is_visible(const curve *c, bool imaginary, double size_log10)
{
    const numbers one_part = {.re = imaginary ? c->values.im : c->values.re, .exp10 = c->values.exp10};
    return numbers_log10(one_part) > size_log10 + log10(INVISIBLE);
}

static void add_curve(plot *p, curve c, const char *name, const char *point)
{
    const double size_log10 = numbers_log10(c.values);
    c.shift = isfinite(size_log10) && fabs(size_log10) > DBL_MAX_10_EXP / 2.0 ? floor(size_log10) : 0;
    const cell unit = c.shift == 0 ? (cell){""} : cell_format(" / 1e%+.0f", c.shift);
    const cell title = cell_format("%s%s%s%s", name, unit.text, *point ? " for " : "", point);
    const bool is_complex = is_visible(&c, true, size_log10);
    const bool skips_real = is_complex && !is_visible(&c, false, size_log10);
    for (int imaginary = skips_real; imaginary <= is_complex; imaginary++) {
        panel *added = plot_add_panel(p, part_title(title.text, is_complex, imaginary));
        for (size_t i = 0; added && i < json_array_size(c.values.re); i += SAMPLES_PER_DOT)
            add_column(added, &c, i, imaginary);
    }
}

/* The curve of a field that belongs to the solution of that number: they have the same shape. */
static numbers curve_of(const buffer *items, const char *field, size_t number)
{
    for (size_t i = 0; i < item_count(items); i++)
        if (strcmp(item_at(items, i)->field, field) == 0 && number-- == 0)
            return item_at(items, i)->values;
    return (numbers){0};
}

static void add_outcome(report *r, plot *p, const json_t *outcome)
{
    buffer items = {0};
    list_curves(&items, &r->names, outcome);
    for (size_t i = 0, number = 0; i < item_count(&items); i++) {
        const item *solution = item_at(&items, i);
        if (!is_solution(solution->field))
            continue;
        const outline waves = {curve_of(&items, "amplitude", number), curve_of(&items, "midline", number),
                               curve_of(&items, "frequency", number)};
        add_curve(p, (curve){places_of(outcome), solution->values, waves, 0}, solution->label.text,
                  outcome_label(outcome).text);
        number++;
    }
    r->screen->failed = r->screen->failed || items.failed;
    buffer_free(&items);
}

/* True if the curves go along a complex path. */
static bool solve_and_add(report *r, plot *p, const json_t *outcome)
{
    json_t *samples = choose_samples(r, outcome, r->screen->width * DOTS_PER_CHARACTER * SAMPLES_PER_DOT);
    json_t *outputs =
        json_pack("[ssss]", "samples", "samples.amplitude", "samples.midline", "samples.frequency");
    json_t *sampled = run_sampled(r, outcome, samples, outputs);
    add_outcome(r, p, outcome_at(sampled, 0));
    const bool on_path = places_of(outcome_at(sampled, 0)).im != NULL;
    if (is_refusal(sampled)) {
        buffer line = {0};
        put(&line, "There is no plot. ");
        put_message(&line, r->document, sampled);
        screen_paragraph(r->screen, &line);
    }
    r->screen->failed = r->screen->failed || !sampled;
    json_decref(sampled);
    return on_path;
}

void print_solutions(report *r)
{
    plot p = {0};
    bool on_path = false;
    for (size_t i = 0; i < outcome_count(r->reply); i++)
        if (!json_object_get(outcome_at(r->reply, i), "error"))
            on_path |= solve_and_add(r, &p, outcome_at(r->reply, i));
    plot_print(r->screen, &p, on_path ? "share of the path" : r->names.variable);
    plot_free(&p);
}
