#include "solver/equation/ends/local.h"

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/outgoing.h"
#include "solver/equation/ends/system/graph.h"
#include "solver/equation/ends/system/natural.h"
#include "solver/equation/ends/system/outside.h"
#include "solver/equation/ends/system/schur.h"
#include "solver/equation/ends/system/solutions.h"

#include <string.h>

static const double CANCELLED = 4; /* a safety factor on errors of first order */

typedef bool term_test(const local_family *f, int r, cplx power, int logs);

static bool each_term(const local_family *f, term_test *test, int r, bool (*visit)(void *, const estimate *),
                      void *context)
{
    for (int j = 0; j <= f->order; j++) {
        const formal_solution *y = family_series(f, j, r);
        for (int k = 0; y && k < y->series.count; k++) {
            const cplx power = y->exponent.value + y->series.terms[k].power;
            term_factors factors;
            if (!test(f, derivative_of_row(f, r), power, y->series.terms[k].logs))
                continue;
            family_factors(f, r, power, y->series.terms[k].logs, factors);
            if (!workspace_spend(f->work, 0.01 * f->order * f->order) || !visit(context, factors))
                return false;
        }
    }
    return true;
}

/* Derivative r of z^p vanishes at the end, or is a constant. z is the distance, or x. */
static bool has_no_limit(const local_family *f, int r, cplx power, int logs)
{
    const double sense = f->closure->to.infinite ? -1 : 1, whole = rint(sense * creal(power));
    const bool polynomial =
        logs == 0 && whole >= 0 && whole <= r && norm1(power - sense * whole) <= SAME_POWER;
    return !polynomial && creal(power) - sense * r <= SAME_POWER;
}

static bool is_unnatural(const local_family *f, int r, cplx power, int logs)
{
    (void)r;
    if (f->closure->to.infinite)
        return creal(power) <= SAME_POWER;
    return creal(power) < -SAME_POWER || (logs > 0 && (!f->has_logs || creal(power) <= SAME_POWER));
}

/* An entry of a system's state has no limit while a solution that does not vanish reaches any entry on which
 * it depends. */
static bool each_lasting_exponential(const local_family *f, int r, bool (*visit)(void *, const estimate *),
                                     void *context)
{
    const int n = f->order, first = f->slow + f->closure->fast_kept;
    term_factors form = {0};
    for (int row = 0; row < n && first < n; row++) {
        for (int j = first; j < n; j++)
            form[j] = f->states[row + n * j];
        if (f->depends[r] >> row & 1 && !(workspace_spend(f->work, 0.005 * n * n) && visit(context, form)))
            return false;
    }
    return true;
}

bool local_each_divergent(const local_family *f, int r, bool (*visit)(void *, const estimate *),
                          void *context)
{
    term_factors alone;
    memset(alone, 0, ((size_t)f->order + 1) * sizeof *alone);
    if (f->eq->system && !(f->closure->muffled >> r & 1) && !each_lasting_exponential(f, r, visit, context))
        return false;
    for (int j = f->eq->system ? f->order : f->slow; j <= f->order; j++) {
        const formal_solution *y = family_series(f, j, r);
        /* What is missing from a particular solution may be a bounded oscillation. */
        const bool diverges = j < f->order
                                  ? f->closure->vanishing[j - f->slow] <= r
                                  : (y && y->series.count == 0 &&
                                     has_no_limit(f, derivative_of_row(f, r), y->series.order, 1)) ||
                                        (f->closure->levels && !is_finite(f->closure->levels[r].value));
        alone[j].value = 1;
        if (diverges && !visit(context, alone))
            return false;
        alone[j].value = 0;
    }
    return each_term(f, has_no_limit, r, visit, context);
}

void local_limits(const local_family *f, int r, term_factors limits)
{
    const int derivative = derivative_of_row(f, r);
    family_factors(f, r, f->closure->to.infinite ? -derivative : derivative, 0, limits);
    double factor = 1;
    for (int k = 1; k <= derivative; k++)
        factor *= k / f->closure->to.unit;
    for (int j = 0; j <= f->order; j++)
        limits[j] = (estimate){factor * limits[j].value, fabs(factor) * limits[j].error};
    if (f->closure->levels)
        limits[f->order] = f->closure->levels[r];
    else if (r == 0)
        limits[f->order].value += f->closure->level;
}

typedef struct {
    local_family *family;
    bool analytic;    /* no division, and no choice by size: the result is to be analytic in an eigenvalue */
    bool homogeneous; /* leave the particular solution as it is */
} eliminator;

/* One step of Gauss's elimination, after which the form has this value on the whole family. False if it has
 * another on all of it. */
static bool impose(const eliminator *e, const estimate *form, estimate wanted)
{
    local_family *f = e->family;
    const int n = f->order;
    cplx on[MAX_STATES];
    int pivot = -1;
    for (int j = 0; j < f->kept; j++) {
        const estimate z = local_apply(f, form, j, DBL_EPSILON);
        on[j] = norm1(z.value) > CANCELLED * z.error ? z.value : 0;
        if (on[j] != 0 && (pivot < 0 || (!e->analytic && norm1(on[j]) > norm1(on[pivot]))))
            pivot = j;
    }
    const estimate now = e->homogeneous ? wanted : local_apply(f, form, n, FOLLOWS / CANCELLED);
    if (pivot < 0)
        return norm1(wanted.value - now.value) <= CANCELLED * (now.error + wanted.error);
    for (int i = 0; i < n; i++) {
        const cplx entry = f->mix[i + n * pivot];
        f->mix[i + n * n] += (wanted.value - now.value) / on[pivot] * entry;
        for (int j = 0; j < f->kept; j++)
            if (j != pivot && on[j] != 0)
                f->mix[i + n * j] =
                    (on[pivot] * f->mix[i + n * j] - on[j] * entry) / (e->analytic ? 1 : on[pivot]);
    }
    family_remove(f, pivot);
    return true;
}

static bool cancel_term(void *context, const estimate *factors)
{
    return impose(context, factors, (estimate){0, 0});
}

bool is_at_end(const equation *eq, int side, const condition_term *term)
{
    return is_open(eq, side) && term->along == (side ? eq->to : eq->from);
}

bool is_limit_condition(const equation *eq, int side, const condition *c)
{
    for (size_t k = 0; k < c->term_count; k++)
        if (!is_at_end(eq, side, &c->terms[k]))
            return false;
    return true;
}

void local_form(const local_family *f, const equation *eq, int side, const condition *c, term_factors form)
{
    memset(form, 0, ((size_t)f->order + 1) * sizeof *form);
    for (const condition_term *term = c->terms; term < c->terms + c->term_count; term++) {
        term_factors limits;
        if (!is_at_end(eq, side, term))
            continue;
        local_limits(f, term->derivative, limits);
        for (int j = 0; j <= f->order; j++)
            form[j] = (estimate){form[j].value + term->weight * limits[j].value,
                                 form[j].error + norm1(term->weight) * limits[j].error +
                                     term->weight_error * norm1(limits[j].value)};
    }
}

/* The bits of the entries of the state whose limits at this end a condition names. */
static uint64_t named_limits(const equation *eq, int side, const condition *listed)
{
    uint64_t named = 0;
    for (const condition *c = listed; c < listed + equation_condition_count(eq); c++)
        for (size_t k = 0; k < c->term_count; k++)
            named |= (uint64_t)is_at_end(eq, side, &c->terms[k]) << c->terms[k].derivative;
    return named;
}

/* First every limit that is named must exist, and then have its value. */
static bool impose_limits(workspace *work, const equation *eq, int side, const condition *listed,
                          local_family *f)
{
    eliminator e = {f, eq->problem->task == TASK_EIGEN && !eq->system, false};
    const condition *end = listed + equation_condition_count(eq);
    const uint64_t named = named_limits(eq, side, listed);
    bool met = true;
    for (int r = 0; r < f->order && met; r++)
        met = !(named >> r & 1) || local_each_divergent(f, r, cancel_term, &e);
    for (const condition *c = listed; c < end && met; c++) {
        term_factors form;
        if (!is_limit_condition(eq, side, c))
            continue;
        local_form(f, eq, side, c, form);
        met = impose(&e, form, (estimate){c->value, c->value_error});
    }
    if (!workspace_spend(work, 0.1 * f->order * f->order * smaller(f->order, MAX_ORDER)))
        return false;
    if (met)
        return true;
    (void)END_FAULT(
        work, eq, side, FAULT_NO_UNIQUE_SOLUTION,
        "No solution has these limits at %.15g. At a singular or infinite end only some exist, and "
        "one may fix the others. Give fewer, or none for the solution that is bounded there.",
        end_x(eq, side));
    if (eq->problem->initial.items)
        strcpy(work->fault.place, "/initial");
    return false;
}

/* Of the two of order 2, as a basic solution; -1 if neither is small beside the other. */
static int chosen_of_two(const equation *eq, int side, const closure *c, const theta_operator *l)
{
    if (c->slow < 2)
        return c->fast_kept ? c->slow : c->slow - 1;
    const cplx half = (l->exponents[0].value - l->exponents[1].value) / 2; /* outward, t falls */
    if (c->rule == KEEP_OUTGOING)
        return creal(outgoing_rate(eq, side, half * half) * conj(half)) >= 0;
    return half == 0 || fabs(creal(half)) > SAME_POWER * norm1(half) ? 1 : -1;
}

/* The columns are put in order of falling size, with those that are kept first. */
static bool keep_by_rule(const closure *c, int side, int chosen, local_family *f)
{
    const int n = f->order, fast = c->rule == KEEP_ALL ? n - f->slow : c->fast_kept;
    memset(f->mix, 0, (size_t)n * (n + 1) * sizeof *f->mix);
    if (is_second_order(f->eq) && c->rule != KEEP_ALL) {
        f->mix[chosen] = f->mix[2 + 1 - chosen] = 1;
        f->kept = 1;
        return true;
    }
    f->kept = f->slow + fast;
    for (int j = 0; j < n; j++)
        f->mix[(j < f->slow || j >= f->kept ? j : f->slow + f->kept - 1 - j) + n * j] = 1;
    if (f->eq->system && c->rule == KEEP_OUTGOING && f->slow > 0)
        return system_keep_outgoing(f, cimag(f->eq->ends[side].outgoing->rate) < 0);
    if (f->eq->system) {
        bool oscillating = false;
        return (c->rule == KEEP_ALL || f->slow == 0 || system_keep_natural(f, &oscillating)) &&
               (!oscillating || refuse_oscillation(f->work, f->eq, side));
    }
    if (c->rule != KEEP_ALL)
        each_term(f, is_unnatural, 0, cancel_term, &(eliminator){f, true, true});
    while (c->rule == KEEP_NATURAL && f->kept > c->most_kept)
        family_remove(f, 0);
    return workspace_spend(f->work, 0);
}

static bool refuse_change_of_kind(workspace *work, const equation *eq, int side)
{
    return END_FAULT(work, eq, side, FAULT_NOT_CONVERGED,
                     "The end at %.15g changes its kind with the eigenvalue.", end_x(eq, side));
}

static bool find_dependence(local_family *f)
{
    const system_layout *layout = f->eq->system;
    uint64_t *depends = workspace_take_zeros(f->work, f->order, sizeof *depends);
    for (int m = 0; depends && m < layout->matrix_entries; m++)
        depends[layout->places[m].row] |= (uint64_t)1 << layout->places[m].column;
    if (depends)
        close_dependence(f->order, depends);
    f->depends = depends;
    return depends != NULL;
}

static bool read_system_series(workspace *work, const equation *eq, int side, local_family *f)
{
    const closure *c = f->closure;
    const size_t count = (size_t)f->slow + 1;
    if (!c->program)
        return true;
    double *units = workspace_take(work, f->order, sizeof *units);
    f->series = workspace_take(work, count * (f->order + 1), sizeof *f->series);
    const arena_mark mark = arena_here(&work->memory);
    const log_series **a = series_read_all(work, eq, side, c);
    system_operator l;
    if (!units || !f->series || !a || !system_operator_build(work, eq, a, &c->to, &l))
        return false;
    if (l.degree != c->slow)
        return refuse_change_of_kind(work, eq, side);
    f->sizes = f->series + count * f->order;
    f->units = memcpy(units, l.units, f->order * sizeof *units);
    f->scale = 1;
    for (int j = 0; j <= f->slow; j++)
        if (!system_solution(work, &l, j, f->series + f->order * j, f->sizes + j))
            return false;
    arena_release(&work->memory, mark);
    return true;
}

/* Sets *chosen at order 2. If nothing else is needed then, the other solution is left without terms. */
static bool read_series(workspace *work, const equation *eq, int side, bool only_chosen, local_family *f,
                        int *chosen)
{
    const closure *c = f->closure;
    theta_operator l;
    const log_series *a[MAX_ORDER + 1] = {0};
    if (!series_operator(work, eq, side, c, &l))
        return false;
    if (c->program && l.degree != c->slow)
        return refuse_change_of_kind(work, eq, side);
    *chosen = f->order == 2 && c->rule != KEEP_ALL ? chosen_of_two(eq, side, c, &l) : 0;
    if (!c->program)
        return true;
    f->sizes = f->series = workspace_take(work, (size_t)f->slow + 1, sizeof *f->series);
    if (!f->series || (eq->forced && !series_read(work, eq, side, c, a)))
        return false;
    f->has_logs = l.has_logs;
    f->scale = norm1(l.terms->polynomial[l.degree].value);
    for (int j = 0; j <= f->slow; j++) {
        formal_solution *y = &f->series[j];
        y->exponent = (estimate){0, 0};
        y->tail = 0;
        log_series_clear(&y->series, INFINITY);
        if (j == f->slow && a[f->order])
            frobenius_particular(&l, a[f->order], &c->to, y);
        else if (j < f->slow && (!only_chosen || j == *chosen))
            frobenius_solution(&l, j, y);
    }
    return workspace_spend(work, 2 * f->order * f->order);
}

/* The divided differences of exp(k x) over the first roots span the same solutions as the exponentials, and
 * stay independent where roots coincide. Entry r of difference j is the sum of all products of r - j roots.
 */
static bool read_exponentials(workspace *work, const equation *eq, int side, sheet which, local_family *f)
{
    const int n = f->order;
    outer_medium medium;
    if (!outer_medium_read(work, eq, side, which, &medium))
        return false;
    for (int j = 0, column = f->slow; j < n; j++) {
        if (!is_fast_root(n, medium.roots, j, f->slow))
            continue;
        estimate *state = f->states + n * column;
        for (int r = 0; r < n; r++) {
            const cplx lower = r == 0 ? column == f->slow : column > f->slow ? state[r - 1 - n].value : 0;
            state[r] = (estimate){lower + (r ? medium.roots[j] * state[r - 1].value : 0), 0};
        }
        column++;
    }
    if (f->slow == 0 && has_forcing(eq) && is_finite(medium.level))
        f->states[n * n].value = medium.level;
    return true;
}

/* Of an equation that is not closed they are read at the horizon, to tell which entries they reach. */
static bool read_system_exponentials(const equation *eq, int side, sheet which, bool at_closure,
                                     local_family *f)
{
    const int n = f->order;
    const closure *c = f->closure;
    frozen_system s;
    if (at_closure ? !outside_system(f->work, eq, side, &s)
                   : !frozen_system_at(f->work, eq, outermost_piece(eq, side), c->horizon, &s))
        return workspace_spend(f->work, 0) && refuse_outside(f->work);
    estimate *level = f->states + n * n;
    if (!frozen_modes(f->work, &s, outer_heading(eq, side, which), f->slow, c->fast_kept,
                      f->states + n * f->slow) ||
        (f->slow == 0 && !frozen_level(f->work, &s, level)))
        return false;
    for (int r = 0; r < n; r++)
        level[r] = is_finite(level[r].value) ? level[r] : (estimate){0, 0};
    return true;
}

static void read_system_series_states(local_family *f)
{
    const int n = f->order;
    const closure *c = f->closure;
    for (int j = 0; j <= n; j++) {
        if (j >= f->slow && !(j == n && c->series_particular))
            continue;
        estimate *state = f->states + n * j;
        double size = 0;
        for (int r = 0; r < n; r++) {
            formal_state(family_series(f, j, r), &c->to, 1, &state[r]);
            size = larger(size, norm1(state[r].value) / f->units[r]);
        }
        for (int r = 0; r < n; r++)
            state[r].error = LIKELY_NOISE_SHARE * state[r].error + c->mismatch * size * f->units[r];
    }
}

static bool read_states(workspace *work, const equation *eq, int side, sheet which, local_family *f)
{
    const int n = f->order;
    const closure *c = f->closure;
    if (f->slow < n && !read_exponentials(work, eq, side, which, f))
        return false;
    for (int j = 0; j <= n; j++) {
        if (j >= f->slow && !(j == n && c->series_particular))
            continue;
        estimate *state = f->states + n * j;
        formal_state(family_series(f, j, 0), &c->to, n, state);
        const double size = norm1(state->value);
        for (int r = 0; r < n && c->mismatch > 0; r++)
            state[r].error += c->mismatch * (norm1(state[r].value) + size * pow(fabs(c->to.unit), -r));
    }
    return true;
}

bool refuse_oscillation(workspace *work, const equation *eq, int side)
{
    return END_FAULT(
        work, eq, side, FAULT_INVALID,
        "Towards %.15g all solutions oscillate, and none is small beside the others, so there is no "
        "natural one. %s",
        end_x(eq, side),
        eq->ends[side].nature == SINGULAR_END ? "An attraction stronger than -1/(4x^2) does that. If waves "
                                                "are absorbed there, write \"outgoing\"."
                                              : "If waves leave there, write \"outgoing\".");
}

static bool start_family(workspace *work, const equation *eq, const closure *c, local_family *out)
{
    const size_t entries = (size_t)eq->order * (eq->order + 1);
    *out = (local_family){work,
                          eq,
                          eq->order,
                          c->slow,
                          c,
                          .states = workspace_take_zeros(work, entries, sizeof *out->states),
                          .mix = workspace_take(work, entries, sizeof *out->mix)};
    return out->states && out->mix;
}

bool local_family_read(workspace *work, const equation *eq, int side, const closure *c, sheet which,
                       const condition *listed, bool at_closure, local_family *out)
{
    int chosen = 0;
    if (!start_family(work, eq, c, out) ||
        !(eq->system ? find_dependence(out) && read_system_series(work, eq, side, out)
                     : read_series(work, eq, side, eq->order == 2 && c->rule != KEEP_ALL, out, &chosen)))
        return false;
    if (chosen < 0)
        return refuse_oscillation(work, eq, side);
    /* In an eigenvalue problem, an exponential solution has no limit but 0, and its rule has seen to that. */
    const bool settled = !listed || (eq->problem->task == TASK_EIGEN && c->slow == 0);
    if (eq->system && c->slow < eq->order &&
        (at_closure || (!settled && c->rule == KEEP_ALL && named_limits(eq, side, listed))) &&
        !read_system_exponentials(eq, side, which, at_closure, out))
        return false;
    if (!keep_by_rule(c, side, chosen, out) || !(settled || impose_limits(work, eq, side, listed, out)))
        return false;
    if (at_closure && eq->system)
        read_system_series_states(out);
    return !at_closure || eq->system || read_states(work, eq, side, which, out);
}

void local_state(const local_family *f, int j, estimate *state)
{
    for (int r = 0; r < f->order; r++) {
        term_factors row;
        for (int i = 0; i <= f->order; i++)
            row[i] = f->states[r + f->order * i];
        state[r] = local_apply(f, row, j, 0);
    }
}

/* At order 2 a lone solution is completed by the state that is orthogonal to it. Divided differences are
 * completed by unit states, so that the rows are real if the roots that are kept come in conjugate pairs. */
static bool invert_columns(workspace *work, const local_family *f, estimate *columns, estimate *inverse)
{
    const int n = f->order;
    cplx matrix[MAX_ENTRIES] = {0}, plain[MAX_ENTRIES];
    if (n == 2 && f->kept == 1) {
        const double length = f->slow ? fabs(f->closure->to.unit) : 1;
        columns[2] = (estimate){-conj(columns[1].value) * length, 0};
        columns[3] = (estimate){conj(columns[0].value) / length, 0};
    }
    for (int i = n * f->kept; i < n * n && n > 2 && f->closure->slow == 0 && f->closure->rule != KEEP_ALL;
         i++)
        columns[i] = (estimate){i % (n + 1) == 0, 0};
    for (int i = 0; i < n * n; i++)
        matrix[i] = columns[i].value;
    if (!matrix_invert(n, matrix, plain, NULL))
        return fault_set(&work->fault, FAULT_NOT_CONVERGED, FIELD("domain"),
                         "The solutions at an open end cannot be told apart in double precision.");
    for (int i = 0; i < n; i++) {
        double spread[MAX_ORDER] = {0}; /* of row i applied to each kept column */
        for (int k = 0; k < n * f->kept; k++)
            spread[k / n] +=
                norm1(plain[i + n * (k % n)]) * (columns[k].error + DBL_EPSILON * norm1(matrix[k]));
        for (int r = 0; r < n; r++) {
            inverse[i + n * r] = (estimate){plain[i + n * r], 0};
            for (int j = 0; j < f->kept; j++)
                inverse[i + n * r].error += spread[j] * norm1(plain[j + n * r]);
        }
    }
    return true;
}

estimate *local_inverse(workspace *work, const local_family *f)
{
    const int n = f->order;
    estimate *inverse = workspace_take(work, (size_t)2 * n * n, sizeof *inverse);
    if (!inverse)
        return NULL;
    estimate *columns = inverse + n * n;
    for (int j = 0; j < n; j++)
        local_state(f, j, columns + n * j);
    const bool done = f->eq->system ? graph_inverse(work, n, f->kept, columns, inverse)
                                    : invert_columns(work, f, columns, inverse);
    return done ? inverse : NULL;
}
