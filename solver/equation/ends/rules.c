#include "solver/equation/ends/rules.h"

#include "solver/equation/ends/assign.h"
#include "solver/equation/ends/local.h"

static const double FADED = 1e-9; /* a share of a particular solution that counts as a limit of 0 */

/* Without a series, a particular solution follows f / a_0 where the others are exponential. */
static bool find_level(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    cplx near[MAX_ORDER + 1], far[MAX_ORDER + 1];
    if (!t->eq->forced || e->forcing_has_series || (t->eq->system && !has_forcing(t->eq)))
        return true;
    if (e->closure->slow > 0 && (e->limits || e->closure->rule != KEEP_ALL))
        return refuse_untreatable(
            t, "the forcing oscillates there, or has no series in powers and logarithms of the distance");
    if (t->eq->system) { /* it has its levels already */
        e->closure->level = e->closure->slow > 0 ? NAN : 0;
        return true;
    }
    const double inner = larger(e->anchor, e->centre);
    frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, t->horizon), far);
    frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, is_infinite(t) ? inner : inner / 2), near);
    const cplx level = far[n] == 0 ? 0 : far[n] / far[0];
    e->closure->level = e->closure->slow > 0                                              ? NAN
                        : norm1(level) <= FADED * larger(norm1(near[n] / near[0]), FADED) ? 0
                                                                                          : level;
    return true;
}

/* In an eigenvalue problem the count of exponential solutions that are kept must not change with the
 * eigenvalue, so a limit must say no more and no less than that they decay. */
static bool settle_for_eigenvalues(open_end *e)
{
    const tail *t = e->tails;
    const int n = t->eq->order, highest = e->limits ? 63 - __builtin_clzll(e->limits) : 0;
    closure *c = e->closure;
    c->fast_kept = n % 2 == 0 && (n == 2 || c->fast_kept < n / 2) ? n / 2 : c->fast_kept;
    c->rule = c->rule == KEEP_ALL ? KEEP_NATURAL : c->rule;
    const bool waves = tail_gap(t, t->horizon) == 0;
    const bool too_few = c->fast_kept > 0 && c->vanishing[c->fast_kept - 1] <= highest;
    if (!e->limits || waves || !(too_few || (c->fast_kept < n && c->vanishing[c->fast_kept] > highest)))
        return true;
    return END_FAULT(t->work, t->eq, t->side, FAULT_NO_UNIQUE_SOLUTION,
                     "%s solutions have this limit at %.15g, so it does not decide the eigenvalues. Leave it "
                     "out, and the solution that is small beside the others is taken.",
                     too_few ? "Too few" : "Too many", end_x(t->eq, t->side));
}

/* In a system, exponential solutions with none of the other kind to part from are told from constants. */
static bool aim_tails(open_end *e, int split)
{
    const closure *c = e->closure;
    for (tail *t = e->tails; t < e->tails + e->count; t++) {
        const bool alone = t->eq->system && (c->slow > 0 || split % t->eq->order == 0);
        t->split = split;
        t->slow = (t->eq->problem->task == TASK_SOLVE || alone) && c->rule != KEEP_OUTGOING ? c->slow : -1;
    }
    return find_level(e);
}

static bool apply_system_rule(open_end *e, end_rule rule)
{
    const tail *t = e->tails;
    const task asked = t->eq->problem->task;
    closure *c = e->closure;
    c->rule = rule == KEEP_ALL && asked == TASK_EIGEN && c->slow < t->eq->order ? KEEP_NATURAL : rule;
    if (rule != KEEP_OUTGOING || c->slow == t->eq->order) {
        c->plane_waves = false;
        return (!e->doubt || !end_matters(e) || refuse_untreatable(t, e->doubt)) &&
               aim_tails(e, c->fast_kept);
    }
    if (asked == TASK_SCATTER && is_infinite(t) && c->slow > 0)
        return refuse_untreatable(t, "a channel is just at its threshold there, and has no waves. Move the "
                                     "energy a little");
    if (!is_infinite(t) || c->slow > 0 || t->eq->order % 2)
        return refuse_untreatable(t,
                                  "in a system \"outgoing\" needs an even order, and solutions that are all "
                                  "exponential at an infinite end, or all powers of the distance");
    if (asked == TASK_SCATTER && !c->plane_waves)
        return refuse_untreatable(t, "each channel must level off there, and their couplings must die away "
                                     "faster than 1/x");
    c->program = c->plane_waves ? c->program : NULL;
    c->fast_kept = t->eq->order / 2;
    return aim_tails(e, c->fast_kept);
}

static bool apply_rule(open_end *e, end_rule rule)
{
    tail *t = e->tails;
    const equation *eq = t->eq;
    const int n = eq->order;
    closure *c = e->closure;
    c->rule = rule;
    c->most_kept = n;
    if (rule == KEEP_OUTGOING && (c->slow == n ? n != 2 : !is_infinite(t)))
        return refuse_untreatable(
            t, c->slow == n
                   ? "\"outgoing\" at a regular singular point needs order 2"
                   : "\"outgoing\" at a finite end needs solutions that go as powers of the distance");
    if (rule == KEEP_OUTGOING && c->slow < n) {
        c->slow = 0;
        c->program = c->plane_waves ? c->program : NULL;
        c->fast_kept = (n + 1) / 2;
    } else if (n == 2 && rule == KEEP_NATURAL && c->slow == 0) {
        c->fast_kept = 1;
    }
    t->split = n == 2 && (rule != KEEP_ALL || eq->problem->task == TASK_EIGEN) ? 1 : c->fast_kept;
    if (eq->problem->task == TASK_EIGEN && c->slow == 0 && !settle_for_eigenvalues(e))
        return false;
    if (n == 2 && rule == KEEP_NATURAL && c->slow == 0 && eq->problem->task != TASK_EIGEN &&
        !c->plane_waves && tail_gap(t, t->horizon) == 0)
        return refuse_oscillation(t->work, eq, t->side);
    return aim_tails(e, n == 2 && c->rule != KEEP_ALL ? 1 : c->fast_kept);
}

/* Adds the conditions that an end stands for to *rows. */
static bool count_rows(open_end *e, int *rows, int *kept)
{
    const tail *t = e->tails;
    *kept = t->eq->order;
    if (e->closure->rule == KEEP_ALL && !e->limits)
        return true;
    const arena_mark mark = arena_here(&t->work->memory);
    local_family f;
    if (!local_family_read(t->work, t->eq, t->side, e->closure, SHEET_PROPER, e->listed, false, &f))
        return false;
    *kept = f.kept;
    *rows += t->eq->order - f.kept;
    arena_release(&t->work->memory, mark);
    return true;
}

static end_rule stated_rule(const equation *eq, int side)
{
    return wave_goes_out(eq, side) ? KEEP_OUTGOING : eq->ends[side].word ? KEEP_NATURAL : KEEP_ALL;
}

static bool wants_one_solution(const problem *p)
{
    return p->task != TASK_SOLVE || p->condition_kind != CONDITIONS_NONE;
}

/* The conditions that no open end stands for. */
static int other_rows(const equation *eq, const open_end ends[2])
{
    int rows = 0;
    for (int i = 0; i < equation_condition_count(eq); i++)
        rows += !is_limit_condition(eq, 0, &ends->listed[i]) && !is_limit_condition(eq, 1, &ends->listed[i]);
    for (int side = 0; side < 2; side++)
        if (!ends[side].closure && (goes_on(eq, side) || (eq->system && faces_uniform_medium(eq, side))))
            rows += shown_order(eq) / 2;
    return rows;
}

/* While conditions are missing, a singular end with the most natural solutions gives up its largest. */
static void drop_surplus(const equation *eq, open_end ends[2], int rows, int kept[2])
{
    closure *closures[2] = {ends[0].closure, ends[1].closure};
    for (int side = 0; side < 2; side++)
        if (!closures[side] || eq->ends[side].nature != SINGULAR_END || closures[side]->rule != KEEP_NATURAL)
            kept[side] = 0;
    for (; rows < eq->order; rows++) {
        const int side = kept[1] > kept[0];
        if (!closures[side] || kept[side] == 0)
            return;
        closures[side]->most_kept = --kept[side];
        closures[side]->surplus++;
    }
}

/* An end of which nothing is said gets the natural condition, unless the rest settle the solution. */
static bool choose_rules(const equation *eq, open_end ends[2])
{
    const int n = eq->order;
    int rows = other_rows(eq, ends), kept[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        open_end *e = &ends[side];
        if (e->closure && (eq->ends[side].word || e->limits) &&
            !(apply_rule(e, stated_rule(eq, side)) && count_rows(e, &rows, &kept[side])))
            return false;
    }
    const end_rule implied = rows < n && wants_one_solution(eq->problem) ? KEEP_NATURAL : KEEP_ALL;
    for (int side = 0; side < 2; side++) {
        open_end *e = &ends[side];
        if (e->closure && !eq->ends[side].word && !e->limits &&
            !(apply_rule(e, implied) && (n == 2 || count_rows(e, &rows, &kept[side]))))
            return false;
    }
    if (n != 2)
        drop_surplus(eq, ends, rows, kept);
    return true;
}

/* The rules of a system while they are tried. */
typedef struct {
    const equation *eq;
    open_end *ends;
    int rows, kept[2];
} tally;

static bool count_all(tally *t)
{
    t->rows = other_rows(t->eq, t->ends);
    for (int side = 0; side < 2; side++)
        if (t->ends[side].closure && !count_rows(&t->ends[side], &t->rows, &t->kept[side]))
            return false;
    return true;
}

/* All the states of the shown unknowns of which a limit is named. */
static uint64_t named_unknowns(const equation *eq, uint64_t limits)
{
    uint64_t named = 0;
    for (int k = 0; k < unknown_count(eq); k++) {
        const system_unknown u = unknown_of(eq, k);
        const uint64_t own = u.order ? (((uint64_t)1 << u.order) - 1) << u.first : 0;
        named |= own & limits ? own : 0;
    }
    return named;
}

/* While conditions are missing, the ends at which no more than `most` states are named become natural. */
static bool imply_natural(tally *t, int most)
{
    bool changed = most == 0; /* an eigenvalue problem's exponential ends are natural, and not counted yet */
    for (open_end *e = t->ends; e < t->ends + 2 && t->rows < t->eq->order; e++) {
        if (!e->closure || e->closure->rule != KEEP_ALL || __builtin_popcountll(e->closure->named) > most)
            continue;
        if (!apply_system_rule(e, KEEP_NATURAL))
            return false;
        changed = true;
    }
    return !changed || count_all(t);
}

static bool set_principal(tally *t, bool principal)
{
    bool any = false;
    for (open_end *e = t->ends; e < t->ends + 2; e++)
        if (e->closure && e->closure->rule == KEEP_NATURAL && e->closure->slow > 0) {
            e->closure->principal = principal;
            any = true;
        }
    return any;
}

/* Friedrichs' condition is taken if it gives just the conditions that are needed: where all unknowns have
 * order 2, as for one equation, and in an eigenvalue problem for which too few solutions are bounded. */
static bool try_principal(tally *t, bool *taken)
{
    const equation *eq = t->eq;
    bool second_order = true;
    for (int k = 0; k < unknown_count(eq); k++)
        second_order &= unknown_of(eq, k).order == 2 || unknown_of(eq, k).order == 0;
    *taken = false;
    if (!(second_order || (eq->problem->task == TASK_EIGEN && t->rows > eq->order)) ||
        !set_principal(t, true))
        return true;
    tally tried = *t;
    const bool counted = count_all(&tried);
    workspace *work = eq->state->work;
    if (!counted && work->fault.code != FAULT_NO_UNIQUE_SOLUTION)
        return false;
    work->fault.code = FAULT_NONE;
    *taken = counted && tried.rows == eq->order;
    set_principal(t, *taken);
    return true;
}

/* The limit of an integral says nothing of the unknowns, and the limit of one unknown nothing of another. */
static bool choose_system_rules(const equation *eq, open_end ends[2])
{
    tally t = {eq, ends, other_rows(eq, ends), {0, 0}};
    bool principal;
    for (int side = 0; side < 2; side++) {
        if (!ends[side].closure)
            continue;
        ends[side].closure->named = named_unknowns(eq, ends[side].limits);
        if (!apply_system_rule(&ends[side], stated_rule(eq, side)) ||
            ((eq->ends[side].word || ends[side].limits) && !count_rows(&ends[side], &t.rows, &t.kept[side])))
            return false;
    }
    if ((wants_one_solution(eq->problem) &&
         !(imply_natural(&t, 0) && imply_natural(&t, shown_order(eq) - 1))) ||
        !try_principal(&t, &principal))
        return false;
    for (const open_end *e = ends; e < ends + 2 && t.rows > eq->order && !principal; e++)
        if (e->closure && e->closure->rule == KEEP_ALL && e->closure->slow < eq->order &&
            e->limits & e->fading & ~e->closure->muffled)
            return refuse_untreatable(e->tails,
                                      "an integral reaches it over solutions that grow exponentially. If "
                                      "its weight outweighs them, end the integral where that has faded");
    if (!principal)
        drop_surplus(eq, ends, t.rows, t.kept);
    return true;
}

bool ends_choose_rules(const equation *eq, open_end ends[2])
{
    return eq->system ? choose_system_rules(eq, ends) : choose_rules(eq, ends);
}
