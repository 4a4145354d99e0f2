#include "solver/paper/frame.h"

#include "solver/base/roots.h"

static void use_own_room(frame *f)
{
    f->basis = f->room[0];
    f->inverse = f->room[1];
    f->eigen = NULL;
}

/* Row i of the inverse holds the coefficients of the Lagrange polynomial that is 1 at k_i and 0 at the other
 * roots. Multiplying out its factors keeps the small entries accurate, which elimination would not. */
static void set_vandermonde(int n, const cplx *k, frame *f)
{
    f->determinant = (scaled){1, 0};
    for (int i = 0; i < n; i++) {
        cplx power = 1, slope = 1, lagrange[MAX_ORDER];
        lagrange[0] = 1;
        for (int j = 0, degree = 0; j < n; j++) {
            f->basis[j + n * i] = power;
            power *= k[i];
            if (j == i) {
                if (i > 0)
                    f->determinant = scaled_times(f->determinant, slope);
                continue;
            }
            slope *= k[i] - k[j];
            lagrange[++degree] = 1;
            for (int m = degree - 1; m > 0; m--)
                lagrange[m] = lagrange[m - 1] - k[j] * lagrange[m];
            lagrange[0] *= -k[j];
        }
        const cplx factor = reciprocal(slope);
        for (int m = 0; m < n; m++)
            f->inverse[i + n * m] = factor * lagrange[m];
    }
}

static void set_vandermonde_of_two(const cplx *k, frame *f)
{
    const cplx gap = k[1] - k[0], factor = reciprocal(gap);
    f->basis[0] = f->basis[2] = 1;
    f->basis[1] = k[0];
    f->basis[3] = k[1];
    f->inverse[0] = k[1] * factor;
    f->inverse[1] = -k[0] * factor;
    f->inverse[2] = -factor;
    f->inverse[3] = factor;
    f->determinant = scaled_from(gap);
}

void frame_of_roots(int n, const cplx *k, frame *out)
{
    use_own_room(out);
    out->exponent = 0;
    if (n == 2)
        set_vandermonde_of_two(k, out);
    else
        set_vandermonde(n, k, out);
}

/* The state of y = w h is w L times that of h, with L[m][j] = (m! / j!) ratio[m - j] and a unit diagonal. */
static void apply_substitution(const equation *eq, const characteristic *c, cplx integral, frame *f)
{
    const int n = eq->order;
    const scaled w = eq->problem->normal_form ? scaled_exp(integral / n) : scaled_from(c->w);
    for (int m = n - 1; m > 0; m--) {
        double falling = 1;
        for (int j = m - 1; j >= 0; j--) {
            falling *= j + 1;
            const cplx entry = falling * c->ratio[m - j];
            for (int i = 0; i < n; i++) {
                f->basis[m + n * i] += entry * f->basis[j + n * i];
                f->inverse[i + n * j] -= entry * f->inverse[i + n * m];
            }
        }
    }
    const cplx factor = reciprocal(w.mantissa);
    for (int i = 0; i < n * n; i++) {
        f->basis[i] *= w.mantissa;
        f->inverse[i] *= factor;
    }
    f->exponent = w.exponent;
    for (int i = 0; i < n; i++)
        f->determinant = scaled_multiply(f->determinant, w);
}

void frame_of_substitution(const equation *eq, const characteristic *c, cplx integral, frame *out)
{
    use_own_room(out);
    matrix_identity(eq->order, out->basis);
    matrix_identity(eq->order, out->inverse);
    out->exponent = 0;
    out->determinant = (scaled){1, 0};
    if (is_substituted(eq))
        apply_substitution(eq, c, integral, out);
}

static bool complete(workspace *work, const equation *eq, const characteristic *c, cplx integral, frame *out)
{
    const int n = eq->order;
    frame_of_roots(n, out->k, out);
    if (is_substituted(eq))
        apply_substitution(eq, c, integral, out);
    double size = 0;
    for (int i = 0; i < n; i++)
        size +=
            norm1(out->basis[n - 1 + n * i]) + norm1(out->inverse[i]) + norm1(out->inverse[i + n * (n - 1)]);
    return isfinite(size) ||
           fault_set(&work->fault, FAULT_LIMIT, NULL,
                     "The powers of the wavenumbers lie beyond the range of a double. Change the unit of the "
                     "variable, or ask only for `state_matrix` and the solution.");
}

/* Roots that coincide count as one multiple root. It lies at their mean, which is well conditioned although
 * each of them is not. A wider cluster of unequal roots is left as it is, with its large errors. */
static void merge_coinciding(const characteristic *c, frame *f)
{
    const int n = c->order;
    for (int i = 0; i < n; i++) {
        int near = 0, equal = 0, other = i;
        for (int j = 0; j < n; j++)
            if (j != i && modulus(f->k[j] - f->k[i]) <= COINCIDENCE_MARGIN * f->k_error[i]) {
                near++;
                equal += f->k[j] == f->k[i];
                other = j;
            }
        if (near == 1 || (near > 1 && equal == near)) {
            f->k[i] = f->k[other] = 0.5 * (f->k[i] + f->k[other]);
            f->k_error[i] = smaller(f->k_error[i], c->a_error[n - 1] + n * DBL_EPSILON * norm1(f->k[i]));
        }
    }
}

bool system_matrix_at(workspace *work, const equation *eq, const piece *p, double along, cplx **matrix,
                      double **errors)
{
    const int count = eq->order * (eq->order + 1);
    *matrix = workspace_take(work, count, sizeof **matrix);
    *errors = workspace_take(work, count, sizeof **errors);
    if (!*matrix || !*errors)
        return false;
    const equation homogeneous = equation_homogeneous(eq);
    if (!equation_matrix_at(&homogeneous, p, along, *matrix, *errors))
        return refuse_not_finite(work, eq, along);
    for (int k = 0; k < count; k++)
        (*errors)[k] += FEW_ROUNDINGS * modulus((*matrix)[k]);
    return true;
}

static bool frame_of_system(workspace *work, const equation *eq, const piece *p, double along, frame *out)
{
    const int n = eq->order;
    cplx *matrix;
    double *errors;
    if (!system_matrix_at(work, eq, p, along, &matrix, &errors))
        return false;
    const eigensystem *e = out->eigen = eigensystem_find(work, n, matrix, errors);
    if (!e)
        return false;
    out->trace = out->trace_error = 0;
    for (int j = 0; j < n; j++) {
        out->k[j] = e->values[j];
        out->k_error[j] = e->value_errors[j];
        out->trace += matrix[j + n * j];
        out->trace_error += LIKELY_NOISE_SHARE * errors[j + n * j];
    }
    out->degenerate = e->degenerate;
    out->basis = e->vectors;
    out->inverse = e->inverse;
    out->exponent = 0;
    out->determinant = e->determinant;
    return true;
}

bool frame_at(workspace *work, const equation *eq, const piece *p, double along, cplx integral, frame *out)
{
    const int n = eq->order;
    out->x = equation_x(eq, along);
    if (problem_is_system(eq->problem))
        return frame_of_system(work, eq, p, along, out);
    use_own_room(out);
    characteristic c;
    if (!characteristic_at(eq, p, along, false, &c) || !roots_find(n, c.a, false, out->k))
        return characteristic_refuse(work, eq, p, along);
    roots_sort(n, out->k);
    out->trace = -c.a[n - 1];
    out->degenerate = characteristic_errors(&c, out->k, out->k_error);
    if (!out->degenerate)
        return complete(work, eq, &c, integral, out);
    merge_coinciding(&c, out);
    roots_sort(n, out->k);
    return true;
}

/* The errors of a system's vectors are known as shares of each other, which the inverse does not amplify. */
void frame_waves(const frame *f, int n, const amplitude *state, amplitude *waves)
{
    double error[MAX_STATES];
    for (int i = 0; i < n; i++) {
        waves[i] = (amplitude){0, 0, state[0].exponent - f->exponent};
        for (int row = 0; row < n; row++)
            waves[i].mantissa += f->inverse[i + n * row] * state[row].mantissa;
    }
    for (int row = 0; row < n; row++) {
        error[row] = state[row].error;
        for (int i = 0; i < n; i++)
            error[row] += frame_unmixed_error(f, n, row, i) * norm1(waves[i].mantissa);
    }
    for (int i = 0; i < n; i++) {
        for (int row = 0; row < n; row++)
            waves[i].error += norm1(f->inverse[i + n * row]) * error[row];
        for (int j = 0; f->eigen && j < n; j++)
            waves[i].error += f->eigen->mixing[i + n * j] * norm1(waves[j].mantissa);
    }
}
