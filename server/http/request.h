/* One request, from its first line to the end of its answer.
 *
 * Its route's handler runs on the loop once the body is complete. It either sets a reply, or hands the
 * request to the pool or the store_io with a step to run on the loop afterwards, which has the same two
 * choices. While it is handed over its connection is suspended, so libmicrohttpd cannot end it. */
#ifndef DTMM_SERVER_HTTP_REQUEST_H
#define DTMM_SERVER_HTTP_REQUEST_H

#include "server/http/connection.h"
#include "server/jobs/store_io.h"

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

struct request {
    service *service;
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

    request_step *then; /* not NULL while it is handed over */
    bool suspended, in_pool, hung_up;
    list_node letter;
    pool_task task;

    store_call call; /* this and the rest are for stored jobs */
    digest key;
    buffer document;
    size_t sent; /* of the document, as an event */
};

/* For libmicrohttpd. */
void *request_begun(void *context, const char *target, struct MHD_Connection *handle);
enum MHD_Result request_progressed(void *context, struct MHD_Connection *handle, const char *url,
                                   const char *verb, const char *version, const char *bytes, size_t *size,
                                   void **slot);
void request_ended(void *context, struct MHD_Connection *handle, void **slot,
                   enum MHD_RequestTerminationCode how);

/* For the loop. */
void request_continue(request *r);              /* its task or store call is done */
void request_abandon(request *r, bool hung_up); /* makes its task or store call end soon */

/* For handlers. */
const char *request_header(const request *r, const char *name); /* NULL if it has none */

/* Gives the body to the pool, as r->task with whatever the handler has set in it. Replies if it is full. */
void request_to_pool(request *r, request_step *then);

/* Gives r->call to the store's I/O threads. Its `done` must end by calling request_return. */
void request_to_store(request *r, request_step *then);
void request_return(request *r); /* from any thread */

#endif
