/* Errors are followed as "shadows": made-up perturbations of the right size and a random phase, carried
 * through the same linear maps as the solution. Bounds on moduli would grow at every rotation; shadows grow
 * only as a real error would. Two complex ones are both far too small about once in a million times. */
#ifndef DTMM_SOLVER_BASE_SHADOW_H
#define DTMM_SOLVER_BASE_SHADOW_H

#include "solver/base/number.h"

#include <stdint.h>

enum { SHADOWS = 2 };

/* The next of a fixed sequence of numbers in the square |re|, |im| <= 1. */
static inline cplx shadow_direction(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    const uint32_t high = (uint32_t)(*state >> 32), low = (uint32_t)(*state >> 16) << 16;
    return CMPLX((double)high * 0x1p-31 - 1, (double)low * 0x1p-31 - 1);
}

#endif
