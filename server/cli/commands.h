/* The commands. Each returns the exit status, and may leave a line in *why for main to print. */
#ifndef DTMM_SERVER_CLI_COMMANDS_H
#define DTMM_SERVER_CLI_COMMANDS_H

#include "server/base/error.h"
#include "server/base/settings.h"

/* Bits, so that a flag can belong to several. */
typedef enum { COMMAND_SERVE = 1, COMMAND_SOLVE = 2, COMMAND_HEALTH = 4 } command;

enum { EXIT_USAGE = 2 };

int command_serve(const settings *set, error_text *why);
int command_solve(const settings *set, error_text *why);
int command_health(const settings *set, error_text *why);

#endif
