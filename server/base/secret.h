/* Digests and unguessable names, from GnuTLS. */
#ifndef DTMM_SERVER_BASE_SECRET_H
#define DTMM_SERVER_BASE_SECRET_H

#include <stdbool.h>
#include <stddef.h>

/* SHA-256, in hexadecimal. */
typedef struct {
    char text[65];
} digest;

digest digest_of(const void *bytes, size_t size);

/* Takes the same time wherever the two differ. */
bool digests_equal(const digest *a, const digest *b);

/* Writes an even number of hexadecimal digits, at most 64, and a NUL. False if the system has no
 * randomness. */
bool random_hex(char *text, size_t digits);

#endif
