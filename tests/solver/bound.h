/* A job compiled and bound, for tests that look at its equation rather than its answer. */
#ifndef DTMM_TESTS_SOLVER_BOUND_H
#define DTMM_TESTS_SOLVER_BOUND_H

#include "api/job.h"
#include "solver/equation/equation.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

typedef struct {
    workspace *work;
    job *job;
    const equation *eq;
} bound;

/* The job is a printf format with ` for ". Swept parameters and the eigenvalue are 1. */
bound bind_job(const char *format, ...) __attribute__((format(printf, 1, 2)));
void unbind(bound b);

/* y' + (formula) y = 0 on a domain such as "0, 1". */
bound bind_formula(const char *formula, const char *domain);

cplx coefficient_at(bound b, int m, double along);

/* The nodes of [from, to], in the order of the solver. */
typedef struct {
    alignas(64) double along[NODES];
} panel_nodes;

panel_nodes nodes_of(bound b, double from, double to);

/* Expects a refusal with this code, a detail that holds `words`, and this pointer and position (-1: any). */
void expect_refusal(const char *text, const char *code, const char *words, const char *pointer, int position);

#define EXPECT_NEAR(got, want, tolerance, what)                                                  \
    do {                                                                                         \
        const cplx got_ = (got), want_ = (want);                                                 \
        cr_expect(cabs(got_ - want_) <= (tolerance), "%s: %.17g%+.17gi, not %.17g%+.17gi", what, \
                  creal(got_), cimag(got_), creal(want_), cimag(want_));                         \
    } while (0)

#define COUNT(array) (sizeof(array) / sizeof *(array))

#endif
