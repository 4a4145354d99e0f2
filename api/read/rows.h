/* Spreadsheet text, cut into lines and cells. */
#ifndef DTMM_API_READ_ROWS_H
#define DTMM_API_READ_ROWS_H

#include "api/read/encoding.h"

typedef struct {
    excerpt rest;
    excerpt line;  /* the current one */
    size_t number; /* of that line, from 1 */
} line_cursor;

bool next_line(line_cursor *lines); /* false at the end */

bool has_content(excerpt line); /* not blank, not separators alone, not a comment after # */

/* The microseconds that reading a line takes, roughly, for workspace_spend. */
static inline double line_cost(excerpt line)
{
    return 0.05 * (double)(excerpt_size(line) + 1);
}

enum { KEPT_CELLS = 6, LONGEST_QUOTE = 40 };

/* The two arguments of %.*s, to quote a cell in a message. */
#define QUOTED(text) \
    (int)(excerpt_size(text) < LONGEST_QUOTE ? excerpt_size(text) : LONGEST_QUOTE), (text).start

/* The cells from the first to the last that is not empty, without spaces and quotes around them. */
typedef struct {
    size_t indent; /* empty cells before them */
    size_t count;
    excerpt cells[KEPT_CELLS];
} row;

/* The separator ' ' stands for any run of spaces. */
row split_row(excerpt line, char separator);

#endif
