/* At a small distance d from a root of multiplicity m the determinant goes as d^m. A self-adjoint problem has
 * all its eigenfunctions, so an error moves each of the m roots only in proportion, and a relative error e of
 * the determinant there stands for d e / m. What is left of the determinant at the eigenvalue itself shows
 * how far the angles and the matching system disagree, whatever the cause. */
#include "solver/tasks/eigen/real_axis/determinant_error.h"

#include "solver/boundary/boundary.h"
#include "solver/tasks/eigen/common/trial.h"

static const double USABLE = 0.1; /* relative: an error, or a remainder, that still shows the slope */
enum { MOST_DISTANCES = 12 };     /* the last is further away than the eigenvalue is large */

typedef struct {
    double log_size; /* to the base 2 */
    double error;
} sample;

static bool sample_at(const shooter *s, double at, sample *out)
{
    const arena_mark mark = arena_here(&s->work->memory);
    trial t;
    scaled determinant;
    if (!trial_build(s->work, s->eq, s->sign * at, NULL, false, &t) ||
        !boundary_determinant(s->work, t.chain, t.conditions, &determinant, &out->error))
        return false;
    out->log_size = scaled_log2(determinant);
    arena_release(&s->work->memory, mark);
    return true;
}

bool determinant_error(const shooter *s, double at, double distance, double growth, double *error)
{
    sample root, near, far;
    bool drowned = true;
    if (!sample_at(s, at, &root))
        return false;
    for (int attempt = 0; attempt < MOST_DISTANCES; attempt++, distance *= growth) {
        const double step = at + 4 * distance < s->highest ? distance : -distance;
        if (!sample_at(s, at + step, &near))
            return false;
        drowned &= !(near.error < USABLE);
        if (!(near.error < USABLE && exp2(root.log_size - near.log_size) < USABLE))
            continue;
        if (!sample_at(s, at + 2 * step, &far))
            return false;
        const double multiplicity = larger(rint(far.log_size - near.log_size), 1);
        *error =
            distance * (near.error / multiplicity + exp2((root.log_size - near.log_size) / multiplicity));
        return true;
    }
    *error = distance;
    return !drowned || refuse_every_eigenvalue(s->work);
}
