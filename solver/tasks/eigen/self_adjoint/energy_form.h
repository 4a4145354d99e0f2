/* The equations at one place, in the form that shows whether they are self-adjoint. Unknown i, a "channel",
 * has the order 2 m_i, and its equation is written as
 *     sum over j, a <= m_i and b <= m_j of (-d/dx)^a (D_i F[ia, jb] y_j^(b)) = 0,   with |a - b| <= 1.
 * The equation is first divided by the factor of its own highest derivative, so its sign and scale as it was
 * typed are of no account. D_i > 0 is its integrating factor, of which one place shows only D_i' / D_i.
 *
 * The equations are self-adjoint if D F is Hermitian. For -(P Y')' + Q Y = E W Y its blocks are P and
 * Q - E W. The "positions" are the y_i^(a) with a < m_i, and their "momenta" are the quasi-derivatives that
 * integration by parts pairs with them: P Y', or the shear force and the bending moment of a beam. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_ENERGY_FORM_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_ENERGY_FORM_H

#include "solver/equation/equation.h"
#include "solver/tasks/eigen/self_adjoint/dense.h"

enum { MAX_CHANNELS = MAX_STATES / 2 };

typedef struct {
    int half;              /* m_i */
    int state, position;   /* its first of each */
    int term;              /* its first row and column of F */
    int equation, unknown; /* its row and column of the mass matrix */
} channel;

typedef struct {
    int order, half; /* the counts of the states and of the positions */
    int count;
    channel channels[MAX_CHANNELS];
    int highest;   /* the order of a channel */
    bool has_mass; /* the mass matrix is to be read; otherwise the equations count as solved already */
} channel_layout;

/* Sets *obstacle, as a clause, if the orders of the problem allow no such form, and otherwise to NULL. */
bool channel_layout_find(workspace *work, const equation *eq, channel_layout *out, const char **obstacle);

typedef struct {
    dense energy;                /* F */
    dense momenta;               /* over D_i: the weights of the states in each */
    double slopes[MAX_CHANNELS]; /* D_i' / D_i */
    bool lopsided; /* a channel holds a higher derivative of another than that could hold of it */
} energy_form;

/* Entries that do not exist there are NaN. A constant piece may be asked at a place in a later repeat. */
bool energy_form_read(workspace *work, const channel_layout *layout, const equation *eq, const piece *p,
                      double along, energy_form *out);

/* For each channel, about the rate at which its solutions change, but smoothly kept above what `wavenumbers`
 * holds already. It does not depend on the integrating factors. */
void energy_form_wavenumbers(const channel_layout *layout, const energy_form *form, double *wavenumbers);

/* An eigenvalue so large that (F(0) - F(E)) / E gives the weight with all its digits. */
static const double HUGE_EIGENVALUE = 0x1p500;

#endif
