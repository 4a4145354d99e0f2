/* Text that grows at its end. After a failed allocation further writes do nothing, so a writer checks
 * once. */
#ifndef DTMM_API_WRITE_BUFFER_H
#define DTMM_API_WRITE_BUFFER_H

#include "api/write/digits.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* All zeros is an empty buffer. The owner frees `bytes`. */
typedef struct {
    char *bytes;
    size_t size, capacity;
    bool failed;
} buffer;

bool buffer_grow(buffer *b, size_t more);
void buffer_shrink(buffer *b); /* gives back the room that is not in use, if it is much */

static inline bool buffer_reserve(buffer *b, size_t more)
{
    return b->capacity - b->size > more || buffer_grow(b, more);
}

static inline void put_bytes(buffer *b, const char *bytes, size_t count)
{
    if (buffer_reserve(b, count)) {
        memcpy(b->bytes + b->size, bytes, count);
        b->size += count;
    }
}

static inline void put(buffer *b, const char *text)
{
    put_bytes(b, text, strlen(text));
}

static inline void put_char(buffer *b, char c)
{
    put_bytes(b, &c, 1);
}

static inline void put_integer(buffer *b, int64_t number)
{
    if (buffer_reserve(b, DIGITS_ROOM))
        b->size = (size_t)(digits_of_integer(b->bytes + b->size, number) - b->bytes);
}

/* Writes `absent` for a number that is not finite. */
static inline void put_real(buffer *b, double number, const char *absent)
{
    if (!isfinite(number))
        put(b, absent);
    else if (buffer_reserve(b, DIGITS_ROOM))
        b->size = (size_t)(digits_of_real(b->bytes + b->size, number) - b->bytes);
}

/* Both take any bytes, add the quotes, and write U+FFFD for what is not UTF-8. A cell is marked as text if a
 * spreadsheet would otherwise run it as a formula. */
void put_json_string(buffer *b, const char *text);
void put_csv_text(buffer *b, const char *text);

#endif
