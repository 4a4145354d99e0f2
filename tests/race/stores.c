/* For ThreadSanitizer: threads that share one store offer the same jobs by the same keys, and claim and
 * finish them. Each job must be stored once and finished once, with its own text as the answer. */
#include "server/base/threads.h"
#include "server/store/open.h"
#include "tests/support/redis.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 6, JOBS = 150 };

static store *jobs;
static atomic_int stored, finished;

static void require(bool condition, const error_text *why)
{
    if (condition)
        return;
    (void)fprintf(stderr, "stores: failed (%s)\n", why->text);
    abort();
}

static void finish_one(error_text *why)
{
    job_claim claim;
    const store_outcome outcome = jobs->methods->claim(jobs, true, &claim, why);
    if (outcome == STORE_MISSING)
        return;
    require(outcome == STORE_OK && jobs->methods->renew(jobs, &claim, 0.5, why) == STORE_OK, why);
    require(jobs->methods->finish(jobs, &claim, JOB_SUCCEEDED, claim.text.bytes, claim.text.size, why) ==
                STORE_OK,
            why);
    finished++;
    buffer_free(&claim.text);
}

static void *offer_and_work(void *unused)
{
    error_text why = {""};
    for (int i = 0; i < JOBS; i++) {
        char text[16];
        submission job = {
            .owner = "", .key = text, .text = text, .size = (size_t)snprintf(text, sizeof text, "%d", i)};
        job_record first, latest;
        require(random_hex(job.id.text, JOB_ID_DIGITS) &&
                    jobs->methods->submit(jobs, &job, &first, &why) == STORE_OK,
                &why);
        stored += strcmp(first.id.text, job.id.text) == 0;
        finish_one(&why);
        require(jobs->methods->read(jobs, &first.id, "", SIZE_MAX, &latest, &why) == STORE_OK, &why);
        assert(latest.status != JOB_SUCCEEDED ||
               (latest.answer.size == job.size && memcmp(latest.answer.bytes, text, job.size) == 0));
        buffer_free(&latest.answer);
        require(jobs->methods->purge(jobs, &(store_totals){0}, &why) == STORE_OK, &why);
    }
    return unused;
}

static void race_in(const char *address)
{
    error_text why = {""};
    jobs = store_open(address, &(store_rules){JOBS, 1 << 30, 600, 600}, &why);
    require(jobs, &why);
    stored = finished = 0;
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        require(thread_start(&threads[i], "racer", offer_and_work, NULL), &why);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    assert(stored == JOBS && finished == JOBS);
    store_close(jobs);
}

int main(void)
{
    race_in(NULL);
    redis_server redis = redis_start();
    race_in(redis.url);
    redis_stop(&redis);
    puts("stores: passed");
}
