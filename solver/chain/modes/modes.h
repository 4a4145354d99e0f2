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

/* Room for a panel's interior while it is filled in. All NULL if none is wanted. */
typedef struct {
    interior *interior;
    cluster *clusters;
    nodal *rates; /* one a cluster */
    nodal *rows;
} interior_draft;

bool interior_start(const draft *d, panel *p, int cluster_count, bool has_rates, interior_draft *out);

/* All roots are small: one slow cluster. */
SIMD_DECLARE(verdict, modes_of_slow_panel, draft *d, panel *p);

/* A real equation of order 2 without much damping, away from turning points: by its phase function.
 * False, having done nothing, for other equations. */
SIMD_DECLARE(bool, modes_by_phase, draft *d, panel *p, verdict *out);

/* Any equation: by a right factor for each cluster of roots. */
SIMD_DECLARE(verdict, modes_by_factors, draft *d, panel *p);

#endif
