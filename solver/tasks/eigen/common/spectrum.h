/* The eigenvalues that a search has found. */
#ifndef DTMM_SOLVER_TASKS_EIGEN_COMMON_SPECTRUM_H
#define DTMM_SOLVER_TASKS_EIGEN_COMMON_SPECTRUM_H

#include "solver/equation/equation.h"

typedef struct {
    cplx value;
    double error;   /* absolute */
    double spacing; /* roughly how far apart eigenvalues are here; 0 if unknown */
} eigenvalue;

/* All zeros is an empty spectrum. The answer is the `shown` items from `first` on. The others are neighbours
 * met on the way, which tell whether an eigenvalue at the edge of the answer is multiple. */
typedef struct {
    eigenvalue *items; /* repeated by multiplicity */
    size_t count, room;
    size_t first, shown;
    bool fewer;        /* than were asked for */
    bool incomplete;   /* one may have been missed */
    bool self_adjoint; /* known to be, so a multiple eigenvalue has all its eigenfunctions */
    size_t panels;
} spectrum;

/* Refuses to expect `more` eigenvalues if a result could not hold them. */
bool spectrum_expect(workspace *work, const problem *p, const spectrum *s, double more);

/* Refuses a request that reaches the edge of a continuum at which the eigenvalues have no end. */
bool refuse_accumulation(workspace *work, const problem *p, double edge);

bool spectrum_add(workspace *work, spectrum *s, eigenvalue item);

/* Sorts, and shows those between two real ends or within their own error of one. */
void spectrum_show_between(spectrum *s, double low, double high);

/* Sorts by distance, ties in root order, and shows the first `count`. */
bool spectrum_show_nearest(workspace *work, spectrum *s, cplx centre, size_t count);

/* Too close for their eigenfunctions to be told apart. */
bool eigenvalues_coincide(const eigenvalue *a, const eigenvalue *b);

#define EIGEN_FIELD(field) (&(origin){.parent = FIELD("eigen"), .name = (field)})

#endif
