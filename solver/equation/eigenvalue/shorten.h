/* Leaves out the far ends of a domain where they cannot matter. A generous domain then costs no more than a
 * tight one, and its solutions do not grow beyond what a double can follow. Each end takes its condition
 * along.
 *
 * Both functions give the equation itself if nothing can be left out, and NULL on failure. */
#ifndef DTMM_SOLVER_EQUATION_EIGENVALUE_SHORTEN_H
#define DTMM_SOLVER_EQUATION_EIGENVALUE_SHORTEN_H

#include "solver/equation/ends/ends.h"

/* For "decaying", at any order and any eigenvalue: long stretches on which every formula has already reached
 * its value in the outer medium, to the last bit. */
const equation *equation_without_uniform_ends(workspace *work, const equation *eq);

/* An eigenfunction falls by this many e-folds into a wall before it is lost in the rounding of the rest. */
static const double WALL_DEPTH = 40;

typedef struct {
    cplx low, high;  /* opposite corners of the eigenvalues for which the result must hold */
    double from, to; /* places that count as outside the walls; INFINITY and -INFINITY for none */
    double depth;    /* the e-folds of each wall that are kept */
    bool real;       /* only real walls at order 2, so that an eigenfunction keeps its phase at the start */
} wall_request;

/* The part of a wall beyond a depth. At order 2 a wall is where a_0 is negative, so that no solution
 * oscillates. At a higher even order a_0 has the sign that makes half the solutions decay, and outweighs the
 * other terms. A system must be u'' = Q u, with a positive diagonal that outweighs the couplings. An open end
 * is closed instead, and then only a system has the wall at its other end cut. */
const equation *equation_within_walls(workspace *work, const equation *eq, const wall_request *request);

/* The same for the eigenvalues alone. */
static inline const equation *within_walls_for(workspace *work, const equation *eq, cplx low, cplx high)
{
    const double depth = has_open_end(eq) ? CLOSING_DEPTH : WALL_DEPTH;
    return equation_within_walls(work, eq, &(wall_request){low, high, INFINITY, -INFINITY, depth, false});
}

#endif
