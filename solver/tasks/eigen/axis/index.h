/* The eigenvalues of a definite problem, by counting. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_AXIS_INDEX_H
#define DTMM_SOLVER_TASKS_EIGEN_AXIS_INDEX_H

#include "solver/tasks/eigen/axis/survey.h"
#include "solver/tasks/eigen/spectrum.h"

bool index_count(survey *s, size_t first, size_t count, spectrum *out);
bool index_range(survey *s, double low, double high, spectrum *out);
bool index_near(survey *s, cplx centre, size_t count, spectrum *out);

#endif
