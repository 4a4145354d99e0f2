/* Sweeps: the order of their points, their axes, and running their slices on several threads. */
#include "tests/api/expect.h"

#include <pthread.h>
#include <stdatomic.h>

#define GROWTH "{`equation`: `y' = a*b*y`, `domain`: [0, 1], `outputs`: [`state_matrix`], "

Test(sweep, the_first_axis_varies_slowest)
{
    json_t *document = solved(
        GROWTH "`parameters`: {`a`: 99, `top`: 1}, `sweep`: [{`parameter`: `a`, `values`: [2, `i*top`]},"
               " {`parameter`: `b`, `from`: 0, `to`: `top`, `count`: 11}]}");
    expect_keys(document, "sweep results stats");
    cr_expect_eq(distance_from(document, "sweep.0.values", (cplx[]){2, I}, 2), 0);
    cr_assert_eq(json_array_size(field(document, "results")), 22);
    for (size_t i = 0; i < 22; i++) {
        json_t *point = json_array_get(field(document, "results"), i);
        const cplx a = i < 11 ? 2 : I;
        const double b = (double)(i % 11) / 10;
        expect_keys(point, "parameters state_matrix error_estimate warnings");
        cr_expect(entry(point, "parameters.a", 0) == a && real_at(point, "parameters.b") == b);
        cr_expect_leq(distance_from(point, "state_matrix", (cplx[]){cexp(a * b)}, 1), 1e-14);
    }
    json_decref(document);
}

Test(sweep, bad_axes)
{
    static const char *const AXES[][3] = {
        {"{`parameter`: `a`, `values`: [1]}", "/sweep", "a list of axes"},
        {"[]", "/sweep", "one or two"},
        {"[{`values`: [1]}]", "/sweep/0/parameter", "missing"},
        {"[{`parameter`: `a`, `values`: []}]", "/sweep/0/values", "empty"},
        {"[{`parameter`: `a`, `from`: 0, `to`: 1}]", "/sweep/0/count", "missing"},
        {"[{`parameter`: `a`, `from`: 0, `to`: 1, `count`: 1}]", "/sweep/0/count", "both ends"},
        {"[{`parameter`: `a`, `values`: [1], `to`: 1}]", "/sweep/0/to", "not both"},
        {"[{`parameter`: `a`, `values`: [1, `1/0`]}]", "/sweep/0/values/1", ""},
        {"[{`parameter`: `a`, `values`: [`2*a`]}]", "/sweep/0/values/0", ""},
        {"[{`parameter`: `c`, `values`: [1]}]", "/sweep/0/parameter", "`c`"},
        {"[{`parameter`: `a`, `values`: [1]}, {`parameter`: `a`, `values`: [1]}]", "/sweep/1/parameter",
         "Both axes"},
    };
    for (size_t i = 0; i < LENGTH(AXES); i++)
        expect_problem(
            refused("invalid_job", GROWTH "`parameters`: {`a`: 1, `b`: 1}, `sweep`: %s}", AXES[i][0]),
            AXES[i][1], AXES[i][2]);
}

Test(sweep, of_a_task_that_cannot_apply_is_refused_whole)
{
    expect_problem(refused("invalid_job", "{`equation`: `y''' + a*y`, `domain`: [0, 1], `task`: `scatter`,"
                                          " `sweep`: [{`parameter`: `a`, `values`: [1, 2]}]}"),
                   "/task", "order 3");
}

/* Among its points are some with a pole, some with a turning point and some plain ones. */
static job *read_mixed_sweep(workspace *work, answer_format format)
{
    char text[] =
        "{`equation`: `y'' + w^2*(x - 0.5)/(x - a)*y`, `domain`: [0, 1], `initial`: [1, 0], `samples`: 3,"
        " `sweep`: [{`parameter`: `w`, `values`: [1, 30, 900]}, {`parameter`: `a`, `from`: -4.01, `to`: 5, "
        "`count`: 47}]}";
    const job_limits limits = job_default_limits();
    answer refusal;
    job *j = job_read(work, with_quotes(text), sizeof text, &limits, format, &refusal);
    cr_assert(j, "%s", refusal.body);
    return j;
}

typedef struct {
    job *shared;
    atomic_size_t taken;
} crew;

static void *run_backwards(void *context)
{
    crew *c = context;
    workspace *work = workspace_new();
    const size_t count = job_slice_count(c->shared);
    for (size_t i = 0; (i = atomic_fetch_add(&c->taken, 1)) < count;)
        job_run_slice(c->shared, count - 1 - i, work);
    workspace_free(work);
    return NULL;
}

static char *text_before_seconds(job *j)
{
    const answer a = job_answer(j);
    cr_assert_eq(a.status, 200, "%s", a.body);
    cr_expect(strstr(a.body, "singular_coefficient"));
    char *seconds = strstr(a.body, "\"seconds\"");
    if (seconds)
        *seconds = '\0';
    job_free(j);
    return a.body;
}

Test(sweep, the_answer_is_the_same_on_any_threads_in_any_order)
{
    cr_assert_null(job_prepare_process());
    workspace *work = workspace_new();
    for (answer_format format = FORMAT_JSON; format <= FORMAT_CSV; format++) {
        job *alone = read_mixed_sweep(work, format);
        cr_assert_gt(job_slice_count(alone), 10);
        for (size_t i = 0; i < job_slice_count(alone); i++)
            cr_assert(job_run_slice(alone, i, work));

        crew c = {read_mixed_sweep(work, format), 0};
        pthread_t threads[3];
        for (size_t i = 0; i < LENGTH(threads); i++)
            cr_assert_eq(pthread_create(&threads[i], NULL, run_backwards, &c), 0);
        for (size_t i = 0; i < LENGTH(threads); i++)
            pthread_join(threads[i], NULL);

        char *one = text_before_seconds(alone), *many = text_before_seconds(c.shared);
        cr_expect(strcmp(one, many) == 0);
        free(one);
        free(many);
    }
    workspace_free(work);
}

Test(sweep, with_a_slice_missing_gives_no_result)
{
    workspace *work = workspace_new();
    job *j = read_mixed_sweep(work, FORMAT_JSON);
    cr_assert(job_run_slice(j, 1, work));
    const answer a = job_answer(j);
    cr_expect_str_eq(a.code, "cancelled");
    free(a.body);
    job_free(j);
    workspace_free(work);
}

typedef struct {
    double progress;
    int calls;
    bool fell;
} watch;

static bool stop_halfway(void *context, double progress)
{
    watch *w = context;
    *w = (watch){progress, w->calls + 1, w->fell || progress < w->progress - 1e-3};
    return progress < 0.5;
}

Test(sweep, quick_points_still_report_progress_and_stop)
{
    char text[] =
        GROWTH "`parameters`: {`b`: 1}, `sweep`: [{`parameter`: `a`, `from`: 0, `to`: 1, `count`: 10000}]}";
    watch seen = {0};
    workspace *work = workspace_new();
    work->poll = stop_halfway;
    work->poll_context = &seen;
    const job_limits limits = job_default_limits();
    const answer a = job_solve(work, with_quotes(text), sizeof text, &limits, FORMAT_JSON);
    cr_expect_str_eq(a.code, "cancelled");
    cr_expect(seen.calls > 10 && !seen.fell && seen.progress >= 0.5 && seen.progress < 0.55);
    cr_expect(work->poll == stop_halfway && work->poll_context == &seen);
    free(a.body);
    workspace_free(work);
}
