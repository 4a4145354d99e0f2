/* The outputs of a solve that are the paper's own objects. They are computed in outputs/. */
#ifndef DTMM_SOLVER_PAPER_PAPER_H
#define DTMM_SOLVER_PAPER_PAPER_H

#include "solver/chain/samples.h"

#define PAPER_OUTPUTS                                                                                        \
    (OUTPUT_BIT(OUT_EXPONENT_MATRIX) | OUTPUT_BIT(OUT_SINGULARITIES) | OUTPUT_BIT(OUT_SAMPLES_WAVENUMBERS) | \
     OUTPUT_BIT(OUT_SAMPLES_ENVELOPES) | OUTPUT_BIT(OUT_SAMPLES_KERNEL))

/* Fills in those of PAPER_OUTPUTS that the problem wants. For envelopes, `c` has all n rows at the samples
 * and `solution` runs along it; otherwise both may be NULL. */
bool paper_outputs(workspace *work, const equation *eq, const chain *c, const trajectory *solution,
                   const sample_set *samples, result *out);

#endif
