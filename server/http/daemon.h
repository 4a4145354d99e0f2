/* A libmicrohttpd daemon and its callbacks, which take each request through its stages: headers, body,
 * handler, reply and end. The daemon has no thread and no listening socket; an event loop drives it. */
#ifndef DTMM_SERVER_HTTP_DAEMON_H
#define DTMM_SERVER_HTTP_DAEMON_H

#include "server/http/request.h"

/* Borrows both sets. `certificate` and `key` are PEM text, or both NULL. NULL on failure. */
struct MHD_Daemon *daemon_start(connection_set *connections, request_set *requests, const char *certificate,
                                const char *key);

#endif
