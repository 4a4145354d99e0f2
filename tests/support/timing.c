#include "tests/support/timing.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* As the service does: with its own threads, OpenBLAS is several times slower on small matrices. */
__attribute__((constructor)) static void prepare_process(void)
{
    const char *trouble = job_prepare_process();
    if (trouble) {
        (void)fprintf(stderr, "%s\n", trouble);
        exit(EXIT_FAILURE);
    }
}

static double time_batch(void (*call)(void *), void *context, long calls)
{
    const double start = seconds_now();
    for (long i = 0; i < calls; i++)
        call(context);
    return (seconds_now() - start) / (double)calls;
}

double seconds_per_call(void (*call)(void *), void *context)
{
    double best = time_batch(call, context, 1);
    const double stop = seconds_now() + 0.15;
    for (int batch = 0; batch < 3 || seconds_now() < stop; batch++)
        best = smaller(best, time_batch(call, context, 1 + (long)(1e-4 / larger(best, 1e-8))));
    return best;
}

typedef struct {
    timed_job *timed;
    const char *text;
} reading;

static void read_job(void *context)
{
    const reading *r = context;
    job_limits limits = job_default_limits();
    limits.body_bytes = limits.json_values = 100000000;
    answer refusal;
    job_free(r->timed->job);
    r->timed->job = job_read(r->timed->work, r->text, strlen(r->text), &limits, FORMAT_JSON, &refusal);
    if (!r->timed->job) {
        (void)fprintf(stderr, "%s\n", refusal.body);
        exit(EXIT_FAILURE);
    }
}

static void solve_job(void *context)
{
    timed_job *timed = context;
    workspace_reset(timed->work);
    if (!solver_run(timed->work, job_model(timed->job), NULL, &timed->result)) {
        (void)fprintf(stderr, "%s\n", timed->work->fault.detail);
        exit(EXIT_FAILURE);
    }
}

timed_job time_job(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    timed_job timed = {.work = workspace_new()};
    if (length < 0 || !timed.work)
        exit(EXIT_FAILURE);
    for (char *c = strchr(text, '`'); c; c = strchr(c, '`'))
        *c = '"';
    timed.compile_seconds = seconds_per_call(read_job, &(reading){&timed, text});
    timed.work->deadline = INFINITY;
    timed.solve_seconds = seconds_per_call(solve_job, &timed);
    timed.bytes = timed.work->memory.held;
    free(text);
    return timed;
}

void timed_job_free(timed_job *timed)
{
    job_free(timed->job);
    workspace_free(timed->work);
}

double relative_distance(const cplx *got, const cplx *reference, int count)
{
    double error = 0, size = 0;
    for (int k = 0; k < count; k++) {
        error = larger(error, cabs(got[k] - reference[k]));
        size = larger(size, cabs(reference[k]));
    }
    return error / size;
}

static void report(const char *what, double measured, const char *relation, double bound, bool met)
{
    printf("%-68s %9.3g  %s %-7.3g %s\n", what, measured, relation, bound, met ? "met" : "MISSED");
}

void report_at_least(const char *what, double measured, double bound)
{
    report(what, measured, ">=", bound, measured >= bound);
}

void report_at_most(const char *what, double measured, double bound)
{
    report(what, measured, "<=", bound, measured <= bound);
}
