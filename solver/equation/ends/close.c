/* Chooses the place of each closure. */
#include "solver/equation/ends/classify.h"
#include "solver/equation/ends/local.h"
#include "solver/equation/ends/plane_waves.h"
#include "solver/equation/ends/ray.h"
#include "solver/equation/ends/trim.h"

/* A solution is followed into a wall for this many e-folds, and taken as 0 from there on. Rounding would
 * leave it only seven digits. */
static const double DEEPEST_READING = 1e9;

/* Forcing that has not faded by this many e-folds at the horizon does not fade. */
static const double LEAST_FADING = 3;

/* In a combination of two series, the one that is smaller at the end stays below this share of the other. */
static const double LESSER_SHARE = 0.3;

/* In radians, and in the e-folds by which an incoming wave gains on the outgoing one. Both are empirical. */
static const double STEEP_RAY = 1.25, MOST_SWAMPING = 22;

/* In an eigenvalue problem the solution must have no zero between the closure and the end. */
static void keep_from_zero(const local_family *f, series_verdict *v)
{
    if (!is_second_order(f->eq) || f->slow != 2 || f->kept != 1 || f->mix[0] == 0)
        return;
    const double share = modulus(f->mix[1] / f->mix[0]),
                 rise = creal(f->series[1].exponent.value - f->series[0].exponent.value);
    if (share > LESSER_SHARE && rise > 0)
        v->reach = smaller(v->reach, pow(LESSER_SHARE / share, 1 / rise));
}

/* Only the series that the family is made of need to converge. */
static bool check_family(workspace *work, const equation *eq, int side, const closure *c, series_verdict *v)
{
    const int n = eq->order;
    const condition *listed = equation_conditions(work, eq);
    local_family f;
    if (!listed || !local_family_read(work, eq, side, c, SHEET_PROPER, listed, false, &f))
        return false;
    v->scale = f.scale;
    for (int i = 0; i < f.slow; i++) {
        bool used = f.mix[i + n * n] != 0;
        for (int j = 0; j < f.kept; j++)
            used |= f.mix[i + n * j] != 0;
        if (used)
            series_judge(&f.sizes[i], v);
    }
    if (c->series_particular)
        series_judge(&f.sizes[f.slow], v);
    if (eq->problem->task == TASK_EIGEN)
        keep_from_zero(&f, v);
    return true;
}

static double just_beyond(const tail *t, double q)
{
    cplx rates[MAX_STATES];
    double rate = tail_rates(t, q, rates) ? norm1(rates[0]) + norm1(rates[t->eq->order - 1]) : 0;
    if (t->eq->system && rate > 0) /* one channel may be at a turning point */
        rate = 2 * tail_largest_rate(t, q);
    const double length = rate > 0 ? smaller(1 / rate, q != 0 ? fabs(q) : INFINITY) : q != 0 ? fabs(q) : 1;
    return q + larger(length / 8, 64 * DBL_EPSILON * fabs(q));
}

/* The face of the last wall at one eigenvalue or, if it is all one wall, the place that stands in for it. */
static double wall_face(const open_end *e, const tail *t, bool *proven)
{
    const double inner = larger(e->anchor, t->inner), face = tail_face(t, inner, proven);
    return face > inner ? face : larger(e->anchor, e->centre);
}

/* In an eigenvalue search, an eigenvalue in the continuum has no wall. It counts only if it is the typical
 * one. */
static bool descend_walls(open_end *e, double goal, double *furthest)
{
    closure *c = e->closure;
    const bool decays = !e->tails->eq->forced && c->vanishing[0] > 0 && (c->rule != KEEP_ALL || e->limits);
    bool proven = true;
    *furthest = -INFINITY;
    for (const tail *t = e->tails; t < e->tails + e->count; t++) {
        const bool parts = tail_gap(t, t->horizon) > 0;
        double start = wall_face(e, t, &proven);
        if (tail_is_endless(t, larger(e->anchor, e->centre), start) && start > e->reading)
            return END_FAULT(
                t->work, t->eq, t->side, FAULT_SINGULAR_COEFFICIENT,
                "The end at %.15g cannot be treated: a coefficient oscillates so far out that no "
                "place can be found beyond which a solution only decays.",
                end_x(t->eq, t->side));
        if (e->reading > start) {
            const descent d = decays && parts ? tail_descend(t, start, DEEPEST_READING, e->reading)
                                              : (descent){0, INFINITY};
            start = isinf(d.depth) || d.depth < DEEPEST_READING ? e->reading : d.place;
        }
        double place = start;
        if (parts || t->slow < 0) {
            const descent d = tail_descend(t, start, goal, t->horizon);
            place = d.place;
            c->error = t == e->tails || cimag(t->eq->state->bindings.inputs[MAX_SWEPT]) == 0
                           ? larger(c->error, parts ? exp(-d.depth) : 0)
                           : c->error;
        }
        *furthest = larger(*furthest, place > start ? place : just_beyond(t, start));
    }
    c->error = proven ? c->error : 1;
    return true;
}

static bool pass_forcing(open_end *e, double goal, double *q)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    closure *c = e->closure;
    cplx rates[MAX_STATES];
    if (!has_forcing(t->eq) || (t->piece->constant && c->slow == 0))
        return true;
    const bool fades = c->slow == 0 && t->split < n && tail_rates(t, t->horizon, rates) &&
                       creal(rates[t->split]) > 1e-12 * norm1(rates[t->split]);
    c->series_particular = c->program && e->forcing_has_series && !e->forcing_is_flat && !fades;
    if (c->series_particular || (c->slow == 0 && t->split == n))
        return true;
    const double from =
        larger(larger(e->anchor, e->centre), c->slow == n ? larger(*q, e->reading) : e->reading);
    const descent d = tail_pass_forcing(t, from, goal);
    *q = larger(*q, d.place);
    c->error = larger(c->error, exp(-d.depth));
    return d.depth > LEAST_FADING ||
           END_FAULT(
               t->work, t->eq, t->side, FAULT_SINGULAR_COEFFICIENT,
               "The end at %.15g cannot be treated: the forcing there grows as fast as the solutions that "
               "are excluded, or oscillates without fading.",
               end_x(t->eq, t->side));
}

/* The first place found from which the coefficients are constant; NaN if there is none that a chain can
 * reach. */
static double uniform_from(const tail *t, double start)
{
    double q = just_beyond(t, start);
    if (!tail_is_uniform(t, t->horizon / 2))
        return NAN;
    for (double step = q - start; q < t->horizon && !tail_is_uniform(t, q); step *= 1.25)
        q += step;
    return tail_is_endless(t, start, q) ? NAN : q;
}

/* The axis will do instead if the medium becomes uniform. It is taken where no ray is clear, and for a wave
 * that is damped so much faster than it turns that few rays reach it, unless it grows too much on the way. */
static bool close_by_ray(open_end *e, double goal)
{
    const tail *t = e->tails;
    closure *c = e->closure;
    const double anchor = larger(e->anchor, e->reading), start = larger(anchor, e->centre);
    double q = t->piece->constant || ray_steepness(t) > STEEP_RAY ? uniform_from(t, start) : NAN;
    if (!t->piece->constant && !(tail_gap(t, t->horizon) * (q - start) < MOST_SWAMPING) &&
        !ray_fit(e->tails, e->count, anchor, start, goal, c))
        return false;
    if (c->length > 0)
        return true;
    q = isnan(q) ? uniform_from(t, start) : q;
    if (isnan(q))
        return END_FAULT(
            t->work, t->eq, t->side, FAULT_SINGULAR_COEFFICIENT,
            "The end at %.15g cannot be treated: the coefficients neither settle to constants nor "
            "stay moderate off the real axis, where the outgoing wave is found.",
            end_x(t->eq, t->side));
    const bool passed = pass_forcing(e, goal, &q);
    c->place = tail_along(t, q);
    return passed;
}

/* Waves that are kept start on their roots with an error that does not die away. */
static void book_neutral_error(const open_end *e, double q)
{
    const tail *t = e->tails;
    closure *c = e->closure;
    cplx rates[MAX_STATES];
    if (t->slow < 0 || c->fast_kept == 0 || c->fast_kept == t->eq->order || !tail_rates(t, q, rates))
        return;
    const cplx last = rates[c->fast_kept - 1];
    if (-creal(last) * fabs(q) < CLOSING_DEPTH && fabs(cimag(last)) > fabs(creal(last)) &&
        !tail_is_uniform(t, q))
        c->error = larger(c->error, smaller(1 / (norm1(last) * fabs(q)), 1));
}

static bool close_end(open_end *e, double depth)
{
    const tail *t = e->tails;
    const int n = t->eq->order;
    closure *c = e->closure;
    const double goal = 2 * depth, inner = larger(e->anchor, e->centre);
    if (c->rule == KEEP_OUTGOING && c->slow == 0 && !c->plane_waves)
        return close_by_ray(e, goal);
    /* Close to a singular point, its series keep digits that the formulas lose. */
    const bool reads_series =
        c->slow == n && !is_infinite(t) && e->reading > e->series_from && !isnan(creal(c->level));
    if (!end_matters(e) && !reads_series) {
        *c = (closure){.place = tail_along(t, just_beyond(t, larger(inner, e->reading))), .level = NAN};
        return true;
    }
    /* A wave that arrives is not among the solutions that are kept, so their series cannot give it. */
    const problem *p = t->eq->problem;
    const bool arrives = p->task == TASK_SCATTER && t->side == p->from_right;
    const double covered = c->plane_waves || arrives ? larger(inner, e->reading) : e->anchor;
    double q = larger(e->series_from, covered > -INFINITY ? just_beyond(t, covered) : -INFINITY);
    if (c->slow < n && !c->plane_waves && !descend_walls(e, goal, &q))
        return false;
    if (!isnan(creal(c->level)) && !pass_forcing(e, goal, &q))
        return false;
    if (c->program && (c->slow > 0 || c->series_particular || c->plane_waves)) {
        q = larger(q, e->series_from);
        if (!series_begin(t, &q, c) ||
            !series_fit(e->tails, e->count, c->plane_waves ? check_plane_waves : check_family, &q, c))
            return false;
    } else {
        c->place = tail_along(t, q);
    }
    book_neutral_error(e, q);
    c->uniform = t->eq->problem->task == TASK_EIGEN && c->slow == 0 && tail_is_uniform(t, q);
    return workspace_spend(t->work, 0);
}

/* A singular end comes first, since the other may be given any place beyond its closure. */
const equation *equation_close(workspace *work, const equation *eq, const closing *request)
{
    open_end ends[2];
    equation *closed = equation_copy(work, eq);
    if (!closed || !ends_classify(work, eq, request, ends))
        return NULL;
    const int first = eq->ends[1].nature == SINGULAR_END && eq->ends[0].nature != SINGULAR_END;
    for (int k = 0; k < 2; k++) {
        const int side = k ? 1 - first : first;
        open_end *e = &ends[side];
        const closure *other = closed->ends[1 - side].closure;
        if (!e->closure)
            continue;
        if (other)
            e->anchor = larger(e->anchor, tail_place(e->tails, other->place));
        if (!close_end(e, request->depth))
            return NULL;
        closed->ends[side].closure = e->closure;
        account_enter(&work->account, SOURCE_END, e->closure->error);
    }
    return ends_cut_again(work, closed) ? closed : NULL;
}

double closure_error(const equation *closed)
{
    double error = 0;
    for (int side = 0; side < 2; side++)
        error += closed->ends[side].closure ? closed->ends[side].closure->error : 0;
    return error;
}

double closure_place(const equation *closed, int side)
{
    return closed->ends[side].closure ? closed->ends[side].closure->place : side ? closed->to : closed->from;
}

beyond_end what_lies_beyond(const equation *eq, int side)
{
    const closure *c = eq->ends[side].closure;
    if (!goes_on(eq, side))
        return BEYOND_NOTHING;
    if (c && c->slow > 0)
        return BEYOND_SERIES;
    if (wave_goes_out(eq, side))
        return BEYOND_WAVES;
    return !c || c->uniform ? BEYOND_MEDIUM : BEYOND_WALL;
}

bool closure_error_at(workspace *work, const equation *closed, cplx eigenvalue, double *error)
{
    const equation *eq = equation_rebind(work, closed, eigenvalue);
    *error = 0;
    for (int side = 0; eq && side < 2; side++) {
        const closure *c = eq->ends[side].closure;
        if (!c || c->slow > 0)
            continue;
        piece ray;
        branch its_branch;
        tail t = tail_start(work, eq, side);
        t.split = c->fast_kept;
        if (eq->system) {
            t.horizon = smaller(t.horizon, tail_place(&t, c->horizon));
            t.slow = t.split % eq->order ? -1 : 0;
        }
        const double place = tail_place(&t, c->place);
        bool proven = true;
        if (c->length > 0)
            t = ray_tail(&t, c, &ray, &its_branch);
        else if (tail_is_uniform(&t, place))
            continue;
        const double start = c->length > 0 ? place : tail_face(&t, t.inner, &proven);
        *error += exp(-tail_descend(&t, start, 2 * CLOSING_DEPTH, place + c->length).depth);
    }
    return eq && workspace_spend(work, 0);
}
