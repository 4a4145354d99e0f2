/* The runner: one thread that claims stored jobs, one for each worker, and gives them to the pool. It renews
 * their leases, which is also how progress goes out and a cancellation comes in, and stores their answers,
 * trying again for as long as the store is away. When the service drains it puts them back in the queue. */
#ifndef DTMM_SERVER_JOBS_RUNNER_H
#define DTMM_SERVER_JOBS_RUNNER_H

#include "server/base/metrics.h"
#include "server/base/settings.h"
#include "server/jobs/store_io.h"
#include "server/pool/pool.h"

/* On a service without keys, anyone who knows a job's id can read the job. So logs show only its start. */
enum { LOGGED_ID_DIGITS = 8 };

typedef struct runner runner;

/* What a runner borrows for as long as it lives. */
typedef struct {
    const settings *settings;
    const job_limits *limits;
    budget *memory;
    logger *log;
    metrics *metrics;
    pool *pool;
    store *store;
    store_io *store_io;
} runner_parts;

runner *runner_new(const runner_parts *parts); /* NULL when out of memory */
void runner_join(runner *r);                   /* returns once it has drained; accepts NULL */
void runner_free(runner *r);                   /* accepts NULL */

void runner_wake(runner *r);  /* a job was submitted */
void runner_drain(runner *r); /* claims no more jobs, and puts back those that it has */

/* What it last saw of the store, about once a second. */
typedef struct {
    bool available;
    store_totals totals;
} store_health;

store_health runner_store_health(runner *r);

#endif
