#include "server/http/access_log.h"

#include <string.h>

/* A long run of hexadecimal digits may be a job's id, even in a mistyped path, so only its start is kept. */
void access_log_begin(request *r, const char *verb)
{
    memcpy(r->method, verb, strnlen(verb, sizeof r->method - 1));
    size_t size = 0, run = 0;
    for (const char *c = r->url; *c && size < sizeof r->path - 1; c++) {
        run = (*c >= '0' && *c <= '9') || (*c >= 'a' && *c <= 'f') ? run + 1 : 0;
        if (run <= LOGGED_ID_DIGITS + 1)
            r->path[size++] = run <= LOGGED_ID_DIGITS ? *c : '*';
    }
}

static void log_request(const request *r, double seconds)
{
    logger *log = r->service->log;
    char start[LOGGED_ID_DIGITS + 1] = "";
    log_begin(log, r->reply.status >= 500 ? LEVEL_WARNING : LEVEL_INFO, "request");
    log_text(log, "request_id", r->id);
    log_text(log, "client", r->connection->peer);
    log_text(log, "method", r->method);
    log_text(log, "path", r->path);
    log_count(log, "status", (size_t)r->reply.status);
    log_text(log, "code", r->reply.code);
    if (r->call.record.id.text[0])
        log_text(log, "job", memcpy(start, r->call.record.id.text, LOGGED_ID_DIGITS));
    log_count(log, "bytes_in", r->received);
    log_count(log, "bytes_out", r->reply.size);
    log_seconds(log, "seconds", seconds);
    log_end(log);
}

/* Makes r->reply tell how the exchange ended, if that was not with our answer sent. */
static void note_outcome(request *r, enum MHD_RequestTerminationCode how)
{
    reply *sent = &r->reply;
    if (how != MHD_REQUEST_TERMINATED_COMPLETED_OK) {
        sent->code = r->connection->dropped ? "too_slow" : "hung_up";
        if (!sent->status)
            sent->status = r->connection->dropped ? 408 : 499;
    } else if (!sent->status) { /* libmicrohttpd has refused the body's chunks by itself */
        sent->code = "bad_request";
        sent->status = 400;
    }
}

void access_log_end(request *r, enum MHD_RequestTerminationCode how, double seconds)
{
    const service_context *s = r->service;
    note_outcome(r, how);
    metrics_request(s->metrics, r->route->path, r->reply.status, seconds);
    if (s->settings.log == LOG_ALL || (s->settings.log == LOG_PROBLEMS && r->reply.status >= 400))
        log_request(r, seconds);
}
