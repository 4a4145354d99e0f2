/* Seeded random numbers for the property tests. */
#ifndef DTMM_TESTS_SUPPORT_RANDOM_H
#define DTMM_TESTS_SUPPORT_RANDOM_H

#include "solver/base/number.h"

#include <stdlib.h>

static inline double uniform(unsigned short *rng, double low, double high)
{
    return low + (high - low) * erand48(rng);
}

/* Any direction, and a modulus between 10^-decades and 10^decades. */
static inline cplx scattered(unsigned short *rng, double decades)
{
    const double size = pow(10, uniform(rng, -decades, decades));
    return size * cexp(I * uniform(rng, 0, 2 * M_PI));
}

#endif
