#include "server/cli/summary/table.h"

#include <stdlib.h>

enum { GAP = 2 };

static size_t row_count(const table *t)
{
    return t->cells.size / sizeof(cell) / t->columns;
}

static const char *text_at(const table *t, size_t row, size_t column)
{
    return ((const cell *)t->cells.bytes)[row * t->columns + column].text;
}

/* A minus or a tilde hangs in a place of its own, so that the digits of a column start together. */
static size_t lead_of(const char *text)
{
    return *text == '-' || *text == '~' ? 0 : 1;
}

static size_t room_for(const screen *s, const char *text)
{
    return lead_of(text) + screen_columns(s, text) + GAP;
}

/* The key columns, and those from `first` up to `end`. */
static void print_block(const screen *s, const table *t, const size_t *widths, size_t first, size_t end)
{
    (void)fputc('\n', s->out);
    for (size_t row = 0; row < row_count(t); row++) {
        size_t owed = 0; /* blanks, which are printed only if text follows */
        for (size_t column = 0; column < end; column++) {
            const char *text = text_at(t, row, column);
            if (column >= t->keys && column < first)
                continue;
            if (*text) {
                screen_repeat(s, " ", owed + lead_of(text));
                screen_text(s, text);
            }
            owed = *text ? widths[column] + GAP - room_for(s, text) : owed + widths[column];
        }
        (void)fputc('\n', s->out);
    }
}

static void print_blocks(const screen *s, const table *t, const size_t *widths)
{
    size_t keys_width = 0;
    for (size_t column = 0; column < t->keys; column++)
        keys_width += widths[column];
    size_t first = t->keys;
    do {
        size_t end = first, width = keys_width;
        while (end < t->columns && (end == first || width + widths[end] <= s->width + GAP))
            width += widths[end++];
        print_block(s, t, widths, first, end);
        first = end;
    } while (first < t->columns);
}

bool table_print(screen *s, table *t)
{
    size_t *widths = t->cells.failed ? NULL : calloc(t->columns, sizeof *widths);
    bool has_rough = false;
    for (size_t row = 0; widths && row < row_count(t); row++) {
        for (size_t column = 0; column < t->columns; column++) {
            const char *text = text_at(t, row, column);
            const size_t room = room_for(s, text);
            widths[column] = room > widths[column] ? room : widths[column];
            has_rough = has_rough || *text == '~';
        }
    }
    if (widths && row_count(t) > 0)
        print_blocks(s, t, widths);
    s->failed = s->failed || !widths;
    free(widths);
    buffer_free(&t->cells);
    return has_rough;
}
