/* The waves that one solution holds at one place, and the outline that they add up to. */
#ifndef DTMM_SOLVER_CHAIN_OUTLINE_WAVES_H
#define DTMM_SOLVER_CHAIN_OUTLINE_WAVES_H

#include "solver/base/scaled.h"

typedef struct {
    scaled term;      /* its part of the solution's value */
    double frequency; /* in radians per unit length of the path, with its sign */
    double weight;    /* from 1 for a clear wave to 0 for a term that belongs to the midline */
} wave;

typedef struct {
    scaled amplitude, midline;
    double frequency;
} outline;

/* 1 up to `from` and 0 from `to` on, with a smooth step between. Every choice between a wave and the midline
 * is made in this way, so that an outline has no jump where the solution has none. */
static inline double fade(double x, double from, double to)
{
    const double t = (to - x) / (to - from);
    return t >= 1 ? 1 : t > 0 ? t * t * (3 - 2 * t) : 0;
}

/* The weight of a mode that goes as exp(root s) along a path of this length. `radius` is the size of the
 * largest root, or of the matrix that the roots come from. */
double wave_weight(cplx root, double radius, double length);

/* Whether two modes of waves are so alike that they always count as one. */
bool waves_coincide(cplx first, cplx second, double length);

/* What the waves leave of y is its midline. `free_frequency` is the fastest at which a forced solution could
 * ring, whether or not it does; 0 without forcing. Reorders the waves. */
outline waves_outline(scaled y, wave *waves, int count, double free_frequency, double length);

#endif
