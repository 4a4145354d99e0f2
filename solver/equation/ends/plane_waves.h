/* The series of the waves at infinity: exp(+-ikx) times a solution that goes as a power. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_PLANE_WAVES_H
#define DTMM_SOLVER_EQUATION_ENDS_PLANE_WAVES_H

#include "solver/equation/ends/series.h"

/* Whether the wavenumber has a limit other than 0, and nears it at least as fast as 1 / x. In a system that
 * must hold for each unknown, all of order 2, and their couplings must die away faster than 1 / x. */
bool has_plane_waves(workspace *work, const equation *eq, int side, const closure *c, bool *found);

/* The a_0 and a_1 of one unknown of order 2, from the series of all entries. False if one has none. */
bool channel_series_read(const equation *eq, const log_series *const *entries, int channel, log_series a[2]);

/* For series_fit. */
bool check_plane_waves(workspace *work, const equation *eq, int side, const closure *c, series_verdict *v);

typedef struct {
    estimate square;
    cplx k;
    formal_solution amplitudes[2]; /* of exp(ikx) and of exp(-ikx) */
    double scale;
} plane_waves;

/* Of one unknown, as if nothing coupled it. */
bool plane_waves_read(workspace *work, const equation *eq, int side, const closure *c, int channel,
                      plane_waves *out);

#endif
