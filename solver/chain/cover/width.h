/* The width of the next panel, predicted from the verdicts on the attempts before it, much as an ODE solver
 * controls its step. The constants trade wasted attempts against needless panels. They were chosen by
 * experiment, and no answer depends on them beyond its error. */
#ifndef DTMM_SOLVER_CHAIN_COVER_WIDTH_H
#define DTMM_SOLVER_CHAIN_COVER_WIDTH_H

#include "solver/chain/draft.h"

/* The share of the width that slow roots allow which is tried after a success, and after a failure. The rest
 * is for roots that grow along the path. */
static const double ROOM_AFTER_SUCCESS = 0.96, ROOM_AFTER_FAILURE = 0.97;

/* The limits on the ratio of two ideal widths in a row, which is extrapolated to the next. */
static const double LEAST_TREND = 0.3, GREATEST_TREND = 2;

/* The limits on the factor by which an unresolved panel is narrowed. */
static const double LEAST_SHRINK = 0.125, GREATEST_SHRINK = 0.75;

/* Roots with less room than this may meet at a turning point, and leave room for fast panels before it. So
 * the panel is only quartered. */
static const double HOPELESS_ROOM = 0.15;

/* A panel that could be no more than this many times as wide counts as held back by slow roots. */
static const double SLOW_ROOM = 3;

/* The last SHARED_PANELS share what is left equally. Their number is rounded up, unless it passes a whole
 * number by less than 1 - ROUND_UP. A prediction from a failure errs on the narrow side, and may pass it by
 * more. */
enum { SHARED_PANELS = 6 };
static const double ROUND_UP = 0.998, ROUND_UP_A_GUESS = 0.9;

typedef struct {
    double width;         /* to try next */
    double ideal;         /* what the last panel could have had; 0 if unknown */
    int failures;         /* since the last panel */
    bool leaping;         /* the width is a try at separating roots that have been slow */
    bool guessing;        /* the width comes from a series that had not decayed */
    double slow_run_from; /* the start of the latest run of panels with slow roots */
    unsigned slow_run;    /* their number */
} width_control;

/* Slow panels are as wide as their roots allow, which never shows whether a far wider one would separate the
 * roots. So a wide one is tried after 2, 4, 8 ... of them, twice as long as their run, and
 * at least half as long again as the shortest that could. */
static inline void consider_leap(width_control *s, double at, double end, double least_ratio)
{
    const double shortest = least_ratio * s->width;
    s->leaping = s->slow_run >= 2 && (s->slow_run & (s->slow_run - 1)) == 0 && end - at > shortest;
    if (s->leaping)
        s->width = larger(2 * (at - s->slow_run_from), 1.5 * shortest);
}

static inline void after_success(width_control *s, verdict v, double from, double to)
{
    /* Towards or away from a singularity, the widths that resolution allows form a geometric series. */
    const double ideal = (to - from) * smaller(v.stretch, ROOM_AFTER_SUCCESS * v.room);
    const bool landed = s->leaping && s->failures == 0,
               comparable = s->ideal > 0 && !landed && v.stretch < v.room;
    const double trend = comparable ? smaller(larger(ideal / s->ideal, LEAST_TREND), GREATEST_TREND) : 1;
    s->width = smaller(ideal * (trend < 1 ? trend : sqrt(trend)), ROOM_AFTER_SUCCESS * v.room * (to - from));
    s->ideal = v.stretch < v.room ? ideal : 0;
    s->failures = 0;
    s->guessing = false;
    s->slow_run = v.room < SLOW_ROOM && !landed ? s->slow_run + 1 : 0;
    if (s->slow_run == 0)
        s->slow_run_from = to;
}

static inline void after_failure(width_control *s, verdict v, double width)
{
    s->failures++;
    s->guessing = v.outcome == UNRESOLVED;
    if (v.outcome == UNRESOLVED)
        s->width = width * larger(smaller(v.stretch, GREATEST_SHRINK), LEAST_SHRINK);
    else
        s->width = width * (v.room < HOPELESS_ROOM ? MUCH_NARROWER : ROOM_AFTER_FAILURE * v.room);
}

/* Where the next attempt ends. */
static inline double next_stop(const width_control *s, double at, double end)
{
    const double parts = (end - at) / s->width;
    if (!(parts < SHARED_PANELS)) /* or the width is not a number, and the caller gives up */
        return at + s->width;
    const int count = (int)(parts + (s->guessing && parts > 2 ? ROUND_UP_A_GUESS : ROUND_UP));
    return count <= (s->failures == 0) || parts <= 1 ? end : at + (end - at) / (count > 1 ? count : 2);
}

#endif
