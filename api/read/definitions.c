/* What a job gives names to: parameters, matrix elements, and functions as formulas, tables or layers. */
#include "api/base/outputs.h"
#include "api/read/sections.h"

#include <string.h>

static const double MICROSECONDS_PER_NAME = 0.1;

/* Walks through an object whose keys are the user's names, passing over those that are null. */
typedef struct {
    json_t *object;
    void *position;
    const origin *parent;
} definitions;

/* Returns room for all the definitions, zeroed, at `size` bytes each. */
static void *open_definitions(const reader *r, const node *n, size_t size, definitions *d)
{
    if (!json_is_object(n->json)) {
        refuse_type(r, n, "an object, from names to their definitions");
        return NULL;
    }
    *d = (definitions){n->json, json_object_iter(n->json), node_as_parent(r, n)};
    return d->parent ? workspace_take_zeros(r->work, json_object_size(n->json), size) : NULL;
}

static bool next_definition(definitions *d, node *out)
{
    *out = (node){0};
    for (; d->position && !out->json; d->position = json_object_iter_next(d->object, d->position))
        *out =
            node_child(json_object_iter_value(d->position), d->parent, json_object_iter_key(d->position), 0);
    return out->json != NULL;
}

/* Copies the key, since the JSON tree that owns it is freed before any formula is compiled. */
static const char *keep_name(const reader *r, node *n)
{
    n->where.name = workspace_spend(r->work, MICROSECONDS_PER_NAME) ? copy_text(r, n->where.name) : NULL;
    return n->where.name;
}

bool read_constants(const reader *r, const node *n, problem *p)
{
    static const char *const SYSTEMS[] = {"SI"};
    int chosen = 0;
    p->si_constants = n->json != NULL;
    return read_choice(r, n, SYSTEMS, COUNT_OF(SYSTEMS), &chosen);
}

bool read_parameters(const reader *r, const node *n, problem *p)
{
    if (!n->json)
        return true;
    definitions all;
    p->parameters = open_definitions(r, n, sizeof *p->parameters, &all);
    if (!p->parameters)
        return false;
    for (node one; next_definition(&all, &one);) {
        parameter *added = &p->parameters[p->parameter_count++];
        if (json_is_array(one.json))
            return refuse(r, &one,
                          "`%.60s` is a list. A parameter has one value; to try several, use `sweep`.",
                          one.where.name);
        added->name = keep_name(r, &one);
        if (!added->name || !read_value(r, &one, &added->value))
            return false;
    }
    return true;
}

bool read_elements(const reader *r, const node *n, eigen_request *e)
{
    if (!n->json)
        return true;
    if (!json_is_object(n->json))
        return refuse_type(r, n, "an object from names to formulas, such as {\"dipole\": \"x\"}");
    definitions all;
    e->elements = open_definitions(r, n, sizeof *e->elements, &all);
    if (!e->elements)
        return false;
    for (node one; next_definition(&all, &one);) {
        parameter *added = &e->elements[e->element_count++];
        if (strlen(one.where.name) > LONGEST_ELEMENT_NAME)
            return refuse_size(r, n, "The name `%.60s...` has more than %d bytes. Shorten it.",
                               one.where.name, LONGEST_ELEMENT_NAME);
        added->name = keep_name(r, &one);
        if (!added->name || !read_value(r, &one, &added->value))
            return false;
    }
    return true;
}

/* A table's fields, then those of layers. */
enum { X, VALUES, CSV, INTERPOLATION, LAYERS, START, BEFORE, AFTER, FUNCTION_FIELDS };

static bool read_columns(const reader *r, const node *fields, function *f)
{
    if (!require(r, &fields[X], "the places of the table's rows") ||
        !require(r, &fields[VALUES], "the function's value in each row") ||
        !read_values(r, &fields[X], r->limits->table_rows, &f->x) ||
        !read_values(r, &fields[VALUES], r->limits->table_rows, &f->values))
        return false;
    if (f->x.count != f->values.count) {
        const bool more_x = f->x.count > f->values.count;
        const node unmatched = {.where = more_x ? f->x.items[f->values.count].where
                                                : f->values.items[f->x.count].where};
        return refuse(r, &unmatched,
                      "The table has %zu entries in `x` and %zu in `values`. Give one value for each x.",
                      f->x.count, f->values.count);
    }
    return f->x.count >= 2 || refuse(r, &fields[X], "A table needs at least two rows.");
}

static bool read_table(const reader *r, const node *fields, function *f)
{
    static const char *const NAMES[] = {
        [INTERPOLATE_LINEAR] = "linear", [INTERPOLATE_CUBIC] = "cubic", [INTERPOLATE_PCHIP] = "pchip"};
    int chosen = INTERPOLATE_LINEAR;
    if (!read_choice(r, &fields[INTERPOLATION], NAMES, COUNT_OF(NAMES), &chosen))
        return false;
    f->kind = FUNCTION_TABLE;
    f->interpolation = (interpolation)chosen;
    if (!fields[CSV].json)
        return read_columns(r, fields, f);
    if (fields[X].json || fields[VALUES].json)
        return refuse(r, &fields[CSV], "Give the rows as `csv`, or as `x` and `values`, not both.");
    return read_spreadsheet(r, &fields[CSV], f);
}

static bool read_layers(const reader *r, const node *n, layer **layers, size_t *count, double *written_out);

static bool read_layer(const reader *r, const node *n, layer *out, double *written_out)
{
    enum { THICKNESS, VALUE, REPEAT, GROUP, LAYER_FIELDS };
    static const char *const NAMES[LAYER_FIELDS] = {"thickness", "value", "repeat", "layers"};
    node fields[LAYER_FIELDS];
    if (!read_fields(r, n, NAMES, LAYER_FIELDS, fields))
        return false;
    if (!fields[GROUP].json && !fields[REPEAT].json) {
        *written_out = 1;
        return require(r, &fields[THICKNESS], "the layer's extent, 0 or more") &&
               require(r, &fields[VALUE], "the function's value in the layer") &&
               read_value(r, &fields[THICKNESS], &out->thickness) &&
               read_value(r, &fields[VALUE], &out->value);
    }
    if (fields[THICKNESS].json || fields[VALUE].json)
        return refuse(
            r, n,
            "This mixes a layer, {\"thickness\", \"value\"}, with a group, {\"repeat\", \"layers\"}. "
            "Put the layer into the group's `layers`.");
    out->repeat = 1;
    if (!require(r, &fields[GROUP], "the layers to repeat") ||
        !read_count(r, &fields[REPEAT], 0, r->limits->layers, &out->repeat) ||
        !read_layers(r, &fields[GROUP], &out->layers, &out->layer_count, written_out))
        return false;
    *written_out *= (double)out->repeat;
    return true;
}

/* The recursion is as deep as the document, which document_parse has bounded. */
static bool read_layers(const reader *r, const node *n, layer **layers, size_t *count, double *written_out)
{
    if (!json_is_array(n->json))
        return refuse_type(r, n, "a list of layers, such as [{\"thickness\": 100, \"value\": 1.45}]");
    const origin *parent = node_as_parent(r, n);
    *count = json_array_size(n->json);
    *layers = workspace_take_zeros(r->work, *count, sizeof **layers);
    if (!parent || !*layers)
        return false;
    *written_out = 0;
    for (size_t i = 0; i < *count; i++) {
        const node item = node_child(json_array_get(n->json, i), parent, NULL, i);
        double added = 0;
        if (!read_layer(r, &item, &(*layers)[i], &added))
            return false;
        *written_out += added;
        if (*written_out > (double)r->limits->layers)
            return refuse_size(r, &item,
                               "With repeats counted there are more than %zu layers. Repeat less, or use "
                               "the task `floquet` on one period.",
                               r->limits->layers);
    }
    return true;
}

static bool read_stack(const reader *r, const node *fields, function *f, request *out)
{
    double written_out = 0;
    f->kind = FUNCTION_LAYERS;
    if (!require(r, &fields[LAYERS], "the layers in order, each with its `thickness` and `value`") ||
        !read_layers(r, &fields[LAYERS], &f->layers, &f->layer_count, &written_out))
        return false;
    out->stack_count++;
    out->layer_count = (size_t)written_out;
    if (written_out == 0 && (!fields[BEFORE].json || !fields[AFTER].json))
        return refuse(r, &fields[LAYERS],
                      "There are no layers. Add one, or give `before` and `after` for a bare interface.");
    return read_value(r, &fields[START], &f->start) && read_value(r, &fields[BEFORE], &f->before) &&
           read_value(r, &fields[AFTER], &f->after);
}

static const node *first_given(const node *fields, int from, int to)
{
    for (int i = from; i < to; i++)
        if (fields[i].json)
            return &fields[i];
    return NULL;
}

static bool read_function(const reader *r, const node *n, function *f, request *out)
{
    static const char *const NAMES[FUNCTION_FIELDS] = {"x",      "values", "csv",    "interpolation",
                                                       "layers", "start",  "before", "after"};
    if (json_is_array(n->json) || json_is_boolean(n->json))
        return refuse_type(r, n,
                           "a formula, a table {\"x\": [...], \"values\": [...]}, or {\"layers\": [...]}");
    if (!json_is_object(n->json) || json_object_get(n->json, "re") || json_object_get(n->json, "im"))
        return read_value(r, n, &f->formula);
    node fields[FUNCTION_FIELDS];
    if (!read_fields(r, n, NAMES, FUNCTION_FIELDS, fields))
        return false;
    const node *of_table = first_given(fields, X, LAYERS),
               *of_stack = first_given(fields, LAYERS, FUNCTION_FIELDS);
    if (of_table && of_stack)
        return refuse(r, fields[LAYERS].json ? of_table : of_stack,
                      "`%s` belongs to a table and `%s` to layers. A function is one or the other.",
                      of_table->where.name, of_stack->where.name);
    return of_stack ? read_stack(r, fields, f, out) : read_table(r, fields, f);
}

bool read_functions(const reader *r, const node *n, request *out)
{
    if (!n->json)
        return true;
    problem *p = &out->problem;
    definitions all;
    p->functions = open_definitions(r, n, sizeof *p->functions, &all);
    if (!p->functions)
        return false;
    for (node one; next_definition(&all, &one);) {
        function *added = &p->functions[p->function_count++];
        added->name = keep_name(r, &one);
        added->where = one.where;
        if (!added->name || !read_function(r, &one, added, out))
            return false;
    }
    return true;
}
