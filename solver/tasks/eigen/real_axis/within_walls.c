/* A ceiling is only a guess at what is worth trying. Whether the walls stand below it is proved when they are
 * cut, and whether the eigenvalues lie below it is checked afterwards. */
#include "solver/tasks/eigen/real_axis/within_walls.h"

#include "solver/equation/eigenvalue/shorten.h"
#include "solver/equation/eigenvalue/undefined.h"
#include "solver/tasks/eigen/real_axis/self_adjoint.h"

/* A domain is vast if an end lies this many units above the floor, which is some thousands of
 * wavelengths. Then a ceiling is tried for each end, a share BELOW_TOP of its height below it. Both are
 * empirical. */
static const double VAST = 1e8, BELOW_TOP = 1e-3;

/* In squared wavenumbers. A wall counts up to HIGHEST. Without a floor, a ceiling keeps CLEARANCE and a
 * share SHAVED below its top. They leave room for any units, and yet a chain can cover what is left. */
static const double HIGHEST = 1e40, CLEARANCE = 1e-40, SHAVED = 1e-12;

static const double ENDLESS = 1e150; /* below every eigenvalue, and far from overflow */

/* a_0 at an end, as u + i v. Where it overflows, it stands for the highest of walls. */
static cplx at_end(const equation *stepped, int side)
{
    const double end = side ? stepped->to : stepped->from;
    cplx a[3];
    return equation_at(stepped, equation_piece_at(stepped, end), end, a, NULL) ? a[0] : CMPLX(-HIGHEST, 1);
}

/* The ceiling is a value of the eigenvalue times `sign`. A system is known to have a weight of that sign, so
 * its walls are only higher below the ceiling; bounds on its couplings would be lost over so wide a range. */
static bool try_ceiling(workspace *work, const equation *eq, double sign, double ceiling, bool vast,
                        spectrum *out, bool *done)
{
    const equation *part =
        within_walls_for(work, eq, sign * (eq->system ? ceiling : -ENDLESS), sign * ceiling);
    sturm_liouville s;
    if (!part || part == eq)
        return part != NULL;
    if (!self_adjoint_analyse(work, part, true, &s))
        return false;
    if (s.obstacle || s.shooter.sign != sign)
        return true;
    spectrum found = {0};
    if (!(vast ? index_within_walls : index_requested)(&s, &found))
        return false;
    *done = highest_needed(&s, &found) <= ceiling;
    *out = *done ? found : *out;
    return true;
}

/* Empirical. Between walls that keep rising, the height is lowered by LOWERING at a time, while a flat well
 * of the same length would still have SPARE times the levels that are asked for. */
static const double LOWERING = 1e-3, SPARE = 30;

static bool lower_height(const sturm_liouville *s, double *height)
{
    workspace *work = s->shooter.work;
    const equation *eq = s->shooter.eq;
    const eigen_request *request = &eq->problem->eigen;
    const double sign = s->shooter.sign, levels = SPARE * (double)(request->first + request->count);
    const double least =
        request->near.given ? sign * creal(equation_value(eq, &request->near)) - s->floor : 0;
    for (bool roomy = true; roomy && LOWERING * *height > 2 * least;) {
        const arena_mark mark = arena_here(&work->memory);
        const double lower = LOWERING * *height;
        const equation *part = within_walls_for(work, eq, -sign * ENDLESS, sign * (s->floor + lower));
        if (!part)
            return false;
        roomy = s->floor + lower > s->floor &&
                (part->to - part->from) / (eq->to - eq->from) * sqrt(lower / s->shooter.unit) > levels;
        *height = roomy ? lower : *height;
        arena_release(&work->memory, mark);
    }
    return true;
}

/* The ceiling of a system rises from about the depth of its well, for as long as a wall stands above it that
 * is deep enough to cost digits. */
static bool index_system(sturm_liouville *s, spectrum *out)
{
    static const double COSTLY_DEPTH = 1e4; /* in e-folds */
    workspace *work = s->shooter.work;
    const equation *eq = s->shooter.eq;
    const double sign = s->shooter.sign;
    bool done = false;
    for (double height = fabs(s->floor) + s->shooter.unit / LOWERING; !done && height < ENDLESS;
         height /= LOWERING) {
        const double ceiling = s->floor + height;
        const wall_request deep = {sign * ceiling, sign * ceiling, INFINITY, -INFINITY, COSTLY_DEPTH, false};
        const equation *part = equation_within_walls(work, eq, &deep);
        if (part == eq)
            break;
        if (!part || !(try_ceiling(work, eq, sign, ceiling, false, out, &done) || eigenvalue_forgiven(work)))
            return false;
    }
    return done || index_requested(s, out);
}

bool index_within_walls(sturm_liouville *s, spectrum *out)
{
    if (s->shooter.matrix)
        return s->shooter.eq->system ? index_system(s, out) : index_requested(s, out);
    workspace *work = s->shooter.work;
    const double length = s->shooter.ends.length;
    double heights[2], limit = ENDLESS; /* a weight that underflows makes an end infinitely high */
    bool vast = false;
    for (int side = 0; side < 2; side++) {
        const cplx a = at_end(s->stepped, side);
        const double weight = fabs(cimag(a)), decay_squared = -creal(a) - s->floor * weight;
        heights[side] = weight > 0 ? decay_squared / weight : 0;
        limit = smaller(larger(HIGHEST / weight, VAST * fabs(s->floor)), limit);
        vast |= heights[side] > VAST * s->shooter.unit && decay_squared * length * length > VAST;
    }
    if (!vast)
        return index_requested(s, out);
    const double lower = smaller((1 - BELOW_TOP) * smaller(heights[0], heights[1]), limit);
    const double higher = smaller((1 - BELOW_TOP) * larger(heights[0], heights[1]), limit);
    double tried[3] = {lower, lower, higher}; /* ascending; one that is close to the last is passed over */
    bool done = false;
    if (!lower_height(s, &tried[0]))
        return false;
    for (int i = 0; i < 3 && !done; i++)
        if (tried[i] > (i ? 2 * tried[i - 1] : 0) && tried[i] > 0 &&
            !try_ceiling(work, s->shooter.eq, s->shooter.sign, s->floor + tried[i], false, out, &done) &&
            !eigenvalue_forgiven(work))
            return false;
    return done || index_requested(s, out);
}

bool index_without_analysis(workspace *work, const equation *eq, spectrum *out, bool *done)
{
    const equation *stepped = equation_rebind(work, eq, I);
    if (!stepped)
        return false;
    double ceilings[2], sign = 1;
    for (int side = 0; side < 2; side++) {
        const cplx a = at_end(stepped, side);
        const double height = smaller(-creal(a), HIGHEST), v = cimag(a) != 0 ? cimag(a) : 1;
        ceilings[side] = (height - SHAVED * fabs(height) - CLEARANCE) / fabs(v);
        sign = v < 0 ? -1 : sign;
    }
    return try_ceiling(work, eq, sign, smaller(ceilings[0], ceilings[1]), true, out, done) &&
           (*done || try_ceiling(work, eq, sign, larger(ceilings[0], ceilings[1]), true, out, done));
}
