#include "solver/equation/conditions/implied.h"

#include "solver/base/roots.h"
#include "solver/equation/eigenvalue/shorten.h"

/* A relative imaginary part that counts as rounding. The 64 is a safety factor. */
static const double ROUNDING = 64 * DBL_EPSILON;

cplx sheet_root(sheet which, cplx square)
{
    if (which != SHEET_PROPER)
        return (which == SHEET_ABOVE ? I : -I) * csqrt(-square);
    if (cimag(square) == 0 && creal(square) < 0) /* on the cut: the wave that travels outward */
        return CMPLX(0, -sqrt(-creal(square)));
    return csqrt(square);
}

static void read_order_two(const cplx *a, sheet which, outer_medium *medium)
{
    medium->square = a[1] * a[1] / 4 - a[0];
    medium->roots[0] = -a[1] / 2 - medium->outward * sheet_root(which, medium->square);
    medium->roots[1] = -a[1] - medium->roots[0];
    medium->confinement = medium->outward * creal(a[1]) > 0 ? creal(medium->square) : -creal(a[0]);
}

static void sort_by_decay(int n, outer_medium *medium)
{
    for (int i = 1; i < n; i++) {
        const cplx root = medium->roots[i];
        int place = i;
        for (; place > 0 && medium->outward * creal(root - medium->roots[place - 1]) < 0; place--)
            medium->roots[place] = medium->roots[place - 1];
        medium->roots[place] = root;
    }
}

static bool junction_matrix(workspace *work, const equation *eq, const piece *before, const piece *after,
                            cplx *matrix, double *errors)
{
    const int n = eq->order;
    cplx offset[MAX_ORDER];
    double all[MAX_ORDER * (MAX_ORDER + 1)];
    const junction kind = equation_junction_with_errors(work, eq, before, after, matrix, offset, all);
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(n, matrix);
    for (int i = 0; i < n * n; i++)
        errors[i] = kind == JUNCTION_JUMP ? all[i] : 0;
    return kind != JUNCTION_FAILED;
}

/* To first order, the inverse of M + D is inverse - inverse D inverse. */
static void errors_of_inverse(int n, const cplx *inverse, const double *errors, double *out)
{
    for (int row = 0; row < n; row++) {
        double left[MAX_ORDER] = {0};
        for (int i = 0; i < n * n; i++)
            left[i / n] += norm1(inverse[row + n * (i % n)]) * errors[i];
        for (int column = 0; column < n; column++) {
            out[row + n * column] = 0;
            for (int k = 0; k < n; k++)
                out[row + n * column] += left[k] * norm1(inverse[k + n * column]);
        }
    }
}

static bool refuse_outside(workspace *work)
{
    return fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"),
                     "\"decaying\" needs finite coefficients beyond both ends of the domain.");
}

bool outer_medium_read(workspace *work, const equation *eq, int side, sheet which, outer_medium *out)
{
    const int n = eq->order;
    const piece *outside = equation_outside(work, eq, side);
    const piece *inside = equation_piece_at(eq, side ? eq->to : eq->from);
    if (!outside)
        return false;
    cplx a[MAX_ORDER + 1] = {0};
    double noise[MAX_ORDER + 1];
    if (!equation_at(eq, outside, outside->from, a, noise))
        return refuse_outside(work);
    out->outward = (side ? 1 : -1) * creal(inside->direction);
    out->real = true;
    for (int m = 0; m < n; m++) {
        out->real &= cimag(a[m]) == 0;
        out->noise[m] = larger(LIKELY_NOISE_SHARE * noise[m] - DBL_EPSILON * norm1(a[m]), 0);
    }
    if (n == 2)
        read_order_two(a, which, out);
    else if (roots_find(n, a, false, out->roots))
        sort_by_decay(n, out);
    else
        return refuse_outside(work);

    if (side)
        return junction_matrix(work, eq, inside, outside, out->to_outside, out->to_outside_error);
    cplx entering[MAX_ENTRIES];
    double errors[MAX_ENTRIES] = {0};
    if (!junction_matrix(work, eq, outside, inside, entering, errors))
        return false;
    if (!matrix_invert(n, entering, out->to_outside, NULL))
        return refuse_outside(work);
    errors_of_inverse(n, out->to_outside, errors, out->to_outside_error);
    return true;
}

/* The characteristic polynomial is P Q, where P has the roots that decay. At one of those, noise d in the
 * product makes an error d / Q in P, or sqrt(d) where Q vanishes too. Gives the errors of P's coefficients.
 */
static void factor_errors(int n, const outer_medium *medium, double *errors)
{
    double worst = 0, largest = 0;
    for (int j = 0; j < n / 2; j++) {
        const double size = norm1(medium->roots[j]);
        double noise = 0, others = 1;
        for (int m = n; m-- > 0;)
            noise = noise * size + medium->noise[m];
        for (int k = n / 2; k < n; k++)
            others *= norm1(medium->roots[j] - medium->roots[k]);
        worst = larger(noise > 0 ? noise / larger(others, sqrt(noise)) : 0, worst);
        largest = larger(largest, size);
    }
    for (int m = 0; m <= n / 2; m++) {
        errors[m] = m < n / 2 ? worst : 0;
        worst = largest > 0 ? worst / largest : 0;
    }
}

/* The decaying solutions are those of P(d/dx) y = 0, where P has their wavenumbers as its roots. So the
 * conditions are that equation and its derivatives, on the state outside. */
static void decay_terms(int n, const outer_medium *medium, double along, condition_term *terms)
{
    const int half = n / 2;
    cplx factor[MAX_ORDER] = {1};
    for (int j = 0; j < half; j++)
        for (int m = j + 1; m >= 0; m--)
            factor[m] = (m ? factor[m - 1] : 0) - medium->roots[j] * factor[m];
    bool real = medium->real && n > 2; /* conjugate roots leave only rounding in the imaginary parts */
    for (int m = 0; m < half; m++)
        real &= fabs(cimag(factor[m])) <= ROUNDING * fabs(creal(factor[m]));
    double errors[MAX_ORDER];
    factor_errors(n, medium, errors);
    for (int row = 0; row < half; row++)
        for (int r = 0; r < n; r++) {
            condition_term *term = &terms[n * row + r];
            *term = (condition_term){.along = along, .derivative = r};
            for (int m = 0; m <= half; m++) {
                const int entry = row + m + n * r;
                term->weight += (real ? creal(factor[m]) : factor[m]) * medium->to_outside[entry];
                term->weight_error += errors[m] * norm1(medium->to_outside[entry]) +
                                      norm1(factor[m]) * medium->to_outside_error[entry];
            }
        }
}

static bool fill_decaying(workspace *work, const equation *eq, const sheet *sheets, condition_term *terms)
{
    const int n = eq->order;
    for (int side = 0; side < 2; side++) {
        outer_medium medium = {0};
        if (!outer_medium_read(work, eq, side, sheets ? sheets[side] : SHEET_PROPER, &medium))
            return false;
        decay_terms(n, &medium, side ? eq->to : eq->from, terms + side * n * (n / 2));
    }
    return true;
}

/* The state at the end, taken through the junction where the period wraps round, is the state at the start.
 */
static bool fill_periodic(workspace *work, const equation *eq, condition_term *terms)
{
    const int n = eq->order;
    cplx wrap[MAX_ENTRIES];
    double errors[MAX_ENTRIES];
    if (!junction_matrix(work, eq, equation_piece_at(eq, eq->to), equation_piece_at(eq, eq->from), wrap,
                         errors))
        return false;
    for (int row = 0; row < n; row++) {
        *terms++ = (condition_term){eq->from, row, -1, 0};
        for (int r = 0; r < n; r++)
            *terms++ = (condition_term){eq->to, r, wrap[row + n * r], errors[row + n * r]};
    }
    return true;
}

const condition *conditions_expand(workspace *work, const equation *eq, const sheet *sheets)
{
    const condition_kind kind = eq->problem->condition_kind;
    if (kind == CONDITIONS_LISTED)
        return shortened_conditions(work, eq);
    const size_t n = (size_t)eq->order, width = kind == CONDITIONS_PERIODIC ? n + 1 : n;
    condition *rows = workspace_take(work, n, sizeof *rows);
    condition_term *terms = workspace_take(work, n * width, sizeof *terms);
    if (!rows || !terms)
        return NULL;
    for (size_t i = 0; i < n; i++)
        rows[i] = (condition){terms + i * width, width, 0, 0};
    const bool filled =
        kind == CONDITIONS_PERIODIC ? fill_periodic(work, eq, terms) : fill_decaying(work, eq, sheets, terms);
    return filled ? rows : NULL;
}
