#include "solver/equation/ends/assign.h"

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/outgoing.h"
#include "solver/equation/ends/series.h"
#include "solver/equation/ends/system/kinds.h"
#include "solver/equation/ends/system/shear.h"
#include "solver/equation/model/conditions.h"

/* Solutions that change by more than this over their distance from 0, at the horizon, are exponential. */
static const double LARGEST_EXPONENT = 1e12;

static bool assign_word(workspace *work, equation *eq, const worded_condition *w)
{
    const bindings *b = &eq->state->bindings;
    if (!is_number(b->graph, w->place) && !bindings_require(work, b, w->place))
        return false;
    const cplx x = bindings_value(b, w->place);
    for (int side = 0; side < 2; side++) {
        const double end = end_x(eq, side);
        if ((x == end || (isfinite(end) && norm1(x - end) <= place_margin(end))) && !eq->ends[side].word) {
            eq->ends[side].word = w->word;
            return true;
        }
    }
    return fault_set(
        &work->fault, FAULT_INVALID, w->where,
        "Each end of the domain takes one condition in words, and no other place does. The ends are "
        "%.15g and %.15g.",
        end_x(eq, 0), end_x(eq, 1));
}

bool ends_assign_words(workspace *work, equation *eq)
{
    const condition_kind kind = eq->problem->condition_kind;
    eq->ends[0].word = eq->ends[1].word = kind == CONDITIONS_BOUNDED    ? WORD_BOUNDED
                                          : kind == CONDITIONS_DECAYING ? WORD_DECAYING
                                          : kind == CONDITIONS_OUTGOING ? WORD_OUTGOING
                                                                        : WORD_NONE;
    if (eq->complex_path && (eq->ends[0].word || eq->model->word_count))
        return fault_set(
            &work->fault, FAULT_INVALID, FIELD("conditions"),
            "A condition in words needs a real domain. List the conditions as formulas instead.");
    for (int k = 0; k < eq->model->word_count; k++)
        if (!assign_word(work, eq, &eq->model->words[k]))
            return false;
    return true;
}

bool faces_uniform_medium(const equation *eq, int side)
{
    const problem *p = eq->problem;
    if (eq->complex_path || eq->ends[side].nature == INFINITE_END)
        return false;
    if (p->task == TASK_SCATTER)
        return side == p->from_right || equation_condition_count(eq) == 0;
    return eq->ends[side].word >= WORD_DECAYING;
}

static bool refuse(workspace *work, const char *detail)
{
    return fault_set(&work->fault, FAULT_INVALID, FIELD("conditions"), "%s", detail);
}

/* A divisor vanishes at this end, so at other values of the parameters it may be singular. */
static bool is_nearly_singular(const equation *eq, int side)
{
    const int_list divisors = eq->model->end_divisors[side];
    for (int k = 0; k < divisors.count; k++) {
        const estimate z = bindings_estimate(&eq->state->bindings, divisors.items[k]);
        if (norm1(z.value) <= 4 * z.error)
            return true;
    }
    return false;
}

static bool refuse_natural(workspace *work, const equation *eq, int side)
{
    return END_FAULT(
        work, eq, side, FAULT_INVALID,
        "The end at %.15g is ordinary: all solutions are bounded there, and none is the natural one. "
        "Give a condition, such as %.*s(%.15g) = 0, which holds at a singular end too.",
        end_x(eq, side), QUOTED(eq->model->names.unknown), end_x(eq, side));
}

static bool check_words(workspace *work, const equation *eq)
{
    const condition_kind kind = eq->problem->condition_kind;
    if (kind == CONDITIONS_PERIODIC && has_open_end(eq))
        return refuse(work, "\"periodic\" needs a finite domain with no singular end.");
    for (int k = 0; k < unknown_count(eq); k++) {
        const int order = unknown_of(eq, k).order;
        if (kind == CONDITIONS_DIRICHLET && order % 2)
            return refuse(work,
                          "\"dirichlet\" needs an even order in every unknown. List the conditions instead.");
        if (kind == CONDITIONS_NEUMANN && order != 2 && order != 0)
            return refuse(work, "\"neumann\" needs order 2 in every unknown. List the conditions instead.");
    }
    for (int side = 0; side < 2; side++) {
        const end_word word = eq->ends[side].word;
        if (is_open(eq, side) || !word)
            continue;
        if (word == WORD_BOUNDED || (word == WORD_DECAYING && is_nearly_singular(eq, side)))
            return refuse_natural(work, eq, side);
        if (eq->system && eq->system->feeds_back)
            return refuse(work, "An equation with an integral has no uniform medium beyond an ordinary end. "
                                "Extend the domain to \"inf\", or list the conditions.");
        if (shown_order(eq) % 2)
            return refuse(work,
                          "At an ordinary end, \"decaying\" and \"outgoing\" need an even order. List the "
                          "conditions instead.");
    }
    return true;
}

/* With an open end, how many conditions there are is known only when it has been closed. */
bool ends_check_conditions(workspace *work, const equation *eq)
{
    const problem *p = eq->problem;
    const int n = shown_order(eq), listed = equation_condition_count(eq) - eq->model->hidden.conditions.count;
    if (!check_words(work, eq))
        return false;
    const int count =
        listed + n / 2 * (!is_open(eq, 0) && goes_on(eq, 0)) + n / 2 * (!is_open(eq, 1) && goes_on(eq, 1));
    if (p->task == TASK_EIGEN && count == 0 && is_open(eq, 0) != is_open(eq, 1))
        return refuse_natural(work, eq, is_open(eq, 0));
    if (has_open_end(eq) || count == n || p->task == TASK_SCATTER || p->condition_kind == CONDITIONS_PERIODIC)
        return true;
    if (p->condition_kind == CONDITIONS_NONE)
        return p->task != TASK_EIGEN ||
               refuse(work,
                      "`conditions` is missing. It says what an eigenfunction must meet: a list such as "
                      "[\"y(0) = 0\", \"y(1) = 0\"], or \"periodic\", \"dirichlet\" or \"decaying\". Only a "
                      "singular or infinite end needs none.");
    for (int side = 0; side < 2 && count < n; side++)
        if (outermost_piece(eq, side)->branch->ends[side] == END_QUOTIENT)
            return refuse_natural(work, eq, side);
    return refuse_condition_count(work, eq->model, count);
}

static bool begin_series(const tail *t, closure *c)
{
    double q = t->inner > -t->horizon || !is_infinite(t) ? t->inner / 2 : 0;
    *c = (closure){0};
    return series_begin(t, &q, c);
}

static bool read_indicial(const tail *t, theta_operator *l)
{
    closure c;
    return begin_series(t, &c) && series_operator(t->work, t->eq, t->side, &c, l);
}

/* How many solutions go as powers, or -1. */
static bool count_powers(const tail *t, int *count)
{
    cplx rates[MAX_ORDER];
    theta_operator one = {.degree = -1};
    const bool steep =
        is_infinite(t) &&
        (!tail_rates(t, t->horizon, rates) ||
         (norm1(rates[0]) + norm1(rates[t->eq->order - 1])) * fabs(t->horizon) > LARGEST_EXPONENT);
    const bool done = steep || read_indicial(t, &one);
    *count = one.degree;
    return done;
}

/* `turning` gets how many of their exponents are not real. */
static bool count_powers_of_system(const tail *t, int *count, int *turning)
{
    closure c;
    system_operator l;
    *count = -1;
    *turning = 0;
    if (!begin_series(t, &c))
        return false;
    if (!c.program)
        return true;
    const log_series **a = series_read_all(t->work, t->eq, t->side, &c);
    if (!a || !system_operator_build(t->work, t->eq, a, &c.to, &l))
        return false;
    *count = l.degree;
    for (int k = 0; k < l.indicial.degree; k++)
        *turning += cimag(l.indicial.exponents[k].value) != 0;
    return true;
}

/* Also gives the place of the horizon. */
static bool find_regular(workspace *work, const equation *eq, int side, bool *regular, double *horizon)
{
    const tail t = tail_start(work, eq, side);
    const arena_mark mark = arena_here(&work->memory);
    int count, turning;
    const bool done = eq->system ? count_powers_of_system(&t, &count, &turning) : count_powers(&t, &count);
    *regular = count == eq->order;
    const bool spreads = done && eq->system && !*regular;
    *horizon = tail_along(&t, spreads ? system_horizon(&t, is_infinite(&t) ? t.inner : t.inner / 2, count)
                                      : t.horizon);
    arena_release(&work->memory, mark);
    return done;
}

double end_horizon(const equation *eq, int side)
{
    const piece *known = eq->system ? eq->state->outside[side] : NULL;
    if (known && is_open(eq, side))
        return known->from;
    const tail t = tail_start(eq->state->work, eq, side);
    return tail_along(&t, is_infinite(&t) || !eq->ends[side].regular ? t.horizon : tail_last_clear(&t));
}

/* A piece of no length that holds the coefficients of the horizon. */
static bool set_horizon(workspace *work, equation *eq, int side, double horizon)
{
    piece *p = workspace_take(work, 1, sizeof *p);
    branch *b = workspace_take(work, 1, sizeof *b);
    if (!p || !b)
        return false;
    *p = *outermost_piece(eq, side);
    *b = (branch){.program = p->branch->program, .cells = p->branch->cells};
    p->from = p->to = horizon;
    p->length = p->jump_error = 0;
    p->constant = true;
    p->branch = b;
    eq->state->outside[side] = p;
    return true;
}

bool end_square(workspace *work, const equation *eq, int side, cplx *square)
{
    outer_medium medium;
    *square = NAN;
    if (eq->system)
        return true;
    if (!eq->ends[side].regular) {
        if (!outer_medium_read(work, eq, side, SHEET_PROPER, &medium))
            return false;
        *square = medium.square;
        return true;
    }
    const tail t = tail_start(work, eq, side);
    const arena_mark mark = arena_here(&work->memory);
    theta_operator l;
    if (!read_indicial(&t, &l))
        return false;
    if (l.degree == 2) {
        const estimate *p = l.terms->polynomial;
        const cplx half = p[1].value / p[2].value / 2;
        *square = l.exponents[0].value == l.exponents[1].value ? 0 : half * half - p[0].value / p[2].value;
    }
    arena_release(&work->memory, mark);
    return true;
}

/* The p of (p y')' just beyond an ordinary end, or at the other's horizon. */
static double flux_factor(const equation *eq, int side)
{
    const piece *p = eq->state->outside[side] ? eq->state->outside[side] : outermost_piece(eq, side);
    cplx factor;
    return piece_values(eq, p, side ? p->to : p->from, flux_root(eq->model), 1, &factor, NULL) ? creal(factor)
                                                                                               : 0;
}

static bool square_at(workspace *work, const equation *eq, int side, double eigenvalue, cplx *square)
{
    const equation *there = eq->problem->task == TASK_EIGEN ? equation_rebind(work, eq, eigenvalue) : eq;
    return there && end_square(work, there, side, square);
}

static const double DECIDING_STEP = 1.0 / 16; /* relative, to the neighbours that give a slope */

static double deciding_eigenvalue(const equation *eq)
{
    const value *near = &eq->problem->eigen.near;
    const cplx centre = near->given ? equation_value(eq, near) : 1;
    const double size = centre != 0 ? cabs(centre) : 1;
    return fabs(creal(centre)) > DBL_EPSILON * size ? creal(centre) : size;
}

/* It is decided on the real axis under `near`. Where no wave travels there, the solution decays instead. A
 * frequency, of which the square is even, reverses the flux when it is negative. So does a medium in which p
 * is negative, unless the whole equation is merely written so. */
static bool decide_outgoing(workspace *work, equation *eq, int side)
{
    const double at = deciding_eigenvalue(eq), step = DECIDING_STEP * fabs(at);
    cplx squares[3], mirrored = NAN;
    for (int k = 0; k < 3; k++)
        if (!square_at(work, eq, side, at + (k - 1) * step, &squares[k]))
            return false;
    if (!(creal(squares[1]) < 0))
        return true;
    outgoing_wave *o = workspace_take(work, 1, sizeof *o);
    if (!o || (at < 0 && creal(squares[0]) < creal(squares[2]) && !square_at(work, eq, side, -at, &mirrored)))
        return false;
    const bool negative_index =
        !eq->ends[side].regular && flux_factor(eq, side) < 0 && flux_factor(eq, 1 - side) > 0;
    *o = outgoing_decide(at, step, squares, negative_index != (mirrored == squares[1]));
    eq->ends[side].outgoing = o;
    return true;
}

/* The sum of the wavenumbers of a system's waves that turn faster than they grow. */
static bool travel_at(workspace *work, const equation *eq, int side, double eigenvalue, double *sum)
{
    const equation *there = eq->problem->task == TASK_EIGEN ? equation_rebind(work, eq, eigenvalue) : eq;
    outer_medium medium;
    if (!there || !outer_medium_read(work, there, side, SHEET_PROPER, &medium))
        return false;
    *sum = 0;
    for (const cplx *k = medium.roots; k < medium.roots + (is_open(eq, side) ? eq->order : shown_order(eq));
         k++)
        *sum += fabs(cimag(*k)) > fabs(creal(*k)) ? fabs(cimag(*k)) : 0;
    return true;
}

/* Whether waves travel at an end where all solutions go as powers. */
static bool is_horizon(workspace *work, const equation *eq, int side, double eigenvalue, bool *horizon)
{
    const equation *there = eq->problem->task == TASK_EIGEN ? equation_rebind(work, eq, eigenvalue) : eq;
    if (!there)
        return false;
    const tail t = tail_start(work, there, side);
    const arena_mark mark = arena_here(&work->memory);
    int count, turning;
    if (!count_powers_of_system(&t, &count, &turning))
        return false;
    arena_release(&work->memory, mark);
    *horizon = turning > 0;
    return turning == 0 || turning == eq->order ||
           refuse_untreatable(&t, "in a system, waves must go out there in every channel or in none");
}

/* For a system that decides only whether any wave travels, and which way its phase moves. At a horizon the
 * eigenvalue is taken to be a frequency. */
static bool decide_system_outgoing(workspace *work, equation *eq, int side)
{
    static const double ALIKE = 1e-9; /* well above the rounding of roots */
    const double at = deciding_eigenvalue(eq);
    double here = 0, further = 0, mirrored = 0;
    bool travels = false, backward = at < 0;
    if (eq->ends[side].regular) {
        if (!is_horizon(work, eq, side, at, &travels))
            return false;
    } else {
        if (!travel_at(work, eq, side, at, &here) ||
            (backward && !(travel_at(work, eq, side, at * (1 + DECIDING_STEP), &further) &&
                           travel_at(work, eq, side, -at, &mirrored))))
            return false;
        travels = here > 0;
        backward = further > here && fabs(mirrored - here) <= ALIKE * here;
    }
    outgoing_wave *o = travels ? workspace_take(work, 1, sizeof *o) : NULL;
    if (o)
        *o = (outgoing_wave){at, backward ? -I : I, 0, {0}};
    eq->ends[side].outgoing = o;
    return o || !travels;
}

bool ends_prepare(workspace *work, equation *eq)
{
    const task asked = eq->problem->task;
    for (int side = 0; side < 2; side++) {
        domain_end *end = &eq->ends[side];
        double horizon;
        if (!is_open(eq, side))
            continue;
        /* What a wave does beyond a scatterer needs no word. */
        if (asked == TASK_SCATTER && !end->word &&
            (side == eq->problem->from_right || equation_condition_count(eq) == 0))
            end->word = WORD_OUTGOING;
        if ((asked == TASK_EIGEN || end->word == WORD_OUTGOING) &&
            (!find_regular(work, eq, side, &end->regular, &horizon) ||
             (!end->regular && !set_horizon(work, eq, side, horizon))))
            return false;
    }
    for (int side = 0; side < 2; side++)
        if (eq->ends[side].word == WORD_OUTGOING &&
            !(eq->system ? decide_system_outgoing(work, eq, side)
                         : eq->order != 2 || decide_outgoing(work, eq, side)))
            return false;
    return true;
}
