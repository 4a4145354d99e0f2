#include "solver/base/fault.h"

#include <stdarg.h>
#include <stdio.h>

/* Appends the path of `where`, with ~ and / escaped as RFC 6901 has them. Returns the length. */
static size_t write_path(char *path, size_t room, const origin *where)
{
    if (!where)
        return 0;
    size_t length = write_path(path, room, where->parent);
    char index[24];
    (void)snprintf(index, sizeof index, "%zu", where->index);
    if (length + 1 < room)
        path[length++] = '/';
    for (const char *c = where->name ? where->name : index; *c && length + 2 < room; c++) {
        if (*c == '~' || *c == '/') {
            path[length++] = '~';
            path[length++] = *c == '~' ? '0' : '1';
        } else {
            path[length++] = *c;
        }
    }
    return length;
}

bool fault_set(fault *f, fault_code code, const origin *where, const char *format, ...)
{
    f->code = code;
    f->position = -1;
    f->undefined[0] = '\0';
    f->has_x = false;
    f->place[write_path(f->place, sizeof f->place, where)] = '\0';
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(f->detail, sizeof f->detail, format, arguments);
    va_end(arguments);
    return false;
}
