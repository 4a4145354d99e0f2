/* The state matrix across the whole domain, with the junctions at its ends: all that scattering amplitudes
 * and a monodromy matrix need. */
#ifndef DTMM_SOLVER_LAYERS_PROPAGATOR_H
#define DTMM_SOLVER_LAYERS_PROPAGATOR_H

#include "solver/base/matrix.h"
#include "solver/layers/stack.h"

typedef struct {
    amplitude *matrix;        /* by columns */
    scaled determinant;       /* by Abel's formula: that of `matrix` may lose all its digits */
    double determinant_error; /* relative */
    bool real;
    size_t panels;

    /* For a chain: the junctions into its first piece and out of its last. */
    cplx *entry, *exit;
    double *exit_errors;

    amplitude of_stack[4]; /* room for the matrix of a stack, which then must not be copied */
} propagator;

/* The matrix from the end of one piece to the start of the other, and its errors, which are one rounding at
 * least. Without a piece on each side it is the identity. */
typedef struct {
    cplx *matrix;
    double *errors;
} junction_matrix;

bool junction_matrix_find(workspace *work, const equation *eq, const piece *before, const piece *after,
                          junction_matrix *out);

/* With `outside`, the two media, of which a NULL one has no junction. With NULL, no junction at the start and
 * the wrap round at the end. */
bool propagator_of_chain(workspace *work, const chain *c, const piece *const *outside, propagator *out);

void propagator_of_stack(const stack *s, propagator *out);

#endif
