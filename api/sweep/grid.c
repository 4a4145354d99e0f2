#include "api/sweep/grid.h"

/* Rough costs of one listed value. A formula may need a copy of the model's expressions. */
static const double MICROSECONDS_PER_FORMULA = 20, MICROSECONDS_PER_PLAIN_VALUE = 0.01;

/* The extra digits and range of a long double give both ends exactly, 0 in the middle of a symmetric axis,
 * and 0.3 rather than 0.30000000000000004 between 0 and 1. */
static double between(double from, double to, size_t step, size_t steps)
{
    if (step == 0 || step == steps)
        return step == 0 ? from : to;
    return (double)(((long double)from * (steps - step) + (long double)to * step) / steps);
}

static bool space_evenly(workspace *work, const axis_request *asked, const model *m, cplx *values)
{
    cplx from = 0, to = 0;
    if (!model_constant(work, m, &asked->from, &from) || !model_constant(work, m, &asked->to, &to))
        return false;
    if (asked->count == 1 && from != to)
        return fault_set(
            &work->fault, FAULT_INVALID, &(origin){asked->from.where.parent, "count", 0},
            "`count` includes both ends, so it is at least 2. For one point, give it in `values`.");
    for (size_t i = 0; i < asked->count; i++)
        values[i] = CMPLX(between(creal(from), creal(to), i, asked->count - 1),
                          between(cimag(from), cimag(to), i, asked->count - 1));
    return true;
}

static bool evaluate_listed(workspace *work, const value_list *listed, const model *m, cplx *values)
{
    for (size_t i = 0; i < listed->count; i++) {
        const value *v = &listed->items[i];
        const double cost = v->text ? MICROSECONDS_PER_FORMULA : MICROSECONDS_PER_PLAIN_VALUE;
        if (!workspace_spend(work, cost) || !model_constant(work, m, v, &values[i]))
            return false;
    }
    return true;
}

bool grid_lay_out(workspace *work, const request *asked, const model *m, grid *out)
{
    *out = (grid){.axis_count = asked->problem.swept_count, .points = 1};
    for (size_t k = 0; k < out->axis_count; k++) {
        const axis_request *given = &asked->axes[k];
        axis *a = &out->axes[k];
        *a = (axis){asked->problem.swept[k], workspace_take(work, given->count, sizeof *a->values),
                    given->count, false};
        if (!a->values || !(given->values.items ? evaluate_listed(work, &given->values, m, a->values)
                                                : space_evenly(work, given, m, a->values)))
            return false;
        for (size_t i = 0; i < a->count; i++)
            a->is_complex |= cimag(a->values[i]) != 0;
        out->points *= a->count;
    }
    return true;
}

void grid_point(const grid *g, size_t index, cplx swept[MAX_SWEPT])
{
    for (size_t k = g->axis_count; k-- > 0; index /= g->axes[k].count)
        swept[k] = g->axes[k].values[index % g->axes[k].count];
}
