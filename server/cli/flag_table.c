#include "server/cli/flag_table.h"

#include "server/base/machine.h"

enum { SERVE = COMMAND_SERVE, SOLVE = COMMAND_SOLVE, BOTH = SERVE | SOLVE, PROBED = SERVE | COMMAND_HEALTH };
enum { UNINHERITED = SOLVE | FLAG_WITHOUT_VARIABLE, TYPED = UNINHERITED | FLAG_NEEDS_EQUATION };
enum { CPUS_PER_HTTP_THREAD = 4 };

#define AT(field) offsetof(settings, field)
#define LIMIT(field) offsetof(settings, limits.field), BOTH
#define JOB(field) offsetof(settings, typed.field), TYPED, 0, 0

/* clang-format off */
const flag FLAGS[] = {
    {.help = "A typed equation"},
    {"--domain", "START:END", FLAG_TEXT, JOB(domain), "such as 0:2pi or -inf:inf", "from the conditions"},
    {"--set", "NAME=VALUE", FLAG_LIST, JOB(set), "k=2, or \"V(x)=x^2\"; repeatable", "none"},
    {"--initial", "A,B", FLAG_TEXT, JOB(initial), "y, y' and so on at the start", "none"},
    {"--conditions", "TEXT", FLAG_LIST, JOB(conditions), "conditions, or a word such as dirichlet", "none"},
    {"--variable", "NAME", FLAG_TEXT, JOB(variable), "the independent variable", "inferred"},
    {"--unknowns", "A,B", FLAG_TEXT, JOB(unknowns), "those of a system, in order", "inferred"},
    {"--constants", "SI", FLAG_TEXT, JOB(constants), "define hbar, eV, m_e and more", "none"},
    {"--task", "TASK", FLAG_TEXT, JOB(task), "solve, scatter, eigen or floquet", "inferred"},
    {"--incident", "SIDE", FLAG_TEXT, JOB(incident), "where a scattered wave comes from", "left"},
    {"--eigenvalues", "N|LOW:HIGH", FLAG_TEXT, JOB(eigenvalues), "find the lowest N, or all in a range", "none"},
    {"--near", "VALUE", FLAG_TEXT, JOB(near), "find the N closest to this instead", "none"},
    {"--first", "N", FLAG_TEXT, JOB(first), "index of the lowest eigenvalue wanted", "0"},
    {"--eigen-name", "NAME", FLAG_TEXT, JOB(eigen_name), "the eigenvalue in the equation", "inferred"},
    {"--samples", "N", FLAG_TEXT, JOB(samples), "evenly spaced points to report", "by the task"},
    {"--at", "A,B", FLAG_TEXT, JOB(at), "or the points themselves", "none"},
    {"--sweep", "NAME=A:B:N", FLAG_LIST, JOB(sweep), "repeat for N values, or for NAME=A,B,C", "none"},
    {"--outputs", "A,B", FLAG_TEXT, JOB(outputs), "fields of the result", "by the task"},
    {"--tolerance", "ERROR", FLAG_TEXT, JOB(tolerance), "relative error to aim for", "1e-12"},

    {.help = "What dtmm solve prints"},
    {"--summary", "", FLAG_SWITCH, AT(summary), TYPED, 0, 0, "text and a plot", "for an equation at a terminal"},
    {"--json", "", FLAG_SWITCH, AT(json), UNINHERITED, 0, 0, "the answer as JSON", "for a file or a pipe"},
    {"--csv", "", FLAG_SWITCH, AT(csv), SOLVE, 0, 0, "the answer as a table", "off"},
    {"--show-job", "", FLAG_SWITCH, AT(show_job), TYPED, 0, 0, "the typed job as JSON, unsolved", "off"},

    {.help = "Listening"},
    {"--host", "ADDRESS", FLAG_TEXT, AT(host), PROBED, 0, 0, "address to listen on; 0.0.0.0 or :: for all", NULL},
    {"--port", "N", FLAG_COUNT, AT(port), PROBED, 0, 65535, "port; 0 picks a free one", NULL},
    {"--tls-cert", "FILE", FLAG_TEXT, AT(tls_cert), PROBED, 0, 0, "certificate chain in PEM, to serve HTTPS", "none"},
    {"--tls-key", "FILE", FLAG_TEXT, AT(tls_key), PROBED, 0, 0, "its private key in PEM", "none"},

    {.help = "Access"},
    {"--api-keys", "A,B", FLAG_LIST, AT(api_keys), SERVE, 0, 0, "bearer keys that /v1 requires", "none"},
    {"--api-keys-file", "FILE", FLAG_TEXT, AT(api_keys_file), SERVE, 0, 0, "more keys, one a line", "none"},
    {"--cors-origin", "ORIGIN", FLAG_LIST, AT(cors_origins), SERVE, 0, 0, "origin of pages that may call; repeatable", "none"},

    {.help = "Capacity"},
    {"--workers", "N", FLAG_COUNT, AT(workers), BOTH, 1, 1024, "long solves that compute at once", "the usable CPUs"},
    {"--http-threads", "N", FLAG_COUNT, AT(http_threads), SERVE, 1, 256, "threads for HTTP", "one for 4 CPUs"},
    {"--queue", "N", FLAG_COUNT, AT(queue), SERVE, 0, 1e9, "jobs that may wait", NULL},
    {"--memory", "BYTES", FLAG_BYTES, AT(memory), BOTH, 1 << 20, 1e15, "memory of all requests together", "half the usable"},
    {"--max-connections", "N", FLAG_COUNT, AT(max_connections), SERVE, 1, 1e7, "open connections", NULL},

    {.help = "Time"},
    {"--solve-timeout", "SECONDS", FLAG_SECONDS, AT(solve_timeout), SERVE, 1e-3, 1e9, "for a job of /v1/solve", NULL},
    {"--job-timeout", "SECONDS", FLAG_SECONDS, AT(job_timeout), BOTH, 1e-3, 1e9, "for a stored job, or dtmm solve", NULL},
    {"--client-timeout", "SECONDS", FLAG_SECONDS, AT(client_timeout), SERVE, 0.1, 1e9, "to send a request or take an answer", NULL},
    {"--idle-timeout", "SECONDS", FLAG_SECONDS, AT(idle_timeout), SERVE, 0.1, 1e9, "between a connection's requests", NULL},
    {"--drain-delay", "SECONDS", FLAG_SECONDS, AT(drain_delay), SERVE, 0, 1e9, "to go on taking work after SIGTERM", NULL},
    {"--drain-timeout", "SECONDS", FLAG_SECONDS, AT(drain_timeout), SERVE, 0, 1e9, "for solves to finish after that", NULL},

    {.help = "Stored jobs"},
    {"--store", "PATH|URL", FLAG_TEXT, AT(store), SERVE, 0, 0, "SQLite file, or redis://HOST:PORT", "in memory"},
    {"--max-stored", "BYTES", FLAG_BYTES, AT(max_stored), SERVE, 4 << 10, 1e14, "of all stored jobs and results", NULL},
    {"--retention", "SECONDS", FLAG_SECONDS, AT(retention), SERVE, 1e-3, 1e9, "to keep a finished job", NULL},
    {"--lease", "SECONDS", FLAG_SECONDS, AT(lease), SERVE, 0.5, 1e9, "before a silent worker's job is taken over", NULL},

    {.help = "Limits of one job"},
    {"--max-body", "BYTES", FLAG_BYTES, LIMIT(body_bytes), 1, 1e9, "size of its JSON", NULL},
    {"--max-json-values", "N", FLAG_COUNT, LIMIT(json_values), 1, 1e9, "values in its JSON", NULL},
    {"--max-order", "N", FLAG_COUNT, LIMIT(order), 1, MAX_STATES, "order of a system; one equation has at most 16", NULL},
    {"--max-formula-bytes", "BYTES", FLAG_BYTES, LIMIT(formula_bytes), 1, 1e8, "size of a formula", NULL},
    {"--max-formula-depth", "N", FLAG_COUNT, LIMIT(formula_depth), 1, 1000, "levels of nesting in a formula", NULL},
    {"--max-table-rows", "N", FLAG_COUNT, LIMIT(table_rows), 1, 1e9, "rows of a table", NULL},
    {"--max-layers", "N", FLAG_COUNT, LIMIT(layers), 1, 1e15, "layers, with repeats counted", NULL},
    {"--max-samples", "N", FLAG_COUNT, LIMIT(samples), 1, 1e9, "samples", NULL},
    {"--max-sweep-points", "N", FLAG_COUNT, LIMIT(sweep_points), 1, 1e9, "points of a sweep", NULL},
    {"--max-result-numbers", "N", FLAG_COUNT, LIMIT(result_numbers), 1, 1e12, "numbers in the result", NULL},
    {"--max-solve-memory", "BYTES", FLAG_BYTES, LIMIT(solve_bytes), 64 << 10, 1e15, "working memory of one solve", NULL},

    {.help = "Logging"},
    {"--log", "WHICH", FLAG_LOG, AT(log), SERVE, 0, 0, "requests to log: all, problems or none", "all"},
};
/* clang-format on */

const size_t FLAG_ROWS = sizeof FLAGS / sizeof *FLAGS;
_Static_assert(sizeof FLAGS / sizeof *FLAGS <= MOST_FLAG_ROWS, "raise MOST_FLAG_ROWS");

settings default_settings(void)
{
    const size_t cpus = machine_cpus();
    const job_limits limits = job_default_limits();
    return (settings){.host = "127.0.0.1",
                      .port = 8080,
                      .workers = cpus,
                      .http_threads = (cpus + CPUS_PER_HTTP_THREAD - 1) / CPUS_PER_HTTP_THREAD,
                      .queue = 1024,
                      .memory = machine_memory() / 2,
                      .max_connections = 2048,
                      .solve_timeout = 30,
                      .job_timeout = 3600,
                      .client_timeout = 10,
                      .idle_timeout = 75, /* beyond the 60 of most proxies, so that they close first */
                      .drain_timeout = 35,
                      .max_stored = (size_t)256 << 20,
                      .retention = 86400,
                      .lease = 30,
                      .limits = limits};
}
