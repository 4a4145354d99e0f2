/* Carries a Lagrangian plane along a chain, with the sum of its Pruefer angles: the Maslov index. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_CARRY_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_CARRY_H

#include "solver/tasks/eigen/self_adjoint/plane.h"

/* From one end of the chain to the other. The chain keeps all rows of every interior. The plane ends in the
 * chart `last`, which is one for that place and direction. */
bool plane_carry(workspace *work, const factor_table *table, const chain *c, bool backward, const chart *last,
                 plane *p);

#endif
