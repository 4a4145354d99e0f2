/* Stacks of uniform layers at order 2, without panels. On (y, p y'), which no interface changes, a layer of
 * thickness d acts as
 *     [ cos kd          sin(kd) / (p k) ]
 *     [ -p k sin kd     cos kd          ]        with k^2 = a_0.
 * The layers' matrices are found in vector lanes and multiplied, and a repeated group is raised to
 * its power. */
#ifndef DTMM_SOLVER_LAYERS_STACK_H
#define DTMM_SOLVER_LAYERS_STACK_H

#include "solver/chain/chain.h"
#include "solver/layers/stack_product.h"

typedef struct {
    cplx square; /* k^2 */
    double square_error;
    cplx p; /* of (p y')' as the equation has it; 1 in plain form */
} medium;

typedef struct {
    transfer matrix;
    medium sides[2];
    bool real;
    size_t layers; /* distinct ones */
} stack;

/* The piece itself, or the first layer of the group that it heads. */
static inline const piece *first_layer(const piece *p)
{
    while (p->repeat > 0)
        p++;
    return p;
}

typedef enum { STACK_DONE, STACK_UNSUITED, STACK_FAILED } stack_outcome;

/* Unsuited unless every piece is constant with a_1 = 0 and every junction keeps y and p y'. The two constant
 * pieces `sides`, from which the stack is entered and into which it is left, are sampled in passing. */
SIMD_DECLARE(stack_outcome, stack_solve, workspace *work, const equation *eq, const piece *const *sides,
             stack *out);

#endif
