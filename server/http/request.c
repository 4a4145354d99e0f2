#include "server/http/request.h"

#include "server/http/reply.h"
#include "server/http/routes.h"
#include "server/jobs/runner.h"

#include <stdlib.h>
#include <string.h>

/* libmicrohttpd cannot answer in the middle of a body, so one that turns out too large is read to its end,
 * but not further than this beyond the limit. */
enum { MOST_DISCARDED = 64 << 20 };

const char *request_header(const request *r, const char *name)
{
    return MHD_lookup_connection_value(r->connection->handle, MHD_HEADER_KIND, name);
}

void *request_begun(void *context, const char *target, struct MHD_Connection *handle)
{
    (void)context, (void)target;
    connection *c = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    request *r = c ? malloc(sizeof *r) : NULL;
    if (!r)
        return NULL;
    *r = (request){.service = c->loop->service, .connection = c};
    c->request = r;
    c->loop->requests++;
    connection_expect(c, r->service->settings.client_timeout);
    r->started = c->since;
    return r;
}

static void request_free(request *r)
{
    if (r->reply.response)
        MHD_destroy_response(r->reply.response);
    buffer_free(&r->body);
    buffer_free(&r->document);
    budget_resize(&r->service->memory, &r->share, 0);
    r->connection->request = NULL;
    r->connection->loop->requests--;
    free(r);
}

/* The caller's own, if it is harmless in a header and a log; else one that no other request has. */
static void choose_id(request *r)
{
    const char *offered = request_header(r, "X-Request-Id");
    const size_t size =
        offered ? strspn(offered, "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_.") : 0;
    if (size && size < sizeof r->id && !offered[size]) {
        memcpy(r->id, offered, size);
        return;
    }
    loop *l = r->connection->loop;
    char *digits = stpcpy(r->id, l->id_prefix);
    unsigned long long number = l->requests_begun++;
    for (int i = 11; i >= 0; i--, number >>= 4)
        digits[i] = "0123456789abcdef"[number & 15];
}

/* A long run of hexadecimal digits may be a job's id, even in a mistyped path, so only its start is kept. */
static void note_for_log(request *r, const char *verb)
{
    memcpy(r->method, verb, strnlen(verb, sizeof r->method - 1));
    size_t size = 0, run = 0;
    for (const char *c = r->url; *c && size < sizeof r->path - 1; c++) {
        run = (*c >= '0' && *c <= '9') || (*c >= 'a' && *c <= 'f') ? run + 1 : 0;
        if (run <= LOGGED_ID_DIGITS + 1)
            r->path[size++] = run <= LOGGED_ID_DIGITS ? *c : '*';
    }
}

static void refuse_as_too_large(request *r)
{
    reply_problem(r, 413, "body_too_large",
                  "The body is larger than %zu bytes. Send less, or raise --max-body.",
                  r->service->settings.limits.body_bytes);
}

/* A target may be a whole URL, as some proxies send it. */
static const char *path_of(const char *target)
{
    const char *slashes = *target == '/' ? NULL : strstr(target, "://");
    const char *path = slashes ? strchr(slashes + strlen("://"), '/') : target;
    return path ? path : "/";
}

/* Whatever can be refused on its headers is refused before the body is sent for. */
static enum MHD_Result take_headers(request *r, const char *verb)
{
    choose_id(r);
    note_for_log(r, verb);
    const char *coding = request_header(r, "Transfer-Encoding"),
               *length = request_header(r, "Content-Length");
    r->expected = length && !coding ? strtoull(length, NULL, 10) : 0;
    /* With both headers, a proxy may differ from us on where the next request begins. */
    r->is_last = r->connection->is_spare || (coding && length);
    routes_admit(r, verb);
    if (coding && strcasecmp(coding, "chunked") != 0)
        reply_problem(r, 400, "bad_request", "The only Transfer-Encoding that is understood is chunked.");
    const bool too_large = r->expected > r->service->settings.limits.body_bytes;
    if (too_large && !r->reply.status)
        refuse_as_too_large(r);
    if (!r->reply.status ||
        (!too_large && !coding && r->expected <= SMALL_BODY && !request_header(r, "Expect")))
        return MHD_YES;
    r->connection->lingers = true;
    return reply_send(r);
}

/* Memory is taken as the bytes arrive, so that merely announcing a large body costs the service nothing. */
static void keep_body(request *r, const char *bytes, size_t size)
{
    put_bytes(&r->body, bytes, size);
    if (r->body.failed || !budget_resize(&r->service->memory, &r->share, r->body.size))
        reply_memory_busy(r);
}

static enum MHD_Result take_body(request *r, const char *bytes, size_t size)
{
    const size_t limit = r->service->settings.limits.body_bytes;
    r->received += size;
    if (r->received > limit && r->reply.status != 413)
        refuse_as_too_large(r);
    if (!r->reply.status && r->route->kind == TAKES_JOB)
        keep_body(r, bytes, size);
    return r->received <= limit + MOST_DISCARDED ? MHD_YES : MHD_NO;
}

enum MHD_Result request_progressed(void *context, struct MHD_Connection *handle, const char *url,
                                   const char *verb, const char *version, const char *bytes, size_t *size,
                                   void **slot)
{
    (void)context, (void)handle, (void)version;
    request *r = *slot;
    if (!r)
        return MHD_NO;
    if (!r->route) {
        r->url = path_of(url);
        return take_headers(r, verb);
    }
    if (*size) {
        const size_t taken = *size;
        *size = 0;
        return take_body(r, bytes, taken);
    }
    if (!r->reply.status)
        r->route->handle(r);
    return r->then ? MHD_YES : reply_send(r);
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

void request_ended(void *context, struct MHD_Connection *handle, void **slot,
                   enum MHD_RequestTerminationCode how)
{
    (void)context, (void)handle;
    request *r = *slot;
    if (!r)
        return;
    *slot = NULL;
    const service *s = r->service;
    connection *c = r->connection;
    connection_expect(c, s->settings.idle_timeout);
    if (r->route) {
        note_outcome(r, how);
        metrics_request(s->metrics, r->route->path, r->reply.status, c->since - r->started);
        if (s->settings.log == LOG_ALL || (s->settings.log == LOG_PROBLEMS && r->reply.status >= 400))
            log_request(r, c->since - r->started);
    }
    request_free(r);
}

/* A step that hands the request on finds it suspended already. */
static void hand_over(request *r, request_step *then, bool to_pool)
{
    if (!r->suspended)
        MHD_suspend_connection(r->connection->handle);
    r->suspended = true;
    r->then = then;
    r->in_pool = to_pool;
}

void request_return(request *r)
{
    loop_post(r->connection->loop, &r->letter);
}

static void task_done(pool_task *t)
{
    request_return(CONTAINER(t, request, task));
}

/* The task may be done before the connection is suspended: its letter is not opened until we have returned.
 */
void request_to_pool(request *r, request_step *then)
{
    r->task.text = r->body.bytes ? r->body.bytes : "";
    r->task.size = r->body.size;
    r->task.done = task_done;
    if (pool_enqueue(r->service->pool, &r->task))
        hand_over(r, then, true);
    else
        reply_queue_full(r);
}

void request_to_store(request *r, request_step *then)
{
    hand_over(r, then, false);
    store_io_submit(r->service->store_io, &r->call);
}

void request_continue(request *r)
{
    request_step *step = r->then;
    r->then = NULL;
    connection_expect(r->connection, r->service->settings.client_timeout);
    step(r);
    if (r->then)
        return;
    r->suspended = false;
    MHD_resume_connection(r->connection->handle);
}

void request_abandon(request *r, bool hung_up)
{
    r->hung_up |= hung_up;
    if (r->in_pool)
        pool_cancel(r->service->pool, &r->task);
    else
        store_io_interrupt(r->service->store_io, &r->call);
}
