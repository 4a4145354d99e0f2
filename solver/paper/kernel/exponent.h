/* The integral of the kernel over one panel: its share of the exponent matrix M. */
#ifndef DTMM_SOLVER_PAPER_KERNEL_EXPONENT_H
#define DTMM_SOLVER_PAPER_KERNEL_EXPONENT_H

#include "solver/paper/kernel/kernel.h"

/* The integral of one entry over a panel from -1 to t. If `fast`, it is the change of values(t)
 * exp(phase(t)); if not, it is values(t) times `scale`. */
typedef struct {
    interpolant values;
    bool fast;
    scaled scale, error;
} entry_integral;

/* Integrates the n x n entries. Returns as a panel_attempt does. */
int exponent_fit(const chebyshev *tables, const kernel_panel *p, entry_integral *out);

/* Adds to `sum` the integral from the panel's start to t, where the roots are k. */
void exponent_add(const chebyshev *tables, const kernel_panel *p, const entry_integral *integrals, double t,
                  const cplx *k, scaled *sum);

#endif
