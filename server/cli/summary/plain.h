/* The `latex` of a result as plain text, so that a terminal can show how an equation was read. */
#ifndef DTMM_SERVER_CLI_SUMMARY_PLAIN_H
#define DTMM_SERVER_CLI_SUMMARY_PLAIN_H

#include "api/write/buffer.h"

/* Knows only the LaTeX that dtmm writes. Of any other command it keeps the name, and it spells a Greek letter
 * as the text `typed` does. */
void put_plain(buffer *b, const char *latex, const char *typed);

#endif
