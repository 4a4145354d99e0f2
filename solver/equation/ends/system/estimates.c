#include "solver/equation/ends/system/estimates.h"

#include "solver/base/matrix.h"

static void multiply(int n, const estimate *a, const estimate *b, int columns, estimate *out)
{
    memset(out, 0, (size_t)n * columns * sizeof *out);
    for (int k = 0; k < n * columns; k++) {
        const estimate *from = a + n * (k % n);
        estimate *to = out + n * (k / n);
        for (int i = 0; i < n && (b[k].value != 0 || b[k].error > 0); i++)
            to[i] = plus_product(to[i], from[i], b[k]);
    }
}

void estimates_multiply(int n, const estimate *a, const estimate *b, int columns, estimate *out)
{
    multiply(n, a, b, columns, out);
    for (int k = 0; k < n * columns; k++)
        out[k] = unless_cancelled(out[k]);
}

/* To first order the error of the inverse X is that of X A X. */
bool estimates_invert(workspace *work, int n, const estimate *a, bool tidy, estimate **inverse)
{
    const size_t entries = (size_t)n * n;
    estimate *x = workspace_take(work, 3 * entries, sizeof *x);
    cplx *plain = workspace_take_zeros(work, 2 * entries + matrix_room(n), sizeof *plain);
    if (!x || !plain || !workspace_spend(work, 0.01 * n * n * n))
        return false;
    for (size_t k = 0; k < entries; k++)
        plain[entries + k] = a[k].value;
    *inverse = matrix_invert_in(n, plain + entries, plain, NULL, plain + 2 * entries) ? x : NULL;
    if (!*inverse)
        return true;
    for (size_t k = 0; k < entries; k++)
        x[k] = (estimate){plain[k], 0};
    multiply(n, a, x, n, x + entries);
    multiply(n, x, x + entries, n, x + 2 * entries);
    for (size_t k = 0; k < entries; k++) {
        x[k].error = x[2 * entries + k].error;
        x[k] = tidy ? unless_cancelled(x[k]) : x[k];
    }
    return true;
}

/* Gauss's elimination, row by row. An entry that is left is y A z for a combination y of the rows and z of
 * the columns, so its error is found from those at the end. Errors that were carried through each step would
 * double with each of up to 64 steps. They add as if at random. */
typedef struct {
    int n, width;
    cplx *rows;        /* as reduced, one after another */
    double *variances; /* of the entries of A, with the rounding of the steps on them; stored as the rows */
    cplx *columns;     /* z for each column */
    estimate *multiples;
    int pivots[MAX_STATES]; /* -1 for a row that has cancelled */
} elimination;

static double squared(double x)
{
    return x * x;
}

static void reduce_row(const elimination *e, const estimate *a, int i)
{
    cplx *row = e->rows + e->width * i;
    double *variances = e->variances + e->width * i;
    for (int j = 0; j < e->width; j++) {
        row[j] = a[i + e->n * j].value;
        variances[j] = squared(a[i + e->n * j].error);
    }
    for (int k = 0; k < e->n; k++)
        e->multiples[k + e->n * i] = (estimate){i == k, 0};
    for (int k = 0; k < i; k++) {
        const cplx *other = e->rows + e->width * k;
        if (e->pivots[k] < 0 || row[e->pivots[k]] == 0)
            continue;
        const cplx multiple = -row[e->pivots[k]] / other[e->pivots[k]];
        for (int j = 0; j < e->width; j++) {
            row[j] += multiple * other[j];
            variances[j] +=
                other[j] != 0 ? squared(ROUNDING * (norm1(multiple * other[j]) + norm1(row[j]))) : 0;
        }
        row[e->pivots[k]] = 0;
        for (int j = 0; j <= k; j++)
            e->multiples[j + e->n * i].value += multiple * e->multiples[j + e->n * k].value;
    }
}

/* Those of the entries of the reduced row i. */
static void find_variances(const elimination *e, int i, double *out)
{
    double own[2 * MAX_STATES] = {0};
    for (int k = 0; k <= i; k++)
        for (int j = 0; j < e->width; j++)
            own[j] += squared(norm1(e->multiples[k + e->n * i].value)) * e->variances[j + e->width * k];
    for (int j = 0; j < e->width; j++) {
        out[j] = own[j];
        for (const int *p = e->pivots; p < e->pivots + i; p++)
            out[j] += *p >= 0 && *p != j ? own[*p] * squared(norm1(e->columns[*p + e->width * j])) : 0;
    }
}

static int choose_pivot(const elimination *e, int i, const double *variances)
{
    cplx *row = e->rows + e->width * i;
    int pivot = -1;
    for (int j = 0; j < e->width; j++) {
        row[j] = unless_cancelled((estimate){row[j], sqrt(variances[j])}).value;
        pivot = norm1(row[j]) > (pivot < 0 ? 0 : norm1(row[pivot])) ? j : pivot;
    }
    for (int j = 0; j < e->width && pivot >= 0; j++) {
        const cplx multiple = j == pivot ? 0 : row[j] / row[pivot];
        for (int k = 0; k < e->width && multiple != 0; k++)
            e->columns[k + e->width * j] -= multiple * e->columns[k + e->width * pivot];
    }
    return pivot;
}

/* What is doubtful in the column of a pivot makes the multiple of that pivot's row doubtful. */
static void set_errors(const elimination *e, int i, const double *variances)
{
    for (int j = 0; j < i; j++) {
        double sum = 0;
        for (int k = j; k < i; k++)
            if (e->pivots[k] >= 0)
                sum += variances[e->pivots[k]] * squared(norm1(e->multiples[j + e->n * k].value) /
                                                         norm1(e->rows[e->pivots[k] + e->width * k]));
        estimate *own = &e->multiples[j + e->n * i];
        own->error = sqrt(sum) + DBL_EPSILON * norm1(own->value);
    }
}

bool estimates_null_rows(workspace *work, int n, int width, const estimate *a, estimate *combinations,
                         uint64_t *rows)
{
    const size_t entries = (size_t)n * width;
    elimination e = {n,
                     width,
                     workspace_take(work, entries, sizeof *e.rows),
                     workspace_take(work, entries, sizeof *e.variances),
                     workspace_take_zeros(work, (size_t)width * width, sizeof *e.columns),
                     combinations,
                     {0}};
    if (!e.rows || !e.variances || !e.columns)
        return false;
    for (int j = 0; j < width; j++)
        e.columns[j + width * j] = 1;
    *rows = 0;
    for (int i = 0; i < n; i++) {
        double variances[2 * MAX_STATES];
        if (!workspace_spend(work, 0.005 * width * width))
            return false;
        reduce_row(&e, a, i);
        find_variances(&e, i, variances);
        e.pivots[i] = choose_pivot(&e, i, variances);
        if (e.pivots[i] < 0) {
            set_errors(&e, i, variances);
            *rows |= (uint64_t)1 << i;
        }
    }
    return true;
}
