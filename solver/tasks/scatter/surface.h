/* Where a scatterer ends on one side: at a uniform medium, at the closure of an open end, or at a wall. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_SURFACE_H
#define DTMM_SOLVER_TASKS_SCATTER_SURFACE_H

#include "solver/result.h"
#include "solver/tasks/scatter/media.h"

#define PASSING_OUTPUTS \
    (OUTPUT_BIT(OUT_TRANSMISSION) | OUTPUT_BIT(OUT_TRANSMITTANCE) | OUTPUT_BIT(OUT_LOG10_TRANSMITTANCE))

/* Gives an open end or a wall the medium that stands in for it, and leaves the others alone. */
bool surfaces_read(workspace *work, const equation *eq, media *m);

/* The same on one side that has no uniform medium, for each channel of a system. It does not find p. Unless
 * that side is a wall, `to_outside`, which starts as the identity, gets the matrix into those media. */
bool surfaces_read_channels(workspace *work, const equation *eq, int side, media *channels,
                            junction_matrix *to_outside);

/* The conditions of a far end that no wave passes: one for each unknown. */
const condition *wall_conditions(workspace *work, const equation *eq);

/* Leaves out the outputs that have no meaning at a wall or a horizon. Refuses a job that names one. */
bool surfaces_omit_outputs(workspace *work, const problem *p, const media *m, bool wall, result *out);

/* Extends the state matrix of the path into those media. */
bool surfaces_include(workspace *work, const media *m, propagator *across);

/* Once the wavenumbers are known: the true wave that leaves, or that arrives, over the one that stands in for
 * it. */
scaled surface_multiple(const media *m, int side, bool leaving);

double surface_error(const media *m, int side); /* of that multiple, relative */

/* Makes the far p that of the true waves: a power of |x| that both of a side's waves share counts as part of
 * it. An imaginary part that this error could explain is dropped. */
void surfaces_measure_flux(media *m, double error);

#endif
