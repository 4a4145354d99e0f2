/* Where stored jobs are kept: one interface over SQLite and Redis.
 *
 *     queued --claim--> running --finish--> succeeded, failed
 *        ^-----release-----'                (either of the first two may be cancelled)
 *
 * A claim is a lease. If it is not renewed in time, the next claim takes the job over and counts a strike
 * against it. Each claim has a new attempt number, without which nothing can be renewed, finished or
 * released: so a worker that was only slow cannot overwrite its successor.
 *
 * Each call takes effect whole or not at all, may block, and may be made from any thread. */
#ifndef DTMM_SERVER_STORE_STORE_H
#define DTMM_SERVER_STORE_STORE_H

#include "server/base/error.h"
#include "server/base/secret.h"
#include "server/base/text.h"

enum {
    STORE_FORMAT = 1,
    STORE_STRIKES = 3,      /* a job that has lost this many workers is not run again */
    STORE_JOB_BYTES = 1024, /* counted against the cap for each job, beside its text or its answer */
    JOB_ID_DIGITS = 32
};

typedef enum {
    STORE_OK,
    STORE_MISSING,    /* no such job for this owner, nothing to claim, or a claim that no longer holds */
    STORE_REMOVED,    /* from `cancel`: the job had finished, and is now gone */
    STORE_CONFLICT,   /* the idempotency key was used for another text */
    STORE_QUEUE_FULL, /* of jobs that wait */
    STORE_FULL,       /* the cap on bytes */
    STORE_NO_ROOM,    /* from `read`: the answer is larger than the caller has room for */
    STORE_UNAVAILABLE
} store_outcome;

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED } job_status;

typedef struct {
    char text[JOB_ID_DIGITS + 1];
} job_id;

typedef struct {
    job_id id;
    job_status status;
    double progress;
    size_t answer_size; /* both from `read`, of a job that succeeded or failed */
    buffer answer;      /* the caller frees it */
} job_record;

typedef struct {
    job_id id;
    const char *owner;
    const char *key; /* stands for owner and idempotency key together; "" for none */
    const char *text;
    size_t size;
} submission;

typedef struct {
    job_id id;
    long long attempt;
    int strikes;
    buffer text; /* the caller frees it */
} job_claim;

typedef struct {
    size_t queued, running, bytes;
} store_totals;

typedef struct {
    size_t most_queued, most_bytes;
    double lease, retention; /* seconds; retention counts from when a job finishes */
} store_rules;

typedef struct store store;

/* On STORE_UNAVAILABLE each sets *why. */
typedef struct {
    /* With a key that has been seen, stores nothing and reports the earlier job. */
    store_outcome (*submit)(store *s, const submission *job, job_record *out, error_text *why);
    store_outcome (*read)(store *s, const job_id *id, const char *owner, size_t room, job_record *out,
                          error_text *why);
    store_outcome (*cancel)(store *s, const job_id *id, const char *owner, job_record *out, error_text *why);

    /* Takes a job whose lease has lapsed, or else the one that has waited longest. Without `last_chances` it
     * passes over jobs that would be one strike from failing. */
    store_outcome (*claim)(store *s, bool last_chances, job_claim *out, error_text *why);
    store_outcome (*renew)(store *s, const job_claim *claim, double progress, error_text *why);
    store_outcome (*release)(store *s, const job_claim *claim, error_text *why);

    /* The answer takes the place of the text. A failure is stored even past the cap. */
    store_outcome (*finish)(store *s, const job_claim *claim, job_status status, const char *answer,
                            size_t size, error_text *why);

    /* Deletes jobs whose retention is over. They are invisible from that moment in any case. */
    store_outcome (*purge)(store *s, store_totals *out, error_text *why);
    void (*close)(store *s);
} store_methods;

struct store {
    const store_methods *methods;
    store_rules rules;
};

void store_close(store *s); /* accepts NULL */

/* False, with *why set, unless this program can read data of that format. */
bool store_format_is_known(long long format, error_text *why);

static inline bool job_has_finished(job_status status)
{
    return status >= JOB_SUCCEEDED;
}

/* The names that users see are also those that are stored. */
const char *job_status_name(job_status status);
job_status job_status_named(const char *name);

bool job_id_parse(job_id *id, const char *text, size_t size); /* false unless it has the form of an id */

#endif
