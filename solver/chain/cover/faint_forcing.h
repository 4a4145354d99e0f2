/* Forcing that is too small for a double.
 *
 * The tail of a pulse usually is, and does not matter: the solution is far larger, and the forcing's loss is
 * booked as an error of the least size that a double holds. But a solution may decay until it is as small, as
 * that of y' + y = exp(-x) does. Then the forcing is sampled with an exponent of its own, which is slow.
 *
 * To tell the two apart, the draft follows the `level` of a typical solution: the base 2 logarithm of one
 * that starts at 1, grows or decays with the slowest mode, and is lifted by the forcing. This only decides
 * where effort goes. Whatever is left out is booked either way. */
#ifndef DTMM_SOLVER_CHAIN_COVER_FAINT_FORCING_H
#define DTMM_SOLVER_CHAIN_COVER_FAINT_FORCING_H

#include "solver/chain/draft.h"

/* Forcing below this counts as faint. It leaves room for the errors of a panel, which must not underflow. */
static const double FAINT = 0x1p-800;

/* What is this many bits below the level does not matter: a double's 53, and more for the level being a
 * guess. */
static const double NEGLIGIBLE_BITS = 100;

/* The level at the end of a panel of this width, were the solution to go on as on the last one. */
static inline double level_after(const draft *d, double width)
{
    return d->level + d->level_slope * width;
}

static inline void follow_level(draft *d, const panel *p)
{
    const int n = d->sampled.order;
    double growth = -INFINITY;
    for (int j = 0; j < n; j++)
        growth = larger(growth, creal(p->growth[j]) * M_LOG2E);
    if (p->kind == PANEL_SLOW && growth == 0 && n == 1) /* the series holds the growth */
        growth = log2(norm1(p->right[0] / p->left[0]));
    d->level += growth;
    if (p->to > p->from)
        d->level_slope = smaller(growth / (p->to - p->from), 0);
    if (p->forced && d->level < 0)
        d->level = larger(log2(norm1(p->forced[n])) + p->forced_exponent, d->level);
}

#endif
