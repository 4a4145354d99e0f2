/* Kummer's equation. After exp(-integral of b_1 / 2) is taken out, u'' + Q u = 0 has the solutions
 *     |A|^(-1/4) exp(+-integral of sqrt(-A))   where   A = Q + 5 w^2 - A'' / (4 A),   w = A' / (4 A).
 * Iterating from A = Q gains two powers of the frequency a pass, in real arithmetic, for both modes at once.
 * These are the modes that modes_by_factors would find, at about a fifth of its cost. */
#include "solver/chain/modes/factor.h"
#include "solver/chain/modes/modes.h"
#include "solver/chain/modes/slow.h"
#include "solver/chain/spectral.h"

enum { MOST_PASSES = 12 };

/* The ratio of two changes in a row is expected to grow by up to RATIO_GROWTH a pass. Above STALLED_RATIO the
 * asymptotic series has passed its best. Both were chosen by experiment. */
static const double RATIO_GROWTH = 8, STALLED_RATIO = 0.4;

/* The tail of w may never pass this, however high the frequency: it is what shows a zero of the speed. */
static const double LARGEST_W_TAIL = 1e-4;

/* A tail this many times smaller than is allowed does not limit the next width. */
static const double AMPLE = 1e4;

typedef struct {
    alignas(64) double q[NODES];
    double square[NODES]; /* A */
    double speed[NODES];  /* sqrt |A| */
    double height[NODES]; /* |A|^(-1/4), set only for an interior */
    double w[NODES];
    double damping[NODES]; /* b_1 / 2 */
    double sign;           /* of Q: positive where the modes oscillate */
    double slowest, fastest;
    double speed_error;         /* of the speed, from that of the coefficients */
    double tail;                /* what the coefficients' tails explain of the speed's */
    double phase_error;         /* of the integral of the speed */
    double w_tail, height_tail; /* of their series */
    double last_change;         /* the largest, of the speed, in the last pass */
} phase;

static void find_potential(const draft *d, phase *f)
{
    const nodal_equation *e = &d->sampled;
    if (!has_term(e, 1)) {
        EACH_VECTOR (v) {
            set(f->q, v, get(e->b[0].re, v));
            set(f->damping, v, (vec){0});
        }
        return;
    }
    nodal slope;
    SIMD(nodal_derivative)(d->tables, &e->b[1], true, 2 * e->error[1], &slope);
    EACH_VECTOR (v) {
        const vec damping = get(e->b[1].re, v) / 2;
        set(f->damping, v, damping);
        set(f->q, v, get(e->b[0].re, v) - damping * damping - get(slope.re, v) / 2);
    }
}

/* Returns the tail of a function's series. The verdict is narrowed by it, unless it has room to spare. */
static double judge_tail(const draft *d, const double *values, double allowed, double spare, verdict *so_far)
{
    alignas(64) double series[NODES];
    SIMD(stream_series)(d->tables, values, series);
    const double tail = series_tail(series);
    if (!(tail <= allowed))
        so_far->outcome = UNRESOLVED;
    if (!(tail < allowed / spare))
        so_far->stretch =
            smaller(so_far->stretch, SIMD(series_stretch)(d->tables, series, stream_size(values), allowed));
    return tail;
}

/* The first look only spares the passes on a panel that is too wide. The last sets the next width. */
static verdict judge_speed(const draft *d, phase *f, bool last)
{
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    EACH_VECTOR (v)
        set(f->speed, v, vec_sqrt(f->sign * get(f->square, v)));
    const double allowed = TAIL_PER_ERROR * d->goal + 2 * DBL_EPSILON * f->fastest + 4 * f->tail;
    f->phase_error += judge_tail(d, f->speed, allowed, last ? INFINITY : 1, &result) / TAIL_PER_ERROR;
    return result;
}

/* One pass. Returns the integral of the change in the speed. */
static double improve(const chebyshev *t, phase *f, double noise_floor)
{
    alignas(64) double series[NODES], slope[NODES], bend[NODES];
    SIMD(stream_series)(t, f->square, series);
    series_chop(t, series, noise_floor);
    SIMD(stream_slope)(t, series, slope);
    SIMD(stream_derivative)(t, slope, bend);
    vec change = {0}, largest = {0};
    EACH_VECTOR (v) {
        const vec old = get(f->square, v), quarter = 0.25 / old, w = get(slope, v) * quarter;
        const vec square = get(f->q, v) + (5 * w * w - get(bend, v) * quarter);
        set(f->w, v, w);
        set(f->square, v, square);
        const vec half_change = vec_abs((square - old) * quarter) * get(f->speed, v);
        change += get(t->weight, v) * half_change;
        largest = vec_max(largest, half_change);
    }
    f->last_change = 2 * vec_largest(largest);
    return 2 * vec_sum(change);
}

/* w is that of the speed before the last pass. At the ends a derivative of a polynomial can be the square of
 * its degree times its size (Markov's inequality), and w is a quarter of that, for half the degree. */
static double stale_error(const phase *f)
{
    return f->last_change * (NODES * NODES / 16.0) / f->slowest;
}

/* The next change is foretold from the last two, with room for their ratio to grow as it does in an
 * asymptotic series; after one pass, from the most that two derivatives of a polynomial can gain. */
static bool settle(const draft *d, phase *f)
{
    const double enough = larger(d->goal, DBL_EPSILON * f->fastest / 2);
    const double noise_floor = 4 * f->speed_error * f->slowest;
    double ratio = NODES * NODES / (4 * f->slowest), last = 0;
    ratio *= ratio;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const double change = improve(d->tables, f, noise_floor);
        if (pass > 0)
            ratio = RATIO_GROWTH * change / last;
        f->phase_error = change * smaller(ratio, 1);
        if (f->phase_error <= enough && stale_error(f) <= 16 * enough * f->slowest)
            return true;
        if (pass > 0 && !(change < STALLED_RATIO * last))
            return change <= 8 * (enough + f->speed_error);
        last = change;
    }
    return false;
}

/* A speed such as x^2 is resolved right through its zero, and at a high frequency the correction that would
 * show the zero is lost in rounding. The amplitude still shows it. */
static verdict judge_amplitude(const draft *d, phase *f)
{
    verdict result = {ACCEPTED, INFINITY, INFINITY};
    const double noise = (f->speed_error + f->tail + f->last_change) / f->slowest + DBL_EPSILON;
    const double harmless = smaller(TAIL_PER_ERROR * d->goal * f->slowest, LARGEST_W_TAIL);
    f->w_tail = judge_tail(d, f->w, harmless + NODES * NODES / 4.0 * noise, AMPLE, &result);
    f->height_tail = 0;
    if (!d->wants_interior)
        return result;
    EACH_VECTOR (v)
        set(f->height, v, 1 / vec_sqrt(get(f->speed, v)));
    f->height_tail =
        judge_tail(d, f->height, 4 * (d->goal + noise) * stream_size(f->height), INFINITY, &result);
    return result;
}

static void set_ends(const draft *d, const phase *f, panel *p)
{
    const chebyshev *t = d->tables;
    const nodal_equation *e = &d->sampled;
    const cplx turn = f->sign > 0 ? I : 1;
    const double total = stream_dot(t->weight, f->speed);
    const double decay = has_term(e, 1) ? stream_dot(t->weight, f->damping) : 0;
    const double relative = 2 * DBL_EPSILON + (f->speed_error + f->tail + f->phase_error) / f->slowest;
    double error[2] = {0, 0};
    for (int end = 0; end < 2; end++) {
        const double *weights = t->at_end[0][end];
        const double speed = sqrt(f->sign * stream_dot(weights, f->square)), height = 1 / sqrt(speed);
        const double bias =
            stream_dot(weights, f->w) + (has_term(e, 1) ? stream_dot(weights, f->damping) : 0);
        cplx *states = end ? p->right : p->left;
        states[0] = states[2] = height;
        states[1] = height * (-bias - turn * speed);
        states[3] = height * (-bias + turn * speed);
        error[0] = larger(error[0], relative * height + f->height_tail);
        error[1] = larger(error[1], height * (relative * (speed + fabs(bias)) + stale_error(f) + f->w_tail) +
                                        f->height_tail * speed);
    }
    for (int j = 0; j < 2; j++) {
        p->growth[j] = (j ? turn : -turn) * total - decay;
        p->growth_error[j] = f->phase_error + f->speed_error + e->error[1] + DBL_EPSILON * total / 2;
        p->state_error[2 * j] = error[0];
        p->state_error[2 * j + 1] = error[1];
    }
    p->kind = PANEL_FAST;
}

static void set_interior(const draft *d, const phase *f, const interior_draft *inside)
{
    for (int j = 0; j < 2; j++) {
        nodal *rows = inside->rows + j * d->rows;
        inside->clusters[j] = (cluster){j, 1, j == 1 && f->sign > 0, &inside->rates[j]};
        EACH_VECTOR (v) {
            const vec speed = get(f->speed, v), height = get(f->height, v), swing = j ? speed : -speed;
            const vec damping = get(f->damping, v);
            const cvec rate = f->sign > 0 ? (cvec){-damping, swing} : (cvec){swing - damping, {0}};
            nodal_set(&inside->rates[j], v, rate);
            nodal_set(&rows[0], v, (cvec){height, {0}});
            if (d->rows > 1)
                nodal_set(&rows[1], v, cvec_scale((cvec){rate.re - get(f->w, v), rate.im}, height));
        }
    }
}

static verdict solve(draft *d, phase *f, panel *p)
{
    const nodal_equation *e = &d->sampled;
    f->speed_error = (e->error[0] + e->error[1] * e->size[1] / 2) / (2 * f->slowest);
    f->tail = (e->tail[0] + e->tail[1] * e->size[1] / 2) / (2 * f->slowest);
    f->phase_error = 0;
    EACH_VECTOR (v)
        set(f->square, v, get(f->q, v));
    verdict result = judge_speed(d, f, false);
    if (result.outcome != ACCEPTED)
        return result;
    if (!settle(d, f))
        return unresolved(NARROWER);
    result = judge_speed(d, f, true);
    if (result.outcome == ACCEPTED)
        result = combined(result, judge_amplitude(d, f));
    interior_draft inside;
    if (result.outcome != ACCEPTED)
        return result;
    if (!interior_start(d, p, 2, true, &inside))
        return (verdict){.outcome = FAILED};
    set_ends(d, f, p);
    if (inside.interior)
        set_interior(d, f, &inside);
    return result;
}

bool SIMD(modes_by_phase)(draft *d, panel *p, verdict *out)
{
    const nodal_equation *e = &d->sampled;
    /* With forcing, a damping that changes sign needs the care that modes_by_factors takes. */
    if (e->order != 2 || !e->real || !has_term(e, 0) || (has_term(e, 2) && has_term(e, 1)))
        return false;
    phase f;
    find_potential(d, &f);
    f.sign = f.q[HALF - 1] > 0 ? 1 : -1;
    vec least = vec_all(INFINITY);
    EACH_VECTOR (v)
        least = vec_min(least, f.sign * get(f.q, v));
    f.slowest = sqrt(larger(vec_smallest(least), 0));
    f.fastest = sqrt(stream_size(f.q));
    /* Strong damping would cancel in Q, or in the slower mode's rate. */
    if (e->size[1] > (f.sign > 0 ? 4 : 1) * f.slowest)
        return false;
    if (!(f.slowest >= least_gap(d) / (has_term(e, 2) ? 1 : 2))) {
        *out = (verdict){TOO_LONG, INFINITY, 0};
        return true;
    }
    *out = solve(d, &f, p);
    if (out->outcome == ACCEPTED && has_term(e, 2))
        *out = combined(*out, SIMD(particular_without_slow_modes)(d, p));
    return true;
}
