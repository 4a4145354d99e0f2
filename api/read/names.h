/* Suggests what was meant by an unknown name of a field, a choice or a flag. */
#ifndef DTMM_API_READ_NAMES_H
#define DTMM_API_READ_NAMES_H

#include <stddef.h>

typedef struct {
    char text[400];
} advice;

/* "Did you mean `initial`?" for a near miss; else the nearest name and, if they are few, all of them. */
advice names_advise(const char *given, const char *const *known, size_t count);

#endif
