/* The public C interface. It runs inside a host program, so it leaves the host's settings of jansson,
 * OpenBLAS, the locale and the rounding mode as it found them. */
#include "api/dtmm.h"

#include "api/job.h"

#include <cblas.h>
#include <fenv.h>
#include <jansson.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>

static const double LONGEST_SOLVE_SECONDS = 3600; /* the same as the default of --job-timeout */

struct dtmm_solver {
    workspace *work;
    locale_t c_locale;
    char *answer;
};

dtmm_solver *dtmm_solver_new(void)
{
    json_object_seed(0); /* does nothing if the host has seeded it */
    dtmm_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->work = workspace_new();
    solver->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (solver->work && solver->c_locale)
        return solver;
    dtmm_solver_free(solver);
    return NULL;
}

void dtmm_solver_free(dtmm_solver *solver)
{
    if (!solver)
        return;
    workspace_free(solver->work);
    if (solver->c_locale)
        freelocale(solver->c_locale);
    free(solver->answer);
    free(solver);
}

/* The serial build of OpenBLAS gives wrong numbers when two threads call it, so with it they take turns. */
static answer solve_safely(workspace *work, const char *text, size_t size)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    const bool serial = openblas_get_parallel() == OPENBLAS_SEQUENTIAL;
    job_limits limits = job_default_limits();
    limits.seconds = LONGEST_SOLVE_SECONDS;
    if (serial)
        pthread_mutex_lock(&turn);
    const answer a = job_solve(work, text, size, &limits, FORMAT_JSON);
    if (serial)
        pthread_mutex_unlock(&turn);
    return a;
}

int dtmm_solve(dtmm_solver *solver, const char *job_text, size_t size, const char **answer_text)
{
    static const char NO_MEMORY[] =
        "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
        "\"code\":\"overloaded\",\"detail\":\"The process is out of memory.\"}";
    const locale_t host_locale = uselocale(solver->c_locale);
    fenv_t host_arithmetic;
    (void)fegetenv(&host_arithmetic);
    (void)fesetenv(FE_DFL_ENV);

    const answer a = solve_safely(solver->work, job_text, size);

    (void)fesetenv(&host_arithmetic);
    uselocale(host_locale);
    free(solver->answer);
    solver->answer = a.body;
    *answer_text = a.body ? a.body : NO_MEMORY;
    return a.status;
}

const char *dtmm_version(void)
{
    return DTMM_VERSION;
}
