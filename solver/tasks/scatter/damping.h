/* Abel's formula for each channel as if it were alone: its Wronskian grows by the exponential of the integral
 * of its damping, the factor that its own u' has in its u''. */
#ifndef DTMM_SOLVER_TASKS_SCATTER_DAMPING_H
#define DTMM_SOLVER_TASKS_SCATTER_DAMPING_H

#include "solver/chain/chain.h"

typedef struct {
    const equation *eq;
    nodal *entries; /* of the last panel that was sampled */
    sampled kind;
    double half; /* of its length */
} damping;

bool damping_start(workspace *work, const equation *eq, damping *out);
bool damping_sample(workspace *work, damping *d, const panel *p);

/* Adds to each channel's logarithm its integral by these weights of the nodes, which are for t in [-1, 1]. */
void damping_integrate(const damping *d, const double *weights, cplx *logarithms);

/* The factor of a channel's Wronskian under an n x n matrix: the determinant of its 2 x 2 block. */
static inline cplx block_determinant(int n, const cplx *matrix, int channel)
{
    const cplx *block = matrix + 2 * channel * (n + 1);
    return block[0] * block[n + 1] - block[1] * block[n];
}

#endif
