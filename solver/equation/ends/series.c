#include "solver/equation/ends/series.h"

/* What may be missing from a series, relative to its first term. */
static const double CONVERGED = DBL_EPSILON / 4;

/* The other terms of a solution, beside its first. In an eigenvalue problem they leave it no zero, and in any
 * other they cost its sum less than a digit. */
static const double REST_WITHOUT_ZERO = 0.95, STABLE_REST = 6;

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

static bool has_coefficients(const equation *eq, const program *code, const asymptotic *all,
                             const log_series **a)
{
    bool known = true;
    for (int m = 0; m <= eq->order; m++) {
        a[m] = asymptotic_series(&all[code->results[m]]);
        known &= a[m] || m == eq->order;
    }
    return known;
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
    has_coefficients(eq, code, all, a);
    return workspace_spend(work, 0.1 * s.count);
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
    const log_series *a[MAX_ORDER + 1];
    c->program = reach == 1 && has_coefficients(t->eq, code, c->registers, a) ? code : NULL;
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

/* How far the series are from the coefficients at the place, beyond the noise of either, as a relative change
 * of the equation there. */
static bool find_mismatch(const tail *t, const closure *c, double scale, double *mismatch)
{
    const equation *eq = t->eq;
    const log_series *a[MAX_ORDER + 1] = {0};
    cplx direct[MAX_ORDER + 1];
    double noise[MAX_ORDER + 1];
    if (!series_read(t->work, eq, t->side, c, a))
        return false;
    const bool finite = equation_at(eq, t->piece, c->place, direct, noise);
    *mismatch = finite ? 0 : 1;
    for (int m = 0; m < eq->order + c->series_particular && finite; m++) {
        estimate sum = {0, 0};
        for (int k = 0; a[m] && k < a[m]->count; k++) {
            const monomial *term = &a[m]->terms[k];
            sum.value += term->logs ? 0 : term->factor;
            sum.error +=
                term->error + norm1(term->factor) * (fabs(term->power) + term->logs) * misplacement(c);
        }
        const double excess =
            norm1(direct[m] - sum.value) - noise[m] - sum.error - DBL_EPSILON * norm1(sum.value);
        if (excess > 0)
            *mismatch += m < eq->order ? excess * pow(fabs(c->to.unit), eq->order - m) / scale
                                       : excess / (norm1(sum.value) + excess);
    }
    return true;
}

bool series_fit(const tail *tails, int count, series_check *check, double *q, closure *c)
{
    const tail *t = tails;
    const setting s = series_setting(t->eq, t->side);
    const double start = *q;
    double best = start, least = INFINITY;
    bool last = false;
    for (int attempt = 0;; attempt++) {
        series_verdict v = {t->eq->problem->task == TASK_EIGEN ? REST_WITHOUT_ZERO : STABLE_REST, .reach = 1};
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
