/* The eigenfunctions of one eigenvalue, simple or multiple. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_BASIS_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_BASIS_H

#include "solver/tasks/eigen/functions/waves.h"

/* They are orthonormal under the weight, and each has the first entry of its state at the start that is not
 * negligible real and positive. At an open start it is that as it nears the end. */
typedef struct {
    const chain *chain;
    int count;
    trajectory *functions;
    bool genuine;      /* they do solve the equation and meet the conditions, and are independent */
    double norm_error; /* relative, from the integral of a weight or what a closure leaves out */
    bool unbounded;    /* their norm diverges, so their size is left to the samples */
    bool unphased;     /* their phase has no limit at the start, so that is left to the samples too */
} eigenbasis;

static inline solution_set eigenbasis_solutions(const eigenbasis *basis)
{
    return (solution_set){basis->chain, basis->functions, basis->count};
}

/* Finds `count` of them, or as many as there are, at an eigenvalue that has the given error. */
bool eigenbasis_find(workspace *work, const equation *eq, cplx at, double error, int count, eigenbasis *out);

#endif
