/* Which of a system's solutions that go as powers are the natural ones.
 *
 * They are combined until each has a largest term of its own among the unknowns. That term says whether a
 * solution is bounded or decays, and whether it begins with a logarithm. A logarithm further on does not
 * count: a coupling gives one to the regular solution whenever two exponents differ by a whole number.
 *
 * Where more must go, each channel first loses its dominant solution, as it would to a wall that is moved up
 * to the end. That is Friedrichs' condition, and holds however the channels are mixed. */
#ifndef DTMM_SOLVER_EQUATION_ENDS_SYSTEM_NATURAL_H
#define DTMM_SOLVER_EQUATION_ENDS_SYSTEM_NATURAL_H

#include "solver/equation/ends/family.h"

/* The first columns of the mix are the basic solutions that go as powers. Sets *oscillating, and changes
 * nothing that matters, if a choice would have to be made between two that differ only in their phase. */
bool system_keep_natural(local_family *f, bool *oscillating);

/* At a horizon, where all go as complex powers: keeps the half whose phase moves outward, or, if `backward`,
 * inward. */
bool system_keep_outgoing(local_family *f, bool backward);

#endif
