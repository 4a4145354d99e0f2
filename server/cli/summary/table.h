/* Cells in aligned columns. A table that is too wide goes on below, with its key columns repeated. */
#ifndef DTMM_SERVER_CLI_SUMMARY_TABLE_H
#define DTMM_SERVER_CLI_SUMMARY_TABLE_H

#include "server/cli/summary/numbers.h"
#include "server/cli/summary/screen.h"

typedef struct {
    size_t columns, keys; /* the first `keys` columns tell the rows apart */
    buffer cells;         /* by rows */
} table;

static inline void table_add(table *t, cell c)
{
    put_bytes(&t->cells, c.text, sizeof c.text);
}

/* Prints a blank line and the table, and frees it. True if it held a rough number. */
bool table_print(screen *s, table *t);

#endif
