#include "solver/paper/outputs/pointwise.h"

#include "solver/base/roots.h"
#include "solver/paper/kernel/kernel.h"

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
        frame f;
        if (!workspace_spend(work, n) ||
            !frame_at(work, eq, equation_piece_at(eq, samples->along[s]), samples->along[s], 0, &f))
            return false;
        for (int i = 0; i < n; i++)
            store(q, i * samples->count + sample_index(samples, s), f.k[i], f.k_error[i], (scaled){1, 0}, &a);
    }
    result_book_error(out, OUT_SAMPLES_WAVENUMBERS, accuracy_relative(a));
    return true;
}

static void store_kernel(int n, cplx x, const kernel_point *p, quantity *q, size_t first, accuracy *a)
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
static void estimate_slope_errors(const equation *eq, const piece *p, double along, characteristic *c)
{
    const double step = DIFFERENCE_STEP * (p->to - p->from) * (along - p->from < p->to - along ? 1 : -1);
    characteristic near, far;
    if (p->constant || step == 0 || !characteristic_at(eq, p, along + step, false, &near) ||
        !characteristic_at(eq, p, along + 2 * step, false, &far))
        return;
    for (int m = 0; m < eq->order; m++)
        c->slope_error[m] =
            smaller(fabs(near.a_error[m] - c->a_error[m]), fabs(far.a_error[m] - near.a_error[m])) /
            fabs(step);
}

static bool find_kernel(const equation *eq, double along, kernel_point *out)
{
    const piece *p = equation_piece_at(eq, along);
    characteristic c;
    if (!characteristic_at(eq, p, along, true, &c) || !roots_find(eq->order, c.a, false, out->k))
        return false;
    estimate_slope_errors(eq, p, along, &c);
    roots_sort(eq->order, out->k);
    return kernel_at(&c, out);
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
        kernel_point p;
        if (!workspace_spend(work, 1 + 0.3 * n * n))
            return false;
        if (find_kernel(eq, along, &p))
            store_kernel(n, equation_x(eq, along), &p, q, first, &a);
        else
            for (int e = 0; e < n * n; e++)
                quantity_set(q, first + e, MISSING);
    }
    result_book_error(out, OUT_SAMPLES_KERNEL, accuracy_relative(a));
    return true;
}
