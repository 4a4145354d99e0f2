/* Where a scatterer ends on one side: at a uniform medium, at the closure of an open end, or at a wall. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_SURFACE_H
#define DTMM_SOLVER_TASKS_SCATTER_SURFACE_H

#include "solver/tasks/scatter/media.h"

/* Gives an open end or a wall the medium that stands in for it, and leaves the others alone. */
bool surfaces_read(workspace *work, const equation *eq, media *m);

/* Extends the state matrix of the path into those media. */
bool surfaces_include(workspace *work, const media *m, propagator *across);

/* Once the wavenumbers are known: the true wave that leaves, or that arrives, over the one that stands in for
 * it. */
scaled surface_multiple(const media *m, int side, bool leaving);

#endif
