#include "solver/tasks/eigen/self_adjoint/dense.h"

#include "solver/base/matrix.h"

#include <cblas.h>
#include <lapacke.h>

static const dense FAILED = {0};

bool lose_count(workspace *work)
{
    return fault_set(
        &work->fault, FAULT_NOT_CONVERGED, FIELD("eigen"),
        "The eigenvalues could not be counted, since the sizes in this problem pass the range or "
        "the digits of a double. Change the units, or use `near`.");
}

/* With a spare column, since OpenBLAS reads past the last. */
dense dense_zeros(workspace *work, int rows, int columns)
{
    return (dense){rows, columns, workspace_take_zeros(work, (size_t)rows * (columns + 1), sizeof(cplx))};
}

dense dense_block(workspace *work, dense a, int row, int column, int rows, int columns)
{
    const dense out = a.at ? dense_zeros(work, rows, columns) : FAILED;
    for (int j = 0; out.at && j < columns; j++)
        memcpy(dense_entry(out, 0, j), dense_entry(a, row, column + j), rows * sizeof(cplx));
    return out;
}

static dense copy_of(workspace *work, dense a)
{
    return dense_block(work, a, 0, 0, a.rows, a.columns);
}

dense dense_adjoint(workspace *work, dense a)
{
    const dense out = a.at ? dense_zeros(work, a.columns, a.rows) : FAILED;
    for (int j = 0; out.at && j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            *dense_entry(out, j, i) = conj(*dense_entry(a, i, j));
    return out;
}

static void add_multiple(int count, cplx factor, const cplx *source, cplx *target)
{
    for (int i = 0; i < count && factor != 0; i++)
        target[i] += factor * source[i];
}

dense dense_product(workspace *work, dense a, dense b)
{
    if (!a.at || !b.at || !workspace_spend(work, 0.002 * a.rows * a.columns * b.columns))
        return FAILED;
    const dense out = dense_zeros(work, a.rows, b.columns);
    if (out.at &&
        a.columns > MAX_ORDER) { /* as in matrix_multiply, where a call of the library begins to pay */
        cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, a.rows, b.columns, a.columns, &(cplx){1}, a.at,
                    a.rows, b.at, b.rows, &(cplx){0}, out.at, a.rows);
        return out;
    }
    for (int j = 0; out.at && j < b.columns; j++)
        for (int k = 0; k < a.columns; k++)
            add_multiple(a.rows, *dense_entry(b, k, j), dense_entry(a, 0, k), dense_entry(out, 0, j));
    return out;
}

bool dense_assign(dense to, dense from)
{
    if (!to.at || !from.at)
        return false;
    memcpy(to.at, from.at, (size_t)to.rows * to.columns * sizeof(cplx));
    return true;
}

dense dense_inverse(workspace *work, dense a, double *log_size)
{
    const int n = a.rows;
    const dense out = a.at ? dense_zeros(work, n, n) : FAILED;
    cplx *room = out.at ? workspace_take(work, matrix_room(n), sizeof *room) : NULL;
    scaled determinant;
    if (!room || !workspace_spend(work, 0.002 * n * n * n) ||
        !(matrix_invert_in(n, a.at, out.at, &determinant, room) || lose_count(work)))
        return FAILED;
    if (log_size)
        *log_size += scaled_log2(determinant) * M_LN2;
    return out;
}

/* LAPACK must not be given anything else. */
static bool check_finite(workspace *work, dense a)
{
    for (int k = 0; a.at && k < a.rows * a.columns; k++)
        if (!is_finite(a.at[k]))
            return lose_count(work);
    return a.at != NULL;
}

bool dense_eigenvalues(workspace *work, dense a, cplx *values)
{
    const int n = a.rows, length = 4 * n;
    if (!check_finite(work, a))
        return false;
    if (n == 2) {
        const cplx mean = (a.at[0] + a.at[3]) / 2, half = (a.at[0] - a.at[3]) / 2;
        const cplx root = csqrt(half * half + a.at[1] * a.at[2]);
        values[0] = mean + root;
        values[1] = mean - root;
        return true;
    }
    const dense spoiled = copy_of(work, a);
    cplx *room = workspace_take(work, length + 2 * n, sizeof *room);
    return spoiled.at && room && workspace_spend(work, 2 + 0.03 * n * n * n) &&
           (LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, spoiled.at, n, values, NULL, 1, NULL, 1, room,
                               length, (double *)(room + length)) == 0 ||
            lose_count(work));
}

bool dense_diagonalise(workspace *work, dense a, double *values)
{
    const int n = a.rows, length = 4 * n;
    if (!check_finite(work, a))
        return false;
    if (n == 1) {
        values[0] = creal(a.at[0]);
        a.at[0] = 1;
        return true;
    }
    cplx *room = workspace_take(work, length + 2 * n, sizeof *room);
    return room && workspace_spend(work, 2 + 0.02 * n * n * n) &&
           (LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'V', 'L', n, a.at, n, values, room, length,
                               (double *)(room + length)) == 0 ||
            lose_count(work));
}

bool dense_is_positive(workspace *work, dense a, double sign, double shift, bool *positive)
{
    const int n = a.rows;
    const dense part = check_finite(work, a) ? dense_zeros(work, n, n) : FAILED;
    if (!part.at)
        return false;
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++)
            *dense_entry(part, i, j) =
                sign * (*dense_entry(a, i, j) + conj(*dense_entry(a, j, i))) / 2 + (i == j ? shift : 0);
    *positive = LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, part.at, n) == 0;
    return workspace_spend(work, 0.2 + 0.001 * n * n * n);
}

double dense_accretive_argument(dense a)
{
    bool used[MAX_STATES] = {0};
    double sum = 0;
    for (int step = 0; step < a.rows; step++) {
        int p = -1;
        for (int i = 0; i < a.rows; i++)
            if (!used[i] && (p < 0 || norm1(*dense_entry(a, i, i)) > norm1(*dense_entry(a, p, p))))
                p = i;
        const cplx pivot = *dense_entry(a, p, p);
        used[p] = true;
        sum += carg(pivot);
        for (int j = 0; j < a.rows && pivot != 0; j++)
            if (!used[j])
                add_multiple(a.rows, -*dense_entry(a, p, j) * reciprocal(pivot), dense_entry(a, 0, p),
                             dense_entry(a, 0, j));
    }
    return sum;
}

static int largest_in_row(dense a, int row)
{
    int best = 0;
    for (int j = 1; j < a.columns; j++)
        best = norm1(*dense_entry(a, row, j)) > norm1(*dense_entry(a, row, best)) ? j : best;
    return best;
}

/* Scales a row so that its entry in this column is 1, and clears the column in the others. */
static void eliminate(dense a, int row, int column)
{
    cplx shares[MAX_STATES];
    const cplx scale = reciprocal(*dense_entry(a, row, column));
    for (int i = 0; i < a.rows; i++)
        shares[i] = i == row ? 0 : -*dense_entry(a, i, column);
    for (int j = 0; j < a.columns; j++) {
        *dense_entry(a, row, j) = j == column ? 1 : *dense_entry(a, row, j) * scale;
        add_multiple(a.rows, *dense_entry(a, row, j), shares, dense_entry(a, 0, j));
    }
}

/* Gauss-Jordan, a row at a time, each solved for its largest entry. */
dense dense_null_space(workspace *work, dense a)
{
    static const double DEPENDENT = 64 * DBL_EPSILON; /* what elimination leaves of a row; a safety factor */
    double sizes[MAX_STATES];
    int pivots[MAX_STATES];
    bool solved[2 * MAX_STATES] = {0};
    dense out = a.at ? dense_zeros(work, a.columns, a.columns - a.rows) : FAILED;
    if (!out.at || !workspace_spend(work, 0.002 * a.rows * a.rows * a.columns))
        return FAILED;
    for (int i = 0; i < a.rows; i++)
        sizes[i] = norm1(*dense_entry(a, i, largest_in_row(a, i)));
    for (int i = 0; i < a.rows; i++) {
        pivots[i] = largest_in_row(a, i);
        if (!(norm1(*dense_entry(a, i, pivots[i])) > DEPENDENT * sizes[i]))
            return (dense){a.columns, 0, out.at};
        solved[pivots[i]] = true;
        eliminate(a, i, pivots[i]);
    }
    for (int j = 0, column = 0; j < a.columns; j++) {
        if (solved[j])
            continue;
        *dense_entry(out, j, column) = 1;
        for (int i = 0; i < a.rows; i++)
            *dense_entry(out, pivots[i], column) = -*dense_entry(a, i, j);
        column++;
    }
    return out;
}
