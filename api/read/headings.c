/* Finds the line that heads a table's columns, and draws their order from it.
 *
 * Without known headings the columns are the argument, the value and its imaginary part. Symbols count only
 * where they cannot well mean anything else: k is an extinction coefficient beside n or over a wavelength,
 * but under `x,k` it may be a wavenumber or a stiffness. */
#include "api/read/headings.h"

#include <string.h>

static column_role role_at(const headings *h, size_t column)
{
    return role_of(h->columns[column].means);
}

static size_t count_role(const headings *h, column_role role)
{
    size_t count = 0;
    for (size_t i = 0; i < h->count; i++)
        count += role_at(h, i) == role;
    return count;
}

static bool has_prose(const headings *h)
{
    meaning all = 0;
    for (size_t i = 0; i < h->count; i++)
        all |= h->columns[i].means;
    return all & MEANS_PROSE;
}

/* A line of units, as `nm,-,-`, leaves the headings above it in force. */
static bool says_something(const headings *h)
{
    const bool named_argument = role_at(h, 0) == ROLE_ARGUMENT && !(h->columns[0].means & MEANS_UNIT);
    return named_argument || count_role(h, ROLE_REAL) + count_role(h, ROLE_IMAGINARY) > 0;
}

static bool read_cells(excerpt line, char separator, bool nearest, headings *h)
{
    const row cut = split_row(line, separator);
    if (cut.count != h->count)
        return false;
    for (size_t i = 0; i < h->count; i++)
        h->columns[i] = (heading){cut.cells[i], meaning_of(cut.cells[i])};
    if (nearest && separator != ' ')
        return says_something(h);
    /* Any other line could be a title, so it has to look like headings. */
    const bool both_parts = count_role(h, ROLE_REAL) == 1 && count_role(h, ROLE_IMAGINARY) == 1;
    const bool any_part = count_role(h, ROLE_REAL) + count_role(h, ROLE_IMAGINARY) > 0;
    return !has_prose(h) && (both_parts || (any_part && role_at(h, 0) == ROLE_ARGUMENT));
}

/* The line without the marks of a comment before it. */
static excerpt uncommented(excerpt line)
{
    if (excerpt_starts(line, "\uFEFF"))
        line.start += strlen("\uFEFF");
    while (line.start < line.end && strchr("#%! ", *line.start))
        line.start++;
    return line;
}

bool headings_read(const line_cursor *line, char separator, size_t count, bool nearest, headings *out)
{
    enum { LONGEST_HEADING_LINE = 400 };
    const excerpt text = uncommented(line->line);
    if (count > MOST_COLUMNS || excerpt_size(text) > LONGEST_HEADING_LINE)
        return false;
    headings h = {.line = line->number, .count = count};
    const bool found = read_cells(text, separator, nearest, &h) ||
                       (headings_by_words(text, h.columns, count) == count &&
                        role_at(&h, 0) == ROLE_ARGUMENT && !has_prose(&h) && says_something(&h));
    if (found)
        *out = h;
    return found;
}

bool names_imaginary_part(const char *name)
{
    return role_of(meaning_of((excerpt){name, name + strlen(name)})) == ROLE_IMAGINARY;
}

static bool check_two_columns(const reader *r, const node *csv, const headings *h, const char *name)
{
    const meaning argument = h->columns[0].means, only = h->columns[1].means;
    if (!(only & MEANS_IMAGINARY) || names_imaginary_part(name))
        return true;
    if (role_of(argument) == ROLE_REAL && argument & only & QUANTITIES && !(argument & MEANS_SPELLED_OUT))
        return refuse(r, csv,
                      "Line %zu heads the columns `%.*s` and `%.*s`, so there is no argument. Put the "
                      "wavelength before them, or head the first column x.",
                      h->line, QUOTED(h->columns[0].text), QUOTED(h->columns[1].text));
    const bool optical = argument & MEANS_SPECTRUM || (only & MEANS_SPELLED_OUT && only & QUANTITIES);
    return !optical ||
           refuse(r, csv,
                  "Line %zu heads the only values `%.*s`, an imaginary part without its real part. Add a "
                  "column for n. Or name this function k, and write n(w) + i*k(w) with n from elsewhere. If "
                  "the column is something else, head it `value`.",
                  h->line, QUOTED(h->columns[1].text));
}

static bool is_pair(const headings *h, size_t a, size_t b)
{
    return (role_at(h, a) == ROLE_REAL && role_at(h, b) == ROLE_IMAGINARY) ||
           (role_at(h, a) == ROLE_IMAGINARY && role_at(h, b) == ROLE_REAL);
}

static bool refuse_parts(const reader *r, const node *csv, const headings *h, size_t a, size_t b)
{
    return refuse(
        r, csv,
        "Line %zu heads two columns `%.*s` and `%.*s`, which are not the real and imaginary part of "
        "one value. Keep the argument with n and k, or with one column of values. If they are such "
        "parts, head them re and im.",
        h->line, QUOTED(h->columns[a].text), QUOTED(h->columns[b].text));
}

/* The columns a and b are headed as a real and an imaginary part, in either order. */
static bool order_pair(const reader *r, const node *csv, const headings *h, size_t a, size_t b,
                       column_order *out)
{
    const size_t real = role_at(h, a) == ROLE_REAL ? a : b;
    *out = (column_order){MOST_COLUMNS - a - b, real, a + b - real}; /* the three add up to 0 + 1 + 2 */
    const meaning re = h->columns[out->real].means, im = h->columns[out->imaginary].means;
    if (re & MEANS_INDEX && im & MEANS_PER_LENGTH && !(im & MEANS_IMAGINARY))
        return refuse(r, csv,
                      "Line %zu heads a column `%.*s`, which is a loss per length and not k. Convert it by "
                      "k = alpha*wavelength/(4*pi), and head it k.",
                      h->line, QUOTED(h->columns[out->imaginary].text));
    const bool mixed = re & QUANTITIES && im & QUANTITIES && !(re & im & QUANTITIES);
    return !mixed || refuse_parts(r, csv, h, a, b);
}

/* Whether the headings, which are no pair, rule out that the last two columns are a real and an imaginary
 * part in this order. */
static bool contradicts_order(const headings *h)
{
    const meaning second = h->columns[1].means, third = h->columns[2].means;
    const bool spectral = h->columns[0].means & MEANS_SPECTRUM;
    if (role_of(third) == ROLE_NO_PART)
        return true;
    if (role_of(third) == ROLE_REAL)
        return spectral || third & MEANS_SPELLED_OUT || second & MEANS_SPECTRUM;
    const bool last_is_imaginary = third & MEANS_IMAGINARY && third & MEANS_SPELLED_OUT; /* as in k, Im k */
    return second & MEANS_IMAGINARY && (second & MEANS_SPELLED_OUT || (spectral && !last_is_imaginary));
}

/* Of three headed columns, only an imaginary part may be left empty. */
static bool check_empty_column(const reader *r, const node *csv, const headings *h)
{
    const bool needed =
        is_pair(h, 0, 1) ? role_at(h, 2) == ROLE_ARGUMENT : is_pair(h, 1, 2) && role_at(h, 2) == ROLE_REAL;
    return !needed || refuse(r, csv, "Line %zu heads a column `%.*s`, which has no numbers. Fill it in.",
                             h->line, QUOTED(h->columns[2].text));
}

bool headings_order(const reader *r, const node *csv, const headings *h, size_t filled, const char *name,
                    column_order *out)
{
    *out = (column_order){0, 1, 2};
    if (h->line == 0)
        return true;
    if (filled < h->count)
        return check_empty_column(r, csv, h);
    if (h->count == 2)
        return check_two_columns(r, csv, h, name);
    if (is_pair(h, 1, 2))
        return order_pair(r, csv, h, 1, 2, out);
    for (size_t other = 1; other < MOST_COLUMNS; other++) {
        const size_t left_over = MOST_COLUMNS - other;
        if (is_pair(h, 0, other) && role_at(h, left_over) == ROLE_ARGUMENT)
            return order_pair(r, csv, h, 0, other, out);
    }
    if (is_pair(h, 0, 1) && h->columns[0].means & h->columns[1].means & QUANTITIES &&
        role_at(h, 2) == ROLE_UNKNOWN)
        return refuse(r, csv,
                      "Line %zu heads the first column `%.*s`, and none as the argument. Head that one x or "
                      "wavelength.",
                      h->line, QUOTED(h->columns[0].text));
    return !contradicts_order(h) || refuse_parts(r, csv, h, 1, 2);
}
