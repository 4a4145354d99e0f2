/* Starts and stops the parts of a running service. Each uses only those below it:
 *
 *     http/   event loops read requests and write answers, and never block
 *     jobs/   I/O threads call the store for requests; the runner feeds stored jobs to the pool
 *     pool/   workers solve
 *     store/  SQLite or Redis
 *
 * A loop hands a request to the pool or to an I/O thread and suspends its connection; the outcome comes back
 * through the loop's inbox. */
#ifndef DTMM_SERVER_SERVICE_H
#define DTMM_SERVER_SERVICE_H

#include "server/http/server.h"

typedef struct {
    service_context context;
    store *store;
    http_server *http;
} service;

/* Borrows the text in *wanted. It is listening on return. NULL, with *why set, if it cannot start. */
service *service_start(const settings *wanted, int log_file, error_text *why);

/* From PHASE_DRAINING on, stored jobs go back to the queue and the service winds down by itself. */
void service_enter(service *s, service_phase phase);
bool service_has_drained(const service *s);

void service_free(service *s); /* stops whatever is left; accepts NULL */

#endif
