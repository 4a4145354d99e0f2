/* All that the operator can set. cli/flag_table.c has the flag, the default and the meaning of each field. */
#ifndef DTMM_SERVER_BASE_SETTINGS_H
#define DTMM_SERVER_BASE_SETTINGS_H

#include "api/job.h"

enum { MOST_WORDS = 64 };

/* The values of a flag that may be repeated. Each may itself be a list, separated by commas. */
typedef struct {
    const char *values[MOST_WORDS];
    size_t count;
} word_lists;

typedef enum { LOG_ALL, LOG_PROBLEMS, LOG_NONE } log_choice;

/* A job that is typed on the command line: its statements, and the text of each flag that fills a field. */
typedef struct {
    word_lists statements, set, conditions, sweep;
    const char *domain, *initial, *variable, *unknowns, *constants, *task, *incident, *tolerance;
    const char *eigenvalues, *near, *first, *eigen_name, *samples, *at, *outputs;
} typed_job;

/* Times are in seconds. Text is borrowed from the arguments or the environment, and NULL when not given. */
typedef struct {
    const char *host, *tls_cert, *tls_key;
    size_t port;

    size_t workers, http_threads, queue, memory, max_connections;
    double solve_timeout, job_timeout, client_timeout, idle_timeout;
    double drain_delay, drain_timeout;

    const char *store;
    size_t max_stored;
    double retention, lease;

    word_lists api_keys, cors_origins;
    const char *api_keys_file;
    log_choice log;

    job_limits limits; /* without `seconds`, which depends on the route */

    const char *file; /* of `dtmm solve`; NULL if its job is typed */
    typed_job typed;
    bool csv, json, summary, show_job;
} settings;

/* The limits of a job that may run for that long. */
static inline job_limits settings_limits(const settings *set, double seconds)
{
    job_limits limits = set->limits;
    limits.seconds = seconds;
    if (limits.solve_bytes > set->memory)
        limits.solve_bytes = set->memory;
    return limits;
}

#endif
