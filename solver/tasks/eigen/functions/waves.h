/* Solutions on a stretch of the path, as sums of waves: a slow amplitude for each unknown, times exp(phase).
 */
#ifndef DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_WAVES_H
#define DTMM_SOLVER_TASKS_EIGEN_FUNCTIONS_WAVES_H

#include "solver/chain/chain.h"
#include "solver/equation/conditions/implied.h"
#include "solver/tasks/eigen/functions/levin.h"

/* Solutions on one chain, which was built with `everywhere`. */
typedef struct {
    const chain *chain;
    const trajectory *solutions;
    int count;
} solution_set;

/* The state of a solution at one end of a panel, over 2^(the returned number), so that a decayed one never
 * underflows. */
double state_at_end(const chain *c, const trajectory *t, size_t index, bool at_to, cplx *state);

/* An unknown as `order` weights on the state, with room for one more. Those of an eliminated one are 0 where
 * its formula is not finite. */
void unknown_weights(const equation *eq, const piece *p, double along, int unknown, cplx *weights);

/* The solutions in the uniform medium beyond one end of a "decaying" problem. Places there rise outward. */
typedef struct {
    int count;              /* of waves */
    cplx rates[MAX_STATES]; /* of their growth outward */
    double start;           /* the place of the end */
    double decay;           /* the rate of the slowest wave */
    int unknowns;
    cplx *amplitudes; /* at the end: see outer_amplitudes */
} outer_waves;

/* One for each unknown. */
static inline cplx *outer_amplitudes(const outer_waves *outer, int solution, int wave)
{
    return outer->amplitudes + ((size_t)solution * outer->count + wave) * outer->unknowns;
}

typedef struct {
    solution_set set;

    /* Where they are read, which the caller sets: outside, or if that is NULL in a panel. */
    const outer_waves *outer;
    size_t panel;

    int count, most; /* of waves in each solution: here, and anywhere */
    int unknowns;
    cplx (*phases)[POINTS];
    cplx (*amplitudes)[POINTS];
    cplx *modes; /* room for each unknown of each mode at one place */
} waves;

static inline cplx *wave_amplitude(const waves *w, int solution, int wave, int unknown)
{
    return w->amplitudes[((size_t)solution * w->most + wave) * w->unknowns + unknown];
}

bool waves_start(workspace *work, const solution_set *set, waves *w);
bool waves_read(workspace *work, waves *w, double from, double to);

/* Adds the waves up into one, if all are slow enough for quadrature. Near a zero of a solution they then
 * cancel before a large integrand multiplies them, as 1 / x^2 does at a fixed end. */
void waves_merge(waves *w);

/* The root of the sum of the waves' squares, over all unknowns, at one of the POINTS: the size of the largest
 * solution there, without its oscillation. */
double waves_envelope(const waves *w, int point);

double waves_longest_phase(const waves *w);

/* Sets the fault and returns false. `reason` completes "since". */
bool refuse_normalising(workspace *work, const problem *p, const char *reason);

#endif
