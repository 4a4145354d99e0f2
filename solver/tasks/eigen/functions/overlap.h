/* The integrals of solutions times the conjugates of others and an integrand, summed over the unknowns, at a
 * cost that does not follow their frequency. Norms and matrix elements are both of this kind. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OVERLAP_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_OVERLAP_H

#include "solver/equation/values/integrand.h"
#include "solver/tasks/eigen/functions/waves.h"

typedef struct {
    cplx *integrals; /* by rows: conj(row solution) times the integrand times the column solution */
    bool real;       /* the integrand is, wherever it was sampled */

    bool diverges; /* a norm does, at an end. Then nothing else is set */
    /* For a norm without a weight, which has no cancellation and is always resolved, the size is 0. */
    double size;  /* roughly the largest of the integrals with every factor replaced by its modulus */
    double error; /* of any integral, from the quadrature and the integrand's noise */
} overlap;

/* Along two chains that cover the same part of the domain, and over what lies beyond their ends.
 * For the weight, `rows` and `columns` are the same. The solutions' squares must not be near the ends of the
 * range of a double. Refuses an integrand that has no integral, and a weight that is not real. */
bool overlap_integrate(workspace *work, const solution_set *rows, const solution_set *columns,
                       size_t integrand, overlap *out);

#endif
