/* I/O threads that call the store on behalf of requests, so that no event loop ever waits for it.
 *
 * A read may also wait for a job to change. Another replica may be running that job, so the threads poll the
 * store at growing intervals; a change that this process makes is seen at once, through store_io_notify.
 * Between two polls a call holds no thread. */
#ifndef DTMM_SERVER_JOBS_STORE_IO_H
#define DTMM_SERVER_JOBS_STORE_IO_H

#include "server/base/budget.h"
#include "server/base/list.h"
#include "server/base/log.h"
#include "server/store/store.h"

typedef struct store_io store_io;

typedef enum {
    CALL_SUBMIT,
    CALL_CANCEL,
    CALL_AWAIT_END,   /* reads the job once it has finished, or at `until` */
    CALL_AWAIT_CHANGE /* the same once it differs from `record`; keeps trying if the store fails */
} store_call_kind;

typedef struct store_call store_call;

/* The caller sets the first group of fields, and keeps the call alive until `done` has been called. */
struct store_call {
    store_call_kind kind;
    submission job;                 /* id and owner; the rest is for CALL_SUBMIT */
    double until;                   /* on the clock of seconds_now */
    size_t *share;                  /* of the budget; it is grown to fit a large answer before that is read */
    void (*done)(store_call *call); /* called once, on an I/O thread */

    store_outcome outcome;
    job_record record; /* its answer is the caller's to free */
    bool changed;      /* whether the record differs from what it was */

    /* Private to store_io.c. */
    list_node node;
    bool waiting; /* for its next poll */
    bool notified, interrupted;
    double interval, next_poll;
};

store_io *store_io_new(store *s, budget *memory, logger *log); /* NULL when out of memory */
void store_io_free(store_io *io);                              /* all calls must be done; accepts NULL */

void store_io_submit(store_io *io, store_call *call);
void store_io_interrupt(store_io *io, store_call *call); /* ends its wait. Harmless on one that is done */
void store_io_notify(store_io *io, const job_id *id);    /* that job has changed */

#endif
