/* Timing for the benchmarks. A time is the least of many runs, which other load on the machine disturbs
 * least. */
#ifndef DTMM_TESTS_SUPPORT_TIMING_H
#define DTMM_TESTS_SUPPORT_TIMING_H

#include "api/job.h"
#include "solver/solver.h"

double seconds_per_call(void (*call)(void *), void *context);

/* A job, compiled, with the result of its last solve. */
typedef struct {
    workspace *work;
    job *job;
    result result;
    double compile_seconds; /* job_read: JSON and formulas */
    double solve_seconds;   /* solver_run: what the service reports as stats.seconds */
    size_t bytes;           /* working memory of the solve */
} timed_job;

/* The job, not a sweep, is a printf format with ` standing for ". Exits if it is refused. */
timed_job time_job(const char *format, ...) __attribute__((format(printf, 1, 2)));
void timed_job_free(timed_job *timed);

/* The largest difference, over the largest entry of the reference. */
double relative_distance(const cplx *got, const cplx *reference, int count);

/* Prints one line: a measured figure, its bound, and whether it is met. */
void report_at_least(const char *what, double measured, double bound);
void report_at_most(const char *what, double measured, double bound);

#endif
