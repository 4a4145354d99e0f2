#include "server/http/probes.h"

#include "server/http/reply.h"
#include "server/jobs/runner.h"
#include "server/page/page.h"

#include <stdio.h>
#include <string.h>

static void reply_json(request *r, const char *text)
{
    reply_static(r, 200, "application/json", text, strlen(text));
}

void show_health(request *r)
{
    reply_json(r, "{\"status\":\"ok\"}\n");
}

/* The service is ready even while its store is down. Replicas share the store, so otherwise the load balancer
 * would take all of them out at once, although /v1/solve needs no store. */
void show_readiness(request *r)
{
    if (r->service->phase != PHASE_SERVING)
        reply_shutting_down(r);
    else if (runner_store_health(r->service->runner).available)
        reply_json(r, "{\"status\":\"ready\",\"store\":\"ok\"}\n");
    else
        reply_json(r, "{\"status\":\"ready\",\"store\":\"unavailable\"}\n");
}

void show_metrics(request *r)
{
    service_context *s = r->service;
    const pool_load load = pool_load_now(s->pool);
    const store_health health = runner_store_health(s->runner);
    const struct {
        const char *name, *help;
        size_t value;
    } values[] = {
        {"dtmm_queue_depth", "Jobs that wait for a worker of this process.", load.waiting},
        {"dtmm_running", "Jobs that this process is working on.", load.running},
        {"dtmm_workers", "The value of --workers.", s->settings.workers},
        {"dtmm_connections", "Open connections.", s->connections},
        {"dtmm_request_memory_bytes", "Memory that requests and jobs hold.", s->memory.used},
        {"dtmm_request_memory_limit_bytes", "The value of --memory.", s->memory.limit},
        {"dtmm_store_up", "1 if the store answers.", health.available},
        {"dtmm_jobs_queued", "Stored jobs that wait, over all replicas.", health.totals.queued},
        {"dtmm_jobs_running", "Stored jobs that run, over all replicas.", health.totals.running},
        {"dtmm_store_bytes", "What stored jobs count against --max-stored.", health.totals.bytes},
        {"dtmm_log_lines_dropped_total", "Lines lost because the log was not read.", log_dropped(s->log)},
    };
    buffer text = {0};
    metrics_write(s->metrics, &text);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        metrics_write_value(&text, values[i].name, values[i].help, (double)values[i].value);
    reply_buffer(r, 200, "text/plain; version=0.0.4; charset=utf-8", &text);
}

void show_page(request *r)
{
    const page_file *file = page_find(r->url);
    const digest sum = digest_of(file->bytes, file->size);
    char tag[24];
    (void)snprintf(tag, sizeof tag, "\"%.20s\"", sum.text);
    const char *known = request_header(r, "If-None-Match");
    const bool unchanged = known && strstr(known, tag);
    /* libmicrohttpd sends no body with a 304, but the length of this one, as it should. */
    reply_static(r, unchanged ? 304 : 200, file->content_type, file->bytes, file->size);
    reply_header(r, "ETag", tag);
    reply_header(r, "Cache-Control", "no-cache");
    reply_header(r, "Content-Security-Policy", PAGE_CONTENT_SECURITY_POLICY);
    reply_header(r, "Referrer-Policy", "same-origin");
}
