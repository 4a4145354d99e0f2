/* One trial of a property test: a job, and checks of its answer against a closed form. A check that fails
 * prints the job and lets the test go on, so one run shows every failing draw. */
#ifndef DTMM_TESTS_SOLVER_TASKS_TRIALS_H
#define DTMM_TESTS_SOLVER_TASKS_TRIALS_H

#include "tests/solver/tasks/frames.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>

/* The usual number of trials, times DTMM_MORE_TRIALS if that is set: DTMM_MORE_TRIALS=20 looks for rare
 * faults. */
int draw_count(int usual);

typedef struct {
    phrase job;
    json_t *reply; /* NULL after a refusal, which has failed the test; the checks then do nothing */
} attempt;

/* The format gives the members of the job, with ` standing for ". */
attempt attempt_job(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The field has `count` entries, within 10 times `error_estimate` and a few roundings of the expected ones.
 * As in the estimate, the error is relative to the largest entry, or to `least_scale` if that is more. An
 * expected entry that is NAN is not compared. */
void attempt_expect(const attempt *a, const char *path, const long double complex *expected, int count,
                    double least_scale);
void attempt_expect_one(const attempt *a, const char *path, long double complex expected, double least_scale);

/* Any other claim about the answer. */
void attempt_claim(const attempt *a, bool holds, const char *claim);

/* The only warning is the one named, if any. That rules out `tolerance_not_met`, so the estimate is not
 * needlessly large either. Releases the answer. */
void attempt_finish(attempt *a, const char *code);

/* For an ill-conditioned job, whose estimate may miss the tolerance but must be below `most`. */
void attempt_finish_within(attempt *a, double most);

#endif
