#include "solver/layers/propagator.h"

#include "solver/base/sums.h"

bool junction_matrix_find(workspace *work, const equation *eq, const piece *before, const piece *after,
                          junction_matrix *out)
{
    const int n = eq->order, count = n * (n + 1);
    out->matrix = workspace_take(work, count, sizeof(cplx) + sizeof(double));
    if (!out->matrix)
        return false;
    out->errors = memset(out->matrix + count, 0, count * sizeof(double));
    const junction kind = before && after
                              ? equation_junction_with_errors(work, eq, before, after, out->matrix,
                                                              out->matrix + n * n, out->errors)
                              : JUNCTION_SMOOTH;
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(n, out->matrix);
    for (int i = 0; i < n * n && kind != JUNCTION_FAILED; i++)
        out->errors[i] += DBL_EPSILON * norm1(out->matrix[i]);
    return kind != JUNCTION_FAILED;
}

/* To first order, the relative error of a determinant is the trace of the inverse times the error. */
static bool include_full_junction(workspace *work, int n, junction_matrix j, propagator *out)
{
    cplx *inverse = workspace_take(work, (size_t)n * n + matrix_room(n), sizeof *inverse);
    scaled determinant;
    if (!inverse)
        return false;
    const bool regular = matrix_invert_in(n, j.matrix, inverse, &determinant, inverse + n * n);
    out->determinant = scaled_multiply(out->determinant, determinant);
    for (int k = 0; k < n * n; k++)
        out->determinant_error += regular ? j.errors[k] * norm1(inverse[k / n + n * (k % n)]) : 1;
    return true;
}

/* The junction of one equation is lower triangular: no entry of the state depends on a higher one. */
static bool include_junction(workspace *work, const equation *eq, junction_matrix j, propagator *out)
{
    const int n = eq->order;
    for (int i = 0; i < n * n; i++)
        out->real = out->real && cimag(j.matrix[i]) == 0;
    if (eq->system)
        return include_full_junction(work, n, j, out);
    for (int i = 0; i < n; i++) {
        out->determinant = scaled_times(out->determinant, j.matrix[i + n * i]);
        out->determinant_error += j.errors[i + n * i] / norm1(j.matrix[i + n * i]) - DBL_EPSILON;
    }
    return true;
}

/* Sets the matrix from the states at the end of the chain. */
static void leave_chain(int n, const amplitude *end, propagator *out)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            amplitude sum = {0};
            for (int m = 0; m < n; m++) {
                const amplitude step = {out->exit[i + n * m], out->exit_errors[i + n * m], 0};
                if (step.error != 0)
                    add_amplitude(&sum,
                                  amplitude_product(tidy_amplitude(end[m + n * j]), tidy_amplitude(step)));
            }
            if (out->real)
                sum.mantissa = creal(sum.mantissa);
            out->matrix[i + n * j] = tidy_amplitude(sum);
        }
}

bool propagator_of_chain(workspace *work, const chain *c, const piece *const *outside, propagator *out)
{
    const equation *eq = c->equation;
    const int n = c->order;
    const piece *first = first_layer(eq->pieces), *last = &eq->pieces[eq->piece_count - 1];
    junction_matrix entry, exit;
    amplitude *start = out->matrix = workspace_take(work, 2 * (size_t)n * n, sizeof *start);
    if (!start || !junction_matrix_find(work, eq, outside ? outside[0] : NULL, first, &entry) ||
        !junction_matrix_find(work, eq, last, outside ? outside[1] : first, &exit))
        return false;
    out->entry = entry.matrix;
    out->exit = exit.matrix;
    out->exit_errors = exit.errors;
    amplitude *end = start + n * n;
    march columns[MAX_STATES];
    for (int i = 0; i < n * n; i++)
        start[i] = (amplitude){entry.matrix[i], entry.errors[i], 0};
    for (int j = 0; j < n; j++)
        columns[j] = (march){.start = &start[n * j], .end = &end[n * j]};
    if (!chain_march(work, c, columns, n))
        return false;

    scaled computed;
    out->determinant_error = chain_wronskian(c, &computed, &out->determinant) + DBL_EPSILON;
    out->real = c->real;
    out->panels = c->count;
    if (!include_junction(work, eq, entry, out) || !include_junction(work, eq, exit, out))
        return false;
    leave_chain(n, end, out);
    if (out->real)
        out->determinant.mantissa = creal(out->determinant.mantissa);
    return true;
}

/* From (y, p y') to (y, y'). */
void propagator_of_stack(const stack *s, propagator *out)
{
    const cplx p_before = s->sides[0].p, p_after = s->sides[1].p;
    const cplx over_p = reciprocal(p_after), ratio = p_before == p_after ? 1 : p_before * over_p;
    const cplx scale[4] = {1, over_p, p_before, ratio};
    const transfer *t = &s->matrix;
    out->matrix = out->of_stack;
    for (int i = 0; i < 4; i++)
        out->matrix[i] =
            tidy_amplitude(amplitude_times((amplitude){CMPLX(t->re[i], t->im[i]), t->error[i], t->exponent},
                                           (scaled){scale[i], 0}, DBL_EPSILON));
    out->determinant = tidy(ratio, 0);
    out->determinant_error = 2 * DBL_EPSILON;
    out->real = s->real;
    out->panels = s->layers;
}
