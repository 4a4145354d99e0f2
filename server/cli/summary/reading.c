/* The head of a summary: how the job was understood, and what was inferred. */
#include "server/cli/run.h"
#include "server/cli/summary/plain.h"
#include "server/cli/summary/report.h"

static void put_unknowns(buffer *b, const report *r)
{
    const size_t count = json_array_size(r->names.unknowns);
    put(b, count == 1 ? "Unknown" : "Unknowns");
    for (size_t i = 0; i < count; i++)
        put_format(b, "%s %s(%s)", i ? "," : "", json_string_value(json_array_get(r->names.unknowns, i)),
                   r->names.variable);
}

static void put_typed(buffer *b, const json_t *typed)
{
    if (json_is_string(typed))
        put(b, json_string_value(typed));
    else
        put_format(b, "%.15g", json_number_value(typed));
}

/* An inferred end is null where it is infinite, and also where it moves with a sweep. */
static void put_domain(buffer *b, const report *r, const json_t *domain)
{
    for (size_t i = 0; i < json_array_size(domain); i++) {
        const json_t *point = json_array_get(domain, i);
        put(b, i ? " to " : " from ");
        if (json_is_null(point) && json_object_get(r->document, "sweep"))
            put(b, "a swept or infinite end");
        else if (json_is_null(point))
            put(b, i ? "inf" : "-inf");
        else
            put_typed(b, point);
    }
}

/* A function goes by its name alone: V(x) and V(r) are the same. */
static bool has_name(const json_t *list, const char *definition)
{
    const size_t length = strcspn(definition, "( ");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = json_string_value(json_array_get(list, i));
        if (strcspn(name, "( ") == length && strncmp(name, definition, length) == 0)
            return true;
    }
    return false;
}

/* What --set defined. A name that nothing uses is most likely mistyped. */
static void put_definitions(buffer *b, const report *r, const json_t *names, const char *kind)
{
    const char *name;
    json_t *definition;
    json_object_foreach(json_object_get(r->document, kind), name, definition)
    {
        put_format(b, ", %s = ", name);
        put_typed(b, definition);
        put(b, has_name(json_object_get(names, kind), name) ? "" : " (not used)");
    }
}

static void print_inferred(report *r, const json_t *inferred)
{
    buffer line = {0};
    const char *what;
    json_t *content;
    json_object_foreach((json_t *)inferred, what, content)
    {
        put_format(&line, "%s the %s", line.size ? "," : "Inferred:", what);
        if (json_is_string(content))
            put_format(&line, " %s", json_string_value(content));
        put_domain(&line, r, content);
    }
    put_char(&line, '.');
    screen_paragraph(r->screen, &line);
}

void print_reading(report *r, const json_t *reading)
{
    const json_t *names = json_object_get(reading, "names"), *inferred = json_object_get(reading, "inferred");
    const double conditions = json_number_value(json_object_get(names, "conditions"));
    buffer line = {0};
    put_plain(&line, text_of(reading, "latex", ""),
              r->screen->unicode ? text_of(r->document, "equation", "") : "");
    screen_paragraph(r->screen, &line);

    put_unknowns(&line, r);
    put_domain(&line, r, json_object_get(r->document, "domain"));
    if (conditions > 0)
        put_format(&line, ", with %.0f condition%s", conditions, conditions == 1 ? "" : "s");
    put_definitions(&line, r, names, "parameters");
    put_definitions(&line, r, names, "functions");
    put_char(&line, '.');
    screen_paragraph(r->screen, &line);
    if (inferred)
        print_inferred(r, inferred);
}
