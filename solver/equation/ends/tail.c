#include "solver/equation/ends/tail.h"

#include "solver/base/roots.h"

/* A coefficient beyond this is as good as infinite, and its square is still a double. */
static const double HUGE_COEFFICIENT = 1e150;

/* How near a singular end comes: in roundings of its place, or, at 0, as a share of the piece or of 1. */
static const double NEAREST_ROUNDINGS = 1e3, NEAREST_SHARE = 1e-100;

/* A real part below this share of a root is rounding: the solution neither grows nor decays. */
static const double NEUTRAL = 1e-12;

/* A stretch on which no coefficient varies by more than this share of what it takes to close the gap. */
static const double NARROW = 0.1;

/* A stretch that adds fewer e-folds than this is not worth a proof. */
static const double SHALLOW = 1e-3;

/* For one proof. Sixty decades in stretches of a tenth take about 3,000. */
enum { MOST_BOUNDS = 6000 };

/* A step of a descent adds at most STEP_DEPTH e-folds, or doubles the depth. Where solutions turn
 * MOST_RADIANS times as fast as they part, going on would only gather rounding. */
static const double STEP_DEPTH = 8, MOST_RADIANS = 500;

/* Of a sine in a coefficient: some thousands of panels. */
static const double MOST_TURNS = 3e4;

enum { MOST_STEPS = 4000 }; /* of one descent; doublings pass all doubles in half as many */

static setting main_setting(const equation *eq, const piece *p)
{
    return setting_of(eq, p, p->branch->program->main_count);
}

bool frozen_coefficients(const equation *eq, int side, const piece *p, double along, cplx *a)
{
    const registers *r = &eq->state->registers;
    const setting s = main_setting(eq, p);
    const int *results = p->branch->program->results;
    eq->state->work->credit -= 0.02 * s.count;
    double size = 0;
    scalar_run(&s, along, false, r);
    for (int m = 0; m <= eq->order; m++)
        size += norm1(r->values[results[m]]);
    if (!isfinite(size))
        wide_run(&s, along, r);
    bool finite = true;
    for (int m = 0; m <= eq->order; m++) {
        a[m] = r->values[results[m]];
        finite &= norm1(a[m]) < HUGE_COEFFICIENT;
    }
    if (eq->order == 2 && eq->ends[side].nature == SINGULAR_END)
        a[1] -= outward_of(eq, 1) / (along - equation_domain_end(eq, side));
    return finite;
}

bool roots_by_growth(int n, const cplx *a, cplx heading, cplx *roots)
{
    if (!roots_find(n, a, false, roots))
        return false;
    for (int i = 1; i < n; i++) {
        const cplx root = roots[i];
        int place = i;
        for (; place > 0 && creal(heading * (root - roots[place - 1])) < 0; place--)
            roots[place] = roots[place - 1];
        roots[place] = root;
    }
    return true;
}

static bool coefficients_at(const tail *t, double q, cplx *a)
{
    return frozen_coefficients(t->eq, t->side, t->piece, tail_along(t, q), a);
}

bool tail_rates(const tail *t, double q, cplx *rates)
{
    cplx a[MAX_ORDER + 1];
    if (!coefficients_at(t, q, a) || !roots_by_growth(t->eq->order, a, t->heading, rates))
        return false;
    for (int j = 0; j < t->eq->order; j++)
        rates[j] *= t->heading;
    return true;
}

/* The registers' enclosures between two places. */
static const box *enclose(const tail *t, double inner, double outer, const box **slopes)
{
    const setting s = main_setting(t->eq, t->piece);
    const double first = tail_along(t, inner), second = tail_along(t, outer);
    box *values, *all_slopes;
    t->work->credit -= 0.1 * s.count;
    range_run(&s, smaller(first, second), larger(first, second), &t->eq->state->registers, &values,
              &all_slopes);
    if (slopes)
        *slopes = all_slopes;
    return values;
}

static box enclose_root(const tail *t, int root, double inner, double outer)
{
    return enclose(t, inner, outer, NULL)[t->piece->branch->program->results[root]];
}

/* Bisects towards where the forcing is largest, or a_0 smallest. */
static double find_extreme(const tail *t, bool forced)
{
    double inner = t->inner, outer = t->horizon;
    for (;;) {
        const double middle = middle_double(inner, outer);
        if (!(inner < middle && middle < outer))
            return middle;
        double merit[2];
        for (int half = 0; half < 2; half++) {
            const box b =
                enclose_root(t, forced ? t->eq->order : 0, half ? middle : inner, half ? outer : middle);
            merit[half] = forced ? smaller(box_largest(b), DBL_MAX) : 1 / (box_smallest(b) + DBL_MIN);
        }
        const bool alike = !(larger(merit[0], merit[1]) > 2 * smaller(merit[0], merit[1]));
        if (alike && middle == 0)
            return 0;
        *((alike ? middle < 0 : merit[1] > merit[0]) ? &inner : &outer) = middle;
    }
}

double tail_centre(const tail *t)
{
    return find_extreme(t, t->eq->present >> t->eq->order & 1);
}

/* With room to spare for other eigenvalues. */
static bool is_moderate(const tail *t, double q)
{
    static const double ROOM = 1e-6;
    cplx a[MAX_ORDER + 1];
    bool moderate = coefficients_at(t, q, a);
    for (int m = 0; m <= t->eq->order; m++)
        moderate &= norm1(a[m]) < ROOM * HUGE_COEFFICIENT;
    return moderate;
}

static double find_horizon(const tail *t)
{
    double finite = larger(t->inner, is_infinite(t) ? 0 : -1), beyond = t->horizon;
    if (is_moderate(t, beyond))
        return beyond;
    if (!is_moderate(t, finite))
        finite = is_moderate(t, finite + 1) && is_infinite(t) ? finite + 1 : find_extreme(t, false);
    for (double middle = middle_double(finite, beyond); finite < middle && middle < beyond;
         middle = middle_double(finite, beyond))
        *(is_moderate(t, middle) ? &finite : &beyond) = middle;
    return finite;
}

tail tail_start(workspace *work, const equation *eq, int side)
{
    tail t = {work, eq, side, outermost_real_piece(eq, side), outward_of(eq, side), .slow = -1};
    const double end = equation_domain_end(eq, side);
    t.inner = tail_place(&t, side ? t.piece->from : t.piece->to);
    t.horizon = is_infinite(&t) ? tail_place(&t, end) / 2
                                : -larger(NEAREST_ROUNDINGS * DBL_EPSILON * fabs(end),
                                          NEAREST_SHARE * smaller(-t.inner, 1));
    t.horizon = find_horizon(&t);
    return t;
}

bool is_fast_root(int n, const cplx *rates, int index, int slow)
{
    int below = 0;
    for (int j = 0; j < n; j++)
        below +=
            norm1(rates[j]) < norm1(rates[index]) || (norm1(rates[j]) == norm1(rates[index]) && j < index);
    return below >= slow;
}

/* A solution that must be told from a constant has only its own growth for that, and so needs twice the way.
 */
static double gap_of(const tail *t, const cplx *rates)
{
    const int n = t->eq->order;
    double gap = INFINITY;
    if (t->split > 0 && t->split < n) {
        gap = creal(rates[t->split] - rates[t->split - 1]);
        gap = gap > NEUTRAL * norm1(rates[t->split]) ? gap : t->slow < 0 ? 0 : INFINITY;
    }
    for (int j = 0; j < n && t->slow >= 0; j++) {
        const double own = fabs(creal(rates[j]));
        if (own > NEUTRAL * norm1(rates[j]) && is_fast_root(n, rates, j, t->slow))
            gap = smaller(gap, own);
    }
    return isfinite(gap) ? gap : 0;
}

double tail_gap(const tail *t, double q)
{
    cplx rates[MAX_ORDER];
    return tail_rates(t, q, rates) ? gap_of(t, rates) : INFINITY;
}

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
    cplx rates[MAX_ORDER];
    if (!tail_rates(p->tail, q, rates))
        return true;
    const cplx apart = rates[1] - rates[0];
    return gap_of(p->tail, rates) > 0 && !(p->wall && creal(apart) <= fabs(cimag(apart)));
}

static bool parts_between(prover *p, double inner, double outer)
{
    const tail *t = p->tail;
    const int n = t->eq->order, *results = t->piece->branch->program->results;
    if (p->bounds_left-- <= 0)
        return parts_at(p, inner);
    const box *slopes, *values = enclose(t, inner, outer, &slopes);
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
    cplx far[MAX_ORDER];
    prover p = {t, t->eq->order == 2 && tail_rates(t, t->horizon, far), MOST_BOUNDS};
    p.wall = p.wall && creal(far[1] - far[0]) > 2 * fabs(cimag(far[1] - far[0]));
    if (!(inner < t->horizon) || !parts_at(&p, t->horizon))
        return inner;
    const double face = prove(&p, inner, t->horizon);
    *proven &= p.bounds_left >= 0;
    return face;
}

bool tail_is_uniform(const tail *t, double q)
{
    const int *results = t->piece->branch->program->results;
    if (t->piece->constant || !is_infinite(t) || cimag(t->heading) != 0)
        return t->piece->constant;
    const box *values = enclose(t, q, t->horizon, NULL);
    for (int m = 0; m < t->eq->order; m++)
        if (!(box_width(values[results[m]]) <= DBL_EPSILON * box_smallest(values[results[m]])))
            return false;
    return true;
}

static bool has_settled(const tail *t, double q, double scale, double share)
{
    const int n = t->eq->order, *results = t->piece->branch->program->results;
    const box *values = enclose(t, q, t->horizon, NULL);
    for (int m = 0; m < n; m++)
        if (!(box_width(values[results[m]]) <= share * pow(scale, n - m)))
            return false;
    return true;
}

double tail_last_feature(const tail *t, double inner, double share)
{
    cplx rates[MAX_ORDER];
    const double scale =
        tail_rates(t, t->horizon, rates) ? larger(norm1(rates[0]), norm1(rates[t->eq->order - 1])) : 0;
    double outer = t->horizon / 2;
    if (has_settled(t, inner, scale, share) || !has_settled(t, outer, scale, share))
        return inner;
    for (double middle = middle_double(inner, outer); inner < middle && (outer - inner) * scale > share;
         middle = middle_double(inner, outer))
        *(has_settled(t, middle, scale, share) ? &outer : &inner) = middle;
    return outer;
}

static double sine_arguments(const tail *t, double q)
{
    const setting s = main_setting(t->eq, t->piece);
    const registers *r = &t->eq->state->registers;
    double sum = 0;
    bool evaluated = false;
    for (const instruction *in = s.code; in < s.code + s.count; in++) {
        if (!(in->flags & VARIES) ||
            !(in->op == OP_SIN || in->op == OP_COS || in->op == OP_SINC || in->op == OP_EXP))
            continue;
        if (!evaluated)
            scalar_run(&s, tail_along(t, q), false, r);
        evaluated = true;
        sum += fabs(in->op == OP_EXP ? cimag(r->values[in->a]) : creal(r->values[in->a]));
    }
    return sum;
}

bool tail_is_endless(const tail *t, double from, double to)
{
    return sine_arguments(t, to) - sine_arguments(t, from) > MOST_TURNS;
}

/* A step never more than halves the distance to a singular end. */
static double step_from(const tail *t, double q, double step, double limit)
{
    const double next = larger(q + step, nextafter(q, INFINITY));
    return smaller(is_infinite(t) ? next : smaller(next, q / 2), limit);
}

static double first_step(double q, double rate)
{
    static const double SHORTEST = 1e-30; /* in any units */
    return rate > 0 && isfinite(rate) ? smaller(1 / rate, q != 0 ? fabs(q) : INFINITY)
                                      : larger(1e-6 * fabs(q), SHORTEST);
}

descent tail_descend(const tail *t, double from, double goal, double limit)
{
    const int n = t->eq->order;
    descent d = {from, 0};
    cplx rates[MAX_ORDER], before = NAN;
    double gap = tail_gap(t, from), step = first_step(from, gap), radians = 0;
    const double first = step;
    gap = isfinite(gap) ? gap : 0;
    for (int steps = 0; steps < MOST_STEPS && d.depth < goal && d.place < limit; steps++) {
        const double next = step_from(t, d.place, step, limit), width = next - d.place;
        const bool finite = tail_rates(t, next, rates);
        const double there = finite ? gap_of(t, rates) : INFINITY;
        const double turning = finite ? fabs(cimag(rates[n - 1] - rates[0])) * width : 0;
        const double excess =
            larger(there * width / larger(STEP_DEPTH, d.depth), turning / (MOST_RADIANS * goal));
        if (excess > 1 && next > nextafter(d.place, INFINITY)) {
            step = width / smaller(larger(excess, 2), 16);
            continue;
        }
        if (!finite || tail_is_endless(t, from, next))
            break;
        d = (descent){next, d.depth + width * (2 * smaller(gap, there) + larger(gap, there)) / 3};
        if (!t->goes_on && (rates[0] == before || t->piece->constant) && tail_is_uniform(t, next))
            break;
        radians += turning;
        if (radians > MOST_RADIANS * goal)
            break;
        before = rates[0];
        gap = there;
        step = width * (excess < 0.01 ? 8 : 2);
    }
    if (t->goes_on || d.place == from || !tail_is_uniform(t, d.place))
        return d;
    /* Beside a continuum every further step would cost digits, so this comes back to where that begins. */
    for (double inner = from; d.place - inner > NARROW * (d.place - from) && !t->piece->constant;) {
        const double middle = inner / 2 + d.place / 2;
        if (!(inner < middle && middle < d.place) || d.place - from < first / 8)
            break;
        *(tail_is_uniform(t, middle) ? &d.place : &inner) = middle;
    }
    return (descent){d.place, INFINITY};
}

double tail_largest_forcing(const tail *t, double inner, double outer)
{
    return box_largest(enclose_root(t, t->eq->order, inner, outer));
}

/* How fast the least of the excluded solutions grows, which is how fast the effect of far forcing fades. */
static double fading_rate(const tail *t, double q)
{
    cplx rates[MAX_ORDER];
    const int n = t->eq->order;
    return t->split < n && tail_rates(t, q, rates) && is_fast_root(n, rates, t->split, t->slow)
               ? creal(rates[t->split])
               : 0;
}

/* Where nothing makes it fade, forcing at the distance d is integrated up to n times. */
descent tail_pass_forcing(const tail *t, double from, double goal)
{
    const int n = t->eq->order;
    cplx a[MAX_ORDER + 1];
    double q = from, rate = fading_rate(t, from), step = first_step(from, fabs(rate));
    double weight = 0, best = coefficients_at(t, from, a) ? log(norm1(a[n])) : -INFINITY, below = -INFINITY;
    const double length = is_infinite(t) ? larger(fabs(from), step) : -from;
    for (int steps = 0; steps < MOST_STEPS && q < t->horizon; steps++) {
        const double left = tail_largest_forcing(t, q, t->horizon);
        const double lever = rate > 0 || !is_infinite(t) || t->goes_on ? 0 : n * log(1 + (q - from) / length);
        below = left == 0 ? INFINITY : best - (log(left) + weight + lever);
        const double next = step_from(t, q, step, t->horizon), there = fading_rate(t, next);
        if (below >= goal || tail_is_endless(t, from, next))
            break;
        if (fabs(there) * (next - q) > larger(STEP_DEPTH, fabs(weight)) && next > nextafter(q, INFINITY)) {
            step = (next - q) / 4;
            continue;
        }
        weight -= (next - q) * smaller(rate, there);
        if (coefficients_at(t, next, a))
            best = larger(log(norm1(a[n])) + weight, best);
        step = 2 * (next - q);
        q = next;
        rate = there;
    }
    return (descent){q, below};
}
