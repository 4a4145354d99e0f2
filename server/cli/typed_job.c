#include "server/cli/typed_job.h"

#include "api/base/utf8.h"
#include "server/base/text.h"

#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";

/* After a failure the building goes on harmlessly, and the first message is kept. */
typedef struct {
    error_text *why;
    bool failed;
} builder;

static void fail(builder *b, const char *message)
{
    if (!b->failed)
        error_set(b->why, "%s", message);
    b->failed = true;
}

/* JSON cannot hold what is not UTF-8. Control characters stay out because an answer may quote them, and in
 * JSON or CSV they would reach the terminal. */
static json_t *text_between(builder *b, const char *start, const char *end)
{
    while (start < end && strchr(BLANKS, *start))
        start++;
    while (start < end && strchr(BLANKS, end[-1]))
        end--;
    for (const char *c = start; c < end;) {
        const size_t length = utf8_length(c, end);
        if (length == 0 || (starts_with_control(c) && !strchr(BLANKS, *c))) {
            fail(b, length ? "an argument holds a control character, perhaps from an arrow key; type it again"
                           : "an argument is not UTF-8; set the terminal to that, or spell names out: omega");
            return json_string("");
        }
        c += length;
    }
    return json_stringn(start, (size_t)(end - start));
}

static json_t *whole_text(builder *b, const char *text)
{
    return text ? text_between(b, text, text + strlen(text)) : NULL;
}

/* A job takes any number as text. Whole ones become JSON numbers only so that --show-job reads well. */
static json_t *as_value(json_t *text)
{
    json_t *number = json_is_string(text) ? json_loads(json_string_value(text), JSON_DECODE_ANY, NULL) : NULL;
    const bool whole = json_is_integer(number);
    json_decref(whole ? text : number);
    return whole ? number : text;
}

/* The first of the marks that stands outside all brackets, or `end`. */
static const char *find_outside_brackets(const char *c, const char *end, const char *marks)
{
    for (int depth = 0; c < end && (depth > 0 || !strchr(marks, *c)); c++)
        depth += (strchr("([{", *c) != NULL) - (strchr(")]}", *c) != NULL);
    return c;
}

/* 0:10, 0,10 or [0, 10] as a list. */
static json_t *list_of(builder *b, const char *text, const char *marks)
{
    if (!text)
        return NULL;
    const char *end = text + strlen(text);
    if (text[0] == '[' && end[-1] == ']') {
        text++;
        end--;
    }
    json_t *list = json_array();
    for (const char *mark; text <= end; text = mark + 1) {
        mark = find_outside_brackets(text, end, marks);
        if (json_array_append_new(list, as_value(text_between(b, text, mark))) != 0)
            fail(b, "out of memory");
    }
    return list;
}

/* Each on a line of its own, which makes it a statement. */
static json_t *lines_of(builder *b, const word_lists *words)
{
    buffer lines = {0};
    for (size_t i = 0; i < words->count; i++)
        put_format(&lines, "%s\n", words->values[i]);
    if (lines.failed)
        fail(b, "out of memory");
    json_t *text = lines.failed ? NULL : whole_text(b, lines.bytes);
    buffer_free(&lines);
    return text;
}

/* Leaves the field out if `content` is NULL, and takes over its reference otherwise. */
static void fill(builder *b, json_t *object, const char *key, json_t *content)
{
    if (content && json_object_set_new(object, key, content) != 0)
        fail(b, "out of memory");
}

/* The object in that field, made when first needed. */
static json_t *section(builder *b, json_t *document, const char *key)
{
    if (!json_object_get(document, key))
        fill(b, document, key, json_object());
    return json_object_get(document, key);
}

/* k=2 is a parameter, and V(x)=x^2 a function. */
static void define(builder *b, json_t *document, const char *start, const char *end)
{
    const char *equals = memchr(start, '=', (size_t)(end - start));
    if (!equals) {
        fail(b, "--set takes NAME=VALUE, as in --set k=2; for several values of one name use --sweep");
        return;
    }
    json_t *name = text_between(b, start, equals);
    const bool is_function = memchr(start, '(', (size_t)(equals - start));
    fill(b, section(b, document, is_function ? "functions" : "parameters"), json_string_value(name),
         as_value(text_between(b, equals + 1, end)));
    json_decref(name);
}

static void fill_definitions(builder *b, json_t *document, const word_lists *set)
{
    for (size_t i = 0; i < set->count; i++) {
        const char *text = set->values[i], *end = text + strlen(text);
        for (const char *mark; text <= end; text = mark + 1) {
            mark = find_outside_brackets(text, end, ",");
            define(b, document, text, mark);
        }
    }
}

static void fill_eigen(builder *b, json_t *document, const typed_job *typed)
{
    if (!typed->eigenvalues && !typed->near && !typed->first && !typed->eigen_name)
        return;
    json_t *eigen = section(b, document, "eigen");
    fill(b, eigen, "parameter", whole_text(b, typed->eigen_name));
    if (typed->eigenvalues && strpbrk(typed->eigenvalues, ":,"))
        fill(b, eigen, "range", list_of(b, typed->eigenvalues, ":,"));
    else
        fill(b, eigen, "count", as_value(whole_text(b, typed->eigenvalues)));
    fill(b, eigen, "near", as_value(whole_text(b, typed->near)));
    fill(b, eigen, "first", as_value(whole_text(b, typed->first)));
}

/* w=0:2:101 or w=1,2,3. */
static json_t *axis_of(builder *b, const char *text)
{
    static const char *const STEPS[] = {"from", "to", "count"};
    const size_t step_count = sizeof STEPS / sizeof *STEPS;
    const char *equals = strchr(text, '=');
    const bool stepped = equals && strchr(equals, ':');
    json_t *axis = json_object(), *list = equals ? list_of(b, equals + 1, stepped ? ":" : ",") : NULL;
    if (!equals || (stepped && json_array_size(list) != step_count)) {
        fail(b, "--sweep takes NAME=FROM:TO:COUNT or NAME=A,B,C, as in --sweep w=0:2:101");
    } else {
        fill(b, axis, "parameter", text_between(b, text, equals));
        for (size_t i = 0; stepped && i < step_count; i++)
            fill(b, axis, STEPS[i], json_incref(json_array_get(list, i)));
        fill(b, axis, "values", stepped ? NULL : json_incref(list));
    }
    json_decref(list);
    return axis;
}

static json_t *axes_of(builder *b, const word_lists *sweep)
{
    json_t *axes = sweep->count ? json_array() : NULL;
    for (size_t i = 0; i < sweep->count; i++)
        if (json_array_append_new(axes, axis_of(b, sweep->values[i])) != 0)
            fail(b, "out of memory");
    return axes;
}

json_t *typed_job_build(const typed_job *typed, error_text *why)
{
    builder *b = &(builder){.why = why};
    if (typed->samples && typed->at)
        fail(b, "give --samples or --at, not both");
    json_t *document = json_object();
    fill(b, document, "equation", lines_of(b, &typed->statements));
    fill(b, document, "task", whole_text(b, typed->task));
    fill(b, document, "variable", whole_text(b, typed->variable));
    fill(b, document, "unknowns", list_of(b, typed->unknowns, ","));
    fill(b, document, "constants", whole_text(b, typed->constants));
    fill_definitions(b, document, &typed->set);
    fill(b, document, "domain", list_of(b, typed->domain, ":,"));
    fill(b, document, "initial", list_of(b, typed->initial, ","));
    fill(b, document, "conditions", lines_of(b, &typed->conditions));
    fill(b, document, "incident", whole_text(b, typed->incident));
    fill_eigen(b, document, typed);
    fill(b, document, "samples", as_value(whole_text(b, typed->samples)));
    fill(b, document, "samples", list_of(b, typed->at, ","));
    fill(b, document, "sweep", axes_of(b, &typed->sweep));
    fill(b, document, "outputs", list_of(b, typed->outputs, ","));
    fill(b, document, "tolerance", whole_text(b, typed->tolerance));
    if (!b->failed)
        return document;
    json_decref(document);
    return NULL;
}
