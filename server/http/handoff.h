/* Hands a request to another thread, and takes it back.
 *
 * The connection is suspended meanwhile, so libmicrohttpd cannot end it. The request comes back through its
 * loop's inbox, and the step `then` runs on the loop. Like a handler, a step either sets a reply or hands the
 * request off again. */
#ifndef DTMM_SERVER_HTTP_HANDOFF_H
#define DTMM_SERVER_HTTP_HANDOFF_H

#include "server/http/request.h"

/* Gives the body to the pool, as r->task with whatever the handler has set in it. Replies if it is full. */
void request_to_pool(request *r, request_step *then);

/* Gives r->call to the store's I/O threads. Its `done` must end by calling request_return. */
void request_to_store(request *r, request_step *then);
void request_return(request *r); /* from any thread */

/* For the loop. */
void request_continue(request *r);              /* its task or store call is done */
void request_abandon(request *r, bool hung_up); /* makes its task or store call end soon */

#endif
