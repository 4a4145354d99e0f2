/* The worker pool: fairness between short and long jobs, its bounds, cancellation and memory. */
#include "server/pool/pool.h"
#include "tests/server/eventually.h"
#include "tests/support/workloads.h"

static budget memory = {.limit = 1 << 30};
static job_limits limits;
static pool *workers;

static void prepare(void)
{
    cr_assert_null(job_prepare_process());
    limits = job_default_limits();
    limits.seconds = 600;
}

static void clean_up(void)
{
    pool_free(workers);
    cr_expect_eq(memory.used, 0);
}

TestSuite(pool, .init = prepare, .fini = clean_up, .timeout = 120);

static void submit(tracked_task *tracked, const char *text)
{
    track_task(tracked, text, &limits);
    cr_assert(pool_submit(workers, &tracked->task));
}

/* `code` is NULL for success. */
static void expect_end(tracked_task *tracked, const char *code)
{
    EVENTUALLY(tracked->done);
    const answer a = tracked->task.answer;
    cr_assert_str_eq(a.code ? a.code : "", code ? code : "", "%s", a.body);
    free(a.body);
}

static void solve(const char *text, const char *code)
{
    tracked_task tracked;
    submit(&tracked, text);
    expect_end(&tracked, code);
}

static void cancel(tracked_task *tracked, size_t count)
{
    for (size_t i = count; i-- > 0;) {
        pool_cancel(workers, &tracked[i].task);
        expect_end(&tracked[i], "cancelled");
    }
}

enum { LONG_SLOTS_OF_ONE_WORKER = 8, MORE_THAN_SLOTS = 12 };

static void fill_long_slots(tracked_task *endless, size_t count)
{
    for (size_t i = 0; i < count; i++)
        submit(&endless[i], i % 2 ? ENDLESS_JOB : ENDLESS_SWEEP);
    solve(SMALL_JOB, NULL); /* by now all of those have left the short slot */
    EVENTUALLY(pool_load_now(workers).running == LONG_SLOTS_OF_ONE_WORKER);
}

Test(pool, small_jobs_pass_endless_ones_on_a_single_worker)
{
    workers = pool_new(1, 100, &memory);
    tracked_task endless[MORE_THAN_SLOTS];
    fill_long_slots(endless, MORE_THAN_SLOTS);
    for (int i = 0; i < 50; i++)
        solve(SMALL_JOB, NULL);
    solve("{", "invalid_json");
    cr_assert_eq(pool_load_now(workers).waiting, MORE_THAN_SLOTS - LONG_SLOTS_OF_ONE_WORKER);
    cancel(endless, MORE_THAN_SLOTS);
}

Test(pool, long_jobs_take_turns)
{
    workers = pool_new(1, 100, &memory);
    tracked_task endless;
    submit(&endless, ENDLESS_JOB);
    solve(MIDDLING_SWEEP, NULL);
    cancel(&endless, 1);
}

Test(pool, a_job_without_a_long_slot_starts_again_when_there_is_one)
{
    workers = pool_new(1, 100, &memory);
    tracked_task endless[LONG_SLOTS_OF_ONE_WORKER], late;
    fill_long_slots(endless, LONG_SLOTS_OF_ONE_WORKER);
    submit(&late, MIDDLING_SWEEP);
    solve(SMALL_JOB, NULL);
    cr_assert_not(late.done);
    cancel(endless, LONG_SLOTS_OF_ONE_WORKER);
    expect_end(&late, NULL);
}

Test(pool, a_job_waits_for_a_long_slot_no_longer_than_its_time_limit)
{
    workers = pool_new(1, 100, &memory);
    tracked_task endless[LONG_SLOTS_OF_ONE_WORKER], late;
    fill_long_slots(endless, LONG_SLOTS_OF_ONE_WORKER);
    job_limits brief = limits;
    brief.seconds = 2;
    track_task(&late, ENDLESS_JOB, &brief);
    cr_assert(pool_submit(workers, &late.task));
    expect_end(&late, "overloaded");
    cancel(endless, LONG_SLOTS_OF_ONE_WORKER);
}

Test(pool, the_queue_is_bounded_except_for_background_jobs)
{
    workers = pool_new(1, 2, &memory);
    tracked_task endless[3], extra;
    for (int i = 0; i < 3; i++)
        submit(&endless[i], ENDLESS_JOB);
    track_task(&extra, SMALL_JOB, &limits);
    cr_assert_not(pool_submit(workers, &extra.task));
    extra.task.background = true;
    cr_assert(pool_submit(workers, &extra.task));
    expect_end(&extra, NULL);
    cancel(endless, 3);
    solve(SMALL_JOB, NULL);
}

Test(pool, a_sweep_is_the_same_on_any_number_of_workers)
{
    workspace *work = workspace_new();
    const answer alone = job_solve(work, MIDDLING_SWEEP, strlen(MIDDLING_SWEEP), &limits, FORMAT_CSV);
    cr_assert_eq(alone.status, 200, "%s", alone.body);
    for (size_t count = 1; count <= 9; count += 4) {
        pool_free(workers);
        workers = pool_new(count, 0, &memory);
        tracked_task sweep;
        track_task(&sweep, MIDDLING_SWEEP, &limits);
        sweep.task.format = FORMAT_CSV;
        cr_assert(pool_submit(workers, &sweep.task));
        EVENTUALLY(sweep.done);
        cr_assert_eq(strcmp(sweep.task.answer.body, alone.body), 0);
        cr_assert_gt(pool_progress(&sweep.task), 1 - 1e-9);
        free(sweep.task.answer.body);
    }
    free(alone.body);
    workspace_free(work);
}

Test(pool, a_sweep_spreads_over_idle_workers)
{
    workers = pool_new(3, 0, &memory);
    tracked_task sweep;
    submit(&sweep, ENDLESS_SWEEP);
    EVENTUALLY(sweep.task.next_slice == 3); /* none of its slices ever ends */
    cancel(&sweep, 1);
}

Test(pool, memory_that_is_busy_differs_from_memory_that_there_is_not)
{
    memory.limit = 8 << 20;
    workers = pool_new(1, 0, &memory);
    solve("{\"equation\": \"y' = y\", \"domain\": [0, 1], \"initial\": [1], \"samples\": 1000000}",
          "limit_exceeded");
    size_t hoard = 0;
    cr_assert(budget_resize(&memory, &hoard, budget_largest_share(&memory)));
    solve("{\"equation\": \"y' = y\", \"domain\": [0, 1], \"initial\": [1], \"samples\": 20000}",
          "overloaded");
    solve(SMALL_JOB, NULL);
    budget_resize(&memory, &hoard, 0);
}
