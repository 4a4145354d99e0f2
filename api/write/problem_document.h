/* Failures as RFC 9457 has them. */
#ifndef DTMM_API_WRITE_PROBLEM_DOCUMENT_H
#define DTMM_API_WRITE_PROBLEM_DOCUMENT_H

#include "api/write/answer.h"
#include "api/write/buffer.h"
#include "solver/base/workspace.h"

const char *fault_name(const fault *f); /* the document's `code` */

void put_fault(buffer *b, const fault *f, bool complex_path);
answer answer_fault(const fault *f, bool complex_path);

/* Hands the buffer's bytes over as the body, and leaves the buffer empty. */
answer answer_from(buffer *b, int status, const char *code, const char *content_type);

#endif
