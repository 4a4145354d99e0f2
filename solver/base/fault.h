/* Why a problem was refused or a solve gave up. */
#ifndef DTMM_SOLVER_BASE_FAULT_H
#define DTMM_SOLVER_BASE_FAULT_H

#include "solver/base/number.h"

typedef enum {
    FAULT_NONE,
    FAULT_UNREADABLE, /* the document that holds the problem could not be read */
    FAULT_INVALID,
    FAULT_NONLINEAR,
    FAULT_SINGULAR_COEFFICIENT,
    FAULT_NO_UNIQUE_SOLUTION,
    FAULT_NOT_CONVERGED,
    FAULT_LIMIT,
    FAULT_TIME_LIMIT,
    FAULT_CANCELLED
} fault_code;

/* A place in the caller's input: a named field of `parent`, or, when `name` is NULL, its entry `index`. */
typedef struct origin {
    const struct origin *parent;
    const char *name;
    size_t index;
} origin;

#define FIELD(field) (&(origin){.name = (field)})

typedef struct {
    fault_code code;
    char place[256];     /* the origin as a path, such as /samples/1; empty for the whole input */
    char detail[512];    /* says what to change; may quote the input, cut at any byte */
    long position;       /* in a formula, in characters from 0; else -1 */
    char undefined[160]; /* all the names that mean nothing, each followed by a space, or by `(` if it is
                            called */
    bool has_x;
    cplx x;
} fault;

/* Fills in *f, without position or x, and returns false, so that `return fault_set(...)` reports and fails.
 * `where` may be NULL. */
bool fault_set(fault *f, fault_code code, const origin *where, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
