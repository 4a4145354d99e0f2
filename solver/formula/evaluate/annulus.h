/* A program on a box of the complex plane, to show that it is analytic there. Each register is enclosed by a
 * box and by an annulus round 0. A box alone cannot keep 1 + exp(x) from 0 where exp(x) goes round and round.
 */
#ifndef DTMM_SOLVER_FORMULA_EVALUATE_ANNULUS_H
#define DTMM_SOLVER_FORMULA_EVALUATE_ANNULUS_H

#include "solver/formula/evaluate/program.h"

typedef struct {
    box value;
    interval modulus; /* its top is infinite if a pole or a branch cut may lie in the box */
} annulus;

void annulus_run(const setting *s, box x, annulus *out);

#endif
