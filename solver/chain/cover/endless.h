/* Panels that shrink without end, as for sin(1/x) towards 0. Such a job would run until its time or memory
 * was used up. So once many panels have crowded together, the rest are counted in advance, from trials at a
 * few places. */
#ifndef DTMM_SOLVER_CHAIN_COVER_ENDLESS_H
#define DTMM_SOLVER_CHAIN_COVER_ENDLESS_H

#include "solver/chain/cover/builder.h"

/* A forecast costs about as much as a thousand panels, so the first is made after several times as many. */
enum { FEWEST_CROWDED = 4096 };

/* Panels are crowded if they are this much narrower than their piece, or than those elsewhere on it. */
static const double CROWDED = 1e-6;

/* Whether a forecast is due after `count` panels on a piece: it is each time that their number doubles. */
static inline bool is_crowded(size_t count, double width, double length)
{
    return count >= FEWEST_CROWDED && (count & (count - 1)) == 0 && width < CROWDED * length;
}

/* Refuses the job, with the place, if the panels from `at` to `end` of the draft's piece crowd towards a
 * point and clearly would not fit in memory. */
SIMD_DECLARE(bool, check_end_in_sight, builder *b, double at, double end);

#endif
