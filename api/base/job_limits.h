/* The limits on the size and time of one job. The server has a flag for each. */
#ifndef DTMM_API_BASE_JOB_LIMITS_H
#define DTMM_API_BASE_JOB_LIMITS_H

#include <stddef.h>

typedef struct {
    size_t body_bytes, json_values;
    size_t order;
    size_t formula_bytes, formula_depth;
    size_t table_rows, layers, samples, sweep_points, result_numbers;
    size_t solve_bytes; /* working memory of one solve */
    double seconds;     /* for the whole job, from its first slice; the job's `timeout` may lower it */
} job_limits;

job_limits job_default_limits(void);

#endif
