#include "solver/result.h"

#include <string.h>

quantity *quantity_new(workspace *work, int rank, size_t first, size_t second, size_t third)
{
    const size_t count = (rank > 0 ? first : 1) * (rank > 1 ? second : 1) * (rank > 2 ? third : 1);
    quantity *q = workspace_take(work, 1, sizeof *q);
    double *parts = workspace_take_zeros(work, count, 3 * sizeof *parts);
    if (!q || !parts)
        return NULL;
    *q = (quantity){rank, {first, second, third}, count, parts, parts + count, parts + 2 * count};
    return q;
}

bool result_set_number(workspace *work, result *r, output o, scaled z)
{
    r->fields[o] = quantity_new(work, 0, 0, 0, 0);
    if (r->fields[o])
        quantity_set(r->fields[o], 0, z);
    return r->fields[o] != NULL;
}

void result_warn_of(result *r, const char *code, output field, const char *message)
{
    for (int i = 0; i < r->warning_count; i++)
        if (strcmp(r->warnings[i].code, code) == 0)
            return;
    if (r->warning_count < MAX_WARNINGS)
        r->warnings[r->warning_count++] = (warning){code, message, field};
}

void result_warn(result *r, const char *code, const char *message)
{
    result_warn_of(r, code, OUTPUT_COUNT, message);
}

void result_book_error(result *r, output field, double relative_error)
{
    const double error = smaller(relative_error, 1e300);
    if (error > r->error_estimate) {
        r->error_estimate = error;
        r->least_accurate = field;
    }
}
