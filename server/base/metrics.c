#include "server/base/metrics.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* The upper bounds of the latency histogram's buckets, in seconds. */
static const double BOUNDS[] = {0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05,
                                0.1,    0.25,    0.5,    1,     2.5,    5,     10,   30,   60};

enum { BUCKETS = sizeof BOUNDS / sizeof *BOUNDS, MOST_SERIES = 128 };

static const struct {
    const char *name, *label, *help;
} COUNTER_NAMES[COUNTERS] = {
    [COUNT_SOLVES] = {"dtmm_solves_total", "outcome", "Answers to /v1/solve: ok, or the problem's code."},
    [COUNT_STORED_JOBS] =
        {"dtmm_jobs_total", "outcome",
         "Stored jobs that this process ran: ok, the problem's code, requeued or abandoned."},
    [COUNT_DROPPED_CONNECTIONS] = {"dtmm_connections_dropped_total", "reason",
                                   "Connections that the server ended: idle, slow or limit."},
};

typedef struct {
    const char *label;
    int status;
    size_t count;
} series;

typedef struct {
    series rows[MOST_SERIES];
    size_t size;
} family;

typedef struct {
    size_t counts[BUCKETS];
    double sum;
} histogram;

struct metrics {
    pthread_mutex_t lock;
    family counters[COUNTERS], requests, routes;
    histogram latencies[MOST_SERIES]; /* one for each row of `routes` */
};

metrics *metrics_new(void)
{
    metrics *m = calloc(1, sizeof *m);
    if (m)
        pthread_mutex_init(&m->lock, NULL);
    return m;
}

void metrics_free(metrics *m)
{
    free(m);
}

/* Adds one to a series, which may be new. Returns its row, or MOST_SERIES if there is no room for it. */
static size_t add_one(family *f, const char *label, int status)
{
    size_t row = 0;
    while (row < f->size && (f->rows[row].status != status || strcmp(f->rows[row].label, label) != 0))
        row++;
    if (row == MOST_SERIES)
        return row;
    if (row == f->size)
        f->rows[f->size++] = (series){label, status, 0};
    f->rows[row].count++;
    return row;
}

void metrics_count(metrics *m, counter which, const char *label)
{
    pthread_mutex_lock(&m->lock);
    add_one(&m->counters[which], label, 0);
    pthread_mutex_unlock(&m->lock);
}

void metrics_request(metrics *m, const char *route, int status, double seconds)
{
    size_t bucket = 0;
    while (bucket < BUCKETS && seconds > BOUNDS[bucket])
        bucket++;
    pthread_mutex_lock(&m->lock);
    add_one(&m->requests, route, status);
    const size_t row = add_one(&m->routes, route, 0);
    if (row < MOST_SERIES) {
        m->latencies[row].sum += seconds;
        if (bucket < BUCKETS)
            m->latencies[row].counts[bucket]++;
    }
    pthread_mutex_unlock(&m->lock);
}

static void write_heading(buffer *out, const char *name, const char *type, const char *help)
{
    put_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metrics_write_value(buffer *out, const char *name, const char *help, double value)
{
    write_heading(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    put_format(out, "%s %.15g\n", name, value);
}

static void write_latencies(const metrics *m, buffer *out)
{
    const char *name = "dtmm_http_request_duration_seconds";
    write_heading(out, name, "histogram", "From a request's headers to the end of its answer.");
    for (size_t row = 0; row < m->routes.size; row++) {
        const series *all = &m->routes.rows[row];
        size_t within = 0;
        for (size_t i = 0; i < BUCKETS; i++) {
            within += m->latencies[row].counts[i];
            put_format(out, "%s_bucket{route=\"%s\",le=\"%g\"} %zu\n", name, all->label, BOUNDS[i], within);
        }
        put_format(out, "%s_bucket{route=\"%s\",le=\"+Inf\"} %zu\n", name, all->label, all->count);
        put_format(out, "%s_sum{route=\"%s\"} %.6f\n", name, all->label, m->latencies[row].sum);
        put_format(out, "%s_count{route=\"%s\"} %zu\n", name, all->label, all->count);
    }
}

void metrics_write(metrics *m, buffer *out)
{
    pthread_mutex_lock(&m->lock);
    write_heading(out, "dtmm_http_requests_total", "counter", "Requests that have ended.");
    for (const series *s = m->requests.rows; s < m->requests.rows + m->requests.size; s++)
        put_format(out, "dtmm_http_requests_total{route=\"%s\",status=\"%d\"} %zu\n", s->label, s->status,
                   s->count);
    write_latencies(m, out);
    for (int i = 0; i < COUNTERS; i++) {
        const family *f = &m->counters[i];
        write_heading(out, COUNTER_NAMES[i].name, "counter", COUNTER_NAMES[i].help);
        for (const series *s = f->rows; s < f->rows + f->size; s++)
            put_format(out, "%s{%s=\"%s\"} %zu\n", COUNTER_NAMES[i].name, COUNTER_NAMES[i].label, s->label,
                       s->count);
    }
    pthread_mutex_unlock(&m->lock);
}
