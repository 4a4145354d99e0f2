#include "solver/tasks/eigen/complex_plane/zeros.h"

#include "solver/base/list.h"
#include "solver/equation/ends/ends.h"
#include "solver/equation/ends/outgoing.h"
#include "solver/tasks/eigen/complex_plane/outer_roots.h"

enum {
    MOST_DEFLATED = 64, /* known zeros that are divided out; bounds the cost of a step */
    MOST_POLISHED = 3,  /* distinct unknown zeros in a box; with more it is cut first */
    /* Of Muller's method, for one zero and for several; empirical. After that, cutting is the better use. */
    STEPS_FOR_ONE = 14,
    STEPS_FOR_SEVERAL = 24
};

/* The least ratio of decay to wavenumber that counts as decay: well above rounding. */
static const double LEAST_DECAY = 1e-9;

/* Near 0, a place is resolved to the rounding of this share of the box's radius. */
static const double RADIUS_SHARE = 0.1;

static bool box_holds(box b, cplx z)
{
    return creal(z) >= creal(b.low) && creal(z) < creal(b.high) && cimag(z) >= cimag(b.low) &&
           cimag(z) < cimag(b.high);
}

static bool on_sheets(const determinant *d, const zero *z)
{
    for (int side = 0; side < 2; side++) {
        const cplx kappa = z->kappas[side];
        if (z->missing[side][d->sheets[side]] ||
            creal(sheet_root(d->sheets[side], kappa * kappa) * conj(kappa)) < 0)
            return false;
    }
    return true;
}

bool zeros_discount(const determinant *d, const zero_list *known, box b, zero_count *c)
{
    for (size_t i = 0; i < known->count; i++) {
        const zero *z = &known->items[i];
        if (!box_holds(b, z->at) || !on_sheets(d, z))
            continue;
        const cplx w = (z->at - box_centre(b)) / box_radius(b);
        c->count -= z->multiplicity;
        c->moments[0] -= z->multiplicity * w;
        c->moments[1] -= z->multiplicity * w * w;
    }
    return workspace_spend(d->work, 0.002 * (double)known->count);
}

/* An open end keeps the solutions that fall behind the others, even if they grow as polynomials do. */
static bool classify_system(const determinant *d, const equation *eq, int side, zero *z)
{
    const sheet own = d->sheets[side];
    outer_roots roots;
    if (!outer_roots_read(d->work, eq, side, &roots))
        return false;
    z->proper &= outer_roots_apart(&roots, own, LEAST_DECAY) &&
                 (is_open(eq, side) || outer_roots_decay(&roots, own, LEAST_DECAY));
    for (int which = 0; which < SHEETS; which++)
        z->missing[side][which] = roots.kept[which] != roots.kept[own];
    return true;
}

/* Whether the solution at a zero decays on each side where it must. A wave with no wavenumber goes nowhere.
 */
static bool classify(determinant *d, zero *z)
{
    /* Beside the cut of a ray lies a row of false zeros, which the few points tried round a box may miss. */
    z->unreached = d->eq->system && !rays_reach(d->eq, z->at);
    z->proper &= !z->unreached;
    const equation *eq = equation_rebind(d->work, d->eq, z->at);
    for (int side = 0; eq && side < 2; side++) {
        outer_medium medium;
        if (eq->ends[side].outgoing)
            z->proper &= !outgoing_vanishes(eq->ends[side].outgoing, z->at, REAL_MARGIN * z->error);
        if (!decays_outside(eq, side))
            continue;
        if (eq->system) {
            if (eq->ends[side].word != WORD_OUTGOING && !classify_system(d, eq, side, z))
                return false;
            continue;
        }
        if (!outer_medium_read(d->work, eq, side, d->sheets[side], &medium))
            return false;
        const cplx slowest = medium.outward * slowest_root(&medium, eq->order);
        if (is_open(eq, side) ? eq->order > 2 && eq->order % 2 == 0 && eq->ends[side].word != WORD_OUTGOING
                              : eq->ends[side].word == WORD_DECAYING)
            z->proper &= creal(slowest) < -LEAST_DECAY * cabs(slowest);
        if (eq->order == 2) {
            z->kappas[side] = sheet_root(d->sheets[side], medium.square);
            z->proper &=
                creal(z->kappas[side]) > (is_open(eq, side) ? LEAST_DECAY * cabs(z->kappas[side]) : 0);
        }
    }
    return eq != NULL;
}

/* Closures are made for the corners of a box, and may serve less well inside it. */
static bool add_end_error(determinant *d, zero *z)
{
    double error = 0;
    if (z->proper && !closure_error_at(d->work, d->eq, z->at, &error))
        return false;
    z->error += error * cabs(z->at);
    return true;
}

bool zeros_add(determinant *d, zero_list *known, zero z)
{
    z.proper = true;
    if (cimag(z.at) != 0 && fabs(cimag(z.at)) <= REAL_MARGIN * z.error) {
        determinant_value on_axis;
        if (!determinant_read(d, creal(z.at), &on_axis))
            return false;
        z.at = on_axis.real ? creal(z.at) : z.at;
    }
    if ((goes_on(d->eq, 0) || goes_on(d->eq, 1)) && !(classify(d, &z) && add_end_error(d, &z)))
        return false;
    known->items = list_extend(d->work, known->items, known->count, &known->room, sizeof z);
    if (known->items)
        known->items[known->count++] = z;
    return known->items != NULL;
}

/* Deflation divides the determinant by (z - zero) for each known zero in the box, and by exp(trend z), which
 * stands for all that lies outside. What is left is nearly a polynomial with the unknown zeros alone. */
typedef struct {
    const zero *zeros[MOST_DEFLATED];
    int count;
    cplx centre, trend;
} deflation;

static cplx deflated_log(const deflation *f, cplx at, cplx log)
{
    for (int i = 0; i < f->count; i++)
        log -= f->zeros[i]->multiplicity * clog(at - f->zeros[i]->at);
    return log - f->trend * (at - f->centre);
}

static cplx deflated_slope(const deflation *f, const node *n)
{
    cplx slope = n->slope - f->trend;
    for (int i = 0; i < f->count; i++)
        slope -= f->zeros[i]->multiplicity / (n->at - f->zeros[i]->at);
    return slope;
}

static void deflation_start(const determinant *d, const zero_list *known, box b, const zero_count *c,
                            deflation *f)
{
    *f = (deflation){.centre = box_centre(b) + box_radius(b) * c->moments[0] / c->count};
    for (size_t i = 0; i < known->count && f->count < MOST_DEFLATED; i++)
        if (box_holds(b, known->items[i].at) && on_sheets(d, &known->items[i]))
            f->zeros[f->count++] = &known->items[i];
    cplx trend = 0;
    for (int k = 0; k < 4; k++)
        trend += (deflated_slope(f, &c->corners[k]) - c->count / (c->corners[k].at - f->centre)) / 4;
    f->trend = trend;
}

/* To the nearer zero of the parabola through three points, which are given by their logarithms. */
static cplx muller_step(const cplx *at, const cplx *logs)
{
    const cplx unit = at[2] - at[1], span = (at[2] - at[0]) / unit;
    const cplx first = cexp(logs[0] - logs[2]), second = cexp(logs[1] - logs[2]);
    const cplx bend = ((1 - second) - (second - first) / (span - 1)) / span, slope = 1 - second + bend;
    const cplx root = csqrt(slope * slope - 4 * bend);
    return -2 * unit / (cabs(slope + root) > cabs(slope - root) ? slope + root : slope - root);
}

/* In radii of the box. Muller's method starts from the zeros' mean and two arbitrary steps, short and not in
 * line, and is abandoned beyond STRAYED from the middle. */
static const double FIRST_STEP = 0.03, SECOND_STEP = -0.06, STRAYED = 1.5;

static const double LOST_ERROR = 0.3; /* the relative error of a determinant with no digit left */

/* Muller's method. Leaves NaN in *root if it strays from the box or does not settle. */
static bool converge(determinant *d, const deflation *f, box b, int most_steps, cplx *root)
{
    const double radius = box_radius(b);
    cplx at[3] = {0}, logs[3] = {0}, next = f->centre;
    *root = NAN;
    for (int k = 0; k < most_steps && cabs(next - box_centre(b)) < STRAYED * radius; k++) {
        determinant_value r;
        if (!determinant_read(d, next, &r))
            return false;
        if (creal(r.log) == -INFINITY) {
            *root = next;
            break;
        }
        for (int i = 0; i < 2; i++) {
            at[i] = at[i + 1];
            logs[i] = logs[i + 1];
        }
        at[2] = next;
        logs[2] = deflated_log(f, next, r.log);
        const cplx step =
            k < 2 ? (k ? SECOND_STEP : FIRST_STEP) * radius * CMPLX(0.8, 0.6 * k) : muller_step(at, logs);
        /* Once the determinant is lost in its error, steps stop shrinking. */
        const bool lost = r.error > LOST_ERROR && k > 2 && !(cabs(step) < cabs(at[2] - at[1]) / 2);
        if (lost || (k >= 2 && cabs(step) <= DBL_EPSILON * (2 * cabs(next) + RADIUS_SHARE * radius))) {
            *root = lost ? next : next + step;
            break;
        }
        next += step;
    }
    return true;
}

/* The steps must shrink by this factor, or the zeros are apart after all; empirical. */
static const double CONTRACTION = 4;

/* The determinant stands clear of its error while that is below this, relatively; empirical. */
static const double CLEAR_ERROR = 0.03;

/* Shares of the distance to the zero over which a difference is taken: the least, and for the first step. */
static const double LEAST_DIFFERENCE = 1e-6, FIRST_DIFFERENCE = 1e-2;

/* The secant method for one zero of the whole multiplicity m, on the m-th root of the determinant. The size
 * of that root tells the distance to the zero, and so how short a difference must be to stay on one branch.
 * It too leaves NaN in *root if it does not settle. */
static bool converge_on_multiple(determinant *d, const deflation *f, box b, double m, cplx *root)
{
    cplx at = f->centre, last_log = NAN;
    *root = NAN;
    for (double last = box_radius(b);;) {
        determinant_value here, beside;
        if (!determinant_read(d, at, &here))
            return false;
        const cplx log = deflated_log(f, at, here.log);
        const double distance =
            last * (is_finite(last_log) ? exp(creal(log - last_log) / m) : FIRST_DIFFERENCE);
        const cplx there = at + distance * smaller(larger(sqrt(here.error), LEAST_DIFFERENCE), 1 / m);
        if (!(here.error <= CLEAR_ERROR &&
              creal(there - at) > 2 * DBL_EPSILON * (cabs(at) + RADIUS_SHARE * last)))
            break;
        if (!determinant_read(d, there, &beside))
            return false;
        const cplx step =
            (at - there) / (cexp(log_change(log, deflated_log(f, there, beside.log), 0) / m) - 1);
        if (!(cabs(step) < last / CONTRACTION))
            return true;
        at += step;
        last = cabs(step);
        last_log = log;
        if (last <= DBL_EPSILON * RADIUS_SHARE * box_radius(b))
            break;
    }
    *root = at;
    return true;
}

/* Empirical. The distance starts at a relative FIRST_DISTANCE. It grows by a factor between LEAST_GROWTH and
 * MOST_GROWTH until the determinant's relative error is small enough, but not beyond FURTHEST radii of the
 * box. */
static const double FIRST_DISTANCE = 16 * DBL_EPSILON, LEAST_GROWTH = 4, MOST_GROWTH = 100,
                    FURTHEST = 1.0 / 8;

/* Steps away from a zero until the determinant's error is at most `clear`. Leaves a distance of 0 if it never
 * is. */
static bool stand_off(determinant *d, box b, cplx at, double clear, double *distance,
                      determinant_value *there)
{
    *distance = FIRST_DISTANCE * (cabs(at) + RADIUS_SHARE * box_radius(b));
    while (*distance <= box_radius(b) * FURTHEST) {
        if (!determinant_read(d, at + *distance, there))
            return false;
        if (there->error <= clear)
            return true;
        *distance *= smaller(larger(sqrt(there->error / clear), LEAST_GROWTH), MOST_GROWTH);
    }
    *distance = 0;
    return true;
}

/* The multiplicity is read between two distances in this ratio. A known zero that is nearer by the same ratio
 * is the same zero. */
static const double DISTANCE_RATIO = 4;
static const double MOST_MULTIPLICITY = 1e3; /* a steeper growth is not believed */

/* From where the determinant stands clear of its error, its growth gives the multiplicity m, and an error e
 * in it at the distance r could move the zero by r e^(1/m). */
static bool measure(determinant *d, const deflation *f, box b, zero *z)
{
    double distance;
    determinant_value near, far;
    if (!stand_off(d, b, z->at, CLEAR_ERROR, &distance, &near))
        return false;
    if (distance == 0)
        return true;
    if (!determinant_read(d, z->at - DISTANCE_RATIO * distance, &far))
        return false;
    const double growth = creal(deflated_log(f, z->at - DISTANCE_RATIO * distance, far.log) -
                                deflated_log(f, z->at + distance, near.log)) /
                          log(DISTANCE_RATIO);
    if (!(growth > 0.5 && growth < MOST_MULTIPLICITY))
        return true;
    for (int i = 0; i < f->count; i++)
        if (cabs(z->at - f->zeros[i]->at) < distance / DISTANCE_RATIO)
            return true;
    z->multiplicity = (int)rint(growth);
    const double off = fabs(growth - z->multiplicity);
    z->error = distance * (pow(near.error, 1.0 / z->multiplicity) + off) + DBL_EPSILON * cabs(z->at);
    return true;
}

/* Empirical. The circle has a radius of CIRCLE_ERRORS errors of the zero, but at most that of the box over
 * CIRCLE_DIVISOR. Below LEAST_CIRCLE errors it is too close to be trusted. */
static const double CIRCLE_ERRORS = 1e4, CIRCLE_DIVISOR = 100, LEAST_CIRCLE = 30;

/* Rounding splits a zero of multiplicity m into parts, but hardly moves their mean. At z + w, the logarithm
 * of their product is m log w - m (mean - z) / w + ... So mean - z follows from the Fourier coefficient of
 * 1 / w on a circle round them, which we take from four points. */
static bool shift_to_mean(determinant *d, const deflation *f, cplx at, double m, double radius, cplx *shift)
{
    cplx turn = 1, sum = 0;
    for (int k = 0; k < 4; k++) {
        determinant_value r;
        if (!determinant_read(d, at + radius * turn, &r))
            return false;
        /* The modulus has half of the coefficient, and no branch to choose. */
        sum += 2 * turn * creal(deflated_log(f, at + radius * turn, r.log));
        turn *= I;
    }
    *shift = -radius * sum / (4 * m);
    return true;
}

static bool centre_cluster(determinant *d, const deflation *f, box b, zero *z)
{
    const double radius = smaller(CIRCLE_ERRORS * z->error, box_radius(b) / CIRCLE_DIVISOR);
    cplx shift;
    if (!shift_to_mean(d, f, z->at, z->multiplicity, radius, &shift))
        return false;
    if (cabs(shift) < z->error && radius > LEAST_CIRCLE * z->error)
        z->at += shift;
    return true;
}

/* A place that is off by a share s of the distance at which the multiplicity m is read changes that by about
 * m s. So a high one is centred before it is read. */
static bool find_multiple(determinant *d, const deflation *f, box b, double m, cplx *root)
{
    double radius = 0;
    determinant_value unused;
    cplx shift = 0;
    if (!converge_on_multiple(d, f, b, m, root) ||
        (is_finite(*root) && !stand_off(d, b, *root, CLEAR_ERROR / LEAST_CIRCLE, &radius, &unused)) ||
        (radius > 0 && !shift_to_mean(d, f, *root, m, radius, &shift)))
        return false;
    *root += cabs(shift) < radius / DISTANCE_RATIO ? shift : 0;
    return true;
}

/* Zeros whose variance is below this, in squared radii of the box, are tried as one; empirical. */
static const double CLUSTER_VARIANCE = 0.01;

bool zeros_polish(determinant *d, zero_list *known, box b, const zero_count *c, bool *found)
{
    deflation f;
    zero z = {.at = NAN};
    *found = false;
    deflation_start(d, known, b, c, &f);
    const cplx mean = c->moments[0] / c->count;
    const bool together = c->count > 2 && cabs(c->moments[1] / c->count - mean * mean) < CLUSTER_VARIANCE;
    if (together && !find_multiple(d, &f, b, c->count, &z.at))
        return false;
    if (!is_finite(z.at) && c->count <= MOST_POLISHED &&
        !converge(d, &f, b, c->count == 1 ? STEPS_FOR_ONE : STEPS_FOR_SEVERAL, &z.at))
        return false;
    if (!box_holds(b, z.at))
        return true;
    if (!measure(d, &f, b, &z))
        return false;
    z.multiplicity = (int)smaller(z.multiplicity, c->count);
    *found = z.multiplicity > 0;
    return !*found || ((z.multiplicity == 1 || centre_cluster(d, &f, b, &z)) && zeros_add(d, known, z));
}
