#include "solver/equation/ends/series.h"

#include "solver/equation/ends/system/shear.h"

/* What may be missing from a series, relative to its first term. */
static const double CONVERGED = DBL_EPSILON / 4;

/* The other terms of a solution, beside its first. In an eigenvalue problem they leave it no zero, and in any
 * other they cost its sum less than a digit. */
static const double REST_WITHOUT_ZERO = 0.95, STABLE_REST = 6;

/* In a system they must also leave several solutions, and their derivatives, as independent as at the end. */
static const double SYSTEM_REST = 0.25;

/* On the distance from the end: a safety factor on a reach, the step where nothing says how far to go, and
 * the longest that is taken on the word of a tail. */
static const double WITHIN_REACH = 0.97, BLIND_STEP = 0.7, LONGEST_STEP = 0.3;

/* The first place tried is at most FURTHEST from a singular end, or that many times its own place, and at
 * least NEAREST from 0 at infinity. Starting too near the end costs some panels, and no digits. */
static const double FURTHEST = 1e6, NEAREST = 1e-15;

enum { MOST_ATTEMPTS = 400 }; /* blind steps through sixty decades */

static setting series_setting(const equation *eq, int side)
{
    const piece *p = outermost_real_piece(eq, side);
    return setting_of(eq, p, p->branch->program->count);
}

static bool spend(workspace *work, const setting *s)
{
    return workspace_spend(work, 2 * s->count);
}

bool series_read(workspace *work, const equation *eq, int side, const closure *c, const log_series **a)
{
    const program *code = outermost_real_piece(eq, side)->branch->program;
    const setting s = series_setting(eq, side);
    asymptotic *all = code == c->program ? c->registers : workspace_take(work, s.count, sizeof *all);
    if (!all)
        return false;
    if (code != c->program || code->inputs & EIGEN)
        asymptotic_run(&s, &c->to, code == c->program ? EIGEN : 0, all);
    for (int m = 0; m < eq->entry_count; m++)
        a[m] = asymptotic_series(&all[code->results[m]]);
    return workspace_spend(work, 0.1 * s.count);
}

const log_series **series_read_all(workspace *work, const equation *eq, int side, const closure *c)
{
    const log_series **a = (const log_series **)workspace_take_zeros(work, eq->entry_count + 1, sizeof *a);
    return a && series_read(work, eq, side, c, a) ? a : NULL;
}

bool series_operator(workspace *work, const equation *eq, int side, const closure *c, theta_operator *out)
{
    const log_series *a[MAX_ORDER + 1];
    out->degree = -1;
    if (!c->program)
        return true;
    if (!series_read(work, eq, side, c, a))
        return false;
    for (int m = 0; m < eq->order; m++)
        if (!a[m])
            return true;
    return theta_operator_build(work, eq->order, a, &c->to, out);
}

/* Puts the closure on the double nearest to q, and gives the reach of its operations. */
static double move_to(const tail *t, double q, closure *c)
{
    const setting s = series_setting(t->eq, t->side);
    const double direction = outward_of(t->eq, 1), end = equation_domain_end(t->eq, t->side);
    c->place = tail_along(t, q);
    c->to = (approach){.infinite = true, .unit = direction * c->place};
    if (!is_infinite(t)) {
        const value_list domain = t->eq->problem->domain;
        const double noise = domain.items ? equation_value_noise(t->eq, &domain.items[t->side]) : 0;
        c->to = (approach){
            false, {direction * end, larger(noise, literal_noise(end))}, direction * (c->place - end)};
    }
    return asymptotic_run(&s, &c->to, 0, c->registers);
}

static double step_outward(const tail *t, double q, double reach)
{
    return smaller(is_infinite(t) ? q / reach : q * reach, t->horizon);
}

bool series_begin(const tail *t, double *q, closure *c)
{
    const setting s = series_setting(t->eq, t->side);
    const program *code = t->piece->branch->program;
    const double end = fabs(equation_domain_end(t->eq, t->side));
    c->registers = c->registers ? c->registers : workspace_take(t->work, s.count, sizeof *c->registers);
    if (!c->registers)
        return false;
    *q = is_infinite(t) ? larger(fabs(*q), NEAREST) : larger(*q, -FURTHEST * larger(end, 1));
    double reach = move_to(t, *q, c);
    for (int attempt = 0; reach < 1 && attempt < MOST_ATTEMPTS && *q < t->horizon; attempt++) {
        if (!spend(t->work, &s))
            return false;
        *q = step_outward(t, *q, WITHIN_REACH * reach);
        reach = move_to(t, *q, c);
    }
    c->program = reach == 1 ? code : NULL;
    for (int m = 0; m < t->eq->order && !t->eq->system; m++) /* a system's hidden constants need none */
        c->program = asymptotic_series(&c->registers[code->results[m]]) ? c->program : NULL;
    return true;
}

void series_judge(const formal_solution *y, series_verdict *v)
{
    const log_series *s = &y->series;
    if (s->count == 0)
        return;
    const double first = modulus(s->terms[0].factor), span = s->terms[s->count - 1].power - s->terms[0].power;
    double reach = log_series_reach(s, 1, s->terms[0].power, v->rest * first);
    if (reach == 1 && !(y->tail <= CONVERGED * first))
        reach = span > 0 && isfinite(y->tail)
                    ? larger(pow(CONVERGED * first / y->tail, 1 / span), LONGEST_STEP)
                    : BLIND_STEP;
    v->reach = smaller(v->reach, reach);
    double error = y->tail;
    for (int k = 0; k < s->count; k++)
        error += LIKELY_NOISE_SHARE * s->terms[k].error;
    v->error = larger(error / first + y->exponent.error / (1 + norm1(y->exponent.value)), v->error);
}

/* The series put the singular point on the end, and the formulas put it a rounding away. */
static double misplacement(const closure *c)
{
    return c->to.centre.error / fabs(c->to.unit);
}

/* By how much a series misses a value at the place, beyond the noise of either. */
static double excess_of(const closure *c, const log_series *a, estimate direct, double *size)
{
    estimate sum = {0, 0};
    for (int k = 0; a && k < a->count; k++) {
        const monomial *term = &a->terms[k];
        sum.value += term->logs ? 0 : term->factor;
        sum.error += term->error + norm1(term->factor) * (fabs(term->power) + term->logs) * misplacement(c);
    }
    *size = norm1(sum.value);
    return larger(norm1(direct.value - sum.value) - direct.error - sum.error - DBL_EPSILON * *size, 0);
}

/* How far the series are from the coefficients at the place, as a relative change of the equation there. */
static bool find_mismatch(const tail *t, const closure *c, double scale, double *mismatch)
{
    const equation *eq = t->eq;
    const int count = c->series_particular ? eq->entry_count : first_forcing(eq);
    const log_series **a = series_read_all(t->work, eq, t->side, c);
    cplx *direct = workspace_take(t->work, eq->entry_count + 1, sizeof *direct);
    double *noise = workspace_take(t->work, eq->entry_count + 1, sizeof *noise), units[MAX_STATES];
    if (!a || !direct || !noise || (eq->system && !system_series_units(t->work, eq, a, &c->to, units)))
        return false;
    const bool finite = equation_at(eq, t->piece, c->place, direct, noise);
    double forcing = 0, missed = 0;
    *mismatch = finite ? 0 : 1;
    for (int m = 0; m < count && finite && !c->constants_only; m++) {
        double size;
        const double excess = excess_of(c, a[m], (estimate){direct[m], noise[m]}, &size);
        if (m >= first_forcing(eq)) {
            const double unit = eq->system ? units[eq->system->places[m].row] : 1;
            forcing += (size + excess) / unit;
            missed += excess / unit;
        } else if (excess > 0) {
            *mismatch += excess / entry_size(eq, m, 1 / fabs(c->to.unit), units) / scale;
        }
    }
    *mismatch += missed > 0 ? missed / forcing : 0;
    return true;
}

bool series_fit(const tail *tails, int count, series_check *check, double *q, closure *c)
{
    const tail *t = tails;
    const setting s = series_setting(t->eq, t->side);
    const double start = *q, rest = t->eq->problem->task != TASK_EIGEN ? STABLE_REST
                                    : t->eq->system                    ? SYSTEM_REST
                                                                       : REST_WITHOUT_ZERO;
    double best = start, least = INFINITY;
    bool last = false;
    for (int attempt = 0;; attempt++) {
        series_verdict v = {rest, .reach = 1};
        const arena_mark mark = arena_here(&t->work->memory);
        double worst = 0;
        c->mismatch = 0;
        for (int k = 0; k < count; k++) {
            double mismatch;
            if (!check(t->work, tails[k].eq, t->side, c, &v) ||
                !find_mismatch(&tails[k], c, v.scale, &mismatch))
                return false;
            worst = larger(mismatch, worst);
        }
        arena_release(&t->work->memory, mark);
        const double reach =
            smaller(v.reach < 1 ? WITHIN_REACH * v.reach : 1, worst <= CONVERGED ? 1 : BLIND_STEP);
        const double next = step_outward(t, *q, reach);
        if (reach == 1 || last) {
            c->mismatch = smaller(worst, 1);
            c->error = larger(c->error, smaller(v.error + worst + misplacement(c), 1));
            return true;
        }
        best = v.error + worst < least ? *q : best;
        least = smaller(v.error + worst, least);
        last = !(next > *q) || attempt == MOST_ATTEMPTS || tail_is_endless(t, start, next);
        *q = last ? best : next;
        move_to(t, *q, c);
        if (!spend(t->work, &s))
            return false;
    }
}
