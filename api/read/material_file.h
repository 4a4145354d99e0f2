/* A material file in the YAML layout of refractiveindex.info, given as the text of a table. */
#ifndef DTMM_API_READ_MATERIAL_FILE_H
#define DTMM_API_READ_MATERIAL_FILE_H

#include "api/read/node.h"
#include "api/read/rows.h"

/* If *lines is such a file, narrows it to the rows of its table and sets *columns to the number that they
 * must have. Refuses a file whose one table is not the whole function called `name`. Leaves other text alone.
 */
bool material_file_rows(const reader *r, const node *csv, const char *name, line_cursor *lines,
                        size_t *columns);

#endif
