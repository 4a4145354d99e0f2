/* Differentiating A V = V K gives S = K' + G K - K G, where S = V^-1 A' V and G = V^-1 V'. So K' is the
 * diagonal of S, and the other entries of G are S_ij / (k_j - k_i). Its diagonal keeps V normalised. */
#include "solver/paper/kernel/system.h"

#include "solver/chain/system/sizes.h"

/* Sets S and its errors: those of A', and those from mixing the vectors on either side. */
static bool transform(workspace *work, const eigensystem *e, const cplx *slope, const double *slope_errors,
                      cplx *s, double *errors)
{
    const int n = e->order;
    cplx *half = workspace_take(work, (size_t)n * (n + 1), sizeof *half);
    double *part = workspace_take(work, (size_t)n * n, sizeof *part);
    if (!half || !part)
        return false;
    matrix_multiply(n, slope, e->vectors, half);
    matrix_multiply(n, e->inverse, half, s);
    const double *of_vectors = sizes_of(work, n, e->vectors), *of_inverse = sizes_of(work, n, e->inverse),
                 *sizes = sizes_of(work, n, s);
    if (!of_vectors || !of_inverse || !sizes)
        return false;
    sizes_multiply(n, slope_errors, of_vectors, part);
    sizes_multiply(n, of_inverse, part, errors);
    for (int side = 0; side < 2; side++) {
        sizes_multiply(n, side ? sizes : e->mixing, side ? e->mixing : sizes, part);
        for (int k = 0; k < n * n; k++)
            errors[k] += part[k];
    }
    return workspace_spend(work, 0.01 * n * n * n);
}

/* Entry j of column j of G, given the others: the vector keeps its length, and its leading entry stays real.
 */
static void keep_normalised(const eigensystem *e, int j, cplx direction, cplx *column, double *errors)
{
    const int n = e->order;
    const cplx *own = e->vectors + n * j;
    const int lead = leading_entry(n, own);
    cplx stretch = 0, turn = 0;
    double error = 0;
    for (int i = 0; i < n; i++) {
        if (i == j)
            continue;
        const cplx *other = e->vectors + n * i, share = other[lead] / creal(own[lead]);
        cplx overlap = 0;
        double overlap_error = e->vector_errors[lead + n * i] / creal(own[lead]);
        for (int row = 0; row < n; row++) {
            overlap += conj(own[row]) * other[row];
            overlap_error += norm1(own[row]) * e->vector_errors[row + n * i] +
                             norm1(other[row]) * e->vector_errors[row + n * j];
        }
        stretch += overlap * column[i] * direction;
        turn += share * column[i] * direction;
        error += (norm1(overlap) + norm1(share)) * errors[i] + overlap_error * norm1(column[i]);
    }
    column[j] = -CMPLX(creal(stretch), cimag(turn)) / direction;
    errors[j] = error;
}

bool kernel_of_system(workspace *work, const eigensystem *e, const cplx *slope, const double *slope_errors,
                      cplx direction, kernel_parts *out)
{
    const int n = e->order;
    cplx *coupling = workspace_take(work, (size_t)n * (n + 1), sizeof *coupling);
    double *errors = workspace_take(work, (size_t)n * (n + 1), sizeof *errors);
    if (!coupling || !errors || !transform(work, e, slope, slope_errors, coupling, errors))
        return false;
    cplx *rate = coupling + n * n;
    double *rate_error = errors + n * n;
    for (int j = 0; j < n; j++) {
        rate[j] = coupling[j + n * j];
        rate_error[j] = errors[j + n * j];
        for (int i = 0, k = n * j; i < n; i++, k++) {
            if (i == j)
                continue;
            const cplx over_gap = reciprocal(e->values[j] - e->values[i]);
            coupling[k] *= over_gap;
            errors[k] = (errors[k] + norm1(coupling[k]) * (e->value_errors[i] + e->value_errors[j])) *
                        modulus(over_gap);
        }
        keep_normalised(e, j, direction, coupling + n * j, errors + n * j);
    }
    *out = (kernel_parts){e->values, rate, coupling, e->value_errors, rate_error, errors};
    return true;
}
