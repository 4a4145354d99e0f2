#include "api/read/explain.h"

#include "api/base/utf8.h"

#include <stdio.h>
#include <string.h>

#define SEND_A_FILE "Put the job in a file and send that: curl --data-binary @job.json"

static const char *skip_space(const char *at, const char *end)
{
    while (at < end && (unsigned char)*at <= ' ')
        at++;
    return at;
}

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

/* The last character before `at` that is not a space, or NUL. */
static char previous(excerpt text, const char *at)
{
    while (at > text.start && (unsigned char)at[-1] <= ' ')
        at--;
    return (char)(at > text.start ? at[-1] : '\0');
}

/* jansson reports the end of the token that it could not use, and quotes the token in its message. */
static const char *offending_token(excerpt text, const json_error_t *error)
{
    const size_t position = error->position > 0 ? (size_t)error->position : 0;
    const size_t stop = position < excerpt_size(text) ? position : excerpt_size(text);
    const char *near = strstr(error->text, " near '");
    const size_t length = near ? strlen(near) - strlen(" near ''") : 0;
    return text.start + (length <= stop ? stop - length : stop);
}

/* Mistakes that spoil the whole body, most of them a shell's. */
static const char *cause_in_body(excerpt text)
{
    text.start = skip_space(text.start, text.end);
    if (text.start == text.end)
        return "It is empty. Send an object such as {\"equation\": \"y'' + y = 0\", \"domain\": [0, 1]}.";
    if (*text.start == '\'')
        return "It starts with a single quote, which the Windows command prompt does not "
               "remove. " SEND_A_FILE;
    if (excerpt_starts(text, "```"))
        return "It is still inside a Markdown fence. Remove the lines with ```.";
    if (*text.start == '@')
        return "It is the name of a file, not its contents. " SEND_A_FILE;
    if (excerpt_starts(text, "%7B") || excerpt_starts(text, "%7b") || excerpt_starts(text, "equation="))
        return "It is encoded as a form. Send the JSON itself as the body.";
    if (*text.start != '{')
        return "A job is an object, such as {\"equation\": \"y'' + y = 0\", \"domain\": [0, 1]}.";
    const excerpt inside = {skip_space(text.start + 1, text.end), text.end};
    if (excerpt_starts(inside, "\\\""))
        return "Its quotes still carry the backslashes that were meant for a shell. " SEND_A_FILE;
    if (inside.start < text.end && *inside.start >= 'a' && *inside.start <= 'z' &&
        !memchr(text.start, '"', excerpt_size(text)))
        return "Its double quotes are gone, as when a shell removes them. " SEND_A_FILE;
    return NULL;
}

static const char *cause_by_code(const json_error_t *error)
{
    switch (json_error_code(error)) {
    case json_error_duplicate_key:
        return "This key occurs twice in one object. Keep one of them.";
    case json_error_numeric_overflow:
        return "The number is beyond the range of a double, about 1.8e308. Change the units.";
    case json_error_premature_end_of_input:
        return "The text ends too soon. Close every quote and bracket; in a shell, a prime ends a "
               "single-quoted argument. " SEND_A_FILE;
    case json_error_end_of_input_expected:
        return "More text follows the job. Send one job at a time, and check the brackets.";
    case json_error_null_character:
    case json_error_null_byte_in_key:
        return "Remove the character \\u0000.";
    default:
        break;
    }
    if (strstr(error->text, "invalid escape"))
        return "A backslash starts an escape in JSON. Double each one of LaTeX, as in \\\\omega.";
    if (strstr(error->text, "unexpected newline") || strstr(error->text, "control character"))
        return "A string cannot hold a raw line break or tab. Close its quote, or write \\n or \\t.";
    return NULL;
}

static const char *cause_at_token(excerpt text, const char *at)
{
    static const struct {
        const char *starts[5], *cause;
    } TOKENS[] = {
        {{"“", "”", "„", "‘", "’"},
         "Replace the curly quotes, as word processors make them, by straight ones: \"."},
        {{"'"}, "JSON puts names and text in double quotes, not single ones."},
        {{"\u00A0", "\u202F", "\u2009", "\u200B", "\uFEFF"},
         "There is a no-break or invisible space here. Replace it by an ordinary one."},
        {{"−", "–"}, "Replace the typographic minus by a hyphen, or put the number in quotes."},
        {{"//", "/*", "#"}, "JSON has no comments. Remove this one."},
        {{"NaN"}, "Numbers must be finite."},
        {{"Inf", "inf", "-Inf", "-inf", "∞"},
         "JSON numbers must be finite. For an infinite end of the domain, write \"inf\" or \"-inf\" in "
         "quotes."},
        {{"None", "True", "False"}, "JSON spells these null, true and false."},
        {{".", "+"}, "A JSON number starts with a digit or a minus, as in 0.5. Or put it in quotes."},
    };
    for (size_t i = 0; i < sizeof TOKENS / sizeof *TOKENS; i++)
        for (size_t k = 0; k < 5 && TOKENS[i].starts[k]; k++)
            if (excerpt_starts((excerpt){at, text.end}, TOKENS[i].starts[k]))
                return TOKENS[i].cause;
    const char before = previous(text, at), here = (char)(at < text.end ? *at : '\0');
    if (before == ',' && is_one_of(here, "]}"))
        return "Remove the comma before the closing bracket.";
    if (before == ',' && is_one_of(here, "0123456789") && at[-1] == ',' &&
        is_one_of(previous(text, at - 1), "0123456789"))
        return "This looks like a decimal comma. Write numbers with a point, as in 1.5.";
    if (is_one_of(here, "\"{[") && is_one_of(before, "\"]}0123456789"))
        return "A comma or a colon is missing before this.";
    return "Check the brackets and commas, and put names and formulas in double quotes, as in \"2*pi\".";
}

static const char *first_invalid_byte(excerpt text)
{
    size_t length = 0;
    while (text.start < text.end && (length = utf8_length(text.start, text.end)) > 0)
        text.start += length;
    return text.start;
}

static void locate(excerpt text, const char *at, size_t *line, size_t *column)
{
    *line = *column = 1;
    for (const char *c = text.start; c < at; c++) {
        const bool breaks = *c == '\n' || (*c == '\r' && (c + 1 == text.end || c[1] != '\n'));
        *line += breaks;
        *column = breaks ? 1 : *column + ((*c & 0xC0) != 0x80);
    }
}

void document_explain(fault *f, excerpt text, const json_error_t *error)
{
    size_t line = 0, column = 0;
    if (json_error_code(error) == json_error_invalid_utf8) {
        locate(text, first_invalid_byte(text), &line, &column);
        fault_set(
            f, FAULT_UNREADABLE, NULL,
            "The job is not UTF-8 at line %zu, column %zu. It may be in a code page such as Windows-1252: "
            "save it as UTF-8.",
            line, column);
        return;
    }
    const char *at = offending_token(text, error), *cause = cause_in_body(text);
    cause = cause ? cause : cause_by_code(error);
    locate(text, at, &line, &column);
    fault_set(f, FAULT_UNREADABLE, NULL, "The job is not valid JSON at line %zu, column %zu (%s). %s", line,
              column, error->text, cause ? cause : cause_at_token(text, at));
}

/* The command of LaTeX that stands here, if JSON takes its backslash and first letter for an escape. */
static const char *swallowed_command(excerpt text)
{
    static const char *const COMMANDS[] = {"\\bar",   "\\begin", "\\beta",  "\\big",  "\\frac", "\\nabla",
                                           "\\nu",    "\\rho",   "\\right", "\\tan",  "\\tau",  "\\text",
                                           "\\tfrac", "\\theta", "\\tilde", "\\times"};
    for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++)
        if (excerpt_starts(text, COMMANDS[i]))
            return COMMANDS[i];
    return NULL;
}

void explain_single_backslash(fault *f, excerpt text)
{
    const char *command = NULL;
    for (; f->code == FAULT_INVALID && f->position >= 0 && !command && text.start + 1 < text.end;
         text.start++)
        if (*text.start == '\\')
            command = swallowed_command((excerpt){text.start++, text.end});
    const size_t length = strlen(f->detail);
    if (command)
        (void)snprintf(f->detail + length, sizeof f->detail - length,
                       " If %s is LaTeX, write \\%s: JSON takes %.2s for a control character.", command,
                       command, command);
}
