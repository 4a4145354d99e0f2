/* What the parts of a summary share. */
#ifndef DTMM_SERVER_CLI_SUMMARY_REPORT_H
#define DTMM_SERVER_CLI_SUMMARY_REPORT_H

#include "server/base/settings.h"
#include "server/cli/summary/fields.h"
#include "server/cli/summary/screen.h"

typedef struct {
    const settings *set;
    const json_t *document; /* the job */
    const json_t *reply;    /* its result */
    naming names;
    screen *screen;
    bool has_rough; /* a number was printed that is smaller than its error */
} report;

/* The points of a sweep, or the one result. A point may be a failure. */
static inline size_t outcome_count(const json_t *reply)
{
    const json_t *points = json_object_get(reply, "results");
    return points ? json_array_size(points) : 1;
}

static inline const json_t *outcome_at(const json_t *reply, size_t index)
{
    const json_t *points = json_object_get(reply, "results");
    return points ? json_array_get(points, index) : reply;
}

/* Such as "k = 2, m = 3" for a point of a sweep, and empty for any other result. */
cell outcome_label(const json_t *outcome);

/* The parts, in the order in which they are printed. */
void print_reading(report *r, const json_t *reading); /* what was understood; of run_for_names */
void print_solutions(report *r);                      /* a plot along the domain */
void print_sweep(report *r, bool with_plot);
void print_notices(report *r); /* the error estimate, warnings and the points that failed */

#endif
