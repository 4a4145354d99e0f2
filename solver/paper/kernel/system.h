/* The kernel's parts for a system, whose eigenvectors V take the place of the Vandermonde matrix. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_SYSTEM_H
#define DTMM_SOLVER_PAPER_KERNEL_SYSTEM_H

#include "solver/paper/eigensystem.h"

/* K, K' and the coupling V^-1 V', each with an absolute error. */
typedef struct {
    const cplx *k, *rate, *coupling;
    const double *k_error, *rate_error, *coupling_error;
} kernel_parts;

/* From dA/dx and its errors, where the eigenvalues are distinct. Normalising a vector is not analytic, so V'
 * is taken along the path, whose dx/ds is `direction`. */
bool kernel_of_system(workspace *work, const eigensystem *e, const cplx *slope, const double *slope_errors,
                      cplx direction, kernel_parts *out);

#endif
