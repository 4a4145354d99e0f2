/* The errors of a junction's matrix and offset. Each function adds to at->errors. */
#ifndef DTMM_SOLVER_EQUATION_JUNCTIONS_ERRORS_H
#define DTMM_SOLVER_EQUATION_JUNCTIONS_ERRORS_H

#include "solver/equation/junctions/jumps.h"

/* From the noise of the formulas, after the jumps have been found. It spoils the meeting's series and
 * weights. */
bool junction_add_noise_errors(meeting *at, const cplx *jumps);

/* From the rounding of where the deltas lie. */
bool junction_add_place_errors(const meeting *at, const cplx *matrix, const cplx *offset);

#endif
