#include "solver/chain/outline/forcing.h"

#include "solver/base/matrix.h"
#include "solver/base/roots.h"
#include "solver/chain/outline/waves.h"

/* The share of the derivatives that a fit may leave. Failing an exact one, the second admits a single carrier
 * whose size or frequency changes by a percent or so a radian. */
static const double EXACT_FIT = 1e-8, CARRIER_FIT = 0.02;

/* The particular solution f / k - f' / k^2 + ... is an asymptotic series. It is trusted while the two terms
 * after the polynomial are below the first share of the others, and ignored from the second. */
static const double CONVERGING = 0.03, DIVERGING = 0.15;

typedef struct {
    cplx of[FORCING_DERIVATIVES];
} row;

static row read_row(const cplx *derivatives, size_t stride)
{
    row f;
    for (int d = 0; d < FORCING_DERIVATIVES; d++)
        f.of[d] = derivatives[stride * d];
    return f;
}

/* Applies d/dx - root. The last derivative is lost. */
static void divide_out(row *f, cplx root)
{
    for (int d = 0; d + 1 < FORCING_DERIVATIVES; d++)
        f->of[d] = f->of[d + 1] - root * f->of[d];
}

/* How far the derivatives miss the recurrence that has these roots, beside the size of its terms. */
static double misfit(int rows, const cplx *derivatives, size_t stride, const cplx *roots, int count)
{
    double worst = 0;
    for (int i = 0; i < rows; i++) {
        row rest = read_row(derivatives + i, stride), terms;
        for (int d = 0; d < FORCING_DERIVATIVES; d++)
            terms.of[d] = modulus(rest.of[d]);
        for (int k = 0; k < count; k++) {
            divide_out(&rest, roots[k]);
            divide_out(&terms, -modulus(roots[k]));
        }
        for (int d = LINE_STATES; d < LINE_STATES + count + SPARE_DERIVATIVES; d++) {
            if (!is_finite(terms.of[d]))
                return INFINITY;
            worst = rest.of[d] != 0 ? larger(worst, modulus(rest.of[d]) / creal(terms.of[d])) : worst;
        }
    }
    return worst;
}

/* Prony's method: the derivatives of a sum of exponentials obey a recurrence, whose roots are their rates. */
static bool find_rates(const row *f, int count, cplx *roots)
{
    cplx hankel[MOST_EXPONENTIALS * MOST_EXPONENTIALS], inverse[MOST_EXPONENTIALS * MOST_EXPONENTIALS];
    cplx next[MOST_EXPONENTIALS], polynomial[MOST_EXPONENTIALS];
    for (int j = 0; j < count; j++) {
        next[j] = -f->of[LINE_STATES + count + j];
        memcpy(hankel + count * j, f->of + LINE_STATES + j, (size_t)count * sizeof *hankel);
    }
    if (!matrix_invert(count, hankel, inverse, NULL))
        return false;
    matrix_apply(count, inverse, next, polynomial);
    return roots_find(count, polynomial, false, roots);
}

static row most_curved(int rows, const cplx *derivatives, size_t stride)
{
    row best = {0};
    for (int i = 0; i < rows; i++) {
        const row f = read_row(derivatives + i, stride);
        if (norm1(f.of[2]) + norm1(f.of[3]) > norm1(best.of[2]) + norm1(best.of[3]))
            best = f;
    }
    return best;
}

/* The fewest that fit. `out` is left alone if none do. */
static bool find_exponentials(int rows, const cplx *derivatives, size_t stride, cplx *out)
{
    const row f = most_curved(rows, derivatives, stride);
    bool found = false;
    for (int count = 1; count <= MOST_EXPONENTIALS; count++) {
        cplx roots[MOST_EXPONENTIALS] = {0};
        const double left =
            find_rates(&f, count, roots) ? misfit(rows, derivatives, stride, roots, count) : INFINITY;
        if (left > (count <= 2 && !found ? CARRIER_FIT : EXACT_FIT))
            continue;
        memcpy(out, roots, sizeof roots);
        found = true;
        if (left <= EXACT_FIT)
            break;
    }
    return found;
}

void forcing_fit(int rows, const cplx *derivatives, size_t stride, forcing_model *out)
{
    memset(out->roots, 0, sizeof out->roots);
    out->harmonic = find_exponentials(rows, derivatives, stride, out->roots + LINE_STATES);
    memset(out->sizes, 0, sizeof out->sizes);
    for (int i = 0; i < rows; i++) {
        row f = read_row(derivatives + i, stride);
        for (int d = 0; d < FORCING_DERIVATIVES; d++)
            out->sizes[d] += modulus(f.of[d]);
        for (int k = 0; k < FORCING_STATES; k++) {
            out->factors[i][k] = f.of[0];
            divide_out(&f, out->roots[k]);
        }
    }
}

double forcing_trust(const forcing_model *f, cplx root)
{
    double kept = 0, dropped = 0, factor = 1;
    for (int d = 0; d < FORCING_STATES + SPARE_DERIVATIVES; d++) {
        *(d < FORCING_STATES ? &kept : &dropped) += f->sizes[d] * factor;
        factor /= modulus(root);
    }
    return f->harmonic || dropped == 0 ? 1 : fade(dropped / kept, CONVERGING, DIVERGING);
}
