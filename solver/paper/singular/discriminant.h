/* The discriminant, the product of (k_i - k_j)^2 over the pairs of roots. It vanishes where roots meet, and
 * unlike them it is as smooth as the coefficients. At order 2 it is -4 (a_0 - a_1^2 / 4). */
#ifndef DTMM_SOLVER_PAPER_SINGULAR_DISCRIMINANT_H
#define DTMM_SOLVER_PAPER_SINGULAR_DISCRIMINANT_H

#include "solver/paper/path/route.h"

/* (value +- error) 2^exponent */
typedef struct {
    cplx value;
    double error, exponent;
    bool real; /* so are all the coefficients */
} discriminant;

/* k gets the roots above order 2, and with `warm` it holds those of a nearby place. */
discriminant discriminant_of(const characteristic *c, bool warm, cplx *k);

bool discriminant_at(const route *r, const segment *s, double along, discriminant *out);

static inline bool discriminant_vanishes(discriminant d)
{
    return norm1(d.value) <= d.error;
}

/* 0 if it vanishes or the coefficients are complex. */
static inline int discriminant_sign(discriminant d)
{
    return !d.real || discriminant_vanishes(d) ? 0 : creal(d.value) > 0 ? 1 : -1;
}

#endif
