/* The routes that need no key: probes, metrics, and the files that the binary carries. */
#ifndef DTMM_SERVER_HTTP_PROBES_H
#define DTMM_SERVER_HTTP_PROBES_H

#include "server/http/request.h"

request_step show_health, show_readiness, show_metrics, show_page;

#endif
