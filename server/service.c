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

static store *open_store(const settings *set, error_text *why)
{
    /* In a store that is not shared, leases never lapse. If one did, after a full disk or a laptop's sleep,
     * this process would only take a job over from itself. */
    const double lease = store_is_shared(set->store) ? set->lease : INFINITY;
    /* Every stored job passes through the queue, so even --queue 0 leaves room for one. */
    const store_rules rules = {.most_queued = set->queue ? set->queue : 1,
                               .most_bytes = set->max_stored,
                               .lease = lease,
                               .retention = set->retention};
    return store_open(set->store, &rules, why);
}

static void log_start(const service *s)
{
    const service_context *c = &s->context;
    const settings *set = &c->settings;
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
}

/* False when out of memory or threads. */
static bool start_threads(service *s, int log_file)
{
    service_context *c = &s->context;
    c->log = log_open(log_file);
    c->metrics = metrics_new();
    c->pool = pool_new(c->settings.workers, c->settings.queue, &c->memory);
    c->store_io = store_io_new(s->store, &c->memory, c->log);
    if (!c->log || !c->metrics || !c->pool || !c->store_io)
        return false;
    log_start(s);
    c->runner = start_runner(c, s->store);
    return c->runner && http_server_start(s->http);
}

static bool start_parts(service *s, int log_file, error_text *why)
{
    service_context *c = &s->context;
    if (!guards_init(&c->guards, &c->settings, why))
        return false;
    s->http = http_server_open(c, why);
    if (!s->http)
        return false;
    /* The store comes after these, so that a mistake in the keys or the port leaves no new file behind. */
    s->store = open_store(&c->settings, why);
    return s->store &&
           (start_threads(s, log_file) || error_set(why, "cannot start: out of memory or threads"));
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
