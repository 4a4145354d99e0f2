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

/* Errors add as if at random here. Their plain sums would double with each of up to 64 steps. */
static void add_row(estimate *row, estimate multiple, const estimate *other, int length)
{
    for (int j = 0; j < length; j++) {
        if (other[j].value == 0)
            continue;
        const cplx term = multiple.value * other[j].value;
        const double own =
            hypot(norm1(multiple.value) * other[j].error, norm1(other[j].value) * multiple.error);
        row[j] = (estimate){row[j].value + term, hypot(hypot(row[j].error, own), DBL_EPSILON * norm1(term))};
    }
}

bool estimates_null_rows(workspace *work, int n, int width, const estimate *a, estimate *combinations,
                         uint64_t *rows)
{
    estimate *reduced = workspace_take(work, (size_t)n * width, sizeof *reduced);
    int pivots[MAX_STATES];
    *rows = 0;
    for (int i = 0; i < n; i++) {
        if (!reduced || !workspace_spend(work, 0.03 * i * (width + n)))
            return false;
        estimate *row = reduced + width * i, *multiples = combinations + n * i;
        for (int j = 0; j < width; j++)
            row[j] = a[i + n * j];
        for (int j = 0; j < n; j++)
            multiples[j] = (estimate){i == j, 0};
        for (int k = 0; k < i; k++) {
            if (pivots[k] < 0 || has_cancelled(row[pivots[k]]))
                continue;
            const estimate multiple = minus_quotient(row[pivots[k]], reduced[pivots[k] + width * k]);
            add_row(row, multiple, reduced + width * k, width);
            add_row(multiples, multiple, combinations + n * k, n);
        }
        pivots[i] = -1;
        for (int j = 0; j < width; j++) {
            row[j] = unless_cancelled(row[j]);
            if (norm1(row[j].value) > (pivots[i] < 0 ? 0 : norm1(row[pivots[i]].value)))
                pivots[i] = j;
        }
        *rows |= (uint64_t)(pivots[i] < 0) << i;
    }
    return true;
}
