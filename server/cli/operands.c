#include "server/cli/operands.h"

#include "server/base/text.h"

#include <string.h>
#include <sys/stat.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

bool operand_is_flag(const char *argument)
{
    return argument[0] == '-' && argument[1] &&
           (argument[1] == '-' || !argument[strspn(argument, LETTERS "-")]);
}

static bool exists(const char *operand)
{
    struct stat status;
    return strcmp(operand, "-") == 0 || lstat(operand, &status) == 0;
}

/* No equation starts like a path or a JSON object, or ends like job.json. */
static bool looks_like_file(const char *operand)
{
    static const char *const STARTS[] = {"/", "./", "../", "~", "{\""};
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++)
        if (starts_with(operand, STARTS[i]))
            return true;
    const char *dot = strrchr(operand, '.');
    return dot && strlen(dot + 1) >= 2 && !dot[1 + strspn(dot + 1, LETTERS)];
}

static bool looks_like_equation(const char *operand)
{
    return strpbrk(operand, "='+(^\\") != NULL;
}

bool operands_find_file(const word_lists *operands, bool expects_equation, const char **file, error_text *why)
{
    if (operands->count == 0)
        return error_set(why, "dtmm solve needs a file, - for standard input, or an equation in quotes");
    bool has_file = !expects_equation && !looks_like_equation(operands->values[0]);
    for (size_t i = 0; i < operands->count; i++)
        has_file = has_file || exists(operands->values[i]) || looks_like_file(operands->values[i]);
    *file = has_file ? operands->values[0] : NULL;
    return !has_file || operands->count == 1 ||
           error_set(why, "dtmm solve takes one file, or else an equation in quotes");
}
