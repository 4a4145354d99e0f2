/* Gaussian elimination with partial pivoting. LAPACK does it wherever doubles suffice; `eliminate` takes the
 * same steps with an exponent beside each entry. Substitution always carries exponents, since a solution can
 * decay past any range over many mild panels. */
#include "solver/boundary/band.h"

/* LAPACK cannot be interrupted, so it gets no more work than this: the longest that it may delay a deadline
 * or a cancellation. Larger systems take the slower `eliminate`. */
static const double LAPACK_MICROSECONDS = 15000;

/* No product of two numbers between this and its reciprocal underflows. */
static const double SAFE_SIZE = 0x1p-400;
static const double SAFE_EXPONENT = 400; /* the same limit on a power of two */

/* Pivoting widens the upper triangle by `below`. */
static size_t upper_width(const band *b)
{
    return (size_t)b->below + b->above;
}

static size_t stride(const band *b)
{
    return upper_width(b) + b->below + 1;
}

static size_t place(const band *b, size_t row, size_t column)
{
    return column * (stride(b) - 1) + upper_width(b) + row;
}

static size_t rows_under(const band *b, size_t column)
{
    const size_t rest = b->size - 1 - column;
    return rest < (size_t)b->below ? rest : (size_t)b->below;
}

static double microseconds_per_column(const band *b)
{
    return 0.1 + 0.002 * b->below * upper_width(b);
}

static scaled factor_at(const band *b, size_t at)
{
    return (scaled){b->factors[at], b->exponents ? b->exponents[at] : 0};
}

static void set_factor(band *b, size_t at, scaled z)
{
    b->factors[at] = z.mantissa;
    b->exponents[at] = z.exponent;
}

bool band_prepare(workspace *work, band *b)
{
    ptrdiff_t below = 0, above = 0;
    for (size_t i = 0; i < b->size; i++) {
        band_row *row = &b->rows[i];
        const ptrdiff_t left = (ptrdiff_t)i - (ptrdiff_t)row->first, right = row->count - 1 - left;
        below = left > below ? left : below;
        above = right > above ? right : above;
        double largest = -INFINITY;
        for (int j = 0; j < row->count; j++)
            largest = larger(rough_log2(norm1(row->entries[j].mantissa), row->entries[j].exponent), largest);
        row->weight = isfinite(largest) ? -rint(largest) : 0;
        if (!workspace_spend(work, 0.005 * row->count))
            return false;
    }
    b->below = (int)below;
    b->above = (int)above;
    b->factors = workspace_take(work, b->size, stride(b) * sizeof *b->factors);
    b->exponents = NULL;
    b->pivots = workspace_take(work, b->size, sizeof *b->pivots);
    b->reciprocals = workspace_take(work, b->size, sizeof *b->reciprocals);
    return b->factors && b->pivots && b->reciprocals;
}

static bool in_safe_range(cplx z)
{
    const double size = norm1(z);
    return size == 0 || (size >= SAFE_SIZE && size <= 1 / SAFE_SIZE);
}

static scaled one_over(scaled a)
{
    return tidy(reciprocal(a.mantissa), -a.exponent);
}

/* False if a pivot is 0 or a double's range did not suffice. Every product in the elimination is one of an
 * entry of L and an entry of U, so the factors show whether any has underflowed. */
static bool factor_by_lapack(band *b)
{
    memset(b->factors, 0, b->size * stride(b) * sizeof *b->factors);
    for (size_t i = 0; i < b->size; i++) {
        const band_row *row = &b->rows[i];
        for (int j = 0; j < row->count; j++) {
            const amplitude *entry = &row->entries[j];
            if (entry->mantissa == 0)
                continue;
            if (!(fabs(entry->exponent + row->weight) < SAFE_EXPONENT))
                return false;
            b->factors[place(b, i, row->first + j)] =
                entry->mantissa * power_of_two(entry->exponent + row->weight);
        }
    }
    const lapack_int size = (lapack_int)b->size;
    if (LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, size, size, b->below, b->above, b->factors,
                            (lapack_int)stride(b), b->pivots) != 0)
        return false;
    for (size_t at = 0; at < b->size * stride(b); at++)
        if (!in_safe_range(b->factors[at]))
            return false;
    for (size_t j = 0; j < b->size; j++)
        b->reciprocals[j] = one_over((scaled){b->factors[place(b, j, j)], 0});
    return true;
}

static bool load_with_exponents(workspace *work, band *b)
{
    if (!b->exponents)
        b->exponents = workspace_take(work, b->size, stride(b) * sizeof *b->exponents);
    if (!b->exponents)
        return false;
    for (size_t j = 0; j < b->size; j++) {
        for (size_t at = j * stride(b); at < (j + 1) * stride(b); at++)
            set_factor(b, at, (scaled){0});
        if (!workspace_spend(work, 0.01 * stride(b)))
            return false;
    }
    for (size_t i = 0; i < b->size; i++) {
        const band_row *row = &b->rows[i];
        for (int j = 0; j < row->count; j++)
            set_factor(b, place(b, i, row->first + j),
                       tidy(row->entries[j].mantissa, row->entries[j].exponent + row->weight));
        if (!workspace_spend(work, 0.005 * row->count))
            return false;
    }
    return true;
}

/* Moves the largest entry of column j, from the diagonal down, to the diagonal and divides the others by it.
 * Returns how many rows down it stood. */
static size_t pivot_column(band *b, size_t j)
{
    const size_t diagonal = place(b, j, j), under = rows_under(b, j);
    size_t best = 0;
    for (size_t i = 1; i <= under; i++)
        if (magnitude(factor_at(b, diagonal + i)) > magnitude(factor_at(b, diagonal + best)))
            best = i;
    scaled pivot = factor_at(b, diagonal + best);
    if (pivot.mantissa == 0) {
        b->singular = true;
        pivot = (scaled){DBL_EPSILON, 0};
    }
    set_factor(b, diagonal + best, factor_at(b, diagonal));
    set_factor(b, diagonal, pivot);
    b->pivots[j] = (lapack_int)(j + best + 1);
    b->reciprocals[j] = one_over(pivot);
    for (size_t i = 1; i <= under; i++)
        set_factor(b, diagonal + i, product(factor_at(b, diagonal + i), b->reciprocals[j]));
    return best;
}

static bool eliminate(workspace *work, band *b)
{
    for (size_t j = 0; j < b->size; j++) {
        const size_t down = pivot_column(b, j), diagonal = place(b, j, j), under = rows_under(b, j);
        for (size_t column = j + 1; column < b->size && column <= j + upper_width(b); column++) {
            const size_t top = place(b, j, column);
            const scaled u = factor_at(b, top + down);
            set_factor(b, top + down, factor_at(b, top));
            set_factor(b, top, u);
            for (size_t i = 1; i <= under && u.mantissa != 0; i++) {
                const scaled l = factor_at(b, diagonal + i);
                scaled entry = factor_at(b, top + i);
                add_term(&entry, -times(l.mantissa, u.mantissa), l.exponent + u.exponent);
                set_factor(b, top + i, tidy(entry.mantissa, entry.exponent));
            }
        }
        if (!workspace_spend(work, 3 * microseconds_per_column(b)))
            return false;
    }
    return true;
}

bool band_factor(workspace *work, band *b)
{
    b->singular = false;
    const double microseconds = b->size * microseconds_per_column(b);
    if (!b->exponents && microseconds < LAPACK_MICROSECONDS && factor_by_lapack(b))
        return workspace_spend(work, microseconds);
    return load_with_exponents(work, b) && eliminate(work, b);
}

/* x[i] -= factor[at + i] * known, for i < count */
static inline void subtract_column(const band *b, size_t at, size_t count, scaled known, scaled *x)
{
    for (size_t i = 0; i < count; i++) {
        const scaled entry = factor_at(b, at + i);
        add_term(&x[i], -times(entry.mantissa, known.mantissa), entry.exponent + known.exponent);
    }
}

bool band_solve(workspace *work, const band *b, scaled *x)
{
    const double microseconds = 0.01 * stride(b);
    for (size_t i = 0; i < b->size; i++) {
        const double weight = b->rows[i].weight;
        x[i] = fabs(weight) < SAFE_EXPONENT ? tidy(x[i].mantissa * power_of_two(weight), x[i].exponent)
                                            : tidy(x[i].mantissa, x[i].exponent + weight);
    }
    for (size_t j = 0; j < b->size; j++) {
        scaled *pivot = &x[b->pivots[j] - 1];
        const scaled known = tidy(pivot->mantissa, pivot->exponent);
        *pivot = x[j];
        x[j] = known;
        subtract_column(b, place(b, j + 1, j), rows_under(b, j), known, &x[j + 1]);
        if (!workspace_spend(work, microseconds))
            return false;
    }
    for (size_t j = b->size; j-- > 0;) {
        const size_t over = j < upper_width(b) ? j : upper_width(b);
        x[j] = product(tidy(x[j].mantissa, x[j].exponent), b->reciprocals[j]);
        subtract_column(b, place(b, j - over, j), over, x[j], &x[j - over]);
        if (!workspace_spend(work, microseconds))
            return false;
    }
    return true;
}

scaled band_determinant(const band *b)
{
    scaled determinant = {b->singular ? 0 : 1, 0};
    for (size_t j = 0; j < b->size; j++) {
        scaled pivot = factor_at(b, place(b, j, j));
        pivot.exponent -= b->rows[j].weight;
        if ((size_t)b->pivots[j] != j + 1)
            pivot.mantissa = -pivot.mantissa;
        determinant = product(determinant, pivot);
    }
    return determinant;
}

bool band_residual(workspace *work, const band *b, const scaled *x, bool homogeneous, amplitude *out)
{
    for (size_t i = 0; i < b->size; i++) {
        const band_row *row = &b->rows[i];
        amplitude rest = homogeneous ? (amplitude){0} : row->right_side;
        for (int j = 0; j < row->count; j++) {
            const scaled known = x[row->first + j];
            const amplitude *entry = &row->entries[j];
            add_amplitude(&rest, (amplitude){-times(entry->mantissa, known.mantissa),
                                             entry->error * norm1(known.mantissa),
                                             entry->exponent + known.exponent});
        }
        out[i] = tidy_amplitude(rest);
        if (!workspace_spend(work, 0.005 * row->count))
            return false;
    }
    return true;
}
