/* What all event loops and their handlers share. service.c fills it in before the loops start, and from then
 * on only the atomic fields and the budget change. */
#ifndef DTMM_SERVER_HTTP_CONTEXT_H
#define DTMM_SERVER_HTTP_CONTEXT_H

#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/base/settings.h"
#include "server/http/guards.h"
#include "server/jobs/runner.h"
#include "server/jobs/store_io.h"
#include "server/pool/pool.h"

/* A service goes through these in order as it shuts down. */
typedef enum {
    PHASE_SERVING,
    PHASE_NOT_READY, /* not ready, and closing each connection after its answer, but still taking work */
    PHASE_DRAINING,  /* finishing what it has */
    PHASE_STOPPING   /* cancelling what it has */
} service_phase;

typedef struct {
    settings settings;
    job_limits solve_limits, stored_limits;
    guards guards;
    budget memory;
    logger *log;
    metrics *metrics;
    pool *pool;
    store_io *store_io;
    runner *runner;
    _Atomic service_phase phase;
    atomic_size_t connections, spare_connections;
} service_context;

#endif
