/* The roots of a system beyond an end, and which of them each sheet keeps. Each channel has a continuum of
 * its own, so no single kappa^2 tells that, as it does at order 2. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_OUTER_ROOTS_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_OUTER_ROOTS_H

#include "solver/tasks/eigen/complex_plane/determinant.h"

typedef struct {
    int count;              /* 0 where they are undefined */
    cplx rates[MAX_STATES]; /* of growth outward */
    uint64_t kept[SHEETS];  /* a bit for each root */
} outer_roots;

/* Whether the search knows where the solutions that an end keeps change, which is a cut of the determinant.
 */
static inline bool has_cuts(const equation *eq, int side)
{
    return eq->system ? has_outer_medium(eq, side) : eq->order == 2 && decays_outside(eq, side);
}

/* Of an equation that is bound at the eigenvalue. */
bool outer_roots_read(workspace *work, const equation *eq, int side, outer_roots *out);

/* Whether a sheet keeps the same roots at two eigenvalues close together. Each root is taken to come from the
 * nearest. */
bool outer_roots_continue(const outer_roots *from, const outer_roots *to, sheet which);

/* Whether a root that is kept may meet one that is not, within so many times the step between the two. */
bool outer_roots_may_meet(const outer_roots *from, const outer_roots *to, double steps);

/* Whether all that a sheet keeps fall behind all others, by more than this share of their distance. */
bool outer_roots_apart(const outer_roots *roots, sheet which, double share);

/* Whether they decay, by more than this share of their size. */
bool outer_roots_decay(const outer_roots *roots, sheet which, double share);

#endif
