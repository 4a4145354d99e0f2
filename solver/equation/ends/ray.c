/* The wave that is outgoing on the axis is the one that decays on the ray only if the coefficients are
 * analytic and moderate in the whole wedge between them. Interval bounds prove that. */
#include "solver/equation/ends/ray.h"

#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/outgoing.h"
#include "solver/equation/ends/trim.h"
#include "solver/formula/evaluate/annulus.h"

#include <stdlib.h>

/* In radians, for a wavenumber that has a limit. The ray is turned SPARE_ANGLE more than the wave needs, and
 * between LEAST_ANGLE and STEEPEST: beyond a right angle a tail like exp(-x) would grow. If that wedge is not
 * clear, each further one is NARROWER, down to NARROWEST. */
static const double SPARE_ANGLE = 0.4, LEAST_ANGLE = 0.6, STEEPEST = 1.5, NARROWER = 0.75, NARROWEST = 0.12;

/* A ray serves the waves that it makes decay by this share of their wavenumber, and by LEAST_DEPTH e-folds.
 */
static const double LEAST_DECAY = 0.07, LEAST_DEPTH = 30;
static const double SPARE_LENGTH = 1.5; /* for the eigenvalues between those that were tried */

/* In the wedge, a coefficient may be this many times what it is on the axis. That keeps poles at a distance.
 */
static const double MODERATE = 8;

/* In radians of the wave: the first strip of the wedge, to which the start of the ray is also found, and how
 * far from 0 that start may lie. The wedge is proved ten times as far. */
static const double FIRST_STRIP = 0.125, FURTHEST_START = 1e8;

enum { MOST_HALVINGS = 16, MOST_BOXES = 3000 }; /* of one box, and for one wedge */

typedef struct {
    const tail *tail;
    annulus *registers;
    double wavenumber;
    double apex, slope; /* the wedge is q = apex + u + i v, with v between 0 and slope u */
    double scale;       /* of the wavenumbers on the axis, under the strip at hand */
    double forcing;     /* its largest modulus there */
    int boxes_left;
    double units[MAX_STATES]; /* of a system, far out */
} wedge;

static bool is_moderate(const wedge *w, interval u, interval v)
{
    const tail *t = w->tail;
    const program *code = t->piece->branch->program;
    const setting s = setting_of(t->eq, t->piece, code->main_count);
    const double outward = creal(t->heading), sign = copysign(1, w->slope);
    t->work->credit -= 0.1 * s.count;
    annulus_run(&s,
                box_between(outward * CMPLX(w->apex + u.low, sign * v.low),
                            outward * CMPLX(w->apex + u.high, sign * v.high)),
                w->registers);
    for (int m = 0; m < t->eq->entry_count; m++) {
        const double size = m < first_forcing(t->eq) ? entry_size(t->eq, m, w->scale, w->units) : w->forcing;
        const bool fixed = t->eq->system && !(code->code[code->results[m]].flags & VARIES);
        if (!fixed && !(w->registers[code->results[m]].modulus.high <= MODERATE * size))
            return false;
    }
    return true;
}

static bool is_box_clear(wedge *w, interval u, interval v, int halvings)
{
    v.high = smaller(v.high, fabs(w->slope) * u.high);
    if (v.low > v.high || is_moderate(w, u, v))
        return true;
    if (halvings == MOST_HALVINGS || w->boxes_left-- <= 0)
        return false;
    const double across = u.low / 2 + u.high / 2, up = v.low / 2 + v.high / 2;
    if (halvings % 2 == 0)
        return is_box_clear(w, (interval){u.low, across}, v, halvings + 1) &&
               is_box_clear(w, (interval){across, u.high}, v, halvings + 1);
    return is_box_clear(w, u, (interval){v.low, up}, halvings + 1) &&
           is_box_clear(w, u, (interval){up, v.high}, halvings + 1);
}

static bool is_clear(wedge *w, double apex)
{
    const double at_apex = larger(tail_largest_rate(w->tail, apex), w->wavenumber);
    w->apex = apex;
    w->boxes_left = MOST_BOXES;
    for (interval u = {0, FIRST_STRIP / w->wavenumber}; u.low * w->wavenumber < 10 * FURTHEST_START;
         u = (interval){u.high, 4 * u.high}) {
        const double furthest = apex + u.high * hypot(1, w->slope);
        w->scale = larger(at_apex, tail_largest_rate(w->tail, furthest));
        w->forcing = w->tail->eq->forced
                         ? smaller(tail_largest_forcing(w->tail, apex, furthest), DBL_MAX / (2 * MODERATE))
                         : 0;
        if (!is_box_clear(w, u, (interval){0, INFINITY}, 0))
            return false;
    }
    return true;
}

/* The further in the ray starts, the less a resonance has grown on the way. NaN if no wedge is clear. */
static double find_apex(wedge *w, double anchor, double centre)
{
    const double resolution = FIRST_STRIP / w->wavenumber, furthest = FURTHEST_START / w->wavenumber;
    double inner = anchor + resolution, outer = larger(furthest, 2 * inner);
    const bool free = inner <= -furthest;
    inner = larger(inner, -furthest);
    if (is_clear(w, inner))
        return free ? centre : inner;
    if (!is_clear(w, outer))
        return NAN;
    while (outer - inner > resolution && workspace_spend(w->tail->work, 0)) {
        const double middle = resolution * sinh((asinh(inner / resolution) + asinh(outer / resolution)) / 2);
        if (!(inner < middle && middle < outer))
            break;
        *(is_clear(w, middle) ? &outer : &inner) = middle;
    }
    return outer;
}

/* How far the two waves of a channel are apart; in a system, the geometric mean of that. */
static double waves_apart(const tail *t, const cplx *rates)
{
    const int n = t->eq->order;
    if (!t->eq->system)
        return modulus(rates[1] - rates[0]);
    cplx mean = 0;
    double apart = 2;
    for (int j = 0; j < n; j++)
        mean += rates[j] / n;
    for (int j = 0; j < n; j++)
        apart *= pow(modulus(rates[j] - mean), 1.0 / n);
    return apart;
}

static bool has_channels(const equation *eq)
{
    return eq->system ? eq->problem->task == TASK_EIGEN && usual_turn(eq) == M_PI_4 : is_second_order(eq);
}

/* Before the top of a barrier, the wave that leaves is not the one that decays off the axis. So the ray
 * starts where the wavenumbers are closest, if that is reached before one has gained MOST_GAIN e-folds on the
 * other. */
static double past_barrier(const tail *t, double apex)
{
    enum { MOST_STEPS = 1000 };
    static const double MOST_GAIN = 4, LEAST_FALL = 0.9; /* empirical */
    cplx rates[MAX_STATES];
    const int half = t->eq->order / 2;
    double best = apex, least = INFINITY, gain = 0, fastest = 0, q = apex;
    for (int k = 0; k < MOST_STEPS && has_channels(t->eq) && gain < MOST_GAIN && tail_rates(t, q, rates);
         k++) {
        const double apart = waves_apart(t, rates);
        if (apart < least) {
            least = apart;
            best = q;
        }
        fastest = larger(apart, fastest * LEAST_FALL);
        gain += creal(rates[half] - rates[half - 1]) / fastest;
        q += 1 / fastest;
    }
    return tail_rates(t, t->horizon, rates) && least < LEAST_FALL * waves_apart(t, rates) ? best : apex;
}

tail ray_tail(const tail *real, const closure *c, piece *ray, branch *its_branch)
{
    tail t = *real;
    ray_lay(t.eq, t.side, real->piece, c->place, c->heading, 1, ray, its_branch);
    t.piece = ray;
    t.heading = c->heading;
    return t;
}

/* The rate of the outgoing wave, far out. Above order 2 it is taken to be that of a real wavenumber. */
static cplx far_rate(const equation *eq, int side, cplx eigenvalue)
{
    return eq->ends[side].outgoing ? outgoing_continued(eq->ends[side].outgoing, eigenvalue) : I;
}

static bool turns_far_enough(cplx rate, cplx turn)
{
    return -creal(rate * turn) > LEAST_DECAY * modulus(rate * turn);
}

/* The rates of a system at the far end of its ray, times the length of that. */
static bool growth_on_ray(const equation *closed, int side, cplx *growth)
{
    const closure *c = closed->ends[side].closure;
    outer_medium medium;
    if (!outer_medium_read(closed->state->work, closed, side, SHEET_PROPER, &medium))
        return false;
    for (int j = 0; j < closed->order; j++)
        growth[j] = medium.roots[j] * c->heading * c->length;
    return true;
}

/* Each channel has a cut, on which its two waves keep their ratio along the ray. */
static bool parts_on_ray(const equation *closed, int side, cplx eigenvalue)
{
    workspace *work = closed->state->work;
    const arena_mark mark = arena_here(&work->memory);
    const int kept = closed->ends[side].closure->fast_kept;
    const equation *eq = equation_rebind(work, closed, eigenvalue);
    cplx growth[MAX_STATES];
    const bool parts =
        eq && growth_on_ray(eq, side, growth) && creal(growth[kept] - growth[kept - 1]) >= LEAST_DEPTH;
    if (work->fault.code < FAULT_LIMIT) /* the problem is undefined at this eigenvalue */
        work->fault.code = FAULT_NONE;
    arena_release(&work->memory, mark);
    return parts;
}

bool rays_reach(const equation *closed, cplx eigenvalue)
{
    for (int side = 0; side < 2; side++) {
        const closure *c = closed->ends[side].closure;
        if (!c || c->length == 0)
            continue;
        const cplx rate = far_rate(closed, side, eigenvalue);
        if (!turns_far_enough(rate, c->turn) || -2 * creal(rate * c->turn) < LEAST_DEPTH ||
            (closed->system && !parts_on_ray(closed, side, eigenvalue)))
            return false;
    }
    return true;
}

bool ray_wave_grows(const equation *closed, int side)
{
    const closure *c = closed->ends[side].closure;
    if (c->rule != KEEP_OUTGOING || c->slow > 0)
        return false;
    if (!is_second_order(closed))
        return closed->problem->task == TASK_EIGEN || closed->system;
    const cplx rate = far_rate(closed, side, closed->state->bindings.inputs[MAX_SWEPT]);
    return creal(rate) > 1e-12 * norm1(rate);
}

cplx rays_growth(const equation *closed)
{
    cplx growth = 0, a[MAX_ORDER + 1];
    for (int side = 0; side < 2 && closed->system; side++) {
        const closure *c = closed->ends[side].closure;
        cplx each[MAX_STATES];
        if (c && c->length > 0 && growth_on_ray(closed, side, each))
            for (int j = 0; j < closed->order; j++)
                growth += j < c->fast_kept ? -each[j] / 2 : each[j] / 2;
    }
    for (int side = 0; side < 2 && is_second_order(closed); side++) {
        const closure *c = closed->ends[side].closure;
        const piece *ray = outermost_piece(closed, side);
        if (c && c->length > 0 && frozen_coefficients(closed, side, ray, side ? ray->to : ray->from, a))
            growth += c->length * csqrt((a[1] * a[1] / 4 - a[0]) * c->heading * c->heading);
    }
    return growth;
}

static cplx rate_of(const tail *t)
{
    return far_rate(t->eq, t->side, t->eq->state->bindings.inputs[MAX_SWEPT]);
}

double ray_steepness(const tail *t)
{
    const outgoing_wave *wave = t->eq->ends[t->side].outgoing;
    return wave && !t->eq->system ? carg(rate_of(t) / wave->rate) * -copysign(1, cimag(wave->rate)) : 0;
}

/* The angles by which a system's wavenumbers lie off the real axis far out, ascending. */
static bool angles_off_axis(const tail *t, double *angles)
{
    cplx rates[MAX_STATES];
    if (!t->eq || !tail_rates(t, t->horizon, rates))
        return false;
    for (int j = 0; j < t->eq->order; j++)
        angles[j] = atan2(fabs(creal(rates[j])), fabs(cimag(rates[j])));
    qsort(angles, (size_t)t->eq->order, sizeof *angles, compare_doubles);
    return true;
}

/* A ray must be turned past the wavenumbers of the channels that are open where the outgoing wave was
 * decided, and not as far as those of the closed ones. The usual turn is just where a Gaussian ceases to
 * fade. */
static double system_turn(const tail *tails, int count, cplx decided_at)
{
    const int n = tails->eq->order;
    const double usual = usual_turn(tails->eq);
    double angles[MAX_STATES], needed = 0, most = STEEPEST;
    tail decided = *tails;
    if (decided.eq->problem->task != TASK_EIGEN || usual < M_PI_4)
        return usual;
    decided.eq = equation_rebind(decided.work, decided.eq, decided_at);
    int open = 0;
    for (const bool known = angles_off_axis(&decided, angles); known && open < n && angles[open] < usual;)
        open++;
    for (int k = 0; k < count && open > 0 && angles_off_axis(&tails[k], angles); k++) {
        needed = larger(needed, angles[open - 1]);
        most = k == 0 && open < n ? (angles[open - 1] + angles[open]) / 2 : most;
    }
    return larger(smaller(needed + SPARE_ANGLE, most), LEAST_ANGLE);
}

/* Signed, and as if the wavenumber had a limit. */
static double wanted_angle(const tail *tails, int count)
{
    const outgoing_wave *wave = tails->eq->ends[tails->side].outgoing;
    const cplx guide = wave ? wave->rate : I;
    const double sign = cimag(guide) < 0 ? -1 : 1;
    if (wave && tails->eq->system)
        return sign * system_turn(tails, count, wave->at);
    double needed = 0;
    for (int k = 0; k < count; k++)
        needed = larger(needed, -sign * carg(rate_of(&tails[k]) / (sign * I)));
    /* A wave that decays on the axis already must not be turned past the other side. */
    const double most = smaller(STEEPEST, M_PI + ray_steepness(tails) - LEAST_ANGLE);
    return tails->eq->order > 2
               ? usual_turn(tails->eq)
               : sign * larger(smaller(larger(needed + SPARE_ANGLE, LEAST_ANGLE), most), NARROWEST);
}

/* The rate at which the waves part far out on a ray. That of a system is read, and may vanish on a cut. */
static double far_gap(const tail *ray, const closure *c, double wavenumber)
{
    return ray->eq->system ? larger(tail_gap(ray, ray->horizon), LEAST_DECAY * wavenumber)
                           : -2 * creal(rate_of(ray) * c->turn);
}

/* Where some eigenvalue is beyond any ray, this one must do for those that are only just within reach. */
static void find_length(const tail *tails, int count, double goal, double wavenumber, bool levels_off,
                        closure *c)
{
    const double start = tail_place(tails, c->place), marginal = LEAST_DEPTH / (2 * LEAST_DECAY * wavenumber);
    for (int k = 0; k < count; k++) {
        piece ray;
        branch its_branch;
        const tail t = ray_tail(&tails[k], c, &ray, &its_branch);
        if (!turns_far_enough(rate_of(&t), c->turn)) {
            c->length = larger(c->length, marginal);
            continue;
        }
        const descent d = tail_descend(&t, start, t.eq->forced ? 2 * goal : goal,
                                       t.horizon); /* forcing fades at half the rate */
        const double by_far_rate = levels_off ? SPARE_LENGTH * LEAST_DEPTH / far_gap(&t, c, wavenumber) : 0;
        const double most =
            k > 0 && levels_off ? 2 * marginal : INFINITY; /* a probe may happen to lie near 0 */
        c->length = larger(c->length, smaller(larger(d.place - start, by_far_rate), most));
        c->error = k == 0 ? exp(t.eq->forced ? -d.depth / 2 : -d.depth) : c->error;
    }
}

bool ray_fit(const tail *tails, int count, double anchor, double centre, double goal, closure *c)
{
    const tail *t = tails;
    /* A wavenumber that goes as x^p turns 1 + p times as fast as the ray. */
    const double far = tail_largest_rate(t, t->horizon),
                 growth = 1 + log2(far / tail_largest_rate(t, t->horizon / 2));
    const bool levels_off = fabs(growth - 1) < 1e-3 && has_channels(t->eq);
    wedge w = {t, workspace_take(t->work, t->piece->branch->program->main_count, sizeof *w.registers),
               .wavenumber = levels_off ? far : tail_largest_rate(t, larger(anchor, centre))};
    if (!w.registers)
        return false;
    tail_units(t, t->horizon, w.units);
    if (!(w.wavenumber > 0 && isfinite(w.wavenumber)))
        w.wavenumber = 1;
    const double wanted = wanted_angle(tails, count);
    for (double turn = wanted; fabs(turn) >= NARROWEST && growth > 0 && c->length == 0; turn *= NARROWER) {
        const double angle = copysign(smaller(fabs(turn) / growth, STEEPEST), turn);
        w.slope = tan(angle);
        const double apex = find_apex(&w, anchor, centre);
        if (isnan(apex))
            continue;
        const double later = past_barrier(t, apex);
        c->place = tail_along(t, later > apex && is_clear(&w, later) ? later : apex);
        c->heading = t->heading * cexp(I * angle);
        c->turn = cexp(I * angle * growth);
        find_length(tails, count, goal, w.wavenumber, levels_off, c);
        c->turn *= levels_off && !t->eq->system ? c->length : LEAST_DEPTH / DBL_EPSILON;
    }
    return workspace_spend(t->work, 0);
}
