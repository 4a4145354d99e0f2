/* The waves of a system at a horizon. Its couplings may vanish there as slowly as the distance does, so they
 * are not negligible at the closure. But each solution begins with the waves that its channels would have by
 * themselves, and the factors of those terms are its amplitudes. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_HORIZON_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_HORIZON_H

#include "solver/equation/ends/waves.h"

/* `waves` are those of end_channel_waves_read. If they are a horizon's, *amplitudes gets the n x n matrix
 * that takes a state at the closure to the amplitudes of the two waves of each channel. Otherwise it gets
 * NULL. If the channels stay coupled at the horizon, it gets NULL too, and all of them NO_WAVES. */
bool horizon_amplitudes(workspace *work, const equation *closed, int side, end_waves *waves,
                        estimate **amplitudes);

#endif
