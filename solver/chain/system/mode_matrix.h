/* The layout of a matrix of nodals whose columns belong to the modes of a splitting. In a real system only
 * one column of each conjugate pair is computed, and the other is its mirror image. */
#ifndef DTMM_SOLVER_CHAIN_SYSTEM_MODE_MATRIX_H
#define DTMM_SOLVER_CHAIN_SYSTEM_MODE_MATRIX_H

#include "solver/chain/system/splitting.h"

typedef struct {
    workspace *work;
    const splitting *splitting;
    int size;
    int stride;   /* between columns. It is odd, so that a row does not crowd into a few sets of the cache */
    bool stopped; /* by the workspace. Nothing more is computed then */
} algebra;

static inline nodal *entry(const algebra *a, nodal *matrix, int i, int j)
{
    return &matrix[i + a->stride * j];
}

static inline const mode_group *group_of(const algebra *a, int mode)
{
    return &a->splitting->groups[a->splitting->group_of[mode]];
}

static inline bool is_mirrored(const algebra *a, int mode)
{
    return a->splitting->twin[mode] < mode;
}

#endif
