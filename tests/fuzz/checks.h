/* What the fuzzers share: small limits, and what must hold of every answer. */
#ifndef DTMM_TESTS_FUZZ_CHECKS_H
#define DTMM_TESTS_FUZZ_CHECKS_H

#include "api/job.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *promise, const char *evidence)
{
    if (holds)
        return;
    fprintf(stderr, "Broken: %s\n%.2000s\n", promise, evidence ? evidence : "");
    abort();
}

/* One workspace serves all inputs, as it does in a worker, so that state left over from a job shows. */
static inline workspace *shared_workspace(void)
{
    static workspace *work;
    if (!work) {
        const char *trouble = job_prepare_process();
        require(!trouble, "the libraries are usable", trouble);
        work = workspace_new();
        require(work != NULL, "there is memory", NULL);
    }
    return work;
}

static inline job_limits small_limits(void)
{
    job_limits limits = job_default_limits();
    limits.samples = limits.layers = 10000;
    limits.sweep_points = 1000;
    limits.result_numbers = 100000;
    limits.solve_bytes = 128 << 20;
    limits.seconds = 0.02;
    return limits;
}

/* The solver reads the clock after about every half millisecond of work. Here the linker gives it a clock
 * that counts those readings, so an input is cut short at the same place however busy the machine is. */
int real_clock(clockid_t id, struct timespec *now) __asm__("__real_clock_gettime");
int counting_clock(clockid_t id, struct timespec *now) __asm__("__wrap_clock_gettime");

int counting_clock(clockid_t id, struct timespec *now)
{
    static long readings;
    if (id != CLOCK_MONOTONIC)
        return real_clock(id, now);
    readings++;
    *now = (struct timespec){.tv_sec = readings / 2000, .tv_nsec = readings % 2000 * 500000};
    return 0;
}

/* Processor time, which other load on the machine does not stretch. */
static inline double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* A job may overrun by 50 ms, and instrumented code may be 30 times slower. */
static inline void require_in_time(double began)
{
    require(processor_seconds() - began < 30 * (small_limits().seconds + 0.05), "the time limit is kept",
            NULL);
}

/* Of UTF-8. */
static inline int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

/* The caller releases the document. */
static inline json_t *require_json(const answer *a)
{
    require(a->body && strlen(a->body) == a->size, "an answer is text of the stated size", a->body);
    json_t *document = json_loads(a->body, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, NULL);
    require(json_is_object(document), "an answer is a JSON object", a->body);
    return document;
}

static inline void require_problem(const json_t *problem_document, const char *body)
{
    require(json_string_length(json_object_get(problem_document, "code")) > 0 &&
                json_string_length(json_object_get(problem_document, "detail")) > 0,
            "a refusal has a code and a detail", body);
}

#endif
