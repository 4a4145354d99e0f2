/* A ray into the complex plane along which the outgoing wave decays. On the real axis that wave keeps its
 * size or, at a resonance, grows, and the least error would swamp it. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_RAY_H
#define DTMM_SOLVER_EQUATION_ENDS_RAY_H

#include "solver/equation/ends/tail.h"

/* Chooses the angle, the place, which is beyond `anchor` and as far in as can be, and the length for a depth
 * of `goal`. Leaves the length 0 if no ray can be proved clear of poles. `centre` is the place to take where
 * any would do. */
bool ray_fit(const tail *tails, int count, double anchor, double centre, double goal, closure *c);

/* The angle beyond which a ray makes the outgoing wave of a tail's own eigenvalue decay. */
double ray_steepness(const tail *t);

/* The tail along the ray of a closure, for which the caller gives room. */
tail ray_tail(const tail *real, const closure *c, piece *ray, branch *its_branch);

/* Whether an outgoing wave grows along the real axis, as that of a resonance does. */
bool ray_wave_grows(const equation *closed, int side);

#endif
