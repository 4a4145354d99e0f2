/* Sets a request's reply, which is sent when the handler or step returns. A later reply replaces an earlier
 * one. A large body is charged to the memory budget, and becomes a 503 if it does not fit. */
#ifndef DTMM_SERVER_HTTP_REPLY_H
#define DTMM_SERVER_HTTP_REPLY_H

#include "server/http/request.h"

/* These take over what they are given. */
void reply_answer(request *r, answer a);
void reply_buffer(request *r, int status, const char *content_type, buffer *body);
void reply_response(request *r, int status, const char *content_type, struct MHD_Response *response);

/* `content_type` may be NULL for an empty body. */
void reply_static(request *r, int status, const char *content_type, const void *body, size_t size);

void reply_problem(request *r, int status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The usual reasons for a 503. */
void reply_queue_full(request *r);
void reply_memory_busy(request *r);
void reply_shutting_down(request *r);

void reply_header(request *r, const char *name, const char *text); /* after one of the above */

/* Adds the headers that every answer has, and hands it to libmicrohttpd. */
enum MHD_Result reply_send(request *r);

#endif
