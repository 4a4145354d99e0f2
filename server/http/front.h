/* The HTTP side as the rest of the service sees it: a listening socket, and the loops that share it. */
#ifndef DTMM_SERVER_HTTP_FRONT_H
#define DTMM_SERVER_HTTP_FRONT_H

#include "server/service.h"

typedef struct front front;

/* Takes the port and loads the certificate, but serves nothing yet. Puts the port that it got, and the number
 * of connections that the system allows, in the service's settings. NULL, with *why set, on failure. */
front *front_open(service *s, error_text *why);
const char *front_url(const front *f);

bool front_start(front *f);
void front_wake(front *f);              /* the phase has changed */
bool front_has_drained(const front *f); /* no request is left, and no loop is running */
void front_join(front *f);              /* waits for that; accepts NULL */
void front_free(front *f);              /* accepts NULL */

#endif
