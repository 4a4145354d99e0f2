/* The zeros of the determinant that have been found, and how one more is pinned down. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ZEROS_H
#define DTMM_SOLVER_TASKS_EIGEN_COMPLEX_PLANE_ZEROS_H

#include "solver/tasks/eigen/complex_plane/argument_principle.h"

/* A zero within so many of its errors of the real axis may be real: a safety factor. */
static const double REAL_MARGIN = 4;

typedef struct {
    cplx at;
    double error;
    int multiplicity;
    bool proper;             /* an eigenvalue: its solution decays, where it has to */
    bool unreached;          /* by a ray of a system, so it is not known whether it is an eigenvalue */
    cplx kappas[2];          /* "decaying" at order 2: they tell on which sheets it is a zero; else 0 */
    bool missing[2][SHEETS]; /* of a system: at this end, that sheet keeps other roots than its own does */
} zero;

typedef struct {
    zero *items;
    size_t count, room;
} zero_list;

/* Takes the known zeros in the box, on the determinant's sheets, out of its count and moments. */
bool zeros_discount(const determinant *d, const zero_list *known, box b, zero_count *c);

/* Looks for one more zero in a box whose discounted count is positive. Sets *found if it has added one. */
bool zeros_polish(determinant *d, zero_list *known, box b, const zero_count *c, bool *found);

/* Adds a zero, working out whether it is proper and on which sheets it lies. */
bool zeros_add(determinant *d, zero_list *known, zero z);

#endif
