#include "api/write/reading.h"

static void put_text(buffer *b, const char *before, const char *text)
{
    put(b, before);
    put_json_string(b, text);
}

static void put_texts(buffer *b, const char *before, const char *const *texts, size_t count)
{
    put(b, before);
    for (size_t i = 0; i < count; i++)
        put_text(b, i ? "," : "", texts[i]);
    put_char(b, ']');
}

static void put_names(buffer *b, const layout *l)
{
    put_text(b, ",\"names\":{\"variable\":", l->names->variable);
    put_text(b, ",\"unknowns\":[", l->names->unknown);
    for (int k = 1; l->system && k < l->system->unknown_count; k++)
        put_text(b, ",", l->system->unknowns[k].name);
    put_char(b, ']');
    if (l->names->eigenvalue)
        put_text(b, ",\"eigenvalue\":", l->names->eigenvalue);
    put_texts(b, ",\"parameters\":[", l->used->parameters, l->used->parameter_count);
    put_texts(b, ",\"functions\":[", l->used->functions, l->used->function_count);
    put(b, ",\"conditions\":");
    put_integer(b, (int64_t)l->condition_count);
    put_char(b, '}');
}

/* Opens the object with its first member. */
static void put_inferred_key(buffer *b, bool *open, const char *key)
{
    put_text(b, *open ? "," : ",\"inferred\":{", key);
    put_char(b, ':');
    *open = true;
}

static void put_inferred(buffer *b, const layout *l)
{
    const problem_names *names = l->names;
    const char *const texts[][2] = {{"variable", names->inferred_variable ? names->variable : NULL},
                                    {"eigenvalue", names->inferred_eigenvalue ? names->eigenvalue : NULL},
                                    {"task", l->inferred_task ? "eigen" : NULL}};
    bool open = false;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        if (texts[i][1]) {
            put_inferred_key(b, &open, texts[i][0]);
            put_json_string(b, texts[i][1]);
        }
    if (names->inferred_domain) {
        put_inferred_key(b, &open, "domain");
        for (int side = 0; side < 2; side++) {
            put_char(b, side ? ',' : '[');
            put_real(b, names->domain[side], "null");
        }
        put_char(b, ']');
    }
    if (open)
        put_char(b, '}');
}

void put_reading(buffer *b, const layout *l)
{
    if (l->latex)
        put_text(b, ",\"latex\":", l->latex);
    if (l->used)
        put_names(b, l);
    put_inferred(b, l);
}
