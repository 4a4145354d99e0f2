/* The answer to a typed job, for a person at a terminal: what was understood, a plot, the numbers, and how
 * far to trust them. It is made from JSON answers alone, as any other client's would be. */
#ifndef DTMM_SERVER_CLI_SUMMARY_SUMMARY_H
#define DTMM_SERVER_CLI_SUMMARY_SUMMARY_H

#include "server/base/settings.h"

#include <jansson.h>

/* Solves the job for the outputs that a summary shows. A result or a problem document as a new reference, or
 * NULL when memory ran out. */
json_t *summary_solve(const settings *set, const json_t *document);

/* On standard output. It solves the job again for the plot. False when memory ran out. */
bool summary_print(const settings *set, const json_t *document, const json_t *reply);

#endif
