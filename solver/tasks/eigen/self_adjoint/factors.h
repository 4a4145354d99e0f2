/* The integrating factors D_i of energy_form.h along the whole path. They do not depend on the eigenvalue. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_FACTORS_H
#define DTMM_SOLVER_TASKS_EIGEN_SELF_ADJOINT_FACTORS_H

#include "solver/base/offsets.h"
#include "solver/chain/chain.h"
#include "solver/tasks/eigen/self_adjoint/energy_form.h"

typedef struct {
    channel_layout layout;
    /* The conditions join the two ends. Otherwise a smooth factor that all channels share does not matter,
     * and is left out, since it may pass the range of a double as exp(-x^2) does. */
    bool coupled;
    const chain *chain;           /* over the whole path, at the eigenvalue 0 */
    double (*logarithms)[NODES];  /* [panel * channels + channel], each 0 at the start of the path */
    double offsets[MAX_CHANNELS]; /* added to those: only the couplings can tell them */
} factor_table;

/* Needs all before the logarithms. Sets *obstacle if there are no such factors. */
bool factors_integrate(workspace *work, factor_table *table, const char **obstacle);

/* On a boundary of pieces, `earlier` chooses the limit from before. */
void factors_at(const workspace *work, const factor_table *table, double along, bool earlier,
                double *factors);

/* The share of the value at each node in that at t, in [-1, 1]. */
void interpolation_weights(const chebyshev *tables, double t, double *weights);
double interpolated_value(const double *weights, const double *values);

static inline double place_in_panel(const panel *p, double t)
{
    return t <= -1 ? p->from : t >= 1 ? p->to : p->from + (p->to - p->from) * (t + 1) / 2;
}

/* The piece of `eq` that stands for that of a panel, which may have been built at another eigenvalue. */
static inline const piece *same_piece(const equation *eq, const chain *c, const panel *p)
{
    return eq->pieces + (p->piece - c->equation->pieces);
}

#endif
