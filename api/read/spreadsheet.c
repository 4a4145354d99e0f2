/* A table from spreadsheet text: x, the value and perhaps its imaginary part.
 *
 * The first line that is all numbers fixes the separator and the columns; lines above it are titles, and
 * headings, which may order the columns (headings.c). The
 * decimal mark is settled once for the whole text, by any number that can be read in only one way. Nothing is
 * guessed: what could mean two things is refused with its line. */
#include "api/read/headings.h"
#include "api/read/material_file.h"
#include "api/read/numeral.h"
#include "api/read/rows.h"
#include "api/read/sections.h"

#include <string.h>

enum { LONGEST_LINE = 100000 };

/* Looking up the words of a line takes about this many times as long as reading its numbers. */
static const double HEADING_COST = 10;

/* A cell that bears on the decimal mark. */
typedef struct {
    size_t line; /* 0: there is none */
    excerpt cell;
} evidence;

typedef struct {
    const reader *reader;
    const node *csv;
    bool failed;
    line_cursor first; /* at the first row of numbers */
    char separator;
    size_t indent, columns, rows;
    headings heads;
    column_order order;
    evidence point, comma;             /* can only have that decimal mark, as 1.5 */
    evidence maybe_point, maybe_comma; /* as 1.234, where the mark could also separate thousands */
} sheet;

static bool is_number(excerpt cell)
{
    return numeral_read(cell, '.', NULL) || numeral_read(cell, ',', NULL);
}

static size_t count_numbers(const row *cut, char separator)
{
    size_t numbers = 0;
    for (size_t i = 0; i < cut->count && i < KEPT_CELLS; i++) {
        const excerpt cell = cut->cells[i];
        /* 400 100,5 is two cells between spaces rather than 400100 and 5. */
        const bool spaced =
            separator == ',' && excerpt_size(cell) && memchr(cell.start, ' ', excerpt_size(cell));
        numbers += is_number(cell) && !spaced;
    }
    return numbers;
}

/* Moves to the next line with content. False at the end, and with `failed` set if it cannot go on. */
static bool advance(sheet *s, line_cursor *lines)
{
    while (!s->failed && next_line(lines)) {
        const size_t size = excerpt_size(lines->line);
        if (size > LONGEST_LINE)
            s->failed = !refuse(s->reader, s->csv,
                                "Line %zu is too long for a row. Give one row a line: x, then the value.",
                                lines->number);
        else if (!workspace_spend(s->reader->work, line_cost(lines->line)))
            s->failed = true;
        else if (has_content(lines->line))
            return true;
    }
    return false;
}

/* The separator that makes the line two or more numbers and nothing else, or 0. */
static char separator_of(excerpt line)
{
    for (const char *separator = ";\t|, "; *separator; separator++) {
        if (*separator != ' ' && !memchr(line.start, *separator, excerpt_size(line)))
            continue;
        const row cut = split_row(line, *separator);
        if (cut.count >= 2 &&
            count_numbers(&cut, *separator) == (cut.count < KEPT_CELLS ? cut.count : KEPT_CELLS))
            return *separator;
    }
    return 0;
}

static bool refuse_cell(const sheet *s, size_t line, excerpt cell)
{
    if (excerpt_size(cell) == 0)
        return refuse(s->reader, s->csv, "Line %zu has an empty cell. Fill it in, or remove the line.", line);
    return refuse(s->reader, s->csv,
                  "Line %zu has `%.*s`, which is not a plain number. Correct it, or put # before a line that "
                  "is not data.",
                  line, QUOTED(cell));
}

static bool check_shape(const sheet *s, size_t line, const row *cut)
{
    for (size_t i = 0; i < cut->count && i < KEPT_CELLS; i++)
        if (!is_number(cut->cells[i]))
            return refuse_cell(s, line, cut->cells[i]);
    const char *hint = s->separator == ',' ? " With decimal commas, separate the columns by semicolons." : "";
    if (cut->count > MOST_COLUMNS)
        return refuse(
            s->reader, s->csv,
            "Line %zu has %zu columns. Keep x, the value and, if there is one, its imaginary part.%s", line,
            cut->count, hint);
    if (cut->count != s->columns)
        return refuse(s->reader, s->csv,
                      "Line %zu has %zu of the columns filled, but line %zu has %zu. Fill in every cell.%s",
                      line, cut->count, s->first.number, s->columns, hint);
    return cut->indent == s->indent || s->separator == '\t' || refuse_cell(s, line, (excerpt){0});
}

/* Whether the cell's first word is one of these, in any case: "Depth (nm)" is headed by depth. */
static bool is_headed_by(excerpt cell, const char *const *words)
{
    for (; *words; words++) {
        const size_t length = strlen(*words);
        if (excerpt_size(cell) >= length && strncasecmp(cell.start, *words, length) == 0 &&
            (excerpt_size(cell) == length || strchr(" ([", cell.start[length])))
            return true;
    }
    return false;
}

static bool names_an_argument(excerpt cell)
{
    static const char *const WORDS[] = {"x", "wavelength", "wl", "depth", "position", "distance", NULL};
    return is_headed_by(cell, WORDS);
}

/* A column that is headed like an argument, after a first that is not; else 0. */
static size_t misplaced_argument(const row *cut)
{
    static const char *const TIMES[] = {"t", "time", NULL};
    if (names_an_argument(cut->cells[0]) || is_headed_by(cut->cells[0], TIMES))
        return 0;
    size_t column = cut->count - 1;
    while (column > 0 && !names_an_argument(cut->cells[column]))
        column--;
    return column;
}

/* A line with a number in it is taken for a row, except for a title such as "Sample 3": one that starts with
 * a word and that spaces alone divide, or that has not the width of the rows. */
static bool is_damaged_row(const sheet *s, const row *cut)
{
    static const char *const FILLERS[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none", NULL};
    const excerpt lead = cut->cells[0];
    const bool worded = (unsigned char)*lead.start >= 'A' && !is_number(lead) && !is_headed_by(lead, FILLERS);
    const bool title = worded && (s->separator == ' ' || cut->count != s->columns);
    return !title && count_numbers(cut, s->separator) > 0;
}

/* The line above the numbers must not be a damaged row, nor head other columns than there are. */
static bool check_heading(const sheet *s, const line_cursor *above)
{
    const row cut = split_row(above->line, s->separator);
    if (cut.count == 0)
        return true;
    if (is_damaged_row(s, &cut))
        return check_shape(s, above->number, &cut);
    const bool comparable =
        cut.count == s->columns && cut.count <= MOST_COLUMNS && s->separator != ' ' && s->order.argument == 0;
    const size_t misplaced = comparable ? misplaced_argument(&cut) : 0;
    if (misplaced)
        return refuse(s->reader, s->csv,
                      "Line %zu heads a later column %.*s. The first column is the argument: move that one "
                      "there, or rename it.",
                      above->number, QUOTED(cut.cells[misplaced]));
    if (s->separator == ' ' || cut.count != 2 || s->columns != 3 || s->heads.line == above->number)
        return true;
    if (cut.indent > s->indent)
        return refuse(
            s->reader, s->csv,
            "The first column has no heading in line %zu, so it may be row numbers. Remove it, or head it x.",
            above->number);
    return s->separator != ',' ||
           refuse(s->reader, s->csv,
                  "Line %zu heads two columns, but line %zu has three. With decimal commas, separate the "
                  "columns by semicolons; otherwise head the third column too.",
                  above->number, s->first.number);
}

static bool refuse_without_rows(const sheet *s, const line_cursor *last)
{
    if (last->number == 0)
        return refuse(s->reader, s->csv, "`csv` is empty. Give one row a line: x, then the value.");
    return refuse(s->reader, s->csv,
                  "No line of `csv` is all numbers; line %zu is `%.*s`. Give the text of the table, one row "
                  "a line: x, the value and perhaps its imaginary part, without units or columns of text.",
                  last->number, QUOTED(last->line));
}

/* The last line above the numbers that heads them orders the columns. It may be a comment. */
static bool order_columns(sheet *s, line_cursor lines, size_t nearest, const char *name)
{
    while (next_line(&lines) && lines.number < s->first.number) {
        if (!workspace_spend(s->reader->work, HEADING_COST * line_cost(lines.line)))
            return false;
        if (!headings_read(&lines, s->separator, s->columns, lines.number == nearest, &s->heads) &&
            s->columns == 2)
            headings_read(&lines, s->separator, MOST_COLUMNS, false, &s->heads);
    }
    return headings_order(s->reader, s->csv, &s->heads, s->columns, name, &s->order);
}

static bool find_first_row(sheet *s, line_cursor start, const char *name)
{
    line_cursor above = {0};
    for (s->first = start; advance(s, &s->first); above = s->first) {
        s->separator = separator_of(s->first.line);
        if (s->separator) {
            const row cut = split_row(s->first.line, s->separator);
            s->indent = cut.indent;
            s->columns = cut.count;
            return order_columns(s, start, above.number, name) &&
                   (above.number == 0 || check_heading(s, &above));
        }
    }
    return !s->failed && refuse_without_rows(s, &above);
}

/* Looks for headings among the rows, in the lines after `from` up to the row `to`. A comment may repeat the
 * headings above, but not change them. */
static bool check_no_second_table(const sheet *s, line_cursor from, const line_cursor *to, bool is_row)
{
    while (from.number + is_row < to->number && next_line(&from)) {
        headings h;
        if (!workspace_spend(s->reader->work, HEADING_COST * line_cost(from.line)))
            return false;
        if (!headings_read(&from, s->separator, s->columns, false, &h))
            continue;
        bool changed = from.number == to->number;
        for (size_t i = 1; i < h.count && s->heads.line; i++)
            changed |= role_of(h.columns[i].means) != role_of(s->heads.columns[i].means);
        if (changed)
            return refuse(s->reader, s->csv,
                          "Line %zu heads a second table, and `csv` takes one. Join them under one line of "
                          "headings, such as wl,n,k. Or give each to a function of its own, n and k, and "
                          "write n(w) + i*k(w).",
                          from.number);
    }
    return true;
}

static bool note_marks(sheet *s, size_t line, excerpt cell)
{
    const size_t size = excerpt_size(cell);
    const bool has_point = memchr(cell.start, '.', size), has_comma = memchr(cell.start, ',', size);
    if (!has_point && !has_comma) {
        const bool torn = s->separator == ',' && s->columns == 3 && size > 1 && cell.start[0] == '0' &&
                          cell.start[1] >= '0' && cell.start[1] <= '9';
        return !torn ||
               refuse(s->reader, s->csv,
                      "In line %zu, `%.*s` looks like the digits after a decimal comma. Separate the columns "
                      "by semicolons, or write numbers with a point.",
                      line, QUOTED(cell));
    }
    const bool by_point = numeral_read(cell, '.', NULL), by_comma = numeral_read(cell, ',', NULL);
    evidence *w = !by_comma   ? &s->point
                  : !by_point ? &s->comma
                  : has_point ? &s->maybe_point
                              : &s->maybe_comma;
    if (w->line == 0)
        *w = (evidence){line, cell};
    return true;
}

static bool check_rows(sheet *s)
{
    line_cursor lines = s->first, previous = lines;
    do {
        const row cut = split_row(lines.line, s->separator);
        const bool is_row = cut.count > 0 && is_number(cut.cells[0]);
        if (!check_no_second_table(s, previous, &lines, is_row) || !check_shape(s, lines.number, &cut))
            return false;
        previous = lines;
        for (size_t i = 0; i < s->columns; i++)
            if (!note_marks(s, lines.number, cut.cells[i]))
                return false;
        if (++s->rows > s->reader->limits->table_rows)
            return refuse_size(s->reader, s->csv, "The table has more than %zu rows. Thin it out.",
                               s->reader->limits->table_rows);
    } while (advance(s, &lines));
    if (s->failed)
        return false;
    return s->rows >= 2 ||
           refuse(s->reader, s->csv, "A table needs at least two rows, and only line %zu is one.",
                  s->first.number);
}

/* Where no number settles it, the mark is the customary one: a comma between semicolons, and else a point. */
static bool choose_mark(const sheet *s, char *mark)
{
    if (s->point.line && s->comma.line)
        return refuse(s->reader, s->csv,
                      "Line %zu has a decimal point in `%.*s`, and line %zu a decimal comma in `%.*s`. Use "
                      "one of them throughout.",
                      s->point.line, QUOTED(s->point.cell), s->comma.line, QUOTED(s->comma.cell));
    const bool settled = s->point.line || s->comma.line;
    *mark = (settled ? s->comma.line != 0 : s->separator == ';') ? ',' : '.';
    const evidence *doubt = *mark == ',' ? &s->maybe_point : &s->maybe_comma;
    return settled || doubt->line == 0 ||
           refuse(s->reader, s->csv,
                  "In line %zu, the %s in `%.*s` could be a decimal mark or separate thousands. Write "
                  "`%.*s0` for a decimal mark, or leave thousands unseparated.",
                  doubt->line, *mark == ',' ? "point" : "comma", QUOTED(doubt->cell), QUOTED(doubt->cell));
}

static bool check_order(const sheet *s, const value *x, size_t i, size_t line, excerpt cell)
{
    if (i == 0)
        return true;
    const double step = creal(x[i].number - x[i - 1].number);
    if (step == 0)
        return refuse(s->reader, s->csv, "Line %zu repeats x = %.*s. Keep one row for each x.", line,
                      QUOTED(cell));
    return (step > 0) == (creal(x[1].number) > creal(x[0].number)) ||
           refuse(s->reader, s->csv, "In line %zu, x = %.*s is out of order. Sort the rows by x.", line,
                  QUOTED(cell));
}

static bool convert(sheet *s, char mark, value *x, value *values)
{
    line_cursor lines = s->first;
    for (size_t i = 0; i < s->rows; i++) {
        if (i > 0 && !advance(s, &lines))
            return false;
        const row cut = split_row(lines.line, s->separator);
        double numbers[3] = {0, 0, 0};
        for (size_t k = 0; k < s->columns; k++)
            if (!numeral_read(cut.cells[k], mark, &numbers[k]) || !isfinite(numbers[k]))
                return refuse(s->reader, s->csv,
                              "In line %zu, `%.*s` is beyond the range of a double. Change the units.",
                              lines.number, QUOTED(cut.cells[k]));
        x[i] = (value){.number = numbers[s->order.argument], .where = s->csv->where, .given = true};
        values[i] = (value){.number = CMPLX(numbers[s->order.real], numbers[s->order.imaginary]),
                            .where = s->csv->where,
                            .given = true};
        if (!check_order(s, x, i, lines.number, cut.cells[s->order.argument]))
            return false;
    }
    return true;
}

bool read_spreadsheet(const reader *r, const node *csv, function *table)
{
    const char *text = json_string_value(csv->json);
    if (!text)
        return refuse_type(r, csv, "the text of a table, such as \"400,1.47\\n700,1.45\"");
    sheet s = {.reader = r, .csv = csv};
    char mark = '.';
    line_cursor start = {.rest = {text, text + json_string_length(csv->json)}};
    size_t declared_columns = 0;
    if (!material_file_rows(r, csv, table->name, &start, &declared_columns) ||
        !find_first_row(&s, start, table->name))
        return false;
    if (declared_columns && declared_columns != s.columns)
        return refuse(r, csv,
                      "Line %zu has %zu columns, but the `type` of the table calls for %zu. Correct one "
                      "of them.",
                      s.first.number, s.columns, declared_columns);
    if (!check_rows(&s) || !choose_mark(&s, &mark))
        return false;
    value *both = workspace_take(r->work, 2 * s.rows, sizeof *both);
    if (!both)
        return false;
    table->x = (value_list){both, s.rows};
    table->values = (value_list){both + s.rows, s.rows};
    return convert(&s, mark, table->x.items, table->values.items);
}
