#include "server/cli/summary/summary.h"

#include "server/cli/run.h"
#include "server/cli/summary/plot.h"
#include "server/cli/summary/report.h"
#include "server/cli/summary/table.h"

#include <stdlib.h>

enum { SAMPLES_SHOWN = 11, SAMPLES_SHOWN_IN_SWEEP = 3 };

static bool has_task(const json_t *document, const char *name)
{
    return strcmp(text_of(document, "task", json_object_get(document, "eigen") ? "eigen" : "solve"), name) ==
           0;
}

/* The matrices are left out, and with them their share of the error estimate and of the warnings. */
json_t *summary_solve(const settings *set, const json_t *document)
{
    const json_t *samples = json_object_get(document, "samples");
    const bool swept = json_object_get(document, "sweep");
    const bool no_samples = json_is_integer(samples) && json_integer_value(samples) == 0;
    json_t *changes = NULL;
    if (set->typed.outputs || no_samples)
        changes = json_object();
    else if (has_task(document, "solve") && samples)
        changes = json_pack("{s[s]}", "outputs", "samples");
    else if (has_task(document, "solve"))
        changes = json_pack("{s[s]si}", "outputs", "samples", "samples",
                            swept ? SAMPLES_SHOWN_IN_SWEEP : SAMPLES_SHOWN);
    else if (has_task(document, "floquet"))
        changes =
            json_pack("{s[sss*s*s*]}", "outputs", "stable", "discriminant", swept ? NULL : "multipliers",
                      swept ? NULL : "exponents", samples ? "samples" : NULL);
    return run_changed(set, document, changes ? changes : json_object());
}

static void print_entries(report *r, buffer *items)
{
    list_entries(items, &r->names, r->reply);
    table t = {.columns = 2, .keys = 1};
    for (size_t i = 0; i < item_count(items); i++) {
        const item *entry = item_at(items, i);
        table_add(&t, entry->label);
        table_add(&t, numbers_text(entry->values, entry->error_log10));
    }
    r->has_rough |= table_print(r->screen, &t);
}

static void print_samples(report *r, buffer *items)
{
    const numbers places = places_of(r->reply);
    if (!places.re)
        return;
    list_curves(items, &r->names, r->reply);
    table t = {.columns = 1 + item_count(items), .keys = 1};
    table_add(&t, cell_format("%s", r->names.variable));
    for (size_t i = 0; i < item_count(items); i++)
        table_add(&t, item_at(items, i)->label);
    for (size_t row = 0; row < json_array_size(places.re); row++) {
        const numbers place = numbers_at(places, row);
        table_add(&t, json_is_null(place.re) ? cell_format("infinite") : numbers_exact(place));
        for (size_t i = 0; i < item_count(items); i++)
            table_add(
                &t, numbers_text(numbers_at(item_at(items, i)->values, row), item_at(items, i)->error_log10));
    }
    r->has_rough |= table_print(r->screen, &t);
}

static void print_result(report *r)
{
    const json_t *eigenvalues = json_object_get(r->reply, "eigenvalues");
    if (eigenvalues && json_array_size(numbers_of(eigenvalues).re) == 0) {
        screen_say(r->screen, "No eigenvalue was found.");
        return;
    }
    buffer items = {0};
    print_solutions(r);
    print_entries(r, &items);
    print_samples(r, &items);
    r->screen->failed = r->screen->failed || items.failed;
    buffer_free(&items);

    const json_t *samples = json_object_get(r->reply, "samples");
    if (json_object_get(samples, "kernel"))
        screen_say(r->screen, "The kernel does not fit a table. --json gives it.");
    if (has_task(r->document, "solve") && json_object_get(samples, "basis") && !r->set->typed.outputs)
        screen_say(r->screen, "There are no conditions, so this is a basis: solution n starts with the nth "
                              "initial value at 1 and the others at 0.");
}

/* A few solutions are plotted whole, and many as their values over the swept parameter. */
static void print_points(report *r)
{
    const bool few = has_task(r->document, "solve") && outcome_count(r->reply) <= MOST_PANELS;
    if (few)
        print_solutions(r);
    print_sweep(r, !few);
}

bool summary_print(const settings *set, const json_t *document, const json_t *reply)
{
    json_t *reading = run_for_names(set, document);
    const json_t *names = json_object_get(reading, "names");
    const json_t *eigen = json_object_get(document, "eigen");
    const char *first = set->typed.first;
    screen s = screen_open(stdout);
    report r = {.set = set,
                .document = document,
                .reply = reply,
                .names = {.variable = text_of(names, "variable", "x"),
                          .eigenvalue = text_of(names, "eigenvalue", "eigenvalue"),
                          .unknowns = json_object_get(names, "unknowns"),
                          .is_system = json_object_get(reply, "unknowns") != NULL,
                          .is_indexed = !json_object_get(eigen, "range") && !json_object_get(eigen, "near"),
                          .first_index = first ? (size_t)strtod(first, NULL) : 0},
                .screen = &s};
    if (names)
        print_reading(&r, reading);
    if (json_object_get(reply, "sweep"))
        print_points(&r);
    else
        print_result(&r);
    print_notices(&r);
    json_decref(reading);
    return screen_close(&s);
}
