/* Boundary value problems: one linear system that matches all the panels of a chain. */
#ifndef DTMM_SOLVER_BOUNDARY_BOUNDARY_H
#define DTMM_SOLVER_BOUNDARY_BOUNDARY_H

#include "solver/chain/chain.h"

/* The solution that meets `order` conditions. The chain has no products, and its points and rows cover the
 * conditions' terms. Fails with FAULT_NO_UNIQUE_SOLUTION when the system is singular to within its error. */
bool boundary_solve(workspace *work, const chain *c, const condition *conditions, trajectory *out);

/* The same for many sources, with one factorisation. There is no forcing, and all conditions have the value
 * 0. Each solution has that of condition `row` changed to `value`. */
typedef struct {
    int row;
    cplx value;
    trajectory *solution;
} boundary_source;

bool boundary_solve_each(workspace *work, const chain *c, const condition *conditions,
                         const boundary_source *sources, int count);

/* For homogeneous conditions. The determinant is that of the conditions applied to the solutions with unit
 * state at the start, so it is analytic in an eigenvalue and independent of the panels; it comes from the
 * matching system and so does not cancel. If `error` is not NULL it gets the relative error. */
bool boundary_determinant(workspace *work, const chain *c, const condition *conditions, scaled *determinant,
                          double *error);

/* At an eigenvalue: `count` independent solutions of the homogeneous problem, of arbitrary size. */
bool boundary_null_space(workspace *work, const chain *c, const condition *conditions, int count,
                         trajectory *out);

#endif
