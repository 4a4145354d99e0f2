/* What interval bounds prove about the rest of a tail: that it is one wall, or that it has levelled off. */
#include "solver/equation/ends/system/wall.h"

/* A stretch on which no coefficient varies by more than this share of what it takes to close the gap. */
static const double NARROW = 0.1;

/* A stretch that adds fewer e-folds than this is not worth a proof. */
static const double SHALLOW = 1e-3;

/* For one proof. Sixty decades in stretches of a tenth take about 3,000. */
enum { MOST_BOUNDS = 6000, BOUNDS_OF_A_SYSTEM = 8 }; /* one stretch of a system costs as much as so many */

typedef struct {
    const tail *tail;
    bool wall; /* order 2: far out, solutions part much faster than they turn. Then they must part faster
                  throughout */
    int bounds_left;
} prover;

/* With Q = a_1^2 / 4 + a_1' / 2 - a_0, the normal form is u'' = Q u. No real solution oscillates where Q is
 * positive, or where a_0 is not. */
static bool is_wall_of_order_two(const prover *p, const box *values, const box *slopes)
{
    const int *results = p->tail->piece->branch->program->results;
    const box a = values[results[0]], half = box_apply(OP_MULTIPLY, box_at(0.5), values[results[1]], false);
    const box bend =
        box_apply(OP_MULTIPLY, box_at(creal(p->tail->piece->direction) / 2), slopes[results[1]], false);
    const box q = box_apply(
        OP_SUBTRACT, box_apply(OP_ADD, box_apply(OP_MULTIPLY, half, half, true), bend, false), a, false);
    return q.re.low > 0 || (a.re.high < 0 && box_is_real(half)) ||
           (!p->wall && (q.im.low > 0 || q.im.high < 0));
}

static bool parts_at(const prover *p, double q)
{
    cplx rates[MAX_STATES];
    if (!tail_rates(p->tail, q, rates))
        return true;
    const cplx apart = rates[1] - rates[0];
    return tail_gap_of(p->tail, rates) > 0 && !(p->wall && creal(apart) <= fabs(cimag(apart)));
}

static bool parts_between(prover *p, double inner, double outer)
{
    const tail *t = p->tail;
    const int n = t->eq->order, *results = t->piece->branch->program->results;
    if (p->bounds_left-- <= 0)
        return parts_at(p, inner);
    if (t->eq->system) {
        p->bounds_left -= BOUNDS_OF_A_SYSTEM - 1;
        return system_parts_between(t, inner, outer);
    }
    const box *slopes, *values = tail_enclose(t, inner, outer, &slopes);
    if (n == 2 && t->split == 1 && is_wall_of_order_two(p, values, slopes))
        return true;
    box a[MAX_ORDER] = {0};
    for (int m = 0; m < n; m++)
        a[m] = values[results[m]];
    /* The lowest term has a sign that leaves no solution neutral. */
    const bool falls = a->re.high < 0, rises = a->re.low > 0;
    const bool steady = n % 2 ? falls || rises : n > 2 && (n % 4 ? falls : rises);
    const double gap = smaller(tail_gap(t, inner), tail_gap(t, outer));
    bool narrow = gap > 0;
    for (int m = 0; m < n && narrow; m++)
        narrow = (m == 0 && steady) ||
                 box_width(a[m]) <=
                     larger(NARROW * pow(gap, n - m), n == 2 && t->slow < 0 ? 0 : box_smallest(a[m]));
    return narrow && parts_at(p, inner);
}

/* The face need not be known to better than the length on which solutions change. */
static double prove(prover *p, double inner, double outer)
{
    if (parts_between(p, inner, outer))
        return inner;
    const double middle = middle_double(inner, outer), width = outer - inner;
    if (!(inner < middle && middle < outer) || !workspace_spend(p->tail->work, 0))
        return outer;
    const double depth = width * tail_gap(p->tail, outer);
    if (depth < 1 && (width < NARROW * fabs(outer) || (depth < SHALLOW && parts_at(p, inner))))
        return outer;
    const double reached = prove(p, middle, outer);
    return reached > middle || !parts_at(p, middle) ? reached : prove(p, inner, middle);
}

double tail_face(const tail *t, double inner, bool *proven)
{
    cplx far[MAX_STATES];
    prover p = {t, is_second_order(t->eq) && tail_rates(t, t->horizon, far), MOST_BOUNDS};
    p.wall = p.wall && creal(far[1] - far[0]) > 2 * fabs(cimag(far[1] - far[0]));
    if (!(inner < t->horizon) || !parts_at(&p, t->horizon))
        return inner;
    const double face = prove(&p, inner, t->horizon);
    *proven &= p.bounds_left >= 0;
    return face;
}

/* Whether each coefficient keeps within a share of its size, which is at least that for roots of `scale`. */
static bool keeps_within(const tail *t, double q, double scale, double share, bool own_size)
{
    const int *results = t->piece->branch->program->results;
    double units[MAX_STATES];
    tail_units(t, t->horizon, units);
    const box *values = tail_enclose(t, q, t->horizon, NULL);
    for (int m = 0; m < first_forcing(t->eq); m++) {
        const double size = larger(own_size ? box_smallest(values[results[m]]) : 0,
                                   scale > 0 ? entry_size(t->eq, m, scale, units) : 0);
        if (!(box_width(values[results[m]]) <= share * size))
            return false;
    }
    return true;
}

/* A coupling that dies away has no size of its own, and is measured by the smallest root. */
bool tail_is_uniform(const tail *t, double q)
{
    cplx rates[MAX_STATES];
    if (t->piece->constant || !is_infinite(t) || cimag(t->heading) != 0)
        return t->piece->constant;
    double least = t->eq->system && tail_rates(t, t->horizon, rates) ? INFINITY : 0;
    for (int j = 0; j < t->eq->order && least > 0; j++)
        least = smaller(least, modulus(rates[j]));
    return keeps_within(t, q, least, DBL_EPSILON, true);
}

static bool has_settled(const tail *t, double q, double scale, double share)
{
    return keeps_within(t, q, scale, share, false);
}

double tail_last_feature(const tail *t, double inner, double share)
{
    cplx rates[MAX_STATES];
    const double scale = t->eq->system ? tail_largest_rate(t, t->horizon)
                         : tail_rates(t, t->horizon, rates)
                             ? larger(norm1(rates[0]), norm1(rates[t->eq->order - 1]))
                             : 0;
    double outer = t->horizon / 2;
    if (has_settled(t, inner, scale, share) || !has_settled(t, outer, scale, share))
        return inner;
    for (double middle = middle_double(inner, outer); inner < middle && (outer - inner) * scale > share;
         middle = middle_double(inner, outer))
        *(has_settled(t, middle, scale, share) ? &outer : &inner) = middle;
    return outer;
}
