/* The places that a problem asks about, and outputs sampled there. */
#ifndef DTMM_SOLVER_CHAIN_SAMPLES_H
#define DTMM_SOLVER_CHAIN_SAMPLES_H

#include "solver/chain/chain.h"
#include "solver/equation/ends/beyond.h"
#include "solver/equation/ends/ends.h"
#include "solver/result.h"

/* The outputs that need the particular solution, and all that are read from inside the panels. */
#define SOLUTION_OUTPUTS                                                                               \
    (OUTPUT_BIT(OUT_SAMPLES_Y) | OUTPUT_BIT(OUT_SAMPLES_DERIVATIVES) | OUTPUT_BIT(OUT_SAMPLES_STATE) | \
     OUTPUT_BIT(OUT_SAMPLES_ENVELOPES))
#define SAMPLED_OUTPUTS (SOLUTION_OUTPUTS | OUTPUT_BIT(OUT_SAMPLES_BASIS) | OUTPUT_BIT(OUT_SAMPLES_WRONSKIAN))

typedef struct {
    size_t count;
    const double *along; /* ascending */
    const size_t *index; /* along[i] is the user's sample index[i]; NULL if they were given in order */
} sample_set;

static inline size_t sample_index(const sample_set *samples, size_t i)
{
    return samples->index ? samples->index[i] : i;
}

/* Places the problem's samples, if any, on the path and sets OUT_SAMPLES_X. Refuses one outside the domain.
 * A count of samples on an infinite domain gets its places from samples_spread instead. */
bool samples_locate(workspace *work, const equation *eq, sample_set *samples, result *out);

static inline bool samples_await_places(const sample_set *samples)
{
    return samples->count > 0 && !samples->along;
}

/* Evenly over the part of the domain where the solutions of this request live. */
bool samples_spread(workspace *work, const equation *eq, const closing *request, sample_set *samples,
                    result *out);

/* Says in a request for closures where these samples read a solution. */
void samples_request(const equation *eq, const sample_set *samples, closing *request);

/* The equation as it is bound, closed so that its solutions can be read at these samples. */
const equation *samples_close_ends(workspace *work, const equation *eq, const sample_set *samples);

/* The largest entry and the largest error of a quantity, as base 2 logarithms. */
typedef struct {
    double size, error;
} accuracy;

#define ACCURACY_START ((accuracy){-INFINITY, -INFINITY})

void accuracy_add(accuracy *a, amplitude entry);
double accuracy_relative(accuracy a);

/* The solution beyond the closure on one side. */
const end_solution *chain_continue(workspace *work, const chain *c, const trajectory *t, int side);

/* Writes entry `row` of the state at the samples to q, from its entry `offset` on, in the user's order.
 * Samples may lie beyond the closure of an open end. */
bool samples_fill(workspace *work, const chain *c, const trajectory *t, int row, const sample_set *samples,
                  quantity *q, size_t offset, accuracy *a);
/* The same for an unknown. The formula of one that is eliminated may hold
 * forcing, which counts only if the solution is `forced`. */
bool samples_fill_unknown(workspace *work, const chain *c, const trajectory *t, bool forced, int unknown,
                          const sample_set *samples, quantity *q, size_t offset, accuracy *a);

/* Room for all the unknowns at the samples: for one solution if `solutions` is NULL. Only a system has an
 * axis for its unknowns. */
quantity *samples_new_quantity(workspace *work, const equation *eq, const size_t *solutions, size_t samples);

bool samples_fill_wronskian(workspace *work, const chain *c, const sample_set *samples, quantity *q,
                            accuracy *a);

#endif
