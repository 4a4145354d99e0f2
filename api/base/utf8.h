/* UTF-8, as far as reading and writing documents needs it. */
#ifndef DTMM_API_BASE_UTF8_H
#define DTMM_API_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* The bytes in the character that starts at `text`, or 0 if those before `end` do not form one. */
size_t utf8_length(const char *text, const char *end);

size_t utf8_encode(char *out, uint32_t character); /* writes 1 to 4 bytes, and returns how many */

#endif
