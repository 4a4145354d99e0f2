/* What every store must do. Each test runs on SQLite in memory, SQLite in a file, and Redis. */
#include "server/store/open.h"
#include "tests/server/eventually.h"
#include "tests/support/redis.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const store_rules ROOMY = {
    .most_queued = 100, .most_bytes = 100 << 20, .lease = 600, .retention = 600};

static store *jobs;
static error_text why;

#define CALL(name, ...) jobs->methods->name(jobs, __VA_ARGS__, &why)
#define EXPECT(outcome, call) cr_assert_eq(call, outcome, "%s is not %s (%s)", #call, #outcome, why.text)

static void run_at(const char *address, store_rules rules, void (*test)(void))
{
    jobs = store_open(address, &rules, &why);
    cr_assert(jobs, "%s", why.text);
    test();
    store_close(jobs);
}

static void run_in_file(store_rules rules, void (*test)(void))
{
    char path[] = "/tmp/dtmm-test-XXXXXX";
    close(mkstemp(path));
    run_at(path, rules, test);
    unlink(path);
}

static void run_in_redis(store_rules rules, void (*test)(void))
{
    redis_server redis = redis_start();
    run_at(redis.url, rules, test);
    redis_stop(&redis);
}

/* `change` is a statement that may alter `rules`. */
#define STORE_TEST(name, change)            \
    static void name(void);                 \
    static store_rules name##_rules(void)   \
    {                                       \
        store_rules rules = ROOMY;          \
        change;                             \
        return rules;                       \
    }                                       \
    Test(store_in_memory, name)             \
    {                                       \
        run_at(NULL, name##_rules(), name); \
    }                                       \
    Test(store_in_file, name)               \
    {                                       \
        run_in_file(name##_rules(), name);  \
    }                                       \
    Test(store_in_redis, name)              \
    {                                       \
        run_in_redis(name##_rules(), name); \
    }                                       \
    static void name(void)

static submission offer(const char *key, const char *text)
{
    submission job = {.owner = "alice", .key = key, .text = text, .size = strlen(text)};
    cr_assert(random_hex(job.id.text, JOB_ID_DIGITS));
    return job;
}

static job_id submitted(const char *text)
{
    const submission job = offer("", text);
    job_record record;
    EXPECT(STORE_OK, CALL(submit, &job, &record));
    cr_assert_str_eq(record.id.text, job.id.text);
    cr_assert_eq(record.status, JOB_QUEUED);
    return job.id;
}

/* Without its text. */
static store_outcome try_claim(bool last_chances, job_claim *claim)
{
    const store_outcome outcome = CALL(claim, last_chances, claim);
    buffer_free(&claim->text);
    return outcome;
}

static job_claim claimed(const job_id *id)
{
    job_claim claim;
    EVENTUALLY(try_claim(true, &claim) == STORE_OK);
    cr_assert_str_eq(claim.id.text, id->text);
    return claim;
}

static void expect_job(const job_id *id, job_status status, double progress, const char *answer)
{
    job_record record;
    EXPECT(STORE_OK, CALL(read, id, "alice", SIZE_MAX, &record));
    cr_assert_eq(record.status, status, "it is %s", job_status_name(record.status));
    cr_assert_eq(record.progress, progress);
    cr_assert_eq(record.answer.size, strlen(answer));
    cr_assert(!*answer || memcmp(record.answer.bytes, answer, record.answer.size) == 0);
    buffer_free(&record.answer);
}

static bool is_gone(const job_id *id, const char *owner)
{
    job_record record;
    const store_outcome outcome = CALL(read, id, owner, SIZE_MAX, &record);
    buffer_free(&record.answer);
    return outcome == STORE_MISSING;
}

static void expect_totals(size_t queued, size_t running, size_t bytes)
{
    store_totals totals;
    EXPECT(STORE_OK, CALL(purge, &totals));
    cr_assert(totals.queued == queued && totals.running == running && totals.bytes == bytes,
              "%zu queued, %zu running, %zu bytes", totals.queued, totals.running, totals.bytes);
}

static void expect_claim_lost(const job_claim *claim)
{
    EXPECT(STORE_MISSING, CALL(renew, claim, 0.9));
    EXPECT(STORE_MISSING, CALL(finish, claim, JOB_SUCCEEDED, "late", 4));
    EXPECT(STORE_MISSING, CALL(release, claim));
}

STORE_TEST(a_job_lives_its_life, )
{
    expect_totals(0, 0, 0);
    const job_id id = submitted("job");
    expect_job(&id, JOB_QUEUED, 0, "");
    expect_totals(1, 0, STORE_JOB_BYTES + 3);
    const job_claim claim = claimed(&id);
    cr_assert_eq(claim.strikes, 0);
    EXPECT(STORE_MISSING, try_claim(true, &(job_claim){0}));
    EXPECT(STORE_OK, CALL(renew, &claim, 0.25));
    expect_job(&id, JOB_RUNNING, 0.25, "");
    expect_totals(0, 1, STORE_JOB_BYTES + 3);
    EXPECT(STORE_OK, CALL(finish, &claim, JOB_SUCCEEDED, "answer", 6));
    expect_claim_lost(&claim);
    expect_job(&id, JOB_SUCCEEDED, 1, "answer");
    expect_totals(0, 0, STORE_JOB_BYTES + 6);
    EXPECT(STORE_REMOVED, CALL(cancel, &id, "alice", &(job_record){0}));
    cr_assert(is_gone(&id, "alice"));
    expect_totals(0, 0, 0);
}

STORE_TEST(any_bytes_come_back_as_they_were, )
{
    enum { SIZE = 3 << 20 };
    static char bytes[SIZE] = "'); DROP TABLE jobs; %s\r\n*1\r\n";
    for (size_t i = 64; i < SIZE; i++)
        bytes[i] = (char)(i * 7 + i / 251);
    submission job = offer("", "");
    job.text = bytes;
    job.size = SIZE;
    EXPECT(STORE_OK, CALL(submit, &job, &(job_record){0}));
    job_claim claim;
    EXPECT(STORE_OK, CALL(claim, true, &claim));
    cr_assert(claim.text.size == SIZE && memcmp(claim.text.bytes, bytes, SIZE) == 0);
    buffer_free(&claim.text);

    for (size_t size = SIZE - 1; size <= SIZE; size++) {
        EXPECT(STORE_OK, CALL(finish, &claim, JOB_SUCCEEDED, bytes, size));
        job_record record;
        EXPECT(STORE_NO_ROOM, CALL(read, &claim.id, "alice", size - 1, &record));
        cr_assert(record.answer_size == size && !record.answer.bytes);
        EXPECT(STORE_OK, CALL(read, &claim.id, "alice", size, &record));
        cr_assert(record.answer.size == size && memcmp(record.answer.bytes, bytes, size) == 0);
        buffer_free(&record.answer);
        const job_id next = submitted("job");
        claim = claimed(&next);
    }
}

STORE_TEST(jobs_are_claimed_in_order, )
{
    job_id ids[20];
    for (int i = 0; i < 20; i++)
        ids[i] = submitted("job");
    for (int i = 0; i < 20; i++)
        claimed(&ids[i]);
}

STORE_TEST(a_job_exists_only_for_its_owner, )
{
    const job_id id = submitted("job");
    cr_assert(is_gone(&id, "bob") && is_gone(&id, ""));
    EXPECT(STORE_MISSING, CALL(cancel, &id, "bob", &(job_record){0}));
    expect_job(&id, JOB_QUEUED, 0, "");
}

STORE_TEST(a_cancelled_job_is_neither_claimed_nor_finished, )
{
    const job_id running = submitted("one"), waiting = submitted("two");
    const job_claim claim = claimed(&running);
    job_record record;
    EXPECT(STORE_OK, CALL(cancel, &waiting, "alice", &record));
    cr_assert_eq(record.status, JOB_CANCELLED);
    EXPECT(STORE_OK, CALL(cancel, &running, "alice", &record));
    EXPECT(STORE_MISSING, try_claim(true, &(job_claim){0}));
    expect_claim_lost(&claim);
    expect_job(&running, JOB_CANCELLED, 0, "");
    expect_totals(0, 0, 2 * STORE_JOB_BYTES);
}

STORE_TEST(a_key_makes_one_job_even_when_the_queue_is_full, rules.most_queued = 1)
{
    const submission first = offer("key", "job"), again = offer("key", "job"), other = offer("key", "other");
    job_record record;
    EXPECT(STORE_OK, CALL(submit, &first, &record));
    EXPECT(STORE_OK, CALL(submit, &again, &record));
    cr_assert_str_eq(record.id.text, first.id.text);
    EXPECT(STORE_CONFLICT, CALL(submit, &other, &record));
    expect_totals(1, 0, STORE_JOB_BYTES + 3);
    EXPECT(STORE_OK, CALL(cancel, &first.id, "alice", &record));
    EXPECT(STORE_REMOVED, CALL(cancel, &first.id, "alice", &record));
    EXPECT(STORE_OK, CALL(submit, &other, &record));
    cr_assert_str_eq(record.id.text, other.id.text);
}

STORE_TEST(only_waiting_jobs_fill_the_queue, rules.most_queued = 1)
{
    const job_id id = submitted("job");
    const submission next = offer("", "job");
    EXPECT(STORE_QUEUE_FULL, CALL(submit, &next, &(job_record){0}));
    claimed(&id);
    EXPECT(STORE_OK, CALL(submit, &next, &(job_record){0}));
}

STORE_TEST(the_cap_refuses_jobs_and_results_but_not_failures, rules.most_bytes = STORE_JOB_BYTES + 4)
{
    const job_id id = submitted("job");
    const submission next = offer("", "job");
    EXPECT(STORE_FULL, CALL(submit, &next, &(job_record){0}));
    const job_claim claim = claimed(&id);
    EXPECT(STORE_FULL, CALL(finish, &claim, JOB_SUCCEEDED, "large", 5));
    EXPECT(STORE_OK, CALL(finish, &claim, JOB_FAILED, "reason", 6));
    expect_job(&id, JOB_FAILED, 0, "reason");
}

STORE_TEST(only_finished_jobs_expire, rules.retention = 0.05)
{
    const submission job = offer("key", "job"), reuse = offer("key", "new");
    EXPECT(STORE_OK, CALL(submit, &job, &(job_record){0}));
    const job_id waiting = submitted("job");
    const job_claim claim = claimed(&job.id);
    EXPECT(STORE_OK, CALL(finish, &claim, JOB_SUCCEEDED, "answer", 6));
    EVENTUALLY(is_gone(&job.id, "alice"));
    expect_job(&waiting, JOB_QUEUED, 0, "");
    EXPECT(STORE_OK, CALL(submit, &reuse, &(job_record){0}));
    expect_totals(2, 0, 2 * (STORE_JOB_BYTES + 3));
}

STORE_TEST(a_released_job_has_no_strike, )
{
    const job_id id = submitted("job");
    const job_claim first = claimed(&id);
    EXPECT(STORE_OK, CALL(renew, &first, 0.5));
    EXPECT(STORE_OK, CALL(release, &first));
    expect_job(&id, JOB_QUEUED, 0, "");
    cr_assert_eq(claimed(&id).strikes, 0);
    expect_claim_lost(&first);
}

STORE_TEST(a_lapsed_lease_is_taken_over_with_a_strike, rules.lease = 0.02)
{
    const job_id id = submitted("job");
    job_claim claim = claimed(&id);
    for (int strikes = 1; strikes <= STORE_STRIKES; strikes++) {
        sleep_seconds(0.03); /* the lease has now certainly lapsed */
        if (strikes == STORE_STRIKES - 1)
            EXPECT(STORE_MISSING, try_claim(false, &(job_claim){0}));
        const job_claim earlier = claim;
        EXPECT(STORE_OK, try_claim(strikes == STORE_STRIKES - 1, &claim));
        cr_assert_eq(claim.strikes, strikes);
        expect_claim_lost(&earlier);
    }
    EXPECT(STORE_OK, CALL(finish, &claim, JOB_FAILED, "lost", 4));
    expect_totals(0, 0, STORE_JOB_BYTES + 4);
}

STORE_TEST(renewing_starts_the_lease_afresh, rules.lease = 0.3)
{
    const job_id id = submitted("job");
    const job_claim claim = claimed(&id);
    sleep_seconds(0.3);
    const double before = seconds_now();
    EXPECT(STORE_OK, CALL(renew, &claim, 0));
    claimed(&id);
    cr_assert_gt(seconds_now() - before, 0.29);
}
