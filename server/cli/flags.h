/* The command line. One table gives the flags, their DTMM_ variables and the help. */
#ifndef DTMM_SERVER_CLI_FLAGS_H
#define DTMM_SERVER_CLI_FLAGS_H

#include "server/base/error.h"
#include "server/settings.h"

#include <stdio.h>

typedef enum { COMMAND_SERVE = 1, COMMAND_SOLVE = 2, COMMAND_HEALTH = 4 } command;

/* From the defaults, then the environment, then the arguments, which follow the command and end with NULL. */
bool flags_read(settings *set, command which, char *const *arguments, error_text *why);

void flags_print_help(FILE *out);

#endif
