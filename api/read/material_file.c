/* Finds the table in a material file. Such a file lists one or two entries, each a formula or a table:
 *
 *     DATA:
 *       - type: tabulated nk
 *         data: |
 *             0.5 1.6 0.01
 *
 * The rows alone do not show whether they hold n or k, nor that another entry holds the rest. */
#include "api/read/material_file.h"

#include "api/read/headings.h"
#include "api/read/numeral.h"

#include <string.h>

typedef struct {
    size_t line; /* 0: there is none */
    excerpt type;
} entry;

typedef struct {
    entry formula, table, second_table;
    line_cursor rows; /* from the line `data:` to the next key */
} contents;

/* Splits a line `key: value`, which may start an item of a list. */
static bool split_key(excerpt line, excerpt *key, excerpt *content)
{
    const char *colon = memchr(line.start, ':', excerpt_size(line));
    if (!colon || !has_content(line))
        return false;
    *key = excerpt_trimmed((excerpt){line.start, colon});
    if (excerpt_starts(*key, "-"))
        *key = excerpt_trimmed((excerpt){key->start + 1, key->end});
    const char *comment = memchr(colon, '#', (size_t)(line.end - colon));
    *content = excerpt_trimmed((excerpt){colon + 1, comment ? comment : line.end});
    if (excerpt_size(*content) >= 2 && strchr("\"'", *content->start))
        *content = (excerpt){content->start + 1, content->end - 1};
    return true;
}

static bool is_word(excerpt text, const char *word)
{
    return excerpt_size(text) == strlen(word) && strncasecmp(text.start, word, strlen(word)) == 0;
}

static void note_entry(contents *c, size_t line, excerpt type)
{
    static const char TABULATED[] = "tabulated ";
    if (excerpt_starts(type, "formula "))
        c->formula = (entry){line, type};
    else if (excerpt_starts(type, TABULATED))
        *(c->table.line ? &c->second_table : &c->table) =
            (entry){line, excerpt_trimmed((excerpt){type.start + strlen(TABULATED), type.end})};
}

static bool list_contents(workspace *work, line_cursor lines, contents *c)
{
    bool in_rows = false;
    while (next_line(&lines)) {
        excerpt key, content;
        if (!workspace_spend(work, line_cost(lines.line)))
            return false;
        if (!split_key(lines.line, &key, &content))
            continue;
        if (in_rows)
            c->rows.rest.end = lines.line.start;
        in_rows = excerpt_starts(key, "data") && is_word(key, "data"); /* not the outer DATA */
        if (in_rows)
            c->rows = lines;
        else if (is_word(key, "type"))
            note_entry(c, lines.number, content);
    }
    return true;
}

static bool check_contents(const reader *r, const node *csv, const contents *c, const char *name)
{
    const excerpt type = c->table.type;
    if (c->second_table.line)
        return refuse(
            r, csv,
            "This material file has two tables, in lines %zu and %zu, and `csv` takes one. Give the "
            "rows of each to a function of its own, n and k, and write n(w) + i*k(w).",
            c->table.line, c->second_table.line);
    if (c->table.line && !is_word(type, "n") &&
        (is_word(type, name) || (is_word(type, "k") && names_imaginary_part(name))))
        return true;
    if (c->formula.line)
        return refuse(
            r, csv,
            "This material file gives n by `%.*s` in line %zu, and `csv` reads only tables. Type that "
            "formula as a function n.%s",
            QUOTED(c->formula.type), c->formula.line,
            c->table.line ? " Its table has only k: give the file to a function named k, and write "
                            "n(w) + i*k(w)."
                          : "");
    return is_word(type, "n") || is_word(type, "nk") ||
           refuse(r, csv,
                  "The only table of this material file, in line %zu, holds %.*s and not the index n. Use a "
                  "file with n, or name the function %.*s if that is what you want.",
                  c->table.line, QUOTED(type), QUOTED(type));
}

bool material_file_rows(const reader *r, const node *csv, const char *name, line_cursor *lines,
                        size_t *columns)
{
    contents c = {.rows = *lines};
    if (!memchr(lines->rest.start, ':', excerpt_size(lines->rest)))
        return true;
    if (!list_contents(r->work, *lines, &c))
        return false;
    if (!c.formula.line && !c.table.line)
        return true;
    *lines = c.rows;
    *columns = is_word(c.table.type, "nk") ? 3 : 2;
    return check_contents(r, csv, &c, name);
}
