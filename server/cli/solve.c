/* dtmm solve: one job through the same pool as the service uses, so that a sweep takes all the CPUs. */
#include "server/base/text.h"
#include "server/base/threads.h"
#include "server/cli/commands.h"
#include "server/pool/pool.h"

#include <errno.h>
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

static answer solve(const settings *set, const buffer *text)
{
    if (text->size > set->limits.body_bytes)
        return answer_problem(413, "body_too_large", "The job is larger than --max-body allows.");
    const job_limits limits = settings_limits(set, set->job_timeout);
    budget memory = {.limit = set->memory};
    awaited_task awaited = {.task = {.text = text->bytes,
                                     .size = text->size,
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

static bool print(const answer *a, error_text *why)
{
    if (!a->body)
        return error_set(why, "out of memory");
    const bool written = fwrite(a->body, 1, a->size, stdout) == a->size &&
                         (!a->size || a->body[a->size - 1] == '\n' || putchar('\n') != EOF) &&
                         fflush(stdout) == 0;
    /* A reader that has seen enough, such as head, needs no message. */
    return written || (errno != EPIPE && error_set(why, "cannot write the answer: %s", strerror(errno)));
}

int command_solve(const settings *set, error_text *why)
{
    buffer text = {0};
    int status = EXIT_USAGE;
    if (put_file(&text, strcmp(set->file, "-") == 0 ? NULL : set->file, set->limits.body_bytes)) {
        const answer a = solve(set, &text);
        if (print(&a, why))
            status = a.status == 200 ? EXIT_SUCCESS : EXIT_FAILURE;
        if (status == EXIT_FAILURE && !isatty(STDOUT_FILENO) && isatty(STDERR_FILENO))
            error_set(why, "the job was refused (%s); the output says why", a.code);
        free(a.body);
    } else {
        error_set(why, "cannot read %s: %s", set->file, strerror(errno));
    }
    buffer_free(&text);
    return status;
}
