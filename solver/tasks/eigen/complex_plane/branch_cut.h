/* Where a box lies beside the branch cuts that the continuum makes, judged from samples round its perimeter.
 * At order 2 the cut is where kappa^2 is negative. A system has one wherever a root that is kept and one that
 * is not grow equally fast. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BRANCH_CUT_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_BRANCH_CUT_H

#include "solver/tasks/eigen/complex_plane/box.h"
#include "solver/tasks/eigen/complex_plane/outer_roots.h"

/* In rising order of trouble. */
typedef enum {
    CUTS_COVERED,   /* there is none, or the sheets continue the determinant across them */
    CUTS_UNCOVERED, /* no sheet does, as between the cuts of two channels with different losses */
    CUTS_END        /* the box may hold a branch point */
} cut_kind;

typedef struct {
    cut_kind kind;
    /* The sheets of the two ends that between them hold the proper determinant, in the order of the
     * perimeter. */
    int count;
    sheet pairs[SHEETS * SHEETS][2];
} box_cuts;

bool box_cuts_read(determinant *d, box b, box_cuts *out);

/* Whether, on the determinant's sheets, a solution that one of the ends keeps grows throughout the box. */
bool box_is_leaky(determinant *d, box b, bool *leaky);

#endif
