#include "server/base/error.h"

#include "api/base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool starts_with_control(const char *text)
{
    const unsigned char *byte = (const unsigned char *)text;
    return byte[0] < ' ' || byte[0] == 0x7F || (byte[0] == 0xC2 && byte[1] < 0xA0);
}

bool error_set(error_text *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
    const char *end = why->text + strlen(why->text);
    for (char *c = why->text; c < end;) {
        const size_t length = utf8_length(c, end);
        if (length == 0)
            *c = '?';
        else if (starts_with_control(c))
            memset(c, ' ', length);
        c += length ? length : 1;
    }
    return false;
}
