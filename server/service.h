/* The parts of a running service, and how a request moves among them.
 *
 *     http/   event loops read requests and write answers, and never block
 *     pool/   workers solve
 *     jobs/   clerks call the store for requests; the runner feeds stored jobs to the pool
 *     store/  SQLite or Redis
 *
 * A loop hands a request to the pool or to a clerk and suspends its connection; the outcome comes back
 * through the loop's inbox. */
#ifndef DTMM_SERVER_SERVICE_H
#define DTMM_SERVER_SERVICE_H

#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/base/settings.h"
#include "server/http/guards.h"
#include "server/pool/pool.h"
#include "server/store/store.h"

/* In this order. */
typedef enum {
    PHASE_SERVING,
    PHASE_NOT_READY, /* not ready, and closing each connection after its answer, but still taking work */
    PHASE_DRAINING,  /* finishing what it has */
    PHASE_STOPPING   /* cancelling what it has */
} service_phase;

typedef struct service {
    settings settings;
    job_limits solve_limits, stored_limits;
    guards guards;
    budget memory;
    logger *log;
    metrics *metrics;
    pool *pool;
    store *store;
    struct store_io *store_io;
    struct runner *runner;
    struct front *front;
    _Atomic service_phase phase;
    atomic_size_t connections, spare_connections;
} service;

/* Borrows the text in *wanted. It is listening on return. NULL, with *why set, if it cannot start. */
service *service_start(const settings *wanted, int log_file, error_text *why);

/* From PHASE_DRAINING on, stored jobs go back to the queue and the service winds down by itself. */
void service_enter(service *s, service_phase phase);
bool service_has_drained(const service *s);

void service_free(service *s); /* stops whatever is left; accepts NULL */

#endif
