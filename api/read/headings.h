/* Which column of a table holds what, by its headings. */
#ifndef DTMM_API_READ_HEADINGS_H
#define DTMM_API_READ_HEADINGS_H

#include "api/read/heading_words.h"
#include "api/read/node.h"
#include "api/read/rows.h"

enum { MOST_COLUMNS = 3 };

typedef struct {
    size_t line; /* 0: no line heads the columns */
    size_t count;
    heading columns[MOST_COLUMNS];
} headings;

/* Whether the line, which may be a comment, heads `count` columns with words that are known. If so it fills
 * *out. `nearest` says that it is the last line above the numbers that is no comment. */
bool headings_read(const line_cursor *line, char separator, size_t count, bool nearest, headings *out);

/* The columns, from 0, of a table's three parts. A table of two columns has no column `imaginary`. */
typedef struct {
    size_t argument, real, imaginary;
} column_order;

/* Refuses headings that do not make one real or complex function, which is called `name`. The rows fill the
 * first `filled` of the columns. */
bool headings_order(const reader *r, const node *csv, const headings *h, size_t filled, const char *name,
                    column_order *out);

/* Whether a function's name says that it is an imaginary part, as k and k_gold do. */
bool names_imaginary_part(const char *name);

#endif
