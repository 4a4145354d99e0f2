/* A stretch of text, borrowed from a longer one. */
#ifndef DTMM_SOLVER_FORMULA_SYNTAX_SLICE_H
#define DTMM_SOLVER_FORMULA_SYNTAX_SLICE_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *start; /* not terminated */
    int length;
} slice;

static inline slice slice_of(const char *text)
{
    return (slice){text, (int)strlen(text)};
}

static inline bool slice_equal(slice a, slice b)
{
    if (a.length != b.length || a.length == 0)
        return a.length == b.length;
    return *a.start == *b.start && (a.length == 1 || memcmp(a.start, b.start, a.length) == 0);
}

static inline bool same_but_for_case(slice a, slice b)
{
    return a.length == b.length && strncasecmp(a.start, b.start, a.length) == 0;
}

enum { LONGEST_QUOTE = 60 }; /* bytes: a message must keep room for its advice */

/* The arguments of "%.*s" in a message. */
#define QUOTED(text) ((text).length < LONGEST_QUOTE ? (text).length : LONGEST_QUOTE), (text).start

static inline slice slice_from(slice text, int offset)
{
    return (slice){text.start + offset, text.length - offset};
}

#endif
