#include "server/cli/summary/fields.h"

/* Members of a result that are no quantities of the solution. */
static const char *const BOOKKEEPING[] = {"order",    "unknowns", "state",      "latex",   "names",
                                          "inferred", "stats",    "parameters", "samples", "error_estimate",
                                          "warnings", "error",    NULL};

/* The error of these is relative to at least 1. A small transmittance keeps its digits, as the square of a
 * transmission that has them. */
static const char *const FRACTIONS[] = {
    "reflection",   "reflectance",         "absorptance", "layer_absorptance",
    "discriminant", "log10_transmittance", NULL};

/* For a system these have an axis of outgoing channels, and then one of incoming channels. */
static const char *const BY_CHANNEL[] = {"reflection",    "transmission",        "reflectance", "absorptance",
                                         "transmittance", "log10_transmittance", NULL};

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(name, *names) != 0)
        names++;
    return *names;
}

bool is_solution(const char *field)
{
    return is_among(field, (const char *const[]){"y", "basis", "eigenfunctions", NULL});
}

typedef struct {
    buffer *items;
    const naming *names;
    double estimate;
    int kept_rank; /* 0 for entries and 1 for curves */
} lister;

static const char *unknown_name(const naming *names, size_t index)
{
    const char *name = json_string_value(json_array_get(names->unknowns, index));
    return name ? name : "y";
}

/* E_3 is the eigenvalue with the index 3, and E[3] merely the fourth of those that were found. */
static cell level_label(const naming *names, const char *stem, size_t index)
{
    return cell_format(names->is_indexed ? "%s_%zu" : "%s[%zu]", stem, names->first_index + index);
}

/* The label of a solution grows from both sides: a_1 is the unknown a of the first solution. */
static cell solution_label(const lister *l, const item *whole, size_t index, bool last_axis)
{
    if (l->names->is_system && last_axis)
        return cell_format("%s%s", unknown_name(l->names, index), whole->label.text);
    if (strcmp(whole->field, "y") == 0)
        return cell_format(" from %s", unknown_name(l->names, index));
    return strcmp(whole->field, "basis") == 0 ? cell_format("%s_%zu", whole->label.text, index + 1)
                                              : level_label(l->names, whole->label.text, index);
}

static cell part_label(const lister *l, const item *whole, size_t index)
{
    const bool last_axis = numbers_rank(whole->values) == l->kept_rank + 1;
    if (l->kept_rank == 1 && is_solution(whole->field))
        return solution_label(l, whole, index, last_axis);
    if (strcmp(whole->field, "eigenvalues") == 0)
        return level_label(l->names, l->names->eigenvalue, index);
    if (is_among(whole->field, BY_CHANNEL))
        return cell_format("%s %s %s", whole->label.text, last_axis ? "from" : "to",
                           unknown_name(l->names, index));
    return cell_format("%s[%zu]", whole->label.text, index);
}

static void add_field(const lister *l, const char *field, cell label, const json_t *content);

static void add_parts(const lister *l, const item *whole)
{
    const json_t *content = whole->values.re;
    if (json_is_object(content)) {
        const char *key;
        json_t *member;
        json_object_foreach((json_t *)content, key, member)
            add_field(l, whole->field, cell_format("%s.%s", whole->label.text, key), member);
    } else if (numbers_rank(whole->values) <= l->kept_rank) {
        put_bytes(l->items, (const char *)whole, sizeof *whole);
    } else {
        for (size_t i = 0; i < json_array_size(content); i++)
            add_parts(l, &(item){part_label(l, whole, i), whole->field, numbers_at(whole->values, i),
                                 whole->error_log10});
    }
}

static void add_field(const lister *l, const char *field, cell label, const json_t *content)
{
    const numbers values = numbers_of(content);
    const double size_log10 = fmax(numbers_log10(values), is_among(field, FRACTIONS) ? 0 : -INFINITY);
    add_parts(l, &(item){label, field, values, size_log10 + log10(l->estimate)});
}

static lister start_listing(buffer *items, const naming *names, const json_t *outcome, int kept_rank)
{
    items->size = 0;
    return (lister){items, names, json_number_value(json_object_get(outcome, "error_estimate")), kept_rank};
}

void list_entries(buffer *items, const naming *names, const json_t *outcome)
{
    const lister l = start_listing(items, names, outcome, 0);
    const char *field;
    json_t *content;
    json_object_foreach((json_t *)outcome, field, content) if (!is_among(field, BOOKKEEPING))
        add_field(&l, field, cell_format("%s", field), content);
}

void list_curves(buffer *items, const naming *names, const json_t *outcome)
{
    /* The kernel alone has the samples as its first axis. */
    static const char *const NO_CURVES[] = {"x", "x_im", "amplitude_scaled", "kernel", NULL};
    const lister l = start_listing(items, names, outcome, 1);
    const char *field;
    json_t *content;
    json_object_foreach(json_object_get(outcome, "samples"), field, content)
    {
        const char *stem = !is_solution(field) ? field : names->is_system ? "" : unknown_name(names, 0);
        if (!is_among(field, NO_CURVES))
            add_field(&l, field, cell_format("%s", stem), content);
    }
}

numbers places_of(const json_t *outcome)
{
    const json_t *samples = json_object_get(outcome, "samples");
    return (numbers){.re = json_object_get(samples, "x"), .im = json_object_get(samples, "x_im")};
}

const char *axis_name(const json_t *axes, size_t index)
{
    return json_string_value(json_object_get(json_array_get(axes, index), "parameter"));
}

numbers axis_values(const json_t *axes, size_t index)
{
    return numbers_of(json_object_get(json_array_get(axes, index), "values"));
}
