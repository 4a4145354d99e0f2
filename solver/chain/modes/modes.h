/* The ways to find the modes of a sampled panel. Each fills in the panel's kind, ends, growth and errors, and
 * the interior if the draft wants one. They work with respect to t, and the caller changes to x. */
#ifndef DTMM_SOLVER_CHAIN_MODES_MODES_H
#define DTMM_SOLVER_CHAIN_MODES_MODES_H

#include "solver/chain/draft.h"

/* Roots closer than this share a cluster. The correction of a wavenumber is an asymptotic series whose least
 * term is near exp(-gap), so it cannot reach rounding below about this. Constant coefficients need no
 * correction, only modes that can be told apart. */
static inline double least_gap(const draft *d)
{
    return d->piece->constant ? 2 : 28; /* exp(-28) = 7e-13, and the terms carry small factors besides */
}

/* The most that the logarithm of one cluster may gain on another's and lose again within a panel. */
static const double MOST_REGAINED = 2;

/* A cluster whose roots are beyond this many reaches is refused before it is corrected. Slow modes that only
 * oscillate may go to 2, and the correction moves the roots a little. */
static const double HOPELESS_REACH = 2.2;

/* Where the coefficients are nearly polynomials of low degree, the correction ends before its terms turn to
 * rise, and roots can be told apart at this share of the usual gap. */
static const double CLOSE_SHARE = 0.3;

/* A mode's state, or for index n the particular solution's, at one end. */
static inline cplx *state_of(const panel *p, int n, int mode, int end)
{
    return mode == n ? p->forced + end * n : (end ? p->right : p->left) + mode * n;
}

/* Room for a panel's interior while it is filled in. All NULL if none is wanted. */
typedef struct {
    interior *interior;
    cluster *clusters;
    nodal *rates; /* one a cluster */
    nodal *rows;
} interior_draft;

/* By how much a panel could be wider for a cluster of several roots with this mean, which is taken out of
 * them.
 *
 * A multiple root's modes are powers of x times one exponential, and carry errors of the size that the powers
 * reach on the panel. Where the exponential falls steeply, a solution lives only at one end of the piece, and
 * is far smaller than that. So panels widen geometrically from that end. */
static inline double room_near_peak(const draft *d, cplx mean)
{
    /* The real part from which a root counts as steep. Its panels are then at most this many times as wide as
     * their distance from the end where the solution lives. */
    const double steep = 1.5, rate = creal(mean);
    if (fabs(rate) <= steep)
        return INFINITY;
    return rate < 0 ? steep * (d->behind - 1 / rate) : steep * (d->ahead + 2 + 1 / rate) / 4;
}

bool interior_start(const draft *d, panel *p, int cluster_count, bool has_rates, interior_draft *out);

/* Gives the modes of a cluster their growth. The interior, if there is one, keeps a copy of the rate. */
static inline void enter_cluster(panel *p, const interior_draft *inside, int index, cluster c, cplx growth,
                                 double growth_error)
{
    for (int mode = c.first; mode < c.first + c.count; mode++) {
        p->growth[mode] = growth;
        p->growth_error[mode] = growth_error;
    }
    if (!inside->interior)
        return;
    if (c.rate) {
        inside->rates[index] = *c.rate;
        c.rate = &inside->rates[index];
    }
    inside->clusters[index] = c;
}

/* Makes the `count` modes from `first` on the complex conjugates of as many before them. */
static inline void mirror_modes(const draft *d, panel *p, const interior_draft *inside, int first, int count)
{
    const int n = d->sampled.order;
    for (int k = first * n; k < (first + count) * n; k++) {
        p->left[k] = conj(p->left[k - count * n]);
        p->right[k] = conj(p->right[k - count * n]);
        p->state_error[k] = p->state_error[k - count * n];
    }
    for (int k = first * d->rows; inside->interior && k < (first + count) * d->rows; k++) {
        inside->rows[k] = inside->rows[k - count * d->rows];
        for (int i = 0; i < NODES; i++)
            inside->rows[k].im[i] = -inside->rows[k].im[i];
    }
}

/* All roots are small: one slow cluster. */
SIMD_DECLARE(verdict, modes_of_slow_panel, draft *d, panel *p);

/* A real equation of order 2 without much damping, away from turning points: by its phase function.
 * False, having done nothing, for other equations. */
SIMD_DECLARE(bool, modes_by_phase, draft *d, panel *p, verdict *out);

/* Any equation: by a right factor for each cluster of roots. */
SIMD_DECLARE(verdict, modes_by_factors, draft *d, panel *p);

#endif
