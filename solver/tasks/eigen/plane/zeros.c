#include "solver/tasks/eigen/plane/zeros.h"

#include "solver/tasks/eigen/spectrum.h"

enum {
    MOST_DEFLATED = 64,
    MOST_POLISHED = 3 /* distinct unknown zeros in a box */
};

static bool box_holds(box b, cplx z)
{
    return creal(z) >= creal(b.low) && creal(z) < creal(b.high) && cimag(z) >= cimag(b.low) &&
           cimag(z) < cimag(b.high);
}

static bool on_sheets(const determinant *d, const zero *z)
{
    for (int side = 0; side < 2; side++) {
        const cplx kappa = z->kappas[side];
        if (creal(sheet_root(d->sheets[side], kappa * kappa) * conj(kappa)) < 0)
            return false;
    }
    return true;
}

bool zeros_discount(const determinant *d, const zero_list *known, box b, census *c)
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

/* Whether the solution at a zero decays on both sides. */
static bool classify(determinant *d, zero *z)
{
    const equation *eq = equation_rebind(d->work, d->eq, z->at);
    for (int side = 0; side < 2; side++) {
        tail t;
        if (!eq || !tail_read(d->work, eq, side, d->sheets[side], &t))
            return false;
        const int half = eq->order / 2;
        const cplx slowest = t.outward * t.roots[half - 1];
        z->proper &= creal(slowest) < -1e-9 * cabs(slowest);
        if (eq->order == 2) {
            z->kappas[side] = sheet_root(d->sheets[side], t.square);
            z->proper &= creal(z->kappas[side]) > 0;
        }
    }
    return true;
}

bool zeros_add(determinant *d, zero_list *known, zero z)
{
    z.proper = true;
    if (cimag(z.at) != 0 && fabs(cimag(z.at)) <= 4 * z.error) {
        reading on_axis;
        if (!determinant_read(d, creal(z.at), &on_axis))
            return false;
        z.at = on_axis.real ? creal(z.at) : z.at;
    }
    if (d->eq->problem->condition_kind == CONDITIONS_DECAYING && !classify(d, &z))
        return false;
    known->items = list_extend(d->work, known->items, known->count, &known->room, sizeof z);
    if (known->items)
        known->items[known->count++] = z;
    return known->items != NULL;
}

/* The determinant over its known zeros nearby and over its exponential trend is nearly a polynomial with the
 * unknown zeros alone. */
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

static void deflation_start(const determinant *d, const zero_list *known, box b, const census *c,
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

/* Muller's method. Leaves NaN in *root if it strays from the box or does not settle. */
static bool converge(determinant *d, const deflation *f, box b, int most_steps, cplx *root)
{
    const double radius = box_radius(b);
    cplx at[3] = {0}, logs[3] = {0}, next = f->centre;
    *root = NAN;
    for (int k = 0; k < most_steps && cabs(next - box_centre(b)) < 1.5 * radius; k++) {
        reading r;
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
        const cplx step = k < 2 ? (k ? -0.06 : 0.03) * radius * CMPLX(0.8, 0.6 * k) : muller_step(at, logs);
        /* In the noise, steps stop shrinking. */
        const bool lost = r.error > 0.3 && k > 2 && !(cabs(step) < cabs(at[2] - at[1]) / 2);
        if (lost || (k >= 2 && cabs(step) <= DBL_EPSILON * (2 * cabs(next) + 0.1 * radius))) {
            *root = lost ? next : next + step;
            break;
        }
        next += step;
    }
    return true;
}

/* Newton's method for one zero of the whole multiplicity. It too leaves NaN in *root if it does not settle.
 */
static bool converge_on_multiple(determinant *d, const deflation *f, box b, double multiplicity, cplx *root)
{
    cplx at = f->centre;
    *root = NAN;
    for (double last = box_radius(b); last > DBL_EPSILON * (cabs(at) + 0.1 * box_radius(b));) {
        node n;
        if (!determinant_node(d, at, last / 100, &n))
            return false;
        if (!n.usable)
            break;
        const cplx step = -multiplicity / deflated_slope(f, &n);
        if (!(cabs(step) < last / 4))
            return true;
        at += step;
        last = cabs(step);
    }
    *root = at;
    return true;
}

/* Steps away from a zero until the determinant stands clear of its error. Its growth from there gives the
 * multiplicity m, and an error e in it at the distance r could move the zero by r e^(1/m). */
static bool measure(determinant *d, const deflation *f, box b, zero *z)
{
    double distance = 16 * DBL_EPSILON * (cabs(z->at) + 0.1 * box_radius(b));
    reading near, far;
    for (;;) {
        if (distance > box_radius(b) / 8)
            return true;
        if (!determinant_read(d, z->at + distance, &near))
            return false;
        if (near.error <= 0.03)
            break;
        distance *= smaller(larger(sqrt(near.error / 0.03), 4), 100);
    }
    if (!determinant_read(d, z->at - 4 * distance, &far))
        return false;
    const double growth =
        creal(deflated_log(f, z->at - 4 * distance, far.log) - deflated_log(f, z->at + distance, near.log)) /
        log(4);
    if (!(growth > 0.5 && growth < 1e3))
        return true;
    for (int i = 0; i < f->count; i++)
        if (cabs(z->at - f->zeros[i]->at) < distance / 4)
            return true;
    z->multiplicity = (int)rint(growth);
    const double off = fabs(growth - z->multiplicity);
    z->error = distance * (pow(near.error, 1.0 / z->multiplicity) + off) + DBL_EPSILON * cabs(z->at);
    return true;
}

/* Rounding splits a multiple zero, but hardly moves the mean of the parts. That is the first negative Fourier
 * coefficient of the logarithm on a circle round them. */
static bool centre_cluster(determinant *d, const deflation *f, box b, zero *z)
{
    const double radius = smaller(1e4 * z->error, box_radius(b) / 100);
    cplx turn = 1, first = 0, sum = 0;
    for (int k = 0; k < 4; k++) {
        reading r;
        if (!determinant_read(d, z->at + radius * turn, &r))
            return false;
        const cplx rest = deflated_log(f, z->at + radius * turn, r.log) - z->multiplicity * k * M_PI_2 * I;
        first = k ? first : rest;
        sum += turn * clog(cexp(rest - first));
        turn *= I;
    }
    const cplx shift = -radius * sum / (4 * z->multiplicity);
    if (cabs(shift) < z->error && radius > 30 * z->error)
        z->at += shift;
    return true;
}

bool zeros_polish(determinant *d, zero_list *known, box b, const census *c, bool *found)
{
    deflation f;
    zero z = {.at = NAN};
    *found = false;
    deflation_start(d, known, b, c, &f);
    const cplx mean = c->moments[0] / c->count;
    const bool together = c->count > 2 && cabs(c->moments[1] / c->count - mean * mean) < 0.01;
    if (together && !converge_on_multiple(d, &f, b, c->count, &z.at))
        return false;
    if (!is_finite(z.at) && c->count <= MOST_POLISHED && !converge(d, &f, b, c->count == 1 ? 14 : 24, &z.at))
        return false;
    if (!box_holds(b, z.at))
        return true;
    if (!measure(d, &f, b, &z))
        return false;
    z.multiplicity = (int)smaller(z.multiplicity, c->count);
    *found = z.multiplicity > 0;
    return !*found || ((z.multiplicity == 1 || centre_cluster(d, &f, b, &z)) && zeros_add(d, known, z));
}
