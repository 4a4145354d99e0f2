#include "server/service.h"

#include "server/http/front.h"
#include "server/jobs/runner.h"
#include "server/jobs/store_io.h"
#include "server/store/open.h"

#include <stdlib.h>

static bool start_parts(service *s, int log_file, error_text *why)
{
    const settings *set = &s->settings;
    /* Alone in a store, we could only take over from ourselves: after a full disk, or a laptop's sleep. */
    const double lease = store_is_shared(set->store) ? set->lease : INFINITY;
    const store_rules rules = {.most_queued = set->queue ? set->queue : 1, /* each passes through the queue */
                               .most_bytes = set->max_stored,
                               .lease = lease,
                               .retention = set->retention};
    /* The store comes after the other likely mistakes, so that they leave no file behind. */
    if (!guards_init(&s->guards, set, why) || !(s->front = front_open(s, why)) ||
        !(s->store = store_open(set->store, &rules, why)))
        return false;
    if (!(s->log = log_open(log_file)) || !(s->metrics = metrics_new()) ||
        !(s->pool = pool_new(set->workers, set->queue, &s->memory)) ||
        !(s->store_io = store_io_new(s->store, &s->memory, s->log)))
        return error_set(why, "cannot start: out of memory or threads");

    log_begin(s->log, LEVEL_INFO, "listening");
    log_text(s->log, "url", front_url(s->front));
    log_count(s->log, "port", set->port);
    log_text(s->log, "version", DTMM_VERSION);
    log_count(s->log, "workers", set->workers);
    log_count(s->log, "memory", set->memory);
    log_count(s->log, "max_connections", set->max_connections);
    log_end(s->log);
    if (!s->guards.on_loopback && !s->guards.key_count)
        log_event(s->log, LEVEL_WARNING, "open_to_all",
                  "Anyone who can reach it may use it: see --api-keys.");

    return ((s->runner = runner_new(s)) && front_start(s->front)) ||
           error_set(why, "cannot start: out of memory or threads");
}

service *service_start(const settings *wanted, int log_file, error_text *why)
{
    service *s = malloc(sizeof *s);
    if (!s) {
        error_set(why, "out of memory");
        return NULL;
    }
    *s = (service){.settings = *wanted,
                   .solve_limits = settings_limits(wanted, wanted->solve_timeout),
                   .stored_limits = settings_limits(wanted, wanted->job_timeout),
                   .memory = {.limit = wanted->memory}};
    if (start_parts(s, log_file, why))
        return s;
    service_free(s);
    return NULL;
}

void service_enter(service *s, service_phase phase)
{
    s->phase = phase;
    if (s->runner)
        runner_wake(s->runner);
    if (s->front)
        front_wake(s->front);
}

bool service_has_drained(const service *s)
{
    return front_has_drained(s->front);
}

void service_free(service *s)
{
    if (!s)
        return;
    service_enter(s, PHASE_STOPPING);
    front_join(s->front);
    runner_join(s->runner);
    /* A worker or an I/O thread may still be on its way out of a call into a loop or the runner, so those go
     * last. */
    pool_free(s->pool);
    store_io_free(s->store_io);
    runner_free(s->runner);
    front_free(s->front);
    store_close(s->store);
    log_close(s->log);
    metrics_free(s->metrics);
    guards_free(&s->guards);
    free(s);
}
