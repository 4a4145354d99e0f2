/* One line for the operator: what went wrong, and what to change. */
#ifndef DTMM_SERVER_BASE_ERROR_H
#define DTMM_SERVER_BASE_ERROR_H

#include <stdbool.h>

typedef struct {
    char text[512];
} error_text;

/* Whether UTF-8 starts with a character that a terminal may act on: below U+20, or from U+7F to U+9F. */
bool starts_with_control(const char *text);

/* Returns false, so that `return error_set(...)` reports and fails. Control characters become spaces. */
bool error_set(error_text *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
