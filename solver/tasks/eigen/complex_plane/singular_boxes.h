/* Where a problem is not analytic in the eigenvalue, from interval bounds. The argument principle counts
 * zeros less poles, so a pole would hide an eigenvalue beside it, and a count across a branch cut means
 * nothing. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SINGULAR_BOXES_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_SINGULAR_BOXES_H

#include "solver/equation/equation.h"
#include "solver/tasks/eigen/complex_plane/box.h"

typedef struct {
    box *items;
    size_t count, room;
} box_list;

bool box_list_add(workspace *work, box_list *list, box b);

/* From a box to the nearest in a list; infinite if that is empty. */
double box_list_distance(const box_list *list, box b);

/* Between them these hold every singularity but the removable ones. */
typedef struct {
    box_list points; /* tiny, round poles */
    box_list curves; /* coarse: along a cut or a curve of poles, or round too many poles */
} singular_boxes;

bool singular_boxes_find(workspace *work, const equation *eq, box region, singular_boxes *out);

#endif
