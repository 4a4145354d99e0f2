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

#include "solver/base/sums.h"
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

/* Whether faint forcing may matter to a solution at this level. */
static inline bool is_low(double level)
{
    return level <= log2(FAINT) + NEGLIGIBLE_BITS;
}

/* In bits. The growth of slow modes is in their series, and the determinant gives its mean. */
static inline double slowest_growth(const panel *p, int n)
{
    if (p->kind != PANEL_FAST)
        return magnitude(p->determinant) / n;
    double growth = -INFINITY;
    for (int j = 0; j < n; j++)
        growth = larger(growth, creal(p->growth[j]) * M_LOG2E);
    return growth;
}

/* Whether a panel's forcing was left to underflow on the strength of a level that the panel itself disproves.
 * The slope is then corrected for the next attempt. */
static inline bool misjudged_level(draft *d, const panel *p)
{
    const double width = p->to - p->from;
    if (!d->forcing_underflows || p->piece->constant || is_low(level_after(d, width)))
        return false;
    const double growth = slowest_growth(p, d->sampled.order);
    if (!(growth < 0 && is_low(d->level + growth)))
        return false;
    d->level_slope = growth / width;
    return true;
}

static inline void follow_level(draft *d, const panel *p)
{
    const int n = d->sampled.order;
    const double growth = slowest_growth(p, n);
    d->level += growth;
    if (p->to > p->from)
        d->level_slope = smaller(growth / (p->to - p->from), 0);
    if (p->forced)
        d->level = larger(magnitude((scaled){p->forced[n], p->forced_exponent}), d->level);
}

#endif
