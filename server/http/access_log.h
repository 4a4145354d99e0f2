/* Records each request when it ends: in the metrics always, and in the log as --log asks. */
#ifndef DTMM_SERVER_HTTP_ACCESS_LOG_H
#define DTMM_SERVER_HTTP_ACCESS_LOG_H

#include "server/http/request.h"

/* Copies the method and the path into the request, which outlives libmicrohttpd's strings. */
void access_log_begin(request *r, const char *verb);

void access_log_end(request *r, enum MHD_RequestTerminationCode how, double seconds);

#endif
