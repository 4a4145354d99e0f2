/* The command line. One table gives the flags, their DTMM_ variables and the help. */
#ifndef DTMM_SERVER_CLI_FLAGS_H
#define DTMM_SERVER_CLI_FLAGS_H

#include "server/cli/commands.h"

#include <stdio.h>

/* From the defaults, then the environment, then the arguments, which follow the command and end with NULL. */
bool flags_read(settings *set, command which, char *const *arguments, error_text *why);

void flags_print_help(FILE *out);

#endif
