/* Judging many series at once, for *.simd.c files. Each is divided by the tail that it may have, and the
 * largest coefficient of each degree is kept. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_ENVELOPE_H
#define DTMM_SOLVER_CHAIN_SYSTEM_ENVELOPE_H

#include "solver/chain/draft.h"
#include "solver/chain/spectral.h"

typedef struct {
    alignas(64) double series[NODES];
} envelope;

static inline void envelope_add(envelope *e, const double *series, double allowed)
{
    const double weight = 1 / (allowed + DBL_MIN);
    EACH_VECTOR (v)
        set(e->series, v, vec_max(get(e->series, v), vec_abs(get(series, v)) * weight));
}

static inline verdict envelope_judge(const chebyshev *t, const envelope *e)
{
    const double size = stream_size(e->series);
    if (!(size < INFINITY))
        return unresolved(NARROWER);
    const double tail = series_tail(e->series);
    const double level =
        tail <= 1 && !series_decays(e->series) ? larger(8 * tail, 1) : 1; /* clear of the noise */
    return (verdict){tail <= 1 ? ACCEPTED : UNRESOLVED, SIMD(series_stretch)(t, e->series, size, level),
                     INFINITY};
}

/* No series can be resolved better than the coefficients let it, whose tails are up to this many times the
 * error that is booked for them. */
#define TAIL_PER_BOOKED (2 * TAIL_PER_ERROR)

#endif
