/* Eigenvalues that coincide, and their eigenfunctions.
 *
 * An eigenfunction's error is mostly that of its eigenvalue, magnified by any neighbour close by. So it is
 * measured: each is worked out again at an eigenvalue moved by its error. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_GROUP_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_GROUP_H

#include "solver/tasks/eigen/common/spectrum.h"
#include "solver/tasks/eigen/functions/basis.h"

typedef struct {
    size_t first; /* among the items of the spectrum */
    int count;
    cplx mean;
    double error;

    /* From group_solve. With fewer functions than `count`, they are repeated. */
    eigenbasis basis, moved;
    bool failed;  /* one of them is no eigenfunction, or is missing */
    double phase; /* the most that any of them turns through: its rounding cancels in a sum of squares */
} group;

/* The groups that hold an eigenvalue that is shown, in order. */
group *groups_find(workspace *work, const spectrum *s, size_t *count);

bool group_solve(workspace *work, const equation *eq, const spectrum *s, group *g);

/* Whether member j of a group is shown, and if so its place in the answer. */
static inline bool group_shows(const spectrum *s, const group *g, int j, size_t *place)
{
    *place = g->first + (size_t)j - s->first;
    return g->first + (size_t)j >= s->first && *place < s->shown;
}

#endif
