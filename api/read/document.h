/* From the bytes of a body to a JSON tree. */
#ifndef DTMM_API_READ_DOCUMENT_H
#define DTMM_API_READ_DOCUMENT_H

#include "api/base/job_limits.h"
#include "api/read/encoding.h"

#include <jansson.h>

/* Every number in the tree is a real. The caller releases it with tree_free. */
json_t *document_parse(workspace *work, excerpt body, const job_limits *limits);

#endif
