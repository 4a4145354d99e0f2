/* POST /v1/solve: gives the body to the pool, and replies with its answer in the format that Accept asks
 * for. */
#ifndef DTMM_SERVER_HTTP_SOLVE_H
#define DTMM_SERVER_HTTP_SOLVE_H

#include "server/http/request.h"

request_step solve_job;
request_step reply_with_task; /* replies with the answer of a task that is done */

#endif
