#include "server/http/routes.h"

#include "server/http/probes.h"
#include "server/http/reply.h"
#include "server/http/solve.h"
#include "server/http/stored.h"
#include "server/page/page.h"

#include <string.h>

static const char PREFLIGHT_CACHE_SECONDS[] = "7200";

/* Stand for every file of the playground, and for any other path. They are also labels in the metrics. */
static const char PAGE_FILES[] = "page", NO_PATH[] = "unknown";

/* The rows of one path must stand together. */
static const route ROUTES[] = {
    {"POST", "/v1/solve", TAKES_JOB, solve_job},
    {"POST", "/v1/jobs", TAKES_JOB, submit_job},
    {"GET", "/v1/jobs/{id}", GUARDED, show_job},
    {"DELETE", "/v1/jobs/{id}", GUARDED, cancel_job},
    {"GET", "/v1/jobs/{id}/events", GUARDED, stream_job},
    {"GET", "/healthz", OPEN, show_health},
    {"GET", "/readyz", OPEN, show_readiness},
    {"GET", "/metrics", OPEN, show_metrics},
    {"GET", PAGE_FILES, OPEN, show_page},
    {"", NO_PATH, OPEN, NULL},
};

static bool path_matches(const char *pattern, const char *path)
{
    if (pattern == PAGE_FILES)
        return page_find(path);
    while (*pattern && *path) {
        if (*pattern == '{') {
            pattern += strlen("{id}");
            path += strcspn(path, "/");
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return !*pattern && !*path;
}

static bool allows_head(const route *row)
{
    return strcmp(row->method, "GET") == 0 && row->handle != stream_job;
}

static void refuse_page(request *r)
{
    reply_problem(
        r, 403, "forbidden",
        "The request comes from a web page whose origin this server does not know. Name that origin "
        "with --cors-origin.");
}

static void answer_preflight(request *r, const char *methods)
{
    const char *page = request_header(r, "Origin");
    if (page && !guards_name_origin(&r->service->guards, page)) {
        refuse_page(r);
        return;
    }
    reply_static(r, 204, NULL, "", 0);
    if (!page)
        return;
    reply_header(r, "Access-Control-Allow-Methods", methods);
    reply_header(r, "Access-Control-Allow-Headers",
                 "Authorization, Content-Type, Accept, Idempotency-Key, X-Request-Id, Last-Event-ID");
    reply_header(r, "Access-Control-Max-Age", PREFLIGHT_CACHE_SECONDS);
}

/* The path is that of r->route, but no row has the method. */
static void answer_other_method(request *r, const char *verb)
{
    buffer methods = {0};
    for (const route *row = r->route; strcmp(row->path, r->route->path) == 0; row++)
        put_format(&methods, "%s, %s", row->method, allows_head(row) ? "HEAD, " : "");
    put_format(&methods, "OPTIONS");
    if (strcmp(verb, "OPTIONS") == 0)
        answer_preflight(r, methods.bytes);
    else
        reply_problem(r, 405, "method_not_allowed", "Use %s with this path.%s", r->route->method,
                      strcmp(verb, "POST") == 0 ? " Send jobs to /v1/solve." : "");
    reply_header(r, "Allow", methods.bytes);
    buffer_free(&methods);
}

static void check_caller(request *r)
{
    const guards *g = &r->service->guards;
    if (!g->key_count) {
        const origin_headers from = {request_header(r, "Origin"), request_header(r, "Sec-Fetch-Site"),
                                     request_header(r, "Host"), request_header(r, "X-Forwarded-Host")};
        if (!guards_trust_page(g, &from))
            refuse_page(r);
    } else if (!guards_identify(g, request_header(r, "Authorization"), &r->owner)) {
        reply_problem(r, 401, "unauthorized", "Send a valid key in the header `Authorization: Bearer KEY`.");
        reply_header(r, "WWW-Authenticate", "Bearer");
    }
}

static void check_load(request *r)
{
    if (r->service->phase >= PHASE_DRAINING)
        reply_shutting_down(r);
    else if (r->expected > SMALL_BODY && pool_load_now(r->service->pool).full)
        reply_queue_full(r);
}

void routes_admit(request *r, const char *verb)
{
    const route *row = ROUTES;
    while (row->path != NO_PATH && !path_matches(row->path, r->url))
        row++;
    r->route = row;
    if (row->path == NO_PATH) {
        reply_problem(
            r, 404, "not_found",
            "There is nothing at this path. Send jobs to /v1/solve; /openapi.json lists all routes.");
        return;
    }
    while (strcmp(row->method, verb) != 0 && !(strcmp(verb, "HEAD") == 0 && allows_head(row))) {
        if (strcmp((++row)->path, r->route->path) != 0) {
            answer_other_method(r, verb);
            return;
        }
    }
    r->route = row;
    if (row->kind != OPEN && r->connection->is_spare)
        reply_problem(r, 503, "overloaded", TOO_MANY_CONNECTIONS);
    else if (row->kind != OPEN)
        check_caller(r);
    if (row->kind == TAKES_JOB && !r->reply.status)
        check_load(r);
}
