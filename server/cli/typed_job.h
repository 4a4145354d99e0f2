/* Builds the JSON job that statements and flags stand for. It only cuts their text into the job's fields:
 * whether those make sense is decided where every job is read. */
#ifndef DTMM_SERVER_CLI_TYPED_JOB_H
#define DTMM_SERVER_CLI_TYPED_JOB_H

#include "server/base/error.h"
#include "server/base/settings.h"

#include <jansson.h>

/* A new reference, or NULL with *why set. */
json_t *typed_job_build(const typed_job *typed, error_text *why);

#endif
