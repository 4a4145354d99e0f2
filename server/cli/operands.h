/* Tells apart the three things that an argument of dtmm solve can be: a flag, a file or an equation. */
#ifndef DTMM_SERVER_CLI_OPERANDS_H
#define DTMM_SERVER_CLI_OPERANDS_H

#include "server/base/error.h"
#include "server/base/settings.h"

/* --domain and the mistaken -d are flags. -y'' = E y is not, nor is a lone minus. */
bool operand_is_flag(const char *argument);

/* Sets *file to the one operand if that names a file, and to NULL if the operands are statements.
 * `expects_equation` says that a flag was given which only an equation takes. */
bool operands_find_file(const word_lists *operands, bool expects_equation, const char **file,
                        error_text *why);

#endif
