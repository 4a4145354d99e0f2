/* The outline of sampled solutions: their amplitude, midline and frequency. Its three fields are always set
 * together. They have the shape of the solutions that they describe, and the error that is booked for those.
 */
#ifndef DTMM_SOLVER_CHAIN_OUTLINE_OUTLINE_H
#define DTMM_SOLVER_CHAIN_OUTLINE_OUTLINE_H

#include "solver/chain/samples.h"

/* Sets the fields for `count` solutions of a chain that keeps every row of the state. `y` holds their samples
 * in the user's order, by solution and then by unknown. A solution without amplitudes does not exist. */
bool outline_sample(workspace *work, const chain *c, const trajectory *solutions, size_t count,
                    const sample_set *samples, const quantity *y, result *out);

/* Whether the job asks for an outline without the solutions that it describes. Their error then counts
 * against how far they swing on the path, since the samples may all lie at their zeros. */
bool outline_stands_alone(const equation *eq);
double outline_log2_swing(const equation *eq, const result *r);

/* Books the error of sampled solutions, and outlines them if the job asks for that. */
bool outline_and_book(workspace *work, const chain *c, const trajectory *solutions, size_t count,
                      const sample_set *samples, output o, accuracy a, result *out);

/* For an outline that is put together from others: fields of zeros in this shape, and one entry of each. */
bool outline_start(workspace *work, const quantity *shape, result *out);
void outline_copy(const result *from, size_t index, result *to, size_t place);

/* Follows a solution's sample that is divided by this. */
void outline_divide(result *r, size_t index, scaled divisor);

#endif
