#include "solver/equation/ends/system/graph.h"

#include "solver/equation/ends/system/estimates.h"

/* Scales each row by its largest entry or error, so that units do not matter. A row of mere rounding stays
 * small: an entry counts for no more than this many times its error. */
static const double SIGNIFICANT = 1e12;

static void scale_rows(int n, int kept, const estimate *columns, cplx *scaled_rows)
{
    for (int r = 0; r < n; r++) {
        double size = DBL_MIN;
        for (int j = 0; j < kept; j++)
            size = larger(size, norm1(columns[r + n * j].value) + SIGNIFICANT * columns[r + n * j].error);
        for (int j = 0; j < kept; j++)
            scaled_rows[r + n * j] = columns[r + n * j].value / size;
    }
}

/* The free entries, by Gauss's elimination with partial pivoting. */
static uint64_t choose_free(int n, int kept, cplx *a)
{
    uint64_t chosen = 0;
    for (int j = 0; j < kept; j++) {
        int pivot = -1;
        for (int r = 0; r < n; r++)
            if (!(chosen >> r & 1) && (pivot < 0 || norm1(a[r + n * j]) > norm1(a[pivot + n * j])))
                pivot = r;
        if (pivot < 0 || a[pivot + n * j] == 0)
            return 0;
        chosen |= (uint64_t)1 << pivot;
        for (int k = j + 1; k < kept; k++) {
            const cplx multiple = a[pivot + n * k] / a[pivot + n * j];
            for (int r = 0; r < n && multiple != 0; r++)
                a[r + n * k] -= multiple * a[r + n * j];
        }
    }
    return chosen;
}

/* With X the inverse of the free rows F, another row w gives the form w X. Errors dw and dF move it by
 * (dw - w X dF) X, whose terms add as if at random. */
static void fill_form(int n, int kept, const estimate *columns, const int *rows, int place, estimate *inverse)
{
    double spread[MAX_STATES];
    for (int j = 0; j < kept; j++) {
        const estimate own = columns[rows[place] + n * j];
        spread[j] = own.error + DBL_EPSILON * norm1(own.value);
        for (int k = 0; k < kept; k++)
            inverse[place + n * rows[k]].value -= own.value * inverse[j + n * rows[k]].value;
    }
    for (int j = 0; j < kept; j++)
        for (int k = 0; k < kept; k++) {
            const estimate entry = columns[rows[k] + n * j];
            spread[j] = hypot(spread[j], norm1(inverse[place + n * rows[k]].value) *
                                             (entry.error + ROUNDING * norm1(entry.value)));
        }
    for (int k = 0; k < kept; k++) {
        estimate *weight = &inverse[place + n * rows[k]];
        for (int j = 0; j < kept; j++)
            weight->error = hypot(weight->error, spread[j] * norm1(inverse[j + n * rows[k]].value));
        if (fabs(cimag(weight->value)) <= 2 * weight->error)
            weight->value = creal(weight->value);
    }
    inverse[place + n * rows[place]].value = 1;
}

bool graph_inverse(workspace *work, int n, int kept, const estimate *columns, estimate *inverse)
{
    const arena_mark mark = arena_here(&work->memory);
    cplx *room = workspace_take(work, (size_t)n * kept + 1, sizeof *room);
    estimate *square = workspace_take(work, (size_t)kept * kept + 1, sizeof *square), *x = NULL;
    if (!room || !square || !workspace_spend(work, 0.01 * n * kept * kept))
        return false;
    scale_rows(n, kept, columns, room);
    const uint64_t chosen = choose_free(n, kept, room);
    int rows[MAX_STATES] = {0}; /* the free ones first */
    for (int r = 0, next[2] = {__builtin_popcountll(chosen), 0}; r < n; r++)
        rows[next[chosen >> r & 1]++] = r;
    for (int k = 0; k < kept * kept; k++)
        square[k] = columns[rows[k % kept] + n * (k / kept)];
    if (chosen && !estimates_invert(work, kept, square, false, &x))
        return false;
    if (kept > 0 && !x)
        return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("domain"),
                         "The solutions at an end cannot be told apart in double precision.");
    memset(inverse, 0, (size_t)n * n * sizeof *inverse);
    for (int k = 0; x && k < kept * kept; k++)
        inverse[k % kept + n * rows[k / kept]] = x[k];
    for (int place = kept; place < n; place++)
        fill_form(n, kept, columns, rows, place, inverse);
    arena_release(&work->memory, mark);
    return true;
}
