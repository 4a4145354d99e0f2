/* The output `samples.envelopes`: F = exp(-x K) D^-1 state, for a solution on a chain. */
#ifndef DTMM_SOLVER_PAPER_OUTPUTS_ENVELOPES_H
#define DTMM_SOLVER_PAPER_OUTPUTS_ENVELOPES_H

#include "solver/chain/samples.h"
#include "solver/paper/path/route.h"

bool envelopes_output(route *r, const chain *c, const trajectory *solution, const sample_set *samples,
                      result *out);

#endif
