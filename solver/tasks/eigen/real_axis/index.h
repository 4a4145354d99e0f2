/* The eigenvalues of a Sturm-Liouville problem, by index: the Pruefer angle counts those below any value. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_INDEX_H
#define DTMM_SOLVER_TASKS_EIGEN_REAL_AXIS_INDEX_H

#include "solver/tasks/eigen/common/spectrum.h"
#include "solver/tasks/eigen/real_axis/sturm_liouville.h"

/* The three ways to ask: `first` and `count`, `range`, and `near`. */
bool index_count(sturm_liouville *s, size_t first, size_t count, spectrum *out);
bool index_range(sturm_liouville *s, double low, double high, spectrum *out);
bool index_near(sturm_liouville *s, cplx centre, size_t count, spectrum *out);

/* The first or the third, as the problem asks. */
bool index_requested(sturm_liouville *s, spectrum *out);

/* The highest value on which that answer rests. No eigenvalue beyond it could have been part of it. */
double highest_needed(const sturm_liouville *s, const spectrum *found);

/* How many eigenvalues lie below the shooter's `highest`. */
bool index_total(sturm_liouville *s, double *count);

#endif
