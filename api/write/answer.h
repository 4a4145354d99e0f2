/* What a job or a request is answered with: a status and a body, which is a result or a problem document. */
#ifndef DTMM_API_WRITE_ANSWER_H
#define DTMM_API_WRITE_ANSWER_H

#include <stddef.h>

typedef enum { FORMAT_JSON, FORMAT_CSV } answer_format;

typedef struct {
    int status;               /* as in HTTP */
    const char *code;         /* the problem's, static; NULL on success */
    const char *content_type; /* static */
    char *body;               /* from malloc, the caller's to free; ends with a NUL. NULL: out of memory */
    size_t size;
} answer;

/* A problem document for a failure that is not the job's own, such as not_found. `detail` may be any
 * bytes. */
answer answer_problem(int status, const char *code, const char *detail);

#endif
