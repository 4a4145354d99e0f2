/* Switches that crowd towards a point without end, as those of abs(sin(1/x)) do towards 0. Cutting up to the
 * limit on their number would take many seconds, so the distance covered is looked at each time that the
 * number doubles. */
#ifndef DTMM_SOLVER_EQUATION_PATH_CROWDING_H
#define DTMM_SOLVER_EQUATION_PATH_CROWDING_H

#include "solver/base/number.h"

/* Leaving such a point, FEWEST_STUCK switches cover less than STUCK_SHARE of the segment. */
enum { FEWEST_STUCK = 2048 };
static const double STUCK_SHARE = 1e-12;

/* Approaching it, each doubling covers at most this share of what the one before did; for 1/x it is a half. A
 * narrow chirp looks the same for a while, so that is believed only after FEWEST_CONVERGING switches. */
static const double CONVERGING = 0.8;
enum { FEWEST_CONVERGING = 65536 };

typedef struct {
    double start, end; /* of the segment */
    size_t count;      /* of the switches so far */
    double mark, span; /* where their number last doubled, and the distance which that doubling covered */
} crowding;

/* Notes one more switch, at `at`. True if `limit` of them will not reach the end; *place is then where they
 * crowd. */
static inline bool crowds_without_end(crowding *c, double at, size_t limit, double *place)
{
    c->count++;
    if (c->count & (c->count - 1))
        return false;
    const double span = at - c->mark, ratio = span / c->span;
    c->mark = at;
    c->span = span;
    *place = c->start;
    if (c->count >= FEWEST_STUCK && at - c->start < STUCK_SHARE * (c->end - c->start))
        return true;
    if (c->count < FEWEST_CONVERGING || !(ratio <= CONVERGING))
        return false;
    const double rest = span * ratio / (1 - ratio); /* a geometric series */
    *place = smaller(at + rest, c->end);
    return at + rest * (1 - pow(ratio, log2((double)limit / (double)c->count))) < c->end;
}

#endif
