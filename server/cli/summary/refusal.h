/* A problem document in words, for someone who typed the job: its fields become the flags that fill them. */
#ifndef DTMM_SERVER_CLI_SUMMARY_REFUSAL_H
#define DTMM_SERVER_CLI_SUMMARY_REFUSAL_H

#include "server/base/settings.h"
#include "server/base/text.h"

#include <jansson.h>

/* On standard error: the message, the text at fault with a caret under the place, and a flag to try. */
void refusal_print(const settings *set, const json_t *document, const json_t *refusal);

/* Adds the message of a problem document or a warning, with flags in place of fields. */
void put_message(buffer *b, const json_t *document, const json_t *notice);

#endif
