#include "server/cli/summary/refusal.h"

#include "server/cli/run.h"
#include "server/cli/summary/screen.h"

#include <limits.h>
#include <stdlib.h>

enum { MARGIN = 4 };

typedef struct {
    const char *pointer; /* the field in the job */
    const char *phrase;  /* how messages name it */
    const char *flag, *example;
} field_flag;

/* Where one pointer starts with another, the longer comes first. */
static const field_flag FIELD_FLAGS[] = {
    {"/domain", "`domain`", "--domain", "--domain 0:10"},
    {"/parameters", "`parameters` or `functions`", "--set", NULL},
    {"/parameters", "`parameters`", "--set", NULL},
    {"/functions", "`functions`", "--set \"f(x)=...\"", NULL},
    {"/initial", "`initial`", "--initial", NULL},
    {"/conditions", "`conditions`", "--conditions", "--conditions \"y(0) = 0, y(1) = 0\""},
    {"/variable", "`variable`", "--variable", "--variable t"},
    {"/unknowns", "`unknowns`", "--unknowns", "--unknowns u,v"},
    {"/constants", "`constants`", "--constants", "--constants SI"},
    {"/constants", "\"constants\": \"SI\"", "--constants SI", NULL},
    {"/task", "`task`", "--task", NULL},
    {"/task", "\"task\": \"solve\"", "--task solve", NULL},
    {"/task", "\"task\": \"scatter\"", "--task scatter", NULL},
    {"/task", "\"task\": \"eigen\"", "--task eigen", NULL},
    {"/incident", "`incident`", "--incident", NULL},
    {"/eigen/parameter", "`eigen.parameter`", "--eigen-name", "--eigen-name E"},
    {"/eigen/range", "`range`", "--eigenvalues LOW:HIGH", "--eigenvalues 0:10"},
    {"/eigen/count", "`count`", "--eigenvalues N", "--eigenvalues 5"},
    {"/eigen/near", "`near`", "--near", NULL},
    {"/eigen/first", "`first`", "--first", NULL},
    {"/eigen", "`eigen`", "--eigenvalues", "--eigenvalues 5"},
    {"/samples", "`samples`", "--samples", "--samples 21, or --at 1,2.5"},
    {"/sweep", "`sweep`", "--sweep", "--sweep w=0:2:101, or --sweep w=1,2,3"},
    {"/outputs", "`outputs`", "--outputs", NULL},
    {"/tolerance", "`tolerance`", "--tolerance", NULL},
    {"/timeout", "`timeout`", "--job-timeout", NULL},
};
static const field_flag *const FIELD_FLAGS_END = FIELD_FLAGS + sizeof FIELD_FLAGS / sizeof *FIELD_FLAGS;

static const field_flag *flag_at(const char *pointer)
{
    for (const field_flag *f = FIELD_FLAGS; f < FIELD_FLAGS_END; f++)
        if (starts_with(pointer, f->pointer))
            return f;
    return NULL;
}

/* The part of the job that a JSON Pointer names, or NULL. Keys with escapes are no names, and not found. */
static const json_t *part_at(const json_t *part, const char *pointer)
{
    while (part && *pointer++ == '/') {
        const size_t length = strcspn(pointer, "/");
        part = json_is_array(part) ? json_array_get(part, strtoul(pointer, NULL, 10))
                                   : json_object_getn(part, pointer, length);
        pointer += length;
    }
    return part;
}

/* The same words also name other things: a sweep has a `count` of its own, `eigen` is a task too, and the
 * user may have called something `range`. */
static bool means_field(const field_flag *f, const char *pointer, const char *text_at_fault)
{
    if (starts_with(f->pointer, "/eigen") && starts_with(pointer, "/sweep"))
        return false;
    if (strcmp(f->pointer, "/eigen") == 0)
        return strcmp(pointer, "/eigen") == 0;
    return !text_at_fault ||
           !memmem(text_at_fault, strlen(text_at_fault), f->phrase + 1, strlen(f->phrase) - strlen("``"));
}

/* A warning may start with a pointer, as in "In /equation, ...". Returns what follows that. */
static const char *put_opening(buffer *b, const char *message)
{
    if (!starts_with(message, "In /"))
        return message;
    const field_flag *f = flag_at(message + strlen("In "));
    put_format(b, "In %.*s", f ? (int)strcspn(f->flag, " ") : INT_MAX, f ? f->flag : "the equation");
    return message + strcspn(message, ",");
}

void put_message(buffer *b, const json_t *document, const json_t *notice)
{
    const char *pointer = text_of(notice, "pointer", "");
    const char *text_at_fault = json_string_value(part_at(document, pointer));
    for (const char *c = put_opening(b, text_of(notice, "detail", text_of(notice, "message", ""))); *c;) {
        const field_flag *f = FIELD_FLAGS;
        while (f < FIELD_FLAGS_END && !(starts_with(c, f->phrase) && means_field(f, pointer, text_at_fault)))
            f++;
        if (f < FIELD_FLAGS_END) {
            put(b, f->flag);
            c += strlen(f->phrase);
        } else {
            put_char(b, *c++);
        }
    }
}

/* Prints the line of `text` that holds the character at `position`, and a caret beneath that. A line that is
 * too long is cut to the part around the caret. */
static void print_caret(const screen *s, const char *label, const char *text, size_t position)
{
    static const char CUT[] = "...";
    const char *line = text;
    size_t before = 0; /* columns from `line` to the caret */
    for (glyph g; *text && position > 0; text += g.bytes, position--) {
        g = screen_glyph(s, text);
        before = *text == '\n' ? 0 : before + g.columns;
        line = *text == '\n' ? text + 1 : line;
    }
    size_t column = MARGIN + screen_columns(s, label);
    screen_repeat(s, " ", MARGIN);
    screen_text(s, label);
    const size_t last = s->width - strlen(CUT);
    if (column + before >= last) {
        screen_text(s, CUT);
        column += strlen(CUT);
        for (glyph g; line < text && column + before > s->width / 2; line += g.bytes) {
            g = screen_glyph(s, line);
            before -= g.columns;
        }
    }
    const size_t caret = column + before;
    for (glyph g; *line && *line != '\n'; line += g.bytes) {
        g = screen_glyph(s, line);
        column += g.columns;
        (void)fputs(column > last ? CUT : g.shown, s->out);
        if (column > last)
            break;
    }
    (void)fprintf(s->out, "\n%*s^\n", (int)caret, "");
}

static void print_place(const screen *s, const json_t *document, const json_t *refusal)
{
    const char *pointer = text_of(refusal, "pointer", ""),
               *text = json_string_value(part_at(document, pointer));
    const json_t *position = json_object_get(refusal, "position");
    if (!text || !*text || !position)
        return;
    const field_flag *f = flag_at(pointer);
    char label[48] = "";
    if (starts_with(pointer, "/parameters/") || starts_with(pointer, "/functions/"))
        (void)snprintf(label, sizeof label, "--set %.16s=", strrchr(pointer, '/') + 1);
    else if (f)
        (void)snprintf(label, sizeof label, "%.*s: ", (int)strcspn(f->flag, " "), f->flag);
    print_caret(s, label, text, (size_t)json_number_value(position));
}

static void put_point(buffer *b, const settings *set, const json_t *document, const json_t *refusal)
{
    const json_t *x = json_object_get(refusal, "x");
    if (!x || strstr(text_of(refusal, "detail", ""), "x = "))
        return;
    json_t *reading = run_for_names(set, document);
    const double imaginary = json_number_value(json_object_get(refusal, "x_im"));
    put_format(b, " The place is %s = %.10g", text_of(json_object_get(reading, "names"), "variable", "x"),
               json_number_value(x));
    if (imaginary != 0)
        put_format(b, "%+.10gi", imaginary);
    put_char(b, '.');
    json_decref(reading);
}

/* The flags that would define all undefined names, or else an example of the flag at fault. */
static void print_example(screen *s, const json_t *document, const json_t *refusal)
{
    const json_t *undefined = json_object_get(refusal, "undefined");
    const json_t *parameters = json_object_get(undefined, "parameters");
    const json_t *functions = json_object_get(undefined, "functions");
    const field_flag *f = flag_at(text_of(refusal, "pointer", ""));
    if (!undefined) {
        if (f && f->example && strcmp(text_of(refusal, "code", ""), "invalid_job") == 0)
            screen_say(s, "For example: %s", f->example);
        return;
    }
    buffer line = {0};
    const json_t *eigen = json_object_get(document, "eigen");
    const bool lists_eigenvalue =
        eigen && !json_object_get(eigen, "parameter") && json_array_size(parameters) > 1;
    put(&line, lists_eigenvalue ? "To define, leaving out the eigenvalue:" : "To define:");
    for (size_t i = 0; i < json_array_size(parameters); i++)
        put_format(&line, " --set %s=...", json_string_value(json_array_get(parameters, i)));
    for (size_t i = 0; i < json_array_size(functions); i++)
        put_format(&line, " --set \"%s(x)=...\"", json_string_value(json_array_get(functions, i)));
    screen_paragraph(s, &line);
}

void refusal_print(const settings *set, const json_t *document, const json_t *refusal)
{
    screen s = screen_open(stderr);
    buffer message = {0};
    put(&message, "dtmm: ");
    put_message(&message, document, refusal);
    put_point(&message, set, document, refusal);
    screen_paragraph(&s, &message);
    print_place(&s, document, refusal);
    print_example(&s, document, refusal);
    screen_close(&s);
}
