/* Jobs of systems, which are too long for a buffer of fixed size, and the check that all their tests share.
 */
#ifndef DTMM_TESTS_SOLVER_SYSTEM_WRITING_H
#define DTMM_TESTS_SOLVER_SYSTEM_WRITING_H

#include "tests/solver/chain/manufactured.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

/* All zeros is empty. */
typedef struct {
    char *text;
    size_t length;
} job_text;

void append(job_text *draft, const char *format, ...) __attribute__((format(printf, 2, 3)));
void append_number(job_text *draft, wide z); /* in brackets, as a factor of a formula */
void append_list(job_text *draft, const char *name, const wide *values, int count);

/* The field is within 10 times the estimate, and a few roundings, of what is expected. The estimate is at
 * most `largest`. */
void expect_field(const json_t *reply, const char *path, const cplx *expected, int count, double largest,
                  const char *label);

#endif
