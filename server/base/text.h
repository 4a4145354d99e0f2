/* Helpers for text, and more ways to fill the buffer that answers are written in. */
#ifndef DTMM_SERVER_BASE_TEXT_H
#define DTMM_SERVER_BASE_TEXT_H

#include "api/write/buffer.h"

#include <stdarg.h>

static inline bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

void put_before(buffer *b, const char *text);

/* Both leave a NUL after the text. */
void put_format(buffer *b, const char *format, ...) __attribute__((format(printf, 2, 3)));
void put_formatted(buffer *b, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));

/* Adds the contents of a file, or of standard input for NULL, stopping once the buffer holds over `most`
 * bytes. False, with errno set, on failure. */
bool put_file(buffer *b, const char *path, size_t most);

void buffer_free(buffer *b); /* leaves it empty and usable */

#endif
