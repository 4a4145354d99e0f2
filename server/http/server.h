/* The HTTP side as the rest of the service sees it: a listening socket, and the loops that share it. */
#ifndef DTMM_SERVER_HTTP_SERVER_H
#define DTMM_SERVER_HTTP_SERVER_H

#include "server/http/context.h"

typedef struct http_server http_server;

/* Takes the port and loads the certificate, but serves nothing yet. Puts the port that it got, and the number
 * of connections that the system allows, in the service's settings. NULL, with *why set, on failure. */
http_server *http_server_open(service_context *s, error_text *why);
const char *http_server_url(const http_server *http);

bool http_server_start(http_server *http);
void http_server_wake(http_server *http);              /* the phase has changed */
bool http_server_has_drained(const http_server *http); /* no request is left, and no loop is running */
void http_server_join(http_server *http);              /* waits for that; accepts NULL */
void http_server_free(http_server *http);              /* accepts NULL */

#endif
