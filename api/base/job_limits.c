#include "api/base/job_limits.h"

#include "solver/problem.h"

job_limits job_default_limits(void)
{
    return (job_limits){.body_bytes = 8 << 20,
                        .json_values = 500000,
                        .order = MAX_STATES,
                        .formula_bytes = 64 << 10,
                        .formula_depth = 200,
                        .table_rows = 100000,
                        .layers = 1000000,
                        .samples = 1000000,
                        .sweep_points = 100000,
                        .result_numbers = 10000000,
                        .solve_bytes = 512 << 20,
                        .seconds = 30};
}
