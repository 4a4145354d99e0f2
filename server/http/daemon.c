#include "server/http/daemon.h"

#include "server/http/access_log.h"
#include "server/http/reply.h"
#include "server/http/routes.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* libmicrohttpd cannot answer in the middle of a body, so one that turns out too large is read to its end,
 * but not further than this beyond the limit. */
enum { MOST_DISCARDED = 64 << 20 };

static void *request_begun(void *context, const char *target, struct MHD_Connection *handle)
{
    (void)target;
    connection *c = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    return c ? request_new(context, c) : NULL;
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

/* A request that its headers rule out is refused here, before libmicrohttpd sends 100 Continue. If its body
 * is small and on its way, the reply waits until that is read, which keeps the connection alive. */
static enum MHD_Result take_headers(request *r, const char *verb)
{
    r->connection->has_headers = true;
    request_choose_id(r);
    access_log_begin(r, verb);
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

static enum MHD_Result request_progressed(void *context, struct MHD_Connection *handle, const char *url,
                                          const char *verb, const char *version, const char *bytes,
                                          size_t *size, void **slot)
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

static void request_ended(void *context, struct MHD_Connection *handle, void **slot,
                          enum MHD_RequestTerminationCode how)
{
    (void)context, (void)handle;
    request *r = *slot;
    if (!r)
        return;
    *slot = NULL;
    connection *c = r->connection;
    connection_expect(c, r->service->settings.idle_timeout);
    if (r->route)
        access_log_end(r, how, c->since - r->started);
    request_free(r);
}

/* Paths are matched as they were sent. Decoded, %2F would become a slash and %00 would cut them short. */
static size_t leave_encoded(void *context, struct MHD_Connection *handle, char *text)
{
    (void)context, (void)handle;
    return strlen(text);
}

struct MHD_Daemon *daemon_start(connection_set *connections, request_set *requests, const char *certificate,
                                const char *key)
{
    struct MHD_OptionItem tls[] = {{MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)certificate},
                                   {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)key},
                                   {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
                                   {MHD_OPTION_END, 0, NULL}};
    const unsigned flags =
        MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME | (key ? MHD_USE_TLS : 0);
    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, request_progressed, NULL,
        MHD_OPTION_NOTIFY_CONNECTION, connection_notified, connections,
        MHD_OPTION_URI_LOG_CALLBACK, request_begun, requests,
        MHD_OPTION_NOTIFY_COMPLETED, request_ended, NULL,
        MHD_OPTION_UNESCAPE_CALLBACK, leave_encoded, NULL,
        MHD_OPTION_CONNECTION_LIMIT, UINT_MAX,
        MHD_OPTION_ARRAY, key ? tls : &tls[3],
        MHD_OPTION_END);
    /* clang-format on */
}
