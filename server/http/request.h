/* The state of one request, from its first line to the end of its answer.
 *
 * Its route's handler runs on the event loop once the body is complete. The handler either sets a reply
 * (reply.h), or hands the request to another thread and names the step that follows (handoff.h). */
#ifndef DTMM_SERVER_HTTP_REQUEST_H
#define DTMM_SERVER_HTTP_REQUEST_H

#include "server/http/connection.h"
#include "server/http/inbox.h"

/* A refused body up to this size is read and thrown away, which keeps the connection alive. */
enum { SMALL_BODY = 64 << 10 };

typedef struct request request;
typedef void request_step(request *r);

typedef struct {
    const char *method, *path;              /* {id} matches one segment */
    enum { OPEN, GUARDED, TAKES_JOB } kind; /* a route that takes a job is guarded too */
    request_step *handle;
} route;

typedef struct {
    int status; /* 0 until there is one */
    const char *code;
    size_t size;
    struct MHD_Response *response; /* NULL if memory ran out, and once it is queued */
} reply;

/* What the requests of one event loop share. */
typedef struct {
    inbox inbox; /* requests whose task or store call is done */
    size_t open;
    char id_prefix[13]; /* random, so that ids differ between loops and processes */
    unsigned long long next_id;
} request_set;

struct request {
    service_context *service;
    request_set *set;
    connection *connection;
    const route *route;                /* NULL until the headers are in */
    char id[65], method[12], path[96]; /* as they are logged */
    const char *url;
    double started;
    digest owner;
    bool is_last; /* on its connection */

    buffer body;
    size_t received, expected; /* bytes; 0 are expected of a chunked body */
    size_t share;              /* of the budget, for the body and then the reply */
    reply reply;

    request_step *then; /* not NULL while it is handed off */
    bool suspended, in_pool, hung_up;
    list_node inbox_node;
    pool_task task;

    store_call call; /* this and the rest are for stored jobs */
    digest key;
    buffer document;
    size_t sent; /* of the document, as an event */
};

request *request_new(request_set *set, connection *c); /* NULL when out of memory */
void request_free(request *r);

/* Keeps the caller's X-Request-Id if it is harmless in a header and a log; else makes a unique one. */
void request_choose_id(request *r);

const char *request_header(const request *r, const char *name); /* NULL if it has none */

#endif
