#include "solver/tasks/eigen/conditions.h"

#include "solver/base/roots.h"

#include <stdlib.h>
#include <string.h>

cplx sheet_root(sheet which, cplx square)
{
    if (which != SHEET_PROPER)
        return (which == SHEET_ABOVE ? I : -I) * csqrt(-square);
    if (cimag(square) == 0 && creal(square) < 0) /* on the cut: the wave that travels outward */
        return CMPLX(0, -sqrt(-creal(square)));
    return csqrt(square);
}

static void tail_of_order_two(const cplx *a, sheet which, tail *t)
{
    t->square = a[1] * a[1] / 4 - a[0];
    t->roots[0] = -a[1] / 2 - t->outward * sheet_root(which, t->square);
    t->margin = t->outward * creal(a[1]) > 0 ? creal(t->square) : -creal(a[0]);
}

static void sort_by_decay(int n, tail *t)
{
    for (int i = 1; i < n; i++) {
        const cplx root = t->roots[i];
        int place = i;
        for (; place > 0 && t->outward * creal(root - t->roots[place - 1]) < 0; place--)
            t->roots[place] = t->roots[place - 1];
        t->roots[place] = root;
    }
}

static bool junction_matrix(workspace *work, const equation *eq, const piece *before, const piece *after,
                            cplx *matrix)
{
    cplx offset[MAX_ORDER];
    const junction kind = equation_junction(work, eq, before, after, matrix, offset);
    if (kind == JUNCTION_SMOOTH)
        matrix_identity(eq->order, matrix);
    return kind != JUNCTION_FAILED;
}

static bool refuse_outside(workspace *work)
{
    return fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"),
                     "\"decaying\" needs finite coefficients beyond both ends of the domain.");
}

bool tail_read(workspace *work, const equation *eq, int side, sheet which, tail *out)
{
    const int n = eq->order;
    const piece *outside = equation_outside(work, eq, side);
    const piece *inside = equation_piece_at(eq, side ? eq->to : eq->from);
    if (!outside)
        return false;
    cplx a[MAX_ORDER + 1] = {0};
    if (!equation_at(eq, outside, outside->from, a, NULL))
        return refuse_outside(work);
    out->outward = (side ? 1 : -1) * creal(inside->direction);
    out->real = true;
    for (int m = 0; m < n; m++)
        out->real &= cimag(a[m]) == 0;
    if (n == 2)
        tail_of_order_two(a, which, out);
    else if (roots_find(n, a, false, out->roots))
        sort_by_decay(n, out);
    else
        return refuse_outside(work);

    if (side)
        return junction_matrix(work, eq, inside, outside, out->passage);
    cplx entering[MAX_ENTRIES];
    return junction_matrix(work, eq, outside, inside, entering) &&
           (matrix_invert(n, entering, out->passage, NULL) || refuse_outside(work));
}

/* The decaying solutions are those of P(d/dx) y = 0, where P has their wavenumbers as its roots. So the
 * conditions are that equation and its derivatives, on the state outside. */
static void decay_terms(int n, const tail *t, double along, condition_term *terms)
{
    const int half = n / 2;
    cplx factor[MAX_ORDER] = {1};
    for (int j = 0; j < half; j++)
        for (int m = j + 1; m >= 0; m--)
            factor[m] = (m ? factor[m - 1] : 0) - t->roots[j] * factor[m];
    bool real = t->real && n > 2; /* conjugate roots leave only rounding in the imaginary parts */
    for (int m = 0; m < half; m++)
        real &= fabs(cimag(factor[m])) <= 64 * DBL_EPSILON * fabs(creal(factor[m]));
    for (int row = 0; row < half; row++)
        for (int r = 0; r < n; r++) {
            cplx weight = 0;
            for (int m = 0; m <= half; m++)
                weight += (real ? creal(factor[m]) : factor[m]) * t->passage[row + m + n * r];
            terms[n * row + r] = (condition_term){along, r, weight};
        }
}

static bool fill_decaying(workspace *work, const equation *eq, const sheet *sheets, condition_term *terms)
{
    const int n = eq->order;
    for (int side = 0; side < 2; side++) {
        tail t = {0};
        if (!tail_read(work, eq, side, sheets ? sheets[side] : SHEET_PROPER, &t))
            return false;
        decay_terms(n, &t, side ? eq->to : eq->from, terms + side * n * (n / 2));
    }
    return true;
}

/* The state at the end, taken through the junction where the period wraps round, is the state at the start.
 */
static bool fill_periodic(workspace *work, const equation *eq, condition_term *terms)
{
    const int n = eq->order;
    cplx wrap[MAX_ENTRIES];
    if (!junction_matrix(work, eq, equation_piece_at(eq, eq->to), equation_piece_at(eq, eq->from), wrap))
        return false;
    for (int row = 0; row < n; row++) {
        *terms++ = (condition_term){eq->from, row, -1};
        for (int r = 0; r < n; r++)
            *terms++ = (condition_term){eq->to, r, wrap[row + n * r]};
    }
    return true;
}

const condition *eigen_conditions(workspace *work, const equation *eq, const sheet *sheets)
{
    const condition_kind kind = eq->problem->condition_kind;
    if (kind == CONDITIONS_LISTED)
        return equation_conditions(work, eq);
    const size_t n = (size_t)eq->order, width = kind == CONDITIONS_PERIODIC ? n + 1 : n;
    condition *rows = workspace_take(work, n, sizeof *rows);
    condition_term *terms = workspace_take(work, n * width, sizeof *terms);
    if (!rows || !terms)
        return NULL;
    for (size_t i = 0; i < n; i++)
        rows[i] = (condition){terms + i * width, width, 0};
    const bool filled =
        kind == CONDITIONS_PERIODIC ? fill_periodic(work, eq, terms) : fill_decaying(work, eq, sheets, terms);
    return filled ? rows : NULL;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

bool trial_build(workspace *work, const equation *eq, cplx at, const sheet *sheets, bool everywhere,
                 trial *out)
{
    eq = equation_rebind(work, eq, at);
    out->conditions = eq ? eigen_conditions(work, eq, sheets) : NULL;
    if (!out->conditions)
        return false;
    size_t terms = 0, count = 0;
    for (int i = 0; i < eq->order; i++)
        terms += out->conditions[i].term_count;
    double *inner = workspace_take(work, terms + 1, sizeof *inner);
    if (!inner)
        return false;
    out->real = true;
    for (int i = 0; i < eq->order; i++)
        for (size_t k = 0; k < out->conditions[i].term_count; k++) {
            const condition_term *term = &out->conditions[i].terms[k];
            out->real &= cimag(term->weight) == 0;
            if (term->along > eq->from && term->along < eq->to)
                inner[count++] = term->along;
        }
    qsort(inner, count, sizeof *inner, ascending);
    const chain_options options = {.tolerance = smaller(eq->problem->tolerance, 1e-12),
                                   .points = inner,
                                   .point_count = count,
                                   .everywhere = everywhere,
                                   .rows = count || everywhere ? eq->order : 1,
                                   .homogeneous = true};
    out->chain = chain_build(work, eq, &options);
    out->real &= out->chain && out->chain->real;
    return out->chain != NULL;
}
