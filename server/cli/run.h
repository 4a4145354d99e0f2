/* Runs one job through the same pool as the service uses, so that a sweep takes all the CPUs. A long job
 * shows a progress bar if standard error is a terminal. */
#ifndef DTMM_SERVER_CLI_RUN_H
#define DTMM_SERVER_CLI_RUN_H

#include "server/base/settings.h"

#include <jansson.h>

/* The caller frees the answer's body, which is NULL when memory ran out. */
answer run_text(const settings *set, const char *text, size_t size);
answer run_job(const settings *set, const json_t *document);

/* The rest give a result or a problem document as a new reference, or NULL when memory ran out. */
json_t *read_answer(const answer *a);

/* For the job with some fields replaced. Takes over the reference to `changes`. */
json_t *run_changed(const settings *set, const json_t *document, json_t *changes);

/* Only `names`, `latex` and `inferred`, which need no solve. */
json_t *run_for_names(const settings *set, const json_t *document);

static inline bool is_refusal(const json_t *reply)
{
    return json_object_get(reply, "code") != NULL;
}

/* A member that is text, or `otherwise`. */
static inline const char *text_of(const json_t *object, const char *key, const char *otherwise)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : otherwise;
}

#endif
