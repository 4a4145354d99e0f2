#include "server/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool error_set(error_text *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
    for (char *c = why->text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return false;
}
