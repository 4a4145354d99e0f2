/* Checks that a problem is self-adjoint, that its leading terms are positive and that its weight has one
 * sign. Only then do its Pruefer angles rise with the eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_DEFINITE_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_DEFINITE_H

#include "solver/tasks/eigen/self_adjoint/joints.h"
#include "solver/tasks/eigen/self_adjoint/matrix_shot.h"

/* A place at which coefficients are sampled, and the length that it stands for. */
typedef bool place_visitor(void *context, const panel *p, double along, double length);

/* Every `stride`-th node of each panel, or one place if its piece is constant. What a visit takes from the
 * workspace is given back. */
bool visit_places(workspace *work, const chain *c, int stride, place_visitor *visit, void *context);

/* Sets setup->table.coupled, or *obstacle if the conditions lie elsewhere than at the ends. */
bool definite_read_conditions(workspace *work, const equation *eq, matrix_setup *setup,
                              const char **obstacle);

/* For a problem whose eigenvalue stands only in deltas and conditions: about the least at which it matters.
 */
bool definite_point_unit(workspace *work, const matrix_setup *setup, double *unit);

typedef struct {
    double ordinary; /* an eigenvalue at which the weight matters */
    double bound[2]; /* two at which solutions decay into the outer media, if there are any */
} probe_values;

/* Sets the offsets of the factors and the counts of held positions. The verdict is on the whole problem. */
bool definite_check(workspace *work, matrix_setup *setup, probe_values probes, joint_verdict *out);

#endif
