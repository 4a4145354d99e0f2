#include "server/http/reply.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A reply up to this size is not charged to the budget, so that a refusal for lack of memory can be sent. */
enum { UNCOUNTED_BYTES = 4 << 10 };

void reply_header(request *r, const char *name, const char *text)
{
    if (r->reply.response && text)
        MHD_add_response_header(r->reply.response, name, text);
}

void reply_response(request *r, int status, const char *content_type, struct MHD_Response *response)
{
    if (r->reply.response)
        MHD_destroy_response(r->reply.response);
    r->reply = (reply){.status = status, .response = response};
    reply_header(r, "Content-Type", content_type);
}

void reply_static(request *r, int status, const char *content_type, const void *body, size_t size)
{
    reply_response(r, status, content_type,
                   MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_PERSISTENT));
    r->reply.size = size;
}

void reply_answer(request *r, answer a)
{
    buffer_free(&r->body);
    const bool fits = budget_resize(&r->service->memory, &r->share, a.size > UNCOUNTED_BYTES ? a.size : 0);
    if (!fits || (!a.body && a.status != 503)) {
        free(a.body);
        reply_memory_busy(r);
        return;
    }
    struct MHD_Response *response =
        a.body ? MHD_create_response_from_buffer(a.size, a.body, MHD_RESPMEM_MUST_FREE) : NULL;
    if (!response)
        free(a.body);
    reply_response(r, a.status, a.content_type, response);
    r->reply.code = a.code;
    r->reply.size = a.size;
}

void reply_buffer(request *r, int status, const char *content_type, buffer *body)
{
    if (body->failed)
        buffer_free(body);
    reply_answer(r, (answer){status, NULL, content_type, body->bytes, body->size});
    *body = (buffer){0};
}

void reply_problem(request *r, int status, const char *code, const char *format, ...)
{
    char detail[400];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    reply_answer(r, answer_problem(status, code, detail));
}

void reply_queue_full(request *r)
{
    reply_problem(r, 503, "overloaded", "The queue is full. Try again shortly.");
}

void reply_memory_busy(request *r)
{
    reply_problem(r, 503, "overloaded", "Other requests hold the memory that this one needs. Try again.");
}

void reply_shutting_down(request *r)
{
    reply_problem(r, 503, "overloaded", "This server is shutting down. Try again.");
}

static void add_cors_headers(request *r)
{
    const char *page = request_header(r, "Origin");
    reply_header(r, "Vary", "Origin");
    if (!guards_name_origin(&r->service->guards, page))
        return;
    reply_header(r, "Access-Control-Allow-Origin", page);
    reply_header(r, "Access-Control-Expose-Headers", "Location, Retry-After, X-Request-Id");
}

enum MHD_Result reply_send(request *r)
{
    const service_context *s = r->service;
    if (!r->reply.response)
        return MHD_NO;
    reply_header(r, "X-Request-Id", r->id);
    reply_header(r, "X-Content-Type-Options", "nosniff");
    if (strcmp(r->method, "POST") != 0 && !MHD_get_response_header(r->reply.response, "Cache-Control"))
        reply_header(r, "Cache-Control", "no-store");
    if (r->reply.status == 503)
        reply_header(r, "Retry-After", "1");
    if (s->guards.origins.size)
        add_cors_headers(r);
    if (s->phase != PHASE_SERVING || r->is_last)
        reply_header(r, "Connection", "close");
    connection_expect(r->connection, s->settings.client_timeout);

    struct MHD_Response *response = r->reply.response;
    r->reply.response = NULL;
    const enum MHD_Result queued =
        MHD_queue_response(r->connection->handle, (unsigned)r->reply.status, response);
    MHD_destroy_response(response);
    return queued;
}
