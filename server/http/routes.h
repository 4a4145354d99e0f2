/* The table of routes, and the checks that come before a handler.
 *
 * A new endpoint is one row in routes.c and one handler. Refusals that follow from the table (404, 405, 401,
 * 403, 503) and CORS preflights are answered here, so no handler repeats them. */
#ifndef DTMM_SERVER_HTTP_ROUTES_H
#define DTMM_SERVER_HTTP_ROUTES_H

#include "server/http/request.h"

/* Sets r->route from the headers, and a reply too if the request is refused. */
void routes_admit(request *r, const char *verb);

#endif
