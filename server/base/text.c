#include "server/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { READ_AT_ONCE = 16 << 10 };

void put_before(buffer *b, const char *text)
{
    const size_t size = strlen(text);
    if (!buffer_reserve(b, size))
        return;
    memmove(b->bytes + size, b->bytes, b->size);
    memcpy(b->bytes, text, size);
    b->size += size;
}

void put_formatted(buffer *b, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int size = vsnprintf(NULL, 0, format, arguments);
    if (size >= 0 && buffer_reserve(b, (size_t)size))
        b->size += (size_t)vsnprintf(b->bytes + b->size, (size_t)size + 1, format, again);
    va_end(again);
}

void put_format(buffer *b, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_formatted(b, format, arguments);
    va_end(arguments);
}

bool put_file(buffer *b, const char *path, size_t most)
{
    const int file = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (file < 0)
        return false;
    ssize_t got = 1;
    while (got > 0 && b->size <= most && buffer_reserve(b, READ_AT_ONCE)) {
        got = read(file, b->bytes + b->size, READ_AT_ONCE);
        b->size += got > 0 ? (size_t)got : 0;
        b->bytes[b->size] = '\0';
    }
    const int cause = errno;
    if (path)
        close(file);
    errno = cause;
    return got >= 0 && !b->failed;
}

void buffer_free(buffer *b)
{
    free(b->bytes);
    *b = (buffer){0};
}
