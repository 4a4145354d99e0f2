/* A slow solver that shares nothing with dtmm: Gragg's midpoint rule, extrapolated to order 16 in long
 * double. */
#ifndef DTMM_TESTS_SUPPORT_EXTRAPOLATION_H
#define DTMM_TESTS_SUPPORT_EXTRAPOLATION_H

#include "solver/base/number.h"

typedef struct {
    int order;
    /* y^(order), from the derivatives below it. */
    long double complex (*top)(const void *context, long double x, const long double complex *state);
    const void *context;
} plain_equation;

/* Carries the state from `from` to `to`. Each step should span under half a radian. */
void extrapolate(const plain_equation *e, long double from, long double to, int steps,
                 long double complex *state);

/* The same for Y' = slope(x, Y). */
typedef struct {
    int order;
    void (*slope)(const void *context, long double x, const long double complex *state,
                  long double complex *out);
    const void *context;
} plain_system;

void extrapolate_system(const plain_system *e, long double from, long double to, int steps,
                        long double complex *state);

#endif
