/* A ceiling is only a guess at what is worth trying. Whether the walls stand below it is proved when they are
 * cut, and whether the eigenvalues lie below it is checked afterwards. */
#include "solver/tasks/eigen/real_axis/within_walls.h"

#include "solver/equation/eigenvalue/shorten.h"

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

static bool index_requested(sturm_liouville *s, spectrum *out)
{
    const equation *eq = s->shooter.eq;
    const eigen_request *request = &eq->problem->eigen;
    return request->near.given ? index_near(s, equation_value(eq, &request->near), request->count, out)
                               : index_count(s, request->first, request->count, out);
}

/* The highest value on which the answer rests. No eigenvalue beyond it could have been part of the answer. */
static double highest_needed(const sturm_liouville *s, const spectrum *found)
{
    const equation *eq = s->shooter.eq;
    const double sign = s->shooter.sign;
    if (found->fewer)
        return s->shooter.highest;
    double highest = -INFINITY;
    for (size_t k = found->first; k < found->first + found->shown; k++) {
        const double at = sign * creal(found->items[k].value);
        const double centre =
            eq->problem->eigen.near.given ? sign * creal(equation_value(eq, &eq->problem->eigen.near)) : at;
        highest = larger(highest, centre + fabs(at - centre));
    }
    return highest;
}

/* The ceiling is a value of the eigenvalue times `sign`. */
static bool try_ceiling(workspace *work, const equation *eq, double sign, double ceiling, bool vast,
                        spectrum *out, bool *done)
{
    const equation *part = within_walls_for(work, eq, -sign * ENDLESS, sign * ceiling);
    sturm_liouville s;
    if (!part || part == eq)
        return part != NULL;
    if (!sturm_liouville_analyse(work, part, true, &s))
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

bool index_within_walls(sturm_liouville *s, spectrum *out)
{
    workspace *work = s->shooter.work;
    double heights[2], limit = INFINITY;
    for (int side = 0; side < 2; side++) {
        const cplx a = at_end(s->stepped, side);
        heights[side] = cimag(a) != 0 ? -creal(a) / fabs(cimag(a)) - s->floor : 0;
        limit = smaller(larger(HIGHEST / fabs(cimag(a)), VAST * fabs(s->floor)), limit);
    }
    const double ordered[2] = {smaller(heights[0], heights[1]), larger(heights[0], heights[1])};
    bool done = false;
    for (int i = 0; i < 2 && !done && ordered[1] > VAST * s->shooter.unit; i++) {
        const double ceiling = s->floor + smaller((1 - BELOW_TOP) * ordered[i], limit);
        if (ordered[i] > 0 && (i == 0 || ordered[1] > 2 * ordered[0]) &&
            !try_ceiling(work, s->shooter.eq, s->shooter.sign, ceiling, false, out, &done))
            return false;
    }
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
