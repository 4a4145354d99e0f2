/* Limits on size and time, and stopping. */
#include "tests/api/expect.h"

#include <stddef.h>

#define LIMIT(name) offsetof(job_limits, name)
#define WITH_N "{`equation`: `y'' + n(x)*y`, `domain`: [0, 1], `functions`: {`n`: "
#define WITH_W "{`equation`: `y'' + w*v*y`, `domain`: [0, 1], `outputs`: [`state_matrix`], "

Test(limits, each_admits_its_own_value_and_no_more)
{
    static const struct {
        size_t limit, needed;
        const char *job, *pointer;
    } JOBS[] = {
        {LIMIT(json_values), 8, OSCILLATOR ", `parameters`: { }, `outputs`: [`order`]}", ""},
        {LIMIT(json_values), 5, "{`equation`: `y'' + max(1, 2)*y`, `domain`: [0, 1]}", ""},
        {LIMIT(order), 2, "{`coefficients`: [1, 0, 1], `domain`: [0, 1]}", "/coefficients"},
        {LIMIT(order), 2, OSCILLATOR "}", "/equation"},
        {LIMIT(order), 3, "{`equations`: [`u'' = v`, `v' = u`], `domain`: [0, 1], `outputs`: []}",
         "/equations"},
        {LIMIT(order), 2, "{`matrix`: [[0, 1], [1, 0]], `domain`: [0, 1], `outputs`: []}", "/matrix"},
        {LIMIT(formula_bytes), 11, OSCILLATOR "}", "/equation"},
        {LIMIT(samples), 7, OSCILLATOR ", `samples`: 7}", "/samples"},
        {LIMIT(samples), 3, OSCILLATOR ", `samples`: [0, 1, 0]}", "/samples"},
        {LIMIT(table_rows), 3, WITH_N "{`x`: [0, 1, 2], `values`: [1, 2, 3]}}}", "/functions/n/x"},
        {LIMIT(table_rows), 3, WITH_N "{`csv`: `x,n\\n0,1\\n1,2\\n2,3`}}}", "/functions/n/csv"},
        {LIMIT(layers), 12,
         WITH_N
         "{`layers`: [{`repeat`: 4, `layers`: [{`repeat`: 3, `layers`: [{`thickness`: 1, `value`: 2}]}]}]}}}",
         "/functions/n/layers/0"},
        {LIMIT(sweep_points), 6,
         WITH_W "`sweep`: [{`parameter`: `w`, `values`: [1, 2]}, {`parameter`: `v`, `values`: [1, 2, 3]}]}",
         "/sweep"},
        {LIMIT(result_numbers), 30,
         OSCILLATOR ", `initial`: [1, 0], `samples`: 10, `outputs`: [`samples.y`]}", "/samples"},
        {LIMIT(result_numbers), 10 + 2 * 10 * (2 + 3),
         "{`equations`: [`u'' = v`, `v' = u`], `domain`: [0, 1], `initial`: [1, 0, 0], `samples`: 10,"
         " `outputs`: [`samples.y`, `samples.state`]}",
         "/samples"},
        {LIMIT(result_numbers), 10 + 2 * 10 * 2 * 2 + 2 * 2,
         "{`equations`: [`u'' + u`, `v'' + 4*v`], `domain`: [0, 1], `task`: `scatter`, `samples`: 10,"
         " `outputs`: [`samples.y`, `reflectance`]}",
         "/samples"},
        {LIMIT(result_numbers), 18,
         WITH_W "`parameters`: {`v`: 1}, `sweep`: [{`parameter`: `w`, `values`: [1, 2]}]}", "/sweep"},
        {LIMIT(result_numbers), 3 + 3 * (2 + 6),
         "{`equation`: `y'' + E*y`, `domain`: [0, `pi`], `task`: `eigen`, `conditions`: [`y(0)`, `y(pi)`], "
         "`samples`: 3,"
         " `eigen`: {`parameter`: `E`, `range`: [0, 10]}}",
         "/eigen"},
    };
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        job_limits limits = job_default_limits();
        size_t *limit = (size_t *)((char *)&limits + JOBS[i].limit);
        *limit = JOBS[i].needed;
        answer a = answer_within(&limits, FORMAT_JSON, JOBS[i].job);
        cr_expect_eq(a.status, 200, "%s\n%s", JOBS[i].job, a.body);
        free(a.body);
        --*limit;
        a = answer_within(&limits, FORMAT_JSON, JOBS[i].job);
        cr_assert(a.code && strcmp(a.code, "limit_exceeded") == 0, "%s\n%s", JOBS[i].job, a.body);
        expect_problem(document_of(a), JOBS[i].pointer, "");
    }
}

Test(limits, on_the_body_its_depth_and_the_memory)
{
    job_limits limits = job_default_limits();
    limits.body_bytes = 10;
    answer a = answer_within(&limits, FORMAT_JSON, OSCILLATOR "}");
    cr_expect(a.status == 413 && strcmp(a.code, "body_too_large") == 0);
    free(a.body);

    char brackets[5000] = "";
    memset(brackets, '[', sizeof brackets - 1);
    expect_problem(refused("limit_exceeded", "%s", brackets), "", "nested");
    expect_problem(refused("limit_exceeded", OSCILLATOR ", `samples`: 1e300}"), "/samples", "limit");

    limits = job_default_limits();
    limits.solve_bytes = 1 << 20;
    expect_problem(document_of(answer_within(&limits, FORMAT_JSON, OSCILLATOR ", `samples`: 100000}")), "",
                   "memory");
}

Test(limits, a_timeout_ends_the_whole_sweep)
{
    expect_problem(refused("time_limit",
                           WITH_W "`timeout`: 0.005, `parameters`: {`v`: `1`},"
                                  " `sweep`: [{`parameter`: `w`, `from`: 1, `to`: 2, `count`: 100000}]}"),
                   "", "time");
}

typedef struct {
    const job *watched;
    size_t allowed; /* bytes */
} budget;

static bool within_budget(void *context, double progress)
{
    (void)progress;
    const budget *b = context;
    return b->watched && job_bytes_held(b->watched) <= b->allowed;
}

/* The job's memory grows only once the solve is over and the text is being written. */
Test(limits, writing_can_be_stopped)
{
    char text[] = OSCILLATOR ", `samples`: 200000}";
    with_quotes(text);
    const job_limits limits = job_default_limits();
    for (answer_format format = FORMAT_JSON; format <= FORMAT_CSV; format++) {
        workspace *work = workspace_new();
        answer a;
        job *j = job_read(work, text, strlen(text), &limits, format, &a);
        cr_assert(j);
        budget b = {j, job_bytes_held(j) + 100000};
        work->poll = within_budget;
        work->poll_context = &b;
        cr_expect_not(job_run_slice(j, 0, work));
        cr_expect_leq(job_bytes_held(j), 1000000);
        a = job_answer(j);
        cr_expect_str_eq(a.code, "cancelled");
        free(a.body);
        job_free(j);
        workspace_free(work);
    }
}

Test(limits, parsing_can_be_stopped)
{
    static char text[100000];
    memset(text, ' ', sizeof text);
    workspace *work = workspace_new();
    work->poll = within_budget;
    work->poll_context = &(budget){NULL, 0};
    const job_limits limits = job_default_limits();
    const answer a = job_solve(work, text, sizeof text, &limits, FORMAT_JSON);
    cr_expect_str_eq(a.code, "cancelled");
    free(a.body);
    workspace_free(work);
}
