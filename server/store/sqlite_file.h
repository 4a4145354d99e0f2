/* Opens an SQLite database as a store: checks whose it is and of which format, and creates the tables. */
#ifndef DTMM_SERVER_STORE_SQLITE_FILE_H
#define DTMM_SERVER_STORE_SQLITE_FILE_H

#include "server/base/error.h"

#include <sqlite3.h>

typedef struct {
    sqlite3 *db;
    int lock; /* a descriptor whose lock keeps other dtmm processes out; -1 in memory */
} sqlite_file;

/* NULL for a database in memory. A file that is refused is left as it was. */
bool sqlite_file_open(sqlite_file *file, const char *path, error_text *why);
void sqlite_file_close(sqlite_file *file);

#endif
