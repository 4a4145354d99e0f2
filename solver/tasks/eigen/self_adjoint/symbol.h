/* The lowest eigenvalue that plane waves have, where the coefficients keep the values of one place. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_SYMBOL_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_SYMBOL_H

#include "solver/tasks/eigen/self_adjoint/energy_form.h"

/* The equation at the eigenvalue 0 and at HUGE_EIGENVALUE. */
typedef struct {
    const channel_layout *layout;
    const equation *base, *huge;
} pencil;

bool pencil_start(workspace *work, const channel_layout *layout, const equation *eq, pencil *out);

/* F at the eigenvalue 0, and in `weight` the W of F = F(0) - E W, from the same piece of each equation. */
bool pencil_read(workspace *work, const pencil *p, const piece *of_base, const piece *of_huge, double along,
                 energy_form *form, dense *weight);

typedef struct {
    double value;
    double error; /* from what cancels in it: 0 without couplings */
} lowest_wave;

/* The least of `sign` times the eigenvalue over all real wavenumbers; infinite if there is none. Far out that
 * is the edge of the continuum. With `outside` it is that of the medium beyond the nearer end. */
bool pencil_lowest(workspace *work, const pencil *p, double along, bool outside, double sign,
                   lowest_wave *out);

#endif
