/* At a small distance d from a root of multiplicity m the determinant goes as d^m. A self-adjoint problem has
 * all its eigenfunctions, so an error moves each of the m roots only in proportion, and a relative error e of
 * the determinant there stands for d e / m. What is left of the determinant at the eigenvalue itself shows
 * how far the angles and the matching system disagree, whatever the cause. */
#include "solver/tasks/eigen/real_axis/determinant_error.h"

#include "solver/boundary/boundary.h"
#include "solver/equation/eigenvalue/shorten.h"
#include "solver/equation/eigenvalue/undefined.h"
#include "solver/tasks/eigen/common/trial.h"

static const double USABLE = 0.1; /* relative: an error, or a remainder, that still shows the slope */
enum { MOST_DISTANCES = 12 };     /* the last is further away than the eigenvalue is large */

typedef struct {
    double log_size; /* to the base 2 */
    double error;
} sample;

static bool sample_at(const shooter *s, const equation *eq, double at, sample *out)
{
    const arena_mark mark = arena_here(&s->work->memory);
    trial t;
    scaled determinant;
    if (!trial_build(s->work, eq, s->sign * at, NULL, false, &t) ||
        !boundary_determinant(s->work, t.chain, t.conditions, &determinant, &out->error))
        return false;
    out->log_size = scaled_log2(determinant);
    arena_release(&s->work->memory, mark);
    return true;
}

/* No distance showed the determinant's slope. If the angle does not move either, there is no root to find. */
static bool check_isolated(shooter *s, double level, double at)
{
    static const double NO_ANGLE = 1e-9; /* generously above rounding */
    shot below = {.at = at - M_1_PI * (s->unit + fabs(at)), .level = level};
    return shoot(s, &below, 1) &&
           (fabs(shot_gap(&below, level)) > NO_ANGLE || refuse_every_eigenvalue(s->work));
}

typedef struct {
    double at, distance, growth;
} probing;

/* Leaves *error as it is unless it finds a smaller one. */
static bool lower_error(const shooter *s, const equation *eq, probing p, double *error)
{
    sample root, near, far;
    if (!eq || !sample_at(s, eq, p.at, &root))
        return false;
    for (int attempt = 0; attempt < MOST_DISTANCES; attempt++, p.distance *= p.growth) {
        const double step = p.at + 4 * p.distance < s->highest ? p.distance : -p.distance;
        if (!sample_at(s, eq, p.at + step, &near))
            return false;
        if (!(near.error < USABLE && exp2(root.log_size - near.log_size) < USABLE))
            continue;
        if (!sample_at(s, eq, p.at + 2 * step, &far))
            return false;
        const double multiplicity = larger(rint(far.log_size - near.log_size), 1);
        const double share = near.error / multiplicity + exp2((root.log_size - near.log_size) / multiplicity);
        *error = smaller(*error, p.distance * share);
        break;
    }
    return true;
}

/* A domain that was closed for a ceiling beside the continuum is, for a deep level, one vast wall. */
static bool close_for_level(const shooter *s, probing p, double *error)
{
    const equation *eq = within_walls_for(s->work, s->unclosed, s->sign * p.at, s->sign * p.at);
    return (eq && (closure_error(eq) > closure_error(s->eq) + DBL_EPSILON || lower_error(s, eq, p, error))) ||
           eigenvalue_forgiven(s->work);
}

/* Walls are cut short, since the rounding of their growth would drown the determinant. */
bool determinant_error(shooter *s, double level, double at, double distance, double growth, double *error)
{
    const arena_mark mark = arena_here(&s->work->memory);
    const probing p = {at, distance, growth};
    const equation *eq =
        has_open_end(s->eq) ? s->eq : within_walls_for(s->work, s->eq, s->sign * at, s->sign * at);
    *error = INFINITY;
    if (!lower_error(s, eq, p, error))
        return false;
    const bool poor = *error > s->eq->problem->tolerance * (fabs(at) + s->unit);
    if (poor && s->unclosed && s->eq->system && !close_for_level(s, p, error))
        return false;
    arena_release(&s->work->memory, mark);
    if (isfinite(*error))
        return true;
    *error = distance * pow(growth, MOST_DISTANCES);
    return check_isolated(s, level, at);
}
