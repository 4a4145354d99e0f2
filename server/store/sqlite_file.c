#include "server/store/sqlite_file.h"

#include "server/store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { APPLICATION_ID = 0x64746d6d }; /* "dtmm" */
enum { BUSY_MILLISECONDS = 2000 };    /* to wait for another program, such as a backup, to release its lock */

/* A job's text, and later its answer, has a table of its own: SQLite rewrites a whole row to change a
 * field. */
static const char SCHEMA[] =
    "CREATE TABLE jobs (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,"
    " key TEXT UNIQUE, digest TEXT, status TEXT NOT NULL DEFAULT 'queued', progress REAL NOT NULL DEFAULT 0,"
    " attempt INTEGER NOT NULL DEFAULT 0, strikes INTEGER NOT NULL DEFAULT 0, until REAL NOT NULL DEFAULT 0,"
    " bytes INTEGER NOT NULL);"
    "CREATE INDEX jobs_by_status ON jobs (status, until);"
    "CREATE TABLE texts (number INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, text BLOB NOT NULL);"
    "CREATE TABLE totals (bytes INTEGER NOT NULL);"
    "INSERT INTO totals VALUES (0);"
    "CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN UPDATE totals SET bytes = bytes + new.bytes; END;"
    "CREATE TRIGGER job_resized AFTER UPDATE OF bytes ON jobs"
    " BEGIN UPDATE totals SET bytes = bytes + new.bytes - old.bytes; END;"
    "CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN UPDATE totals SET bytes = bytes - old.bytes; END;";

static bool execute(sqlite3 *db, const char *sql, error_text *why)
{
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK || error_set(why, "%s", sqlite3_errmsg(db));
}

static bool take_lock(sqlite_file *file, const char *path, error_text *why)
{
    file->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file->lock < 0)
        return error_set(why, "%s", strerror(errno));
    return flock(file->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           error_set(why, "another dtmm is using it; replicas share jobs through Redis");
}

/* Only reads. */
static bool inspect(sqlite3 *db, bool *is_new, error_text *why)
{
    sqlite3_stmt *query = NULL;
    sqlite3_prepare_v2(db,
                       "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)"
                       " FROM pragma_application_id, pragma_user_version",
                       -1, &query, NULL);
    bool usable = (query && sqlite3_step(query) == SQLITE_ROW) || error_set(why, "%s", sqlite3_errmsg(db));
    if (usable) {
        const int application = sqlite3_column_int(query, 0), format = sqlite3_column_int(query, 1);
        *is_new = !application && !format && !sqlite3_column_int(query, 2);
        usable =
            *is_new || (application == APPLICATION_ID ? store_format_is_known(format, why)
                                                      : error_set(why, "it is another program's database"));
    }
    sqlite3_finalize(query);
    return usable;
}

static bool create_tables(sqlite3 *db, error_text *why)
{
    buffer sql = {0};
    put_format(&sql,
               "PRAGMA auto_vacuum = FULL; BEGIN; %s PRAGMA application_id = %d; PRAGMA user_version = %d;"
               " COMMIT",
               SCHEMA, APPLICATION_ID, STORE_FORMAT);
    const bool created = sql.failed ? error_set(why, "out of memory") : execute(db, sql.bytes, why);
    buffer_free(&sql);
    return created;
}

static bool has_write_ahead_log(sqlite3 *db)
{
    const char *name = sqlite3_db_filename(db, "main");
    return name && *name && access(sqlite3_filename_wal(name), F_OK) == 0;
}

static bool open_database(sqlite_file *file, const char *path, error_text *why)
{
    if (sqlite3_open_v2(path, &file->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
        return error_set(why, "%s", sqlite3_errmsg(file->db));
    sqlite3 *db = file->db;
    sqlite3_busy_timeout(db, BUSY_MILLISECONDS);

    /* On closing, SQLite merges an existing write-ahead log into the database. That must not happen to a file
     * that we go on to refuse. */
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, (int)has_write_ahead_log(db), NULL);
    bool is_new = false;
    if (!inspect(db, &is_new, why))
        return false;
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);

    /* We hold the lock, so any process that was running a job is dead, and its lease can end at once. The
     * write-ahead log is cut back to 8 MiB after a checkpoint. */
    return (!is_new || create_tables(db, why)) &&
           execute(db,
                   "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608; PRAGMA foreign_keys = ON;"
                   "PRAGMA temp_store = MEMORY; UPDATE jobs SET until = 0 WHERE status = 'running'",
                   why);
}

bool sqlite_file_open(sqlite_file *file, const char *path, error_text *why)
{
    *file = (sqlite_file){.lock = -1};
    const bool in_memory = !path || strcmp(path, ":memory:") == 0;
    error_text cause;
    if ((in_memory || take_lock(file, path, &cause)) &&
        open_database(file, in_memory ? ":memory:" : path, &cause))
        return true;
    sqlite_file_close(file);
    return error_set(why, "cannot use the store %s: %s", in_memory ? "in memory" : path, cause.text);
}

void sqlite_file_close(sqlite_file *file)
{
    sqlite3_close(file->db);
    if (file->lock >= 0)
        close(file->lock); /* last: closing any descriptor of a file drops SQLite's own locks on it */
}
