#include "server/cli/summary/plain.h"

#include "server/base/text.h"
#include "solver/formula/syntax/alphabet.h"

#include <ctype.h>

/* The first that matches is taken. */
static const char *const SPELLINGS[][2] = {
    {"\\le ", "<= "},
    {"\\left", ""},
    {"\\right", ""},
    {"\\mathrm", ""},
    {"\\operatorname", ""},
    {"\\text", ""},
    {"\\,", " "},

    {"\\cdot", "*"},
    {"\\ge ", ">= "},
    {"\\ne ", "!= "},
    {"\\int", "integral"},
    {"\\begin{cases}", "{"},
    {"\\end{cases}", "}"},
    {"\\begin{gathered}", ""},
    {"\\end{gathered}", ""},
    {" & \\text", " "},
    {" & ", " if "},
    {" \\\\", ";"},
    {"\\_", "_"},
    {"^\\circ ", " degrees"},
};

static const char *const FUNCTIONS[][2] = {{"\\sqrt[3]", "cbrt"}, {"\\sqrt", "sqrt"}, {"\\overline", "conj"}};

static const char *put_until_brace(buffer *b, const char *typed, const char *c);

/* The group in braces at `c`. It gets round brackets if it holds any of the marks outside brackets of its
 * own, and always for NULL. With `may_be_signed`, a minus in front does not count. */
static const char *put_group(buffer *b, const char *typed, const char *c, const char *marks,
                             bool may_be_signed)
{
    buffer inside = {0};
    c = put_until_brace(&inside, typed, c + (*c == '{'));
    bool bracket = !marks;
    for (size_t i = 0, depth = 0; marks && i < inside.size; i++) {
        depth += (inside.bytes[i] == '(') - (inside.bytes[i] == ')');
        const bool is_sign = may_be_signed && i == 0 && inside.bytes[i] == '-';
        bracket = bracket || (depth == 0 && !is_sign && strchr(marks, inside.bytes[i]));
    }
    put_format(b, bracket ? "(%.*s)" : "%.*s", (int)inside.size, inside.size ? inside.bytes : "");
    b->failed = b->failed || inside.failed;
    buffer_free(&inside);
    return c + (*c == '}');
}

/* It gets brackets if a factor follows, since 1/2 x leaves a doubt about what divides. */
static const char *put_fraction(buffer *b, const char *typed, const char *c)
{
    buffer fraction = {0};
    c = put_group(&fraction, typed, c, "+-<>=", true);
    put_char(&fraction, '/');
    c = put_group(&fraction, typed, c, " +-*/", false);
    put_format(b, starts_with(c, "\\,") ? "(%.*s)" : "%.*s", (int)fraction.size,
               fraction.failed ? "" : fraction.bytes);
    b->failed = b->failed || fraction.failed;
    buffer_free(&fraction);
    return c;
}

/* Mostly a Greek letter, which a blank ends. */
static const char *put_name(buffer *b, const char *typed, const char *c)
{
    slice name = {c, 0};
    while (isalpha((unsigned char)c[name.length]))
        name.length++;
    c += name.length;
    const slice letter = greek_twin(name);
    const slice shown =
        letter.length && memmem(typed, strlen(typed), letter.start, (size_t)letter.length) ? letter : name;
    put_bytes(b, shown.start, (size_t)shown.length);
    return c + (*c == ' ');
}

/* One command, group or character. Returns what follows it. */
static const char *put_piece(buffer *b, const char *typed, const char *c)
{
    if (starts_with(c, "\\cdot 10^") && b->size > 0 && b->bytes[b->size - 1] != ' ') { /* within a number */
        put_char(b, 'e');
        return put_group(b, typed, c + strlen("\\cdot 10^"), "", false);
    }
    for (size_t i = 0; i < sizeof SPELLINGS / sizeof *SPELLINGS; i++) {
        if (starts_with(c, SPELLINGS[i][0])) {
            put(b, SPELLINGS[i][1]);
            return c + strlen(SPELLINGS[i][0]);
        }
    }
    if (starts_with(c, "\\frac"))
        return put_fraction(b, typed, c + strlen("\\frac"));
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++) {
        if (starts_with(c, FUNCTIONS[i][0])) {
            put(b, FUNCTIONS[i][1]);
            return put_group(b, typed, c + strlen(FUNCTIONS[i][0]), NULL, false);
        }
    }
    if (*c == '{')
        return put_group(b, typed, c, "", false);
    if (*c == '\\')
        return put_name(b, typed, c + 1);
    put_char(b, *c);
    return (*c == '^' || *c == '_') && c[1] == '{' ? put_group(b, typed, c + 1, " +-*/^", false) : c + 1;
}

static const char *put_until_brace(buffer *b, const char *typed, const char *c)
{
    while (*c && *c != '}')
        c = put_piece(b, typed, c);
    return c;
}

void put_plain(buffer *b, const char *latex, const char *typed)
{
    put_until_brace(b, typed, latex);
}
