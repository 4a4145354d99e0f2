/* Why a body is not JSON, in terms of what its author did. */
#ifndef DTMM_API_READ_EXPLAIN_H
#define DTMM_API_READ_EXPLAIN_H

#include "api/read/encoding.h"

#include <jansson.h>

/* Sets a fault that names the line, the column and the likely cause of jansson's error. */
void document_explain(fault *f, excerpt text, const json_error_t *error);

/* Adds a hint to the refusal of a formula, if the job's text has a \frac that JSON has read as \f and rac. */
void explain_single_backslash(fault *f, excerpt text);

#endif
