/* The logarithms of the constant factors on a system's equations that make its couplings Hermitian. A
 * coupling tells only the difference of two of them. */
#ifndef DTMM_SOLVER_BASE_OFFSETS_H
#define DTMM_SOLVER_BASE_OFFSETS_H

#include "solver/base/workspace.h"

static const double LARGEST_OFFSET = 500; /* leaves room within the range of a double */

/* Guesses at the differences of the offsets, each with a measure of how well it is known. */
typedef struct {
    int count;
    double *differences, *merits; /* of offset i less offset j, at [i + count j] */
} offset_guesses;

bool offset_guesses_start(workspace *work, int count, offset_guesses *out);
void offset_guess(offset_guesses *g, int i, int j, double difference, double merit);

/* Joins the channels by their best guesses, in a spanning tree. A channel that nothing joins to those before
 * it keeps its offset. For merits that are the reciprocals of errors, `errors` gets those of the offsets; it
 * starts as zeros, or is NULL. */
void offsets_from_guesses(const offset_guesses *g, double *offsets, double *errors);

#endif
