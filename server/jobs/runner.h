/* The runner: one thread that claims stored jobs, one for each worker, and gives them to the pool. It renews
 * their leases, which is also how progress goes out and a cancellation comes in, and stores their answers,
 * trying again for as long as the store is away. When the service drains it puts them back in the queue. */
#ifndef DTMM_SERVER_JOBS_RUNNER_H
#define DTMM_SERVER_JOBS_RUNNER_H

#include "server/service.h"

/* An id opens a job to anyone who has the key, or to anyone if there are none: logs show only its start. */
enum { LOGGED_ID_DIGITS = 8 };

typedef struct runner runner;

runner *runner_new(service *s); /* NULL when out of memory */
void runner_join(runner *r);    /* returns once the service is draining and all is put back; accepts NULL */
void runner_free(runner *r);    /* accepts NULL */

void runner_wake(runner *r); /* a job was submitted, or the phase has changed */

/* What it last saw of the store, about once a second. */
typedef struct {
    bool available;
    store_totals totals;
} store_health;

store_health runner_store_health(runner *r);

#endif
