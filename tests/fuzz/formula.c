/* Fuzzes the formula language: translating, parsing, compiling, typesetting, and the search for switches and
 * poles.
 *
 * The first line of an input is the equation, in any notation and with any statements beside it, or a list of
 * equations with tabs between them. Each further line
 * is `name:formula` for a parameter, `name@formula` for a function, or else a condition. */
#include "solver/equation/equation.h"
#include "solver/formula/syntax/notation/translate.h"
#include "tests/fuzz/checks.h"

static void add_line(json_t *document, const char *line)
{
    const char *mark = strpbrk(line, ":@");
    const char *key = !mark ? "conditions" : *mark == ':' ? "parameters" : "functions";
    if (!json_object_get(document, key))
        json_object_set_new(document, key, mark ? json_object() : json_array());
    json_t *group = json_object_get(document, key);
    if (mark)
        json_object_setn_new(group, line, mark - line, json_string(mark + 1));
    else
        json_array_append_new(group, json_string(line));
}

/* A string, or a list of them for a system. */
static json_t *equations_of(char *line)
{
    if (!strchr(line, '\t'))
        return json_string(line);
    json_t *list = json_array();
    while (line)
        json_array_append_new(list, json_string(strsep(&line, "\t")));
    return list;
}

/* The job for an input, from malloc. NULL if the equation is not UTF-8, which never reaches the parser. */
static char *job_text(const uint8_t *data, size_t size)
{
    char *lines = strndup((const char *)data, size), *rest = lines;
    json_t *document = json_pack("{so s[ii]}", "equation", equations_of(strsep(&rest, "\n")), "domain", 0, 1);
    while (document && rest)
        add_line(document, strsep(&rest, "\n"));
    char *text = document ? json_dumps(document, 0) : NULL;
    json_decref(document);
    free(lines);
    return text;
}

/* Each character of a translation, and its end, has a place in the text that was typed. */
static void check_translation(workspace *work, const char *text, const vocabulary *names)
{
    translation out;
    const int length = count_characters(text);
    if (!translate(work, names, text, NULL, &out)) {
        require(work->fault.code != FAULT_NONE && work->fault.position >= 0 && work->fault.position <= length,
                "a text that is not translated has a fault with a position", text);
        return;
    }
    const int translated = count_characters(out.text);
    require(out.positions || translated == length, "without positions, nothing has moved", text);
    for (int k = 0; out.positions && k <= translated; k++)
        require(out.positions[k] >= 0 && out.positions[k] <= length, "positions lie within the text", text);
}

/* As it is done before the unknown and the variable are known, and after. */
static void check_translations(workspace *work, const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    json_t *valid = json_string(text);
    if (valid) {
        check_translation(work, text, &(vocabulary){0});
        check_translation(work, text, &(vocabulary){.variable = slice_of("x"), .unknown = slice_of("y")});
    }
    workspace_reset(work);
    json_decref(valid);
    free(text);
}

static void check_refusal(const answer *refusal, size_t input_size)
{
    json_t *document = require_json(refusal);
    require_problem(document, refusal->body);
    const double position = json_number_value(json_object_get(document, "position"));
    require(position >= 0 && position <= input_size, "a position lies within the formula", refusal->body);
    json_decref(document);
}

static void check_model(workspace *work, const model *m)
{
    const char *latex = model_latex(work, m);
    require(latex && *latex, "an equation that compiles can be typeset", work->fault.detail);

    work->deadline = seconds_now() + small_limits().seconds;
    const equation *eq = equation_bind(work, m, NULL, 0);
    work->deadline = INFINITY;
    require(eq || work->fault.code != FAULT_NONE, "a failure has a cause", latex);
    for (size_t i = 0; eq && i < eq->piece_count; i++) {
        const piece *p = &eq->pieces[i];
        require(eq->from <= p->from && p->from <= p->to && p->to <= eq->to, "pieces lie on the path", latex);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    workspace *work = shared_workspace();
    char *text = job_text(data, size);
    if (!text)
        return 0;
    const job_limits limits = small_limits();
    const double began = processor_seconds();
    check_translations(work, data, size);
    answer refusal = {0};
    job *j = job_read(work, text, strlen(text), &limits, FORMAT_JSON, &refusal);
    if (j)
        check_model(work, job_model(j));
    else
        check_refusal(&refusal, size);
    require_in_time(began);

    workspace_reset(work);
    job_free(j);
    free(refusal.body);
    free(text);
    return 0;
}
