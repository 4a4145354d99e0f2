/* The matrix elements of the problem's formulas between the eigenfunctions. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_ELEMENTS_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_ELEMENTS_H

#include "solver/result.h"
#include "solver/tasks/eigen/functions/group.h"

/* Fills `matrices`, [element][row][column], for groups that were solved on one part of the domain. *error is
 * the largest relative error of a matrix, from the eigenvalues' errors and the quadrature. Takes the
 * workspace's progress from where it is to 1. */
bool elements_fill(workspace *work, const spectrum *s, const group *groups, size_t group_count,
                   quantity *matrices, double *error);

#endif
