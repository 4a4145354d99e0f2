/* The Schur form of a matrix at an end, A = U Q T Q^H U^-1, where the diagonal U balances it.
 *
 * States that do not all depend on each other are kept in separate blocks. So channels that are uncoupled
 * stay so to the last bit, and a small root of one does not drown in the rounding of another's large one. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SCHUR_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_SCHUR_H

#include "solver/base/workspace.h"

typedef struct {
    int size;
    cplx *triangle, *vectors;  /* T and Q, by columns; Q may be NULL */
    double units[MAX_STATES];  /* U */
    int block_end[MAX_STATES]; /* for each place on the diagonal, until one is moved out of its block */
    double norms[MAX_STATES];  /* of the block that each place came from */
} block_schur;

static inline cplx schur_root(const block_schur *s, int place)
{
    return s->triangle[place + s->size * place];
}

/* Adds to each state's set of bits all the states on which it depends through others, and itself. */
void close_dependence(int n, uint64_t *depends);

/* The powers of 2 that balance a matrix of moduli, which is overwritten and needs a spare column. */
void balancing_units(int n, double *sizes, double *units);

/* Balances a finite matrix and orders its blocks, which are still full. */
bool schur_begin(workspace *work, int n, const cplx *a, bool with_vectors, block_schur *out);

/* Makes a part of one block triangular. Nothing may lie to the left of that part. */
bool schur_triangulate(workspace *work, block_schur *s, int first, int end);

/* Both steps, for all blocks. */
bool schur_find(workspace *work, int n, const cplx *a, bool with_vectors, block_schur *out);

/* Kublanovskaya's staircase: splits off the root `root` from such a part as often as singular values below
 * `tolerance` allow, and moves *first past it. That keeps a multiple root whole, which the QR algorithm would
 * split by a root of the rounding. */
bool schur_deflate(workspace *work, block_schur *s, int *first, int end, cplx root, double tolerance);

/* Moves a root up the diagonal. */
void schur_move(block_schur *s, int from, int to);

#endif
