/* The routes of /v1/jobs. Each hands a call to the store's I/O threads. The job's document is written on
 * that thread too, not on the event loop, since writing it may mean copying a large result. */
#ifndef DTMM_SERVER_HTTP_STORED_H
#define DTMM_SERVER_HTTP_STORED_H

#include "server/http/request.h"

request_step submit_job, show_job, stream_job, cancel_job;

#endif
