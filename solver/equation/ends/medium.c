#include "solver/equation/ends/medium.h"

#include "solver/equation/ends/outgoing.h"
#include "solver/equation/ends/system/outside.h"
#include "solver/equation/ends/tail.h"

#include <string.h>

/* A relative imaginary part that counts as rounding. The 64 is a safety factor. */
static const double ONLY_ROUNDING = 64 * DBL_EPSILON;

cplx sheet_root(sheet which, cplx square)
{
    if (which != SHEET_PROPER)
        return (which == SHEET_ABOVE ? I : -I) * csqrt(-square);
    if (cimag(square) == 0 && creal(square) < 0) /* on the cut: the wave that travels outward */
        return CMPLX(0, -sqrt(-creal(square)));
    return csqrt(square);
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

static void read_order_two(const equation *eq, int side, const cplx *a, sheet which, cplx heading,
                           outer_medium *medium)
{
    const domain_end *end = &eq->ends[side];
    medium->square = a[1] * a[1] / 4 - a[0];
    /* On a ray the outgoing wave is the one that decays. */
    const cplx step = cimag(heading) != 0 ? -conj(heading) * csqrt(medium->square * heading * heading)
                      : end->outgoing     ? medium->outward * outgoing_rate(eq, side, medium->square)
                                          : -medium->outward * sheet_root(which, medium->square);
    medium->roots[0] = -a[1] / 2 + step;
    medium->roots[1] = -a[1] - medium->roots[0];
    if (is_open(eq, side) &&
        norm1(medium->roots[0]) < norm1(medium->roots[1]) / 2) /* that sum has cancelled */
        medium->roots[0] = a[0] / medium->roots[1];
    medium->confinement =
        is_open(eq, side) || medium->outward * creal(a[1]) > 0 ? creal(medium->square) : -creal(a[0]);
}

static bool read_junction(workspace *work, const equation *eq, int side, const piece *outside,
                          outer_medium *out)
{
    const int n = eq->order;
    const piece *inside = equation_piece_at(eq, side ? eq->to : eq->from);
    if (is_open(eq, side)) {
        matrix_identity(n, out->to_outside);
        memset(out->to_outside_error, 0, (size_t)n * n * sizeof *out->to_outside_error);
        return true;
    }
    if (side)
        return equation_junction_matrix(work, eq, inside, outside, out->to_outside, out->to_outside_error);
    cplx entering[MAX_ENTRIES];
    double errors[MAX_ENTRIES] = {0};
    if (!equation_junction_matrix(work, eq, outside, inside, entering, errors))
        return false;
    if (!matrix_invert(n, entering, out->to_outside, NULL))
        return refuse_outside(work);
    errors_of_inverse(n, out->to_outside, errors, out->to_outside_error);
    return true;
}

/* In a uniform medium, waves that go out are those that would decay on a ray. */
cplx outer_heading(const equation *eq, int side, sheet which)
{
    const domain_end *end = &eq->ends[side];
    if (end->closure && end->closure->length > 0)
        return end->closure->heading;
    double turn = eq->system && which != SHEET_PROPER ? (which == SHEET_ABOVE ? -M_PI_4 : M_PI_4) : 0;
    if (!is_second_order(eq) && wave_goes_out(eq, side))
        turn = copysign(usual_turn(eq), end->outgoing ? cimag(end->outgoing->rate) : 1);
    return turn == 0 ? outward_of(eq, side) : outward_of(eq, side) * cexp(I * turn);
}

static bool read_system(workspace *work, const equation *eq, int side, sheet which, outer_medium *out)
{
    const closure *closed = eq->ends[side].closure;
    const arena_mark mark = arena_here(&work->memory);
    frozen_system s;
    estimate level[MAX_STATES];
    if (!outside_system(work, eq, side, &s) || !frozen_level(work, &s, level) ||
        !frozen_roots(work, &s, outer_heading(eq, side, which), out->roots))
        return false;
    out->outward = outward_of(eq, side);
    out->kept = closed ? closed->fast_kept : shown_order(eq) / 2;
    out->level = is_finite(level->value) ? 0 : NAN;
    out->square = out->confinement = NAN;
    out->real = true;
    for (int k = 0; k < s.order * s.order; k++)
        out->real &= cimag(s.matrix[k]) == 0;
    arena_release(&work->memory, mark);
    out->crossing = NULL;
    if (is_open(eq, side))
        return true;
    const estimate *jump = outside_crossing(work, eq, side);
    cplx *crossing = jump ? workspace_take(work, (size_t)s.order * s.order, sizeof *crossing) : NULL;
    for (int k = 0; crossing && k < s.order * s.order; k++)
        crossing[k] = jump[k].value;
    out->crossing = crossing;
    return crossing != NULL;
}

bool outer_medium_read(workspace *work, const equation *eq, int side, sheet which, outer_medium *out)
{
    const int n = eq->order;
    if (eq->system)
        return read_system(work, eq, side, which, out);
    const closure *closed = eq->ends[side].closure;
    const piece *outside = closed ? outermost_piece(eq, side) : equation_outside(work, eq, side);
    if (!outside)
        return false;
    const double along = side ? outside->to : outside->from;
    cplx a[MAX_ORDER + 1] = {0};
    double noise[MAX_ORDER + 1] = {0};
    if (!(is_open(eq, side) ? frozen_coefficients(eq, side, outside, along, a)
                            : equation_at(eq, outside, along, a, noise)))
        return refuse_outside(work);
    out->outward = outward_of(eq, side);
    out->kept = n / 2;
    out->real = true;
    out->level = a[n] != 0 ? a[n] / a[0] : 0;
    for (int m = 0; m < n; m++) {
        out->real &= cimag(a[m]) == 0;
        out->noise[m] = larger(LIKELY_NOISE_SHARE * noise[m] - DBL_EPSILON * norm1(a[m]), 0);
    }
    const cplx heading = outer_heading(eq, side, which);
    if (n == 2)
        read_order_two(eq, side, a, which, heading, out);
    else if (!roots_by_growth(n, a, heading, out->roots))
        return refuse_outside(work);
    return read_junction(work, eq, side, outside, out);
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
static void decay_terms(int n, const outer_medium *medium, double along, condition_term *terms,
                        condition *rows)
{
    const int half = n / 2;
    cplx factor[MAX_ORDER] = {1};
    for (int j = 0; j < half; j++)
        for (int m = j + 1; m >= 0; m--)
            factor[m] = (m ? factor[m - 1] : 0) - medium->roots[j] * factor[m];
    bool real = medium->real && n > 2; /* conjugate roots leave only rounding in the imaginary parts */
    for (int m = 0; m < half; m++)
        real &= fabs(cimag(factor[m])) <= ONLY_ROUNDING * fabs(creal(factor[m]));
    double errors[MAX_ORDER];
    factor_errors(n, medium, errors);
    for (int row = 0; row < half; row++)
        rows[row] = (condition){terms + n * row, n, row ? 0 : factor[0] * medium->level, 0};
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

/* An eigenvalue search decides for itself which solutions count. */
static bool check_decay(workspace *work, const equation *eq, int side, const outer_medium *medium)
{
    const cplx slowest = medium->outward * slowest_root(medium, eq->order);
    const bool decays =
        creal(slowest) < -ONLY_ROUNDING * norm1(slowest) || eq->ends[side].word == WORD_OUTGOING;
    return eq->problem->task == TASK_EIGEN || (decays && is_finite(medium->level)) ||
           fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"),
                     "In the uniform medium beyond %.15g, %s. If waves leave there, write \"outgoing\".",
                     creal(side ? eq->end : eq->start),
                     decays ? "the forcing makes every solution grow" : "too few solutions decay");
}

bool outer_medium_conditions(workspace *work, const equation *eq, int side, sheet which, condition *rows)
{
    const int n = eq->order;
    outer_medium medium;
    if (eq->system)
        return (eq->problem->task == TASK_EIGEN || (outer_medium_read(work, eq, side, which, &medium) &&
                                                    check_decay(work, eq, side, &medium))) &&
               outside_conditions(work, eq, side, outer_heading(eq, side, which), rows);
    condition_term *terms = workspace_take(work, (size_t)n * (n / 2), sizeof *terms);
    if (!terms || !outer_medium_read(work, eq, side, which, &medium) || !check_decay(work, eq, side, &medium))
        return false;
    decay_terms(n, &medium, side ? eq->to : eq->from, terms, rows);
    return true;
}
