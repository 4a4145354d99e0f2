/* A periodic pass over a loop's connections, for what libmicrohttpd does not notice.
 *
 * It drops clients that are past their deadline. It also abandons the work of a suspended request when the
 * service shuts down or the caller has hung up: libmicrohttpd does not watch a suspended connection. */
#ifndef DTMM_SERVER_HTTP_WATCHDOG_H
#define DTMM_SERVER_HTTP_WATCHDOG_H

#include "server/http/connection.h"

enum { WATCHDOG_MILLISECONDS = 50 }; /* between passes */

void watchdog_check(connection_set *set, double now);

#endif
