/* The output `exponent_matrix`: M, the integral of the kernel along the whole path. */
#ifndef DTMM_SOLVER_PAPER_OUTPUTS_EXPONENT_MATRIX_H
#define DTMM_SOLVER_PAPER_OUTPUTS_EXPONENT_MATRIX_H

#include "solver/paper/path/route.h"
#include "solver/result.h"

/* Needs a route on which no roots meet. */
bool exponent_matrix_output(const route *r, result *out);

#endif
