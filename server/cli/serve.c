/* dtmm serve: runs the service until a signal comes, then drains it. A second signal cuts the drain short. */
#include "server/base/threads.h"
#include "server/cli/commands.h"
#include "server/service.h"

#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static const double SECONDS_BETWEEN_POLLS = 0.01;
enum { MMAP_THRESHOLD_BYTES = 512 << 10, TRIM_THRESHOLD_BYTES = 1 << 20 };

/* Waits for one of the signals, for at most that long. */
static bool signalled(const sigset_t *signals, double seconds)
{
    return sigtimedwait(signals, NULL, &(struct timespec){0, (long)(1e9 * seconds)}) > 0;
}

/* False if a signal cuts the phase short. */
static bool pass_through(service *s, service_phase phase, double seconds, const sigset_t *signals)
{
    service_enter(s, phase);
    for (const double end = seconds_now() + seconds; seconds_now() < end && !service_has_drained(s);)
        if (signalled(signals, SECONDS_BETWEEN_POLLS))
            return false;
    return true;
}

int command_serve(const settings *set, error_text *why)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, &signals, NULL); /* before any thread starts, so that all inherit it */
    (void)signal(SIGXFSZ, SIG_IGN); /* so that `ulimit -f` makes a write fail, as a full disk does */

    /* Unless these thresholds are set, glibc raises them after a large block is freed. Each thread would then
     * keep that much memory for good. */
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD_BYTES);
    mallopt(M_TRIM_THRESHOLD, TRIM_THRESHOLD_BYTES);

    service *s = service_start(set, STDERR_FILENO, why);
    if (!s)
        return EXIT_FAILURE;
    while (sigwaitinfo(&signals, NULL) < 0)
        continue;
    log_event(s->context.log, LEVEL_INFO, "draining", NULL);
    if (pass_through(s, PHASE_NOT_READY, set->drain_delay, &signals))
        pass_through(s, PHASE_DRAINING, set->drain_timeout, &signals);
    if (!service_has_drained(s))
        log_event(s->context.log, LEVEL_WARNING, "stopping",
                  "Requests that have not finished are cancelled.");
    service_free(s);
    return EXIT_SUCCESS;
}
