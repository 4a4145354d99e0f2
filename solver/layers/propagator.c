#include "solver/layers/propagator.h"

#include "solver/base/sums.h"

typedef double junction_errors[MAX_ORDER * (MAX_ORDER + 1)];

/* Without a piece on each side there is no junction. The errors start at 0, and get one rounding at least. */
static bool find_junction(workspace *work, const equation *eq, const piece *before, const piece *after,
                          cplx *matrix, junction_errors errors)
{
    cplx offset[MAX_ORDER];
    const junction kind = before && after
                              ? equation_junction_with_errors(work, eq, before, after, matrix, offset, errors)
                              : JUNCTION_SMOOTH;
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(eq->order, matrix);
    for (int i = 0; i < eq->order * eq->order && kind != JUNCTION_FAILED; i++)
        errors[i] += DBL_EPSILON * norm1(matrix[i]);
    return kind != JUNCTION_FAILED;
}

/* A junction's matrix is lower triangular: no entry of the state depends on a higher one. */
static void include_junction(int n, const cplx *matrix, const double *errors, propagator *out)
{
    for (int i = 0; i < n; i++) {
        out->determinant = scaled_times(out->determinant, matrix[i + n * i]);
        out->determinant_error += errors[i + n * i] / norm1(matrix[i + n * i]) - DBL_EPSILON;
    }
    for (int i = 0; i < n * n; i++)
        out->real = out->real && cimag(matrix[i]) == 0;
}

bool propagator_of_chain(workspace *work, const chain *c, const piece *const *outside, propagator *out)
{
    const equation *eq = c->equation;
    const piece *first = first_layer(eq->pieces), *last = &eq->pieces[eq->piece_count - 1];
    junction_errors entry_errors, exit_errors;
    memset(entry_errors, 0, sizeof(double) * c->order * c->order);
    memset(exit_errors, 0, sizeof(double) * c->order * c->order);
    if (!find_junction(work, eq, outside ? outside[0] : NULL, first, out->entry, entry_errors) ||
        !find_junction(work, eq, last, outside ? outside[1] : first, out->exit, exit_errors))
        return false;
    const int n = c->order;
    amplitude start[MAX_ENTRIES], end[MAX_ENTRIES];
    march columns[MAX_ORDER];
    for (int i = 0; i < n * n; i++)
        start[i] = (amplitude){out->entry[i], entry_errors[i], 0};
    for (int j = 0; j < n; j++)
        columns[j] = (march){.start = &start[n * j], .end = &end[n * j]};
    if (!chain_march(work, c, columns, n))
        return false;

    scaled computed;
    out->determinant_error = chain_wronskian(c, &computed, &out->determinant) + DBL_EPSILON;
    out->real = c->real;
    out->panels = c->count;
    include_junction(n, out->entry, entry_errors, out);
    include_junction(n, out->exit, exit_errors, out);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            amplitude sum = {0};
            for (int m = 0; m <= i; m++)
                add_amplitude(&sum, amplitude_product(tidy_amplitude(end[m + n * j]),
                                                      tidy_amplitude((amplitude){
                                                          out->exit[i + n * m], exit_errors[i + n * m], 0})));
            if (out->real)
                sum.mantissa = creal(sum.mantissa);
            out->matrix[i + n * j] = tidy_amplitude(sum);
        }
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
    for (int i = 0; i < 4; i++)
        out->matrix[i] =
            tidy_amplitude(amplitude_times((amplitude){CMPLX(t->re[i], t->im[i]), t->error[i], t->exponent},
                                           (scaled){scale[i], 0}, DBL_EPSILON));
    out->determinant = tidy(ratio, 0);
    out->determinant_error = 2 * DBL_EPSILON;
    out->real = s->real;
    out->panels = s->layers;
}
