/* Turns a job's text into a request. It refuses every mistake that shows without compiling a formula. */
#ifndef DTMM_API_READ_READ_H
#define DTMM_API_READ_READ_H

#include "api/base/job_limits.h"
#include "api/read/request.h"
#include "solver/base/workspace.h"

/* All that *out points to lives in work->memory; it keeps no pointer to `text`. */
bool request_read(workspace *work, const char *text, size_t size, const job_limits *limits, request *out);

#endif
