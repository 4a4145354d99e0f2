#include "solver/paper/outputs/pointwise.h"

#include "solver/base/roots.h"
#include "solver/equation/values/slopes.h"
#include "solver/paper/kernel/kernel.h"
#include "solver/paper/kernel/system.h"

static const scaled MISSING = {NAN, 0};

/* The step of a difference quotient, as a share of the piece. It is near the square root of the rounding
 * unit, the usual balance between truncation and rounding. */
static const double DIFFERENCE_STEP = 1e-7;

/* Stores (entry +- error) times `factor`. */
static void store(quantity *q, size_t index, cplx entry, double error, scaled factor, accuracy *a)
{
    quantity_set(q, index, scaled_times(factor, entry));
    accuracy_add(a, (amplitude){factor.mantissa * entry, norm1(factor.mantissa) * error, factor.exponent});
}

bool wavenumbers_output(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const int n = eq->order;
    quantity *q = out->fields[OUT_SAMPLES_WAVENUMBERS] = quantity_new(work, 2, n, samples->count, 0);
    if (!q)
        return false;
    accuracy a = ACCURACY_START;
    for (size_t s = 0; s < samples->count; s++) {
        const arena_mark mark = arena_here(&work->memory);
        frame f;
        if (!workspace_spend(work, n) ||
            !frame_at(work, eq, equation_piece_at(eq, samples->along[s]), samples->along[s], 0, &f))
            return false;
        for (int i = 0; i < n; i++)
            store(q, i * samples->count + sample_index(samples, s), f.k[i], f.k_error[i], (scaled){1, 0}, &a);
        arena_release(&work->memory, mark);
    }
    result_book_error(out, OUT_SAMPLES_WAVENUMBERS, accuracy_relative(a));
    return true;
}

static void store_kernel(int n, cplx x, const kernel_parts *p, quantity *q, size_t first, accuracy *a)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            cplx entry = -p->coupling[i + n * j];
            double error = p->coupling_error[i + n * j];
            if (i == j) {
                entry -= x * p->rate[i];
                error += norm1(x) * p->rate_error[i];
            } else {
                error += norm1(entry) * norm1(x) * (p->k_error[i] + p->k_error[j]);
            }
            store(q, first + n * i + j, entry, error, scaled_exp(x * (p->k[j] - p->k[i])), a);
        }
}

/* Where a formula cancels, as (1 - cos x) / x^2 does near 0, its slope is far noisier than its value. The
 * slope of the value's noise tells by how much. The noise may also take a step, as it does where x is exactly
 * real on a complex path, so the lesser of two differences counts. */
static double slope_error(double here, double near, double far, double step)
{
    return smaller(fabs(near - here), fabs(far - near)) / fabs(step);
}

/* Into the piece; 0 where there is no slope. */
static double difference_step(const piece *p, double along)
{
    return p->constant ? 0 : DIFFERENCE_STEP * (p->to - p->from) * (along - p->from < p->to - along ? 1 : -1);
}

static void estimate_slope_errors(const equation *eq, const piece *p, double along, characteristic *c)
{
    const double step = difference_step(p, along);
    characteristic near, far;
    if (step == 0 || !characteristic_at(eq, p, along + step, false, &near) ||
        !characteristic_at(eq, p, along + 2 * step, false, &far))
        return;
    for (int m = 0; m < eq->order; m++)
        c->slope_error[m] = slope_error(c->a_error[m], near.a_error[m], far.a_error[m], step);
}

/* Both of these leave out->k NULL where there is no kernel. */
static void find_kernel(const equation *eq, double along, kernel_point *room, kernel_parts *out)
{
    const piece *p = equation_piece_at(eq, along);
    characteristic c;
    if (!characteristic_at(eq, p, along, true, &c) || !roots_find(eq->order, c.a, false, room->k))
        return;
    estimate_slope_errors(eq, p, along, &c);
    roots_sort(eq->order, room->k);
    if (kernel_at(&c, room))
        *out = (kernel_parts){room->k,       room->rate,       room->coupling,
                              room->k_error, room->rate_error, room->coupling_error};
}

static bool find_kernel_of_system(workspace *work, const equation *eq, double along, kernel_parts *out)
{
    const int n = eq->order;
    const piece *p = equation_piece_at(eq, along);
    const double step = difference_step(p, along);
    frame f;
    cplx *slope;
    double *errors[3];
    if (!frame_at(work, eq, p, along, 0, &f))
        return false;
    for (int k = 0; k < 3; k++)
        if (!system_matrix_at(work, eq, p, along + k * step, &slope, &errors[k]))
            return false;
    if (f.degenerate || !equation_matrix_slope(eq, p, along, slope))
        return true;
    for (int k = 0; k < n * n; k++)
        errors[0][k] = FEW_ROUNDINGS * modulus(slope[k]) +
                       (step != 0 ? slope_error(errors[0][k], errors[1][k], errors[2][k], step) : 0);
    return kernel_of_system(work, f.eigen, slope, errors[0], p->direction, out);
}

bool kernel_output(workspace *work, const equation *eq, const sample_set *samples, result *out)
{
    const int n = eq->order;
    quantity *q = out->fields[OUT_SAMPLES_KERNEL] = quantity_new(work, 3, samples->count, n, n);
    if (!q)
        return false;
    accuracy a = ACCURACY_START;
    for (size_t s = 0; s < samples->count; s++) {
        const double along = samples->along[s];
        const size_t first = sample_index(samples, s) * n * n;
        const arena_mark mark = arena_here(&work->memory);
        kernel_point room;
        kernel_parts parts = {0};
        if (!workspace_spend(work, 1 + 0.3 * n * n))
            return false;
        if (!problem_is_system(eq->problem))
            find_kernel(eq, along, &room, &parts);
        else if (!find_kernel_of_system(work, eq, along, &parts))
            return false;
        if (parts.k)
            store_kernel(n, equation_x(eq, along), &parts, q, first, &a);
        else
            for (int e = 0; e < n * n; e++)
                quantity_set(q, first + e, MISSING);
        arena_release(&work->memory, mark);
    }
    result_book_error(out, OUT_SAMPLES_KERNEL, accuracy_relative(a));
    return true;
}
