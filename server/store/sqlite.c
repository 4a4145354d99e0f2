/* The store in SQLite: one connection, one transaction at a time. The column `until` is the end of a running
 * job's lease or of a finished job's retention, in seconds since 1970, and 0 for a queued job. */
#include "server/store/backends.h"
#include "server/store/sqlite_file.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define FINISHED "status IN ('succeeded', 'failed', 'cancelled')"
#define RECORD "SELECT id, status, progress, number, digest FROM jobs WHERE "

enum { MOST_STATEMENTS = 32 };

typedef struct {
    store base;
    sqlite_file file;
    pthread_mutex_t lock;
    struct {
        const char *sql;
        sqlite3_stmt *prepared;
    } statements[MOST_STATEMENTS];

    /* Of the transaction under way. After a failure its statements do nothing, and commit reports it. */
    double now;
    bool failed;
    error_text *why;
    sqlite3_stmt *row;
} sqlite_store;

/* Statements are prepared once, and known by the address of their text. */
static sqlite3_stmt *prepare(sqlite_store *s, const char *sql)
{
    size_t i = 0;
    while (i < MOST_STATEMENTS - 1 && s->statements[i].sql && s->statements[i].sql != sql)
        i++;
    if (s->statements[i].sql != sql) {
        sqlite3_finalize(s->statements[i].prepared);
        sqlite3_prepare_v2(s->file.db, sql, -1, &s->statements[i].prepared, NULL);
        s->statements[i].sql = s->statements[i].prepared ? sql : NULL;
    }
    return s->statements[i].prepared;
}

/* Runs a statement, and tells whether it gave a row, which is then s->row until the next one. `types` has a
 * letter for each value: t for text, i for long long, d for double, b for bytes and their size. */
static bool run(sqlite_store *s, const char *sql, const char *types, ...)
{
    sqlite3_reset(s->row);
    if (s->failed)
        return false;
    sqlite3_stmt *row = s->row = prepare(s, sql);
    int code = row ? SQLITE_OK : SQLITE_ERROR;
    va_list values;
    va_start(values, types);
    for (int i = 1; code == SQLITE_OK && *types; i++, types++) {
        if (*types == 'i') {
            code = sqlite3_bind_int64(row, i, va_arg(values, long long));
        } else if (*types == 'd') {
            code = sqlite3_bind_double(row, i, va_arg(values, double));
        } else if (*types == 't') {
            code = sqlite3_bind_text(row, i, va_arg(values, const char *), -1, SQLITE_STATIC);
        } else {
            const char *bytes = va_arg(values, const char *);
            code = sqlite3_bind_blob64(row, i, bytes, va_arg(values, size_t), SQLITE_STATIC);
        }
    }
    va_end(values);
    if (code == SQLITE_OK)
        code = sqlite3_step(row);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        s->failed = !error_set(s->why, "%s", sqlite3_errmsg(s->file.db));
    return code == SQLITE_ROW;
}

/* What a caller has been told must outlast a power cut. Leases and progress need not, which spares most of
 * the waits for the disk. */
typedef enum { MAY_BE_LOST, MUST_LAST } durability;

static sqlite_store *begin(store *base, durability kind, error_text *why)
{
    sqlite_store *s = (sqlite_store *)base;
    pthread_mutex_lock(&s->lock);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    s->now = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    s->failed = false;
    s->why = why;
    sqlite3_exec(s->file.db, kind == MUST_LAST ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL",
                 NULL, NULL, NULL);
    run(s, "BEGIN", "");
    return s;
}

static store_outcome commit(sqlite_store *s, store_outcome outcome)
{
    run(s, "COMMIT", "");
    if (s->failed) {
        sqlite3_exec(s->file.db, "ROLLBACK", NULL, NULL, NULL);
        outcome = STORE_UNAVAILABLE;
    }
    pthread_mutex_unlock(&s->lock);
    return outcome;
}

static long long integer_at(const sqlite_store *s, int column)
{
    return sqlite3_column_int64(s->row, column);
}

static const char *text_at(const sqlite_store *s, int column)
{
    const char *text = (const char *)sqlite3_column_text(s->row, column);
    return text ? text : "";
}

/* From a row of RECORD. Returns the job's number. */
static long long take_record(const sqlite_store *s, job_record *out)
{
    *out =
        (job_record){.status = job_status_named(text_at(s, 1)), .progress = sqlite3_column_double(s->row, 2)};
    job_id_parse(&out->id, text_at(s, 0), strlen(text_at(s, 0)));
    return integer_at(s, 3);
}

/* The job's number, or 0. */
static long long find_job(sqlite_store *s, const job_id *id, const char *owner, job_record *out)
{
    *out = (job_record){0};
    const bool found = run(s, RECORD "id = ? AND owner = ? AND NOT (" FINISHED " AND until <= ?)", "ttd",
                           id->text, owner, s->now);
    return found ? take_record(s, out) : 0;
}

/* Returns the size of the text, and reads it if there is room. A SELECT would hold a second copy. */
static size_t load_text(sqlite_store *s, long long number, size_t room, buffer *out)
{
    sqlite3_blob *blob = NULL;
    int code = sqlite3_blob_open(s->file.db, "main", "texts", "text", number, false, &blob);
    const size_t size = (size_t)sqlite3_blob_bytes(blob);
    if (code == SQLITE_OK && size <= room) {
        code = buffer_reserve(out, size) ? sqlite3_blob_read(blob, out->bytes, (int)size, 0) : SQLITE_NOMEM;
        out->size = code == SQLITE_OK ? size : 0;
    }
    sqlite3_blob_close(blob);
    if (code != SQLITE_OK)
        s->failed = !error_set(s->why, "%s", sqlite3_errstr(code));
    return size;
}

static void save_text(sqlite_store *s, long long number, const char *text, size_t size)
{
    run(s, "INSERT OR REPLACE INTO texts VALUES (?, ?)", "ib", number, text, size);
}

static void delete_expired(sqlite_store *s)
{
    run(s, "DELETE FROM jobs WHERE " FINISHED " AND until <= ?", "d", s->now);
}

static store_totals read_totals(sqlite_store *s)
{
    if (!run(s,
             "SELECT (SELECT count(*) FROM jobs WHERE status = 'queued'),"
             " (SELECT count(*) FROM jobs WHERE status = 'running'), bytes FROM totals",
             ""))
        return (store_totals){0};
    return (store_totals){(size_t)integer_at(s, 0), (size_t)integer_at(s, 1), (size_t)integer_at(s, 2)};
}

static void close_job(sqlite_store *s, long long number, job_status status, size_t size)
{
    run(s,
        "UPDATE jobs SET status = ?1, progress = iif(?1 = 'succeeded', 1, progress), until = ?2, bytes = ?3"
        " WHERE number = ?4",
        "tdii", job_status_name(status), s->now + s->base.rules.retention, (long long)size + STORE_JOB_BYTES,
        number);
}

static store_outcome submit(store *base, const submission *job, job_record *out, error_text *why)
{
    const digest sum = *job->key ? digest_of(job->text, job->size) : (digest){""};
    *out = (job_record){.id = job->id};
    sqlite_store *s = begin(base, MUST_LAST, why);
    delete_expired(s);
    if (run(s, RECORD "key = ?", "t", job->key)) {
        take_record(s, out);
        return commit(s, strcmp(text_at(s, 4), sum.text) == 0 ? STORE_OK : STORE_CONFLICT);
    }
    const store_totals totals = read_totals(s);
    const size_t bytes = job->size + STORE_JOB_BYTES;
    if (totals.queued >= base->rules.most_queued)
        return commit(s, STORE_QUEUE_FULL);
    if (totals.bytes + bytes > base->rules.most_bytes)
        return commit(s, STORE_FULL);
    if (run(s,
            "INSERT INTO jobs (id, owner, key, digest, bytes) VALUES (?, ?, nullif(?, ''), nullif(?, ''), ?)"
            " RETURNING number",
            "tttti", job->id.text, job->owner, job->key, sum.text, (long long)bytes))
        save_text(s, integer_at(s, 0), job->text, job->size);
    return commit(s, STORE_OK);
}

static store_outcome read_job(store *base, const job_id *id, const char *owner, size_t room, job_record *out,
                              error_text *why)
{
    sqlite_store *s = begin(base, MAY_BE_LOST, why);
    const long long number = find_job(s, id, owner, out);
    if (out->status == JOB_SUCCEEDED || out->status == JOB_FAILED)
        out->answer_size = load_text(s, number, room, &out->answer);
    return commit(s, !number ? STORE_MISSING : out->answer_size > room ? STORE_NO_ROOM : STORE_OK);
}

static store_outcome cancel(store *base, const job_id *id, const char *owner, job_record *out,
                            error_text *why)
{
    sqlite_store *s = begin(base, MUST_LAST, why);
    const long long number = find_job(s, id, owner, out);
    if (!number)
        return commit(s, STORE_MISSING);
    if (job_has_finished(out->status)) {
        run(s, "DELETE FROM jobs WHERE number = ?", "i", number);
        return commit(s, STORE_REMOVED);
    }
    out->status = JOB_CANCELLED;
    close_job(s, number, JOB_CANCELLED, 0);
    run(s, "DELETE FROM texts WHERE number = ?", "i", number);
    return commit(s, STORE_OK);
}

static store_outcome claim_job(store *base, bool last_chances, job_claim *out, error_text *why)
{
    *out = (job_claim){0};
    sqlite_store *s = begin(base, MAY_BE_LOST, why);
    if (!run(s,
             "SELECT number FROM jobs WHERE status = 'running' AND until <= ? AND strikes + 2 != ? LIMIT 1",
             "di", s->now, last_chances ? 0LL : STORE_STRIKES) &&
        !run(s, "SELECT number FROM jobs WHERE status = 'queued' ORDER BY until, number LIMIT 1", ""))
        return commit(s, STORE_MISSING);
    const long long number = integer_at(s, 0);
    if (run(s,
            "UPDATE jobs SET strikes = strikes + (status = 'running'), status = 'running', progress = 0,"
            " attempt = attempt + 1, until = ? WHERE number = ? RETURNING id, attempt, strikes",
            "di", s->now + base->rules.lease, number)) {
        job_id_parse(&out->id, text_at(s, 0), strlen(text_at(s, 0)));
        out->attempt = integer_at(s, 1);
        out->strikes = (int)integer_at(s, 2);
        load_text(s, number, SIZE_MAX, &out->text);
    }
    return commit(s, STORE_OK);
}

/* The job's number, or 0 if the claim no longer holds. The row's second column is the job's bytes. */
static long long find_claimed(sqlite_store *s, const job_claim *claim)
{
    const bool holds =
        run(s, "SELECT number, bytes FROM jobs WHERE id = ? AND attempt = ? AND status = 'running'", "ti",
            claim->id.text, claim->attempt);
    return holds ? integer_at(s, 0) : 0;
}

static store_outcome change_claimed(sqlite_store *s, const job_claim *claim, job_status status,
                                    double progress, double until)
{
    const long long number = find_claimed(s, claim);
    run(s, "UPDATE jobs SET status = ?, progress = ?, until = ? WHERE number = ?", "tddi",
        job_status_name(status), progress, until, number);
    return commit(s, number ? STORE_OK : STORE_MISSING);
}

static store_outcome renew(store *base, const job_claim *claim, double progress, error_text *why)
{
    sqlite_store *s = begin(base, MAY_BE_LOST, why);
    return change_claimed(s, claim, JOB_RUNNING, progress, s->now + base->rules.lease);
}

static store_outcome release(store *base, const job_claim *claim, error_text *why)
{
    return change_claimed(begin(base, MAY_BE_LOST, why), claim, JOB_QUEUED, 0, 0);
}

static store_outcome finish(store *base, const job_claim *claim, job_status status, const char *answer,
                            size_t size, error_text *why)
{
    sqlite_store *s = begin(base, MUST_LAST, why);
    const long long number = find_claimed(s, claim);
    if (!number)
        return commit(s, STORE_MISSING);
    const size_t before = (size_t)integer_at(s, 1), after = size + STORE_JOB_BYTES;
    if (status == JOB_SUCCEEDED && read_totals(s).bytes - before + after > base->rules.most_bytes)
        return commit(s, STORE_FULL);
    close_job(s, number, status, size);
    save_text(s, number, answer, size);
    return commit(s, STORE_OK);
}

static store_outcome purge(store *base, store_totals *out, error_text *why)
{
    sqlite_store *s = begin(base, MAY_BE_LOST, why);
    delete_expired(s);
    *out = read_totals(s);
    return commit(s, STORE_OK);
}

static void close_store(store *base)
{
    sqlite_store *s = (sqlite_store *)base;
    for (size_t i = 0; i < MOST_STATEMENTS; i++)
        sqlite3_finalize(s->statements[i].prepared);
    sqlite_file_close(&s->file);
    free(s);
}

store *store_open_sqlite(const char *path, const store_rules *rules, error_text *why)
{
    static const store_methods METHODS = {submit,  read_job, cancel, claim_job,  renew,
                                          release, finish,   purge,  close_store};
    sqlite_store *s = malloc(sizeof *s);
    if (!s) {
        error_set(why, "out of memory");
        return NULL;
    }
    *s = (sqlite_store){.base = {&METHODS, *rules}, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (sqlite_file_open(&s->file, path, why))
        return &s->base;
    free(s);
    return NULL;
}
