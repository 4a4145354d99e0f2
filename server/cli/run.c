#include "server/cli/run.h"

#include "server/base/threads.h"
#include "server/pool/pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double SECONDS_BEFORE_PROGRESS = 0.5, SECONDS_BETWEEN_REDRAWS = 0.1;

typedef struct {
    pool_task task;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool done;
} awaited_task;

static void task_done(pool_task *t)
{
    awaited_task *awaited = CONTAINER(t, awaited_task, task);
    pthread_mutex_lock(&awaited->lock);
    awaited->done = true;
    pthread_cond_signal(&awaited->changed);
    pthread_mutex_unlock(&awaited->lock);
}

static void draw_progress(double progress, double seconds)
{
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)(BAR_WIDTH * progress));
    (void)fprintf(stderr, "\r[%-*s] %3d%%  %.0f s", BAR_WIDTH, bar, (int)(100 * progress), seconds);
}

static void await(awaited_task *awaited)
{
    const double start = seconds_now();
    double next_drawing = isatty(STDERR_FILENO) ? start + SECONDS_BEFORE_PROGRESS : INFINITY;
    bool drawn = false;
    pthread_mutex_lock(&awaited->lock);
    while (!awaited->done) {
        const double now = seconds_now();
        if (now >= next_drawing) {
            draw_progress(pool_progress(&awaited->task), now - start);
            next_drawing = now + SECONDS_BETWEEN_REDRAWS;
            drawn = true;
        }
        condition_wait_until(&awaited->changed, &awaited->lock, next_drawing);
    }
    pthread_mutex_unlock(&awaited->lock);
    if (drawn)
        (void)fprintf(stderr, "\r%*s\r", BAR_WIDTH + 20, "");
}

answer run_text(const settings *set, const char *text, size_t size)
{
    if (size > set->limits.body_bytes)
        return answer_problem(413, "body_too_large", "The job is larger than --max-body allows.");
    const job_limits limits = settings_limits(set, set->job_timeout);
    budget memory = {.limit = set->memory};
    awaited_task awaited = {.task = {.text = text,
                                     .size = size,
                                     .limits = &limits,
                                     .format = set->csv ? FORMAT_CSV : FORMAT_JSON,
                                     .done = task_done},
                            .lock = PTHREAD_MUTEX_INITIALIZER};
    condition_init(&awaited.changed);
    pool *workers = pool_new(set->workers, 0, &memory);
    if (workers && pool_submit(workers, &awaited.task))
        await(&awaited);
    pool_free(workers);
    return awaited.task.answer;
}

answer run_job(const settings *set, const json_t *document)
{
    char *text = json_dumps(document, JSON_COMPACT);
    const answer a = text ? run_text(set, text, strlen(text)) : (answer){0};
    free(text);
    return a;
}

json_t *read_answer(const answer *a)
{
    /* A large double may be written without a point, and would not fit an integer. */
    return a->body ? json_loadb(a->body, a->size, JSON_DECODE_INT_AS_REAL, NULL) : NULL;
}

json_t *run_changed(const settings *set, const json_t *document, json_t *changes)
{
    json_t *changed = json_deep_copy(document);
    answer a = {0};
    if (json_object_update_new(changed, changes) == 0)
        a = run_job(set, changed);
    json_t *parsed = read_answer(&a);
    free(a.body);
    json_decref(changed);
    return parsed;
}

json_t *run_for_names(const settings *set, const json_t *document)
{
    settings as_json = *set;
    as_json.csv = false;
    return run_changed(&as_json, document, json_pack("{s[ss]si}", "outputs", "names", "latex", "samples", 0));
}
