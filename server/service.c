#include "server/service.h"

#include "server/store/open.h"

#include <stdlib.h>

static runner *start_runner(service_context *c, store *jobs)
{
    return runner_new(&(runner_parts){.settings = &c->settings,
                                      .limits = &c->stored_limits,
                                      .memory = &c->memory,
                                      .log = c->log,
                                      .metrics = c->metrics,
                                      .pool = c->pool,
                                      .store = jobs,
                                      .store_io = c->store_io});
}

static bool start_parts(service *s, int log_file, error_text *why)
{
    service_context *c = &s->context;
    const settings *set = &c->settings;
    /* In a store that is not shared, leases never lapse. If one did, after a full disk or a laptop's sleep,
     * this process would only take a job over from itself. */
    const double lease = store_is_shared(set->store) ? set->lease : INFINITY;
    /* Every stored job passes through the queue, so even --queue 0 leaves room for one. */
    const store_rules rules = {.most_queued = set->queue ? set->queue : 1,
                               .most_bytes = set->max_stored,
                               .lease = lease,
                               .retention = set->retention};
    /* The store is opened last of the three, so that a mistake in the keys or the port leaves no new file
     * behind. */
    if (!guards_init(&c->guards, set, why) || !(s->http = http_server_open(c, why)) ||
        !(s->store = store_open(set->store, &rules, why)))
        return false;
    if (!(c->log = log_open(log_file)) || !(c->metrics = metrics_new()) ||
        !(c->pool = pool_new(set->workers, set->queue, &c->memory)) ||
        !(c->store_io = store_io_new(s->store, &c->memory, c->log)))
        return error_set(why, "cannot start: out of memory or threads");

    log_begin(c->log, LEVEL_INFO, "listening");
    log_text(c->log, "url", http_server_url(s->http));
    log_count(c->log, "port", set->port);
    log_text(c->log, "version", DTMM_VERSION);
    log_count(c->log, "workers", set->workers);
    log_count(c->log, "memory", set->memory);
    log_count(c->log, "max_connections", set->max_connections);
    log_end(c->log);
    if (!c->guards.on_loopback && !c->guards.key_count)
        log_event(c->log, LEVEL_WARNING, "open_to_all",
                  "Anyone who can reach it may use it: see --api-keys.");

    return ((c->runner = start_runner(c, s->store)) && http_server_start(s->http)) ||
           error_set(why, "cannot start: out of memory or threads");
}

service *service_start(const settings *wanted, int log_file, error_text *why)
{
    service *s = malloc(sizeof *s);
    if (!s) {
        error_set(why, "out of memory");
        return NULL;
    }
    *s = (service){.context = {.settings = *wanted,
                               .solve_limits = settings_limits(wanted, wanted->solve_timeout),
                               .stored_limits = settings_limits(wanted, wanted->job_timeout),
                               .memory = {.limit = wanted->memory}}};
    if (start_parts(s, log_file, why))
        return s;
    service_free(s);
    return NULL;
}

void service_enter(service *s, service_phase phase)
{
    s->context.phase = phase;
    if (s->context.runner && phase >= PHASE_DRAINING)
        runner_drain(s->context.runner);
    if (s->http)
        http_server_wake(s->http);
}

bool service_has_drained(const service *s)
{
    return http_server_has_drained(s->http);
}

void service_free(service *s)
{
    if (!s)
        return;
    service_context *c = &s->context;
    service_enter(s, PHASE_STOPPING);
    http_server_join(s->http);
    runner_join(c->runner);
    /* A worker or an I/O thread may still be on its way out of a call into a loop or the runner, so those go
     * last. */
    pool_free(c->pool);
    store_io_free(c->store_io);
    runner_free(c->runner);
    http_server_free(s->http);
    store_close(s->store);
    log_close(c->log);
    metrics_free(c->metrics);
    guards_free(&c->guards);
    free(s);
}
