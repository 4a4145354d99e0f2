/* The error of a real eigenvalue of a self-adjoint problem, from the determinant of its matching system. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_DETERMINANT_ERROR_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_DETERMINANT_ERROR_H

#include "solver/tasks/eigen/shooting/shooter.h"

/* `distance` is the first to try, and each is `growth` times the last. */
bool determinant_error(shooter *s, double level, double at, double distance, double growth, double *error);

#endif
