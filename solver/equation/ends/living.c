/* The part of an infinite domain over which a count of samples is spread. */
#include "solver/equation/ends/classify.h"

/* It ends where a solution has fallen to about a thousandth, a few wavelengths past the last feature of the
 * coefficients, or, where solutions go as powers, some times as far out as that feature. */
static const double VISIBLE_DEPTH = 7, WAVELENGTHS = 4, POWER_SPAN = 10;

static const double GROWTH_AS_PHASE =
    10; /* so that a resonance is shown until it has grown tenfold at most */
static const double FAINT_FEATURE = 0.03; /* of the coefficient: not worth showing */

static double past_waves(const tail *t, double from)
{
    const int n = t->eq->order;
    double q = from, radians = 0;
    for (double step = larger(1e-6 * fabs(from), 1e-30); radians < 2 * M_PI * WAVELENGTHS && q < t->horizon;
         step *= 2) {
        cplx rates[MAX_STATES];
        if (!tail_rates(t, q + step, rates))
            break;
        double fastest = 0;
        for (int j = 0; j < n; j++)
            fastest = larger(fastest, fabs(cimag(rates[j])) + (t->eq->problem->task == TASK_EIGEN
                                                                   ? GROWTH_AS_PHASE * fabs(creal(rates[j]))
                                                                   : 0));
        step = smaller(step, 1 / fastest);
        if (!(q + step > q))
            break;
        radians += fastest * step;
        q += step;
    }
    return q;
}

static double living_end(const open_end *e)
{
    const closure *c = e->closure;
    const int n = e->tails->eq->order;
    const double base = larger(e->anchor, e->centre);
    double furthest = -INFINITY;
    for (int k = 0; k < e->count; k++) {
        tail t = e->tails[k];
        bool proven = true;
        t.goes_on = true;
        const bool waves = c->rule == KEEP_OUTGOING || tail_gap(&t, t.horizon) == 0;
        const double inner = larger(e->anchor, t.inner),
                     face =
                         waves ? tail_last_feature(&t, inner, FAINT_FEATURE) : tail_face(&t, inner, &proven);
        double from = face > inner ? face : base;
        if (has_forcing(t.eq) && e->forcing_is_flat) {
            t.split =
                n; /* the solution lives where the forcing does, however little that counts further in */
            from = larger(from, tail_pass_forcing(&t, base, VISIBLE_DEPTH).place);
            t.split = e->tails[k].split;
        }
        const double features = c->program ? larger(from, e->series_from) : from;
        furthest =
            larger(furthest,
                   c->slow == n ? POWER_SPAN * (features > 1e-12 ? features : 1)
                   : waves      ? past_waves(&t, from)
                           : tail_descend(&t, from, (t.slow < 0 ? 2 : 1) * VISIBLE_DEPTH, t.horizon).place);
    }
    return furthest;
}

bool equation_living_part(workspace *work, const equation *eq, const closing *request, double part[2])
{
    open_end ends[2];
    if (!ends_classify(work, eq, request, ends))
        return false;
    for (int side = 0; side < 2; side++)
        part[side] = eq->ends[side].nature == INFINITE_END
                         ? tail_along(ends[side].tails, living_end(&ends[side]))
                         : equation_domain_end(eq, side);
    return workspace_spend(work, 0);
}
